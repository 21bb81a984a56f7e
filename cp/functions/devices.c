// The requests on a machine's own devices, and the tables of the whole family.
#include "cp/functions/devices.h"

#include <stdio.h>

bool devices_take_address(Order *order, unsigned number, uint16_t *address) {
    uint32_t value = 0;
    bool sound = request_hex(order_word(order, number), 4, &value) && value <= HIGHEST_UNIT_ADDRESS;
    if (!sound)
        order_refuse(order, number, "IS NOT AN ADDRESS FROM 000 TO 6FF");
    *address = (uint16_t)value;
    return sound;
}

bool devices_take_userid(Order *order, unsigned number, char id[USERID_SIZE]) {
    Error unused;
    if (order_word_is(order, number, "*"))
        snprintf(id, USERID_SIZE, "%s", order->vm->user.id);
    else if (!directory_parse_userid(order_word(order, number), id, &unused))
        return !order_refuse(order, number, "IS NOT A USERID");
    return true;
}

bool devices_is_mode(const Order *order, unsigned number, ShareMode *mode) {
    const char *word = order_word(order, number);
    if (request_abbreviates(word, "READ", 1) || order_word_is(order, number, "R/O") ||
        order_word_is(order, number, "RDONLY"))
        *mode = SHARE_READ;
    else if (request_abbreviates(word, "WRITE", 1) || order_word_is(order, number, "R/W"))
        *mode = SHARE_WRITE;
    else
        return false;
    return true;
}

static unsigned detach(Order *order) {
    if (order->request.count > 2)
        return attach_take_back(order);
    const Unit *unit = order_unit(order, 1);
    if (!unit || unit->kind == UNIT_CONSOLE)
        return order_refuse(order, 1, unit ? "IS YOUR CONSOLE" : "IS NOT ONE OF YOUR DEVICES");
    unsigned address = unit->address;
    vm_detach(order->vm, unit);
    ORDER_SAY(order, "DEV %03X DETACHED", address);
    return FUNCTION_DONE;
}

// A drive that is loaded presents device end by itself.
static unsigned ready(Order *order) {
    Vm *vm = order->vm;
    const Unit *unit = order_unit(order, 1);
    if (!unit)
        return order_refuse(order, 1, "IS NOT ONE OF YOUR DEVICES");
    if (unit->kind != UNIT_TAPE || tapes_is_loaded(vm, unit))
        channels_make_ready(machine_channels(vm->machine), unit->address);
    else if (!tapes_make_ready(vm, unit))
        return FUNCTION_FAILED;
    bell_ring(&vm->session->bell);
    return FUNCTION_DONE;
}

static unsigned rewind_tape(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!unit || unit->kind != UNIT_TAPE)
        return order_refuse(order, 1, "IS NOT ONE OF YOUR TAPE DRIVES");
    return tapes_rewind(order->vm, unit) ? FUNCTION_DONE : FUNCTION_FAILED;
}

static void describe_unit(Vm *vm, const Unit *unit) {
    static const char *const kinds[] = {
        [UNIT_CONSOLE] = "1052 CONSOLE", [UNIT_READER] = "2540 READER",
        [UNIT_PUNCH] = "2540 PUNCH",     [UNIT_PRINTER] = "1403 PRINTER",
        [UNIT_CLOCK] = "CLOCK",          [UNIT_SYSTEM_DISK] = "2314 SYSTEM DISK, R/O",
    };
    if (unit->kind == UNIT_DISK)
        session_say(vm->session, "%03X %u DISK %s, %u CYL, %s", unit->address, unit->model,
                    unit_is_temporary(unit) ? TEMPORARY_VOLUME : unit->volume, unit->cylinders,
                    unit->read_only ? "R/O" : "R/W");
    else if (unit->kind == UNIT_TAPE)
        tapes_describe(vm, unit);
    else
        session_say(vm->session, "%03X %s%s", unit->address, kinds[unit->kind],
                    spooler_describe(vm->spooler, unit->address).text);
}

static unsigned query_virtual(Order *order) {
    Vm *vm = order->vm;
    session_say(vm->session, "CORE %uK, %uK OF IT PAGED IN", vm->user.storage / 1024,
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
    {"ATTACH", 3, 6, ADMINISTRATORS, attach_image},
    {"DETACH", 3, 3, ANYONE, detach},
    {"DIRECT", 6, 1, ADMINISTRATORS, direct_control},
    {"LINK", 3, 7, ANYONE, link_disk},
    {"PASSWORD", 4, ANY_NUMBER, ANYONE, password_change},
    {"READY", 3, 1, ANYONE, ready},
    {"REWIND", 3, 1, ANYONE, rewind_tape},
    {"SHARE", 3, 3, ANYONE, share_disk},
    {0},
};
static const Function topics[] = {
    {"DISKS", 4, 2, STAFF, attach_query_disks},
    {"TAPES", 4, 2, STAFF, attach_query_tapes},
    {"VIRTUAL", 1, 1, ANYONE, query_virtual},
    {0},
};

const Family device_family = {.requests = requests, .topics = topics};
