// The requests that stand for the keys of the control panel, and the machine's options.
#include "cp/functions/inspect.h"

// One word less than a Request keeps, so that a longer line is refused and not cut.
enum { MOST_ARGUMENTS = REQUEST_WORD_LIMIT - 2 };

void inspect_warn_of_system(Order *order) {
    if (order->vm->boot.kind == BOOT_NAMED && !order->vm->in_program)
        ORDER_SAY(order, "%s ITSELF IS AT WORK: THAT COUNTS ONLY IF IT GOES BACK TO A PROGRAM.",
                  order->vm->boot.named->name);
}

static unsigned begin(Order *order) {
    if (order->request.count > 1) {
        uint32_t address;
        if (!request_hex(order_word(order, 1), 6, &address))
            return order_refuse(order, 1, "IS NOT A HEXADECIMAL ADDRESS");
        Psw *psw = &guest_cpu(order->vm)->psw;
        psw->address = address;
        psw->state &= (uint8_t)~PSW_WAIT;
        inspect_warn_of_system(order);
    }
    order->resume = true;
    return FUNCTION_DONE;
}

static unsigned external(Order *order) {
    machine_press_interrupt(order->vm->machine);
    order->resume = true;
    return FUNCTION_DONE;
}

// With no console where it looks for one, the system would end at once and log its user out.
static unsigned ipl_named(Order *order, const NamedSystem *named) {
    const Unit *console = vm_unit(order->vm, USER_CONSOLE_ADDRESS);
    if (!console || console->kind != UNIT_CONSOLE)
        return order_refuse(order, 1, "NEEDS A CONSOLE AT 009, AND YOURS IS ELSEWHERE");
    vm_part(order->vm, (Boot){.kind = BOOT_NAMED, .named = named}, PARTING_CHOSEN);
}

static unsigned ipl(Order *order) {
    const SystemConfig *config = &order_system(order)->config;
    Boot boot = vm_named_boot(order->vm, order_word(order, 1));
    if (boot.kind == BOOT_NAMED)
        return ipl_named(order, boot.named);
    const Unit *unit = order_unit(order, 1);
    if (!unit)
        return order_refuse(order, 1, "IS NEITHER A SAVED SYSTEM NOR ONE OF YOUR DEVICES");
    for (size_t i = 0; i < config->named_count; i++)
        if (unit->kind == UNIT_SYSTEM_DISK && config->named[i].on_system_disk)
            return ipl_named(order, &config->named[i]);
    vm_part(order->vm, (Boot){.kind = BOOT_DEVICE, .device = unit->address}, PARTING_CHOSEN);
}

static unsigned ipl_save(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (unit ? unit->kind == UNIT_SYSTEM_DISK
             : vm_named_boot(order->vm, order_word(order, 1)).kind == BOOT_NAMED)
        return order_refuse(order, 1, "NEEDS CLEARED STORAGE: USE IPL");
    if (!unit)
        return order_refuse(order, 1, "IS NOT ONE OF YOUR DEVICES");
    vm_part(order->vm, (Boot){.kind = BOOT_DEVICE, .device = unit->address, .keeps_storage = true},
            PARTING_CHOSEN);
}

// A system in C cannot go on once its I/O is gone. Any other guest keeps its PSW.
static unsigned reset(Order *order) {
    Vm *vm = order->vm;
    if (vm->boot.kind == BOOT_NAMED) {
        ORDER_SAY(order, "SYSTEM RESET. %s HAS ENDED; STORAGE AND THE REGISTERS ARE KEPT.",
                  vm->boot.named->name);
        vm_part(vm, (Boot){.kind = BOOT_NOTHING, .keeps_storage = true}, PARTING_RESET);
    }
    Cpu *cpu = guest_cpu(vm);
    cpu_load_control(cpu, (uint32_t[COUNT_OF(cpu->control)]){0});
    Psw psw = cpu->psw;
    machine_reset(vm->machine);
    cpu->psw = psw;
    ORDER_SAY(order, "SYSTEM RESET.");
    vm->stop_due = !vm->in_commands || vm->cp_reads;
    return FUNCTION_DONE;
}

static unsigned set_s370(Order *order) {
    bool on;
    if (!order_switch(order, 2, &on))
        return FUNCTION_BAD_ARGUMENT;
    machine_set_s370(order->vm->machine, on);
    return FUNCTION_DONE;
}

static unsigned query_s370(Order *order) {
    ORDER_SAY(order, S370_WORD " %s", machine_has_s370(order->vm->machine) ? "ON" : "OFF");
    return FUNCTION_DONE;
}

// A plain System/360 could never leave extended mode.
static unsigned set_v67(Order *order) {
    bool on;
    if (!order_switch(order, 2, &on))
        return FUNCTION_BAD_ARGUMENT;
    if (!on && cpu_is_extended(guest_cpu(order->vm))) {
        ORDER_SAY(order, "THE MACHINE IS IN EXTENDED MODE: RESET OR IPL IT FIRST.");
        return FUNCTION_FAILED;
    }
    machine_set_v67(order->vm->machine, on);
    return FUNCTION_DONE;
}

static unsigned query_v67(Order *order) {
    ORDER_SAY(order, V67_WORD " %s", machine_has_v67(order->vm->machine) ? "ON" : "OFF");
    return FUNCTION_DONE;
}

static void say_options(Order *order) {
    query_s370(order);
    query_v67(order);
    inspect_query_adstop(order);
    inspect_query_trace(order);
}

static const Function requests[] = {
    {"BEGIN", 1, 1, ANYONE, begin},
    {"DISPLAY", 1, MOST_ARGUMENTS, ANYONE, inspect_display},
    {"DUMP", 2, MOST_ARGUMENTS, ANYONE, inspect_dump},
    {"EXTERNAL", 1, 0, ANYONE, external},
    {"IPL", 1, 1, ANYONE, ipl},
    {"IPLSAVE", 4, 1, ANYONE, ipl_save},
    {"RESET", 3, 0, ANYONE, reset},
    {"STORE", 2, MOST_ARGUMENTS, ANYONE, inspect_store},
    {0},
};
static const Function options[] = {
    {S370_WORD, 4, 2, ANYONE, set_s370},
    {"370", 3, 2, ANYONE, set_s370},
    {"S/370", 5, 2, ANYONE, set_s370},
    {V67_WORD, 3, 2, ANYONE, set_v67},
    {"ADSTOP", 2, 1 + STOP_LIST_LIMIT, ANYONE, inspect_set_adstop},
    {"TRACE", 2, MOST_ARGUMENTS, ANYONE, inspect_set_trace},
    {0},
};
static const Function topics[] = {
    {S370_WORD, 4, 1, ANYONE, query_s370},
    {"370", 3, 1, ANYONE, query_s370},
    {"S/370", 5, 1, ANYONE, query_s370},
    {V67_WORD, 3, 1, ANYONE, query_v67},
    {"ADSTOP", 6, 1, ANYONE, inspect_query_adstop},
    {"TRACE", 5, 1, ANYONE, inspect_query_trace},
    {0},
};

const Family inspect_family = {requests, options, topics, say_options};
