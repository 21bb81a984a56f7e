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

void functions_converse(Vm *vm) {
    Session *session = vm->session;
    if (vm->user.automatic && !session->terminal && vm->boot.kind != BOOT_NOTHING)
        vm_leave(vm, vm->boot);
    vm->in_commands = true;
    for (;;) {
        TypedLine line;
        bool can_read = session->terminal && typewriter_has_room(session->terminal);
        Input input = can_read ? typewriter_read(session->terminal, line) : INPUT_NONE;
        if (input == INPUT_ATTENTION) {
            // The lines that were held back wait until the guest has had its answer.
            typewriter_say(session->terminal, "ATTENTION PASSED TO YOUR MACHINE");
            keyboard_request(vm->console);
            break;
        }
        if (input == INPUT_LINE && answer(vm, line)) {
            typewriter_release_held(session->terminal);
            break;
        }
        if (input == INPUT_END && session->system->config.single_run)
            vm_leave(vm, (Boot){.kind = BOOT_LOGOUT});
        if (input == INPUT_TOO_LONG)
            typewriter_say(session->terminal, "THAT LINE WAS LONGER THAN %d BYTES.",
                           TERMINAL_LINE_LIMIT);
        if (input == INPUT_NONE || input == INPUT_END)
            vm_sleep(vm, NEVER);
        else
            guest_yield(vm);
    }
    vm->in_commands = false;
    bell_ring(&session->bell);
}
