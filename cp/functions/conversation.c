// Where requests come from: the terminal, and DIAGNOSE.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/functions/order.h"

// While a request runs, vm_attend leaves the terminal's input alone. So the bell may have been
// heard for an attention that is still there.
static unsigned perform(Order *order) {
    Vm *vm = order->vm;
    vm->in_request = true;
    unsigned code = order_perform(order);
    vm->in_request = false;
    bell_ring(&vm->session->bell);
    return code;
}

// An attention that a request has taken stops the machine even after SET RUNON, or a program that
// makes the request again and again could not be stopped.
unsigned functions_perform(Vm *vm, const char *line, unsigned *bad_argument) {
    Order order = {.vm = vm};
    request_parse(&order.request, line, false);
    unsigned code = perform(&order);
    *bad_argument = order.bad_argument;
    if (vm->stop_due)
        functions_enter(vm);
    return code;
}

// For the words that users bring from the original and from VM/370.
static const char *advice_for(const Order *order) {
    static const char no_storage[] = "CP HAS NO SYSTEM/360 STORAGE TO SHOW, CHANGE OR LOCK.",
                      logged_in[] =
                          "YOU ARE LOGGED IN. FOR ANOTHER USER, LOGOUT HOLD; FOR A DISK, BEGIN.";
    static const struct {
        const char *word, *advice;
    } known[] = {
        {"LOGIN", logged_in},        {"LOGON", logged_in},          {"LOGOFF", "TRY LOGOUT."},
        {"FORCE", "TRY KILL."},      {"DCP", no_storage},           {"DMCP", no_storage},
        {"STCP", no_storage},        {"LOCK", no_storage},          {"UNLOCK", no_storage},
        {"TRACE", "TRY SET TRACE."}, {"ADSTOP", "TRY SET ADSTOP."},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (order_word_is(order, 0, known[i].word))
            return known[i].advice;
    return "HELP LISTS THE REQUESTS OF CP; BEGIN GOES BACK TO YOUR MACHINE.";
}

static void say_invalid(const Order *order) {
    ORDER_SAY(order, "INVALID CP REQUEST: %s", order_word(order, 0));
    ORDER_SAY(order, "%s", advice_for(order));
}

// True if the machine is to go on.
static bool answer(Vm *vm, const char *line) {
    Order order = {.vm = vm};
    request_parse(&order.request, line, true);
    if (order.request.count && perform(&order) == FUNCTION_UNKNOWN && !order.function)
        say_invalid(&order);
    if (!order.request.count || vm->stop_due)
        session_say(vm->session, "CP");
    bool takes_another = !order.request.count || vm->stop_due || !vm->cp_reads;
    return order.resume || !takes_another;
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
        vm_part(vm, (Boot){.kind = BOOT_LOGOUT}, PARTING_CHOSEN);
    if (input == INPUT_TOO_LONG)
        typewriter_say(session->terminal, "THAT LINE WAS LONGER THAN %d BYTES.",
                       TERMINAL_LINE_LIMIT);
    if (input != INPUT_LINE || !answer(vm, line))
        return false;
    if (session->terminal)
        typewriter_release_held(session->terminal);
    return true;
}

void functions_end(Vm *vm) {
    vm->in_commands = vm->in_request = vm->stop_due = vm->cp_reads = false;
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
        vm->stop_due = false;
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

void functions_enter(Vm *vm) {
    session_say(vm->session, "CP");
    functions_converse(vm);
}

void functions_listen(Vm *vm) {
    TypedLine line;
    Input input = next_input(vm, line);
    vm->in_commands = true;
    if (respond(vm, input, line) || input == INPUT_TOO_LONG)
        functions_end(vm);
    else if (vm->stop_due)
        functions_converse(vm);
    else if (input == INPUT_LINE)
        bell_ring(&vm->session->bell); // for the line after a null one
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
