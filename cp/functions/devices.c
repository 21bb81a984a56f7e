// The requests that change a machine's devices.
#include "cp/functions/order.h"

static unsigned detach(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!unit || unit->kind == UNIT_CONSOLE)
        return order_refuse(order, 1, unit ? "IS YOUR CONSOLE" : "IS NOT ONE OF YOUR DEVICES");
    if (vm_is_restricted(order->vm))
        return order_refuse(order, 1, "IS NEEDED BY THE OTHER USERS OF THIS MACHINE");
    unsigned address = unit->address;
    vm_detach(order->vm, unit);
    ORDER_SAY(order, "DEV %03X DETACHED", address);
    return FUNCTION_DONE;
}

static unsigned ready(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!unit || unit->kind != UNIT_TAPE)
        return order_refuse(order, 1, "IS NOT ONE OF YOUR TAPE DRIVES");
    return tapes_make_ready(order->vm, unit) ? FUNCTION_DONE : FUNCTION_FAILED;
}

static void describe_unit(Vm *vm, const Unit *unit) {
    static const char *const kinds[] = {
        [UNIT_CONSOLE] = "1052 CONSOLE", [UNIT_READER] = "2540 READER",
        [UNIT_PUNCH] = "2540 PUNCH",     [UNIT_PRINTER] = "1403 PRINTER",
        [UNIT_CLOCK] = "CLOCK",          [UNIT_SYSTEM_DISK] = "2314 SYSTEM DISK, R/O",
    };
    if (unit->kind == UNIT_DISK)
        SESSION_SAY(vm->session, "%03X %u DISK %s, %u CYL, %s", unit->address, unit->model,
                    unit_is_temporary(unit) ? TEMPORARY_VOLUME : unit->volume, unit->cylinders,
                    unit->read_only ? "R/O" : "R/W");
    else if (unit->kind == UNIT_TAPE)
        tapes_describe(vm, unit);
    else
        SESSION_SAY(vm->session, "%03X %s%s", unit->address, kinds[unit->kind],
                    spooler_describe(vm->spooler, unit->address).text);
}

static unsigned query_virtual(Order *order) {
    Vm *vm = order->vm;
    SESSION_SAY(vm->session, "CORE %uK, %uK OF IT PAGED IN", vm->user.storage / 1024,
                pager_frames_in_use(vm->pager) * PAGE_SIZE / 1024);
    if (machine_has_s370(vm->machine))
        ORDER_SAY(order, S370_WORD " ON");
    if (machine_has_v67(vm->machine))
        ORDER_SAY(order, V67_WORD " ON");
    for (size_t i = 0; i < vm->user.unit_count; i++)
        describe_unit(vm, &vm->user.units[i]);
    return FUNCTION_DONE;
}

static const Function requests[] = {
    {"DETACH", 3, 1, ANYONE, detach},
    {"READY", 3, 1, ANYONE, ready},
    {0},
};
static const Function topics[] = {{"VIRTUAL", 1, 1, ANYONE, query_virtual}, {0}};

const Family device_family = {.requests = requests, .topics = topics};
