// Where requests come from: the terminal, and DIAGNOSE.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/functions/order.h"

unsigned functions_perform(Vm *vm, const char *line, unsigned *bad_argument) {
    Order order = {.vm = vm};
    request_parse(&order.request, line, false);
    unsigned code = order_perform(&order);
    *bad_argument = order.bad_argument;
    return code;
}

static void say_invalid(const Order *order) {
    ORDER_SAY(order, "INVALID CP REQUEST: %s", order_word(order, 0));
    ORDER_SAY(order, "HELP LISTS THE REQUESTS OF CP; BEGIN GOES BACK TO YOUR MACHINE.");
}

// True if the machine is to go on.
static bool answer(Vm *vm, const char *line) {
    Order order = {.vm = vm};
    request_parse(&order.request, line, true);
    if (!order.request.count)
        SESSION_SAY(vm->session, "CP");
    else if (order_perform(&order) == FUNCTION_UNKNOWN && !order.function)
        say_invalid(&order);
    return order.resume;
}

static Input next_input(Vm *vm, TypedLine line) {
    Terminal *terminal = vm->session->terminal;
    return terminal && typewriter_has_room(terminal) ? typewriter_read(terminal, line) : INPUT_NONE;
}

// True if the machine is to go on.
static bool respond(Vm *vm, Input input, const char *line) {
    Session *session = vm->session;
    if (input == INPUT_ATTENTION) {
        // The lines that were held back wait until the guest has had its answer.
        typewriter_say(session->terminal, "ATTENTION PASSED TO YOUR MACHINE");
        keyboard_request(vm->console);
        return true;
    }
    if (input == INPUT_END && session->system->config.single_run)
        vm_leave(vm, (Boot){.kind = BOOT_LOGOUT});
    if (input == INPUT_TOO_LONG)
        typewriter_say(session->terminal, "THAT LINE WAS LONGER THAN %d BYTES.",
                       TERMINAL_LINE_LIMIT);
    if (input != INPUT_LINE || !(answer(vm, line) || vm->cp_reads))
        return false;
    if (session->terminal)
        typewriter_release_held(session->terminal);
    return true;
}

void functions_end(Vm *vm) {
    vm->in_commands = vm->cp_reads = false;
    keyboard_lend(vm->console, false);
    bell_ring(&vm->session->bell);
}

void functions_converse(Vm *vm) {
    if (vm->user.automatic && !vm->session->terminal && vm->boot.kind != BOOT_NOTHING)
        vm_leave(vm, vm->boot);
    vm->in_commands = true;
    vm->cp_reads = false;
    for (;;) {
        TypedLine line;
        Input input = next_input(vm, line);
        if (respond(vm, input, line))
            break;
        if (input == INPUT_NONE || input == INPUT_END)
            vm_sleep(vm, NEVER);
        else
            guest_yield(vm);
    }
    functions_end(vm);
}

void functions_listen(Vm *vm) {
    TypedLine line;
    Input input = next_input(vm, line);
    vm->in_commands = true;
    if (respond(vm, input, line) || input == INPUT_TOO_LONG)
        functions_end(vm);
    vm->in_commands = false;
}

void functions_interrupt(Vm *vm) {
    typewriter_say(vm->session->terminal, "CP");
    if (!vm->runs_on) {
        functions_converse(vm);
        return;
    }
    vm->cp_reads = true;
    keyboard_lend(vm->console, true);
    functions_listen(vm);
}
