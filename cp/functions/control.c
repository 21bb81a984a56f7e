// The requests by which a user leaves his machine, or lets it rest.
#include "base/clock.h"
#include "cp/functions/order.h"

enum { LONGEST_SLEEP = 24 * 60 * 60 };

// False if there is another word than HOLD; it has then been refused.
static bool wants_hold(Order *order, bool *hold) {
    *hold = order_word_is(order, 1, "HOLD");
    if (*hold || order->request.count == 1)
        return true;
    order_refuse(order, 1, "IS NOT EXPECTED");
    return false;
}

static unsigned logout(Order *order) {
    Session *session = order->vm->session;
    bool hold;
    if (!wants_hold(order, &hold))
        return FUNCTION_BAD_ARGUMENT;
    session->holds_line = hold && !session->system->config.single_run;
    vm_part(order->vm, (Boot){.kind = BOOT_LOGOUT}, PARTING_CHOSEN);
}

static unsigned disconnect(Order *order) {
    Vm *vm = order->vm;
    Session *session = vm->session;
    bool hold;
    if (!wants_hold(order, &hold))
        return FUNCTION_BAD_ARGUMENT;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    vm->abandon_time = NEVER;
    order->resume = true;
    if (session->terminal) {
        session_say_time(session, "DISCONNECT");
        vm_disconnect(vm, hold);
        journal_line(session->system, "%s has disconnected", session->id);
    }
    return FUNCTION_DONE;
}

static const char asleep[] = "ASLEEP; ATTENTION (CTRL-C) UNLOCKS THE KEYBOARD.";

// The keyboard is locked, so what is typed is lost.
static bool is_woken(Vm *vm) {
    Terminal *terminal = vm->session->terminal;
    while (terminal && typewriter_has_room(terminal)) {
        TypedLine line;
        Input input = typewriter_read(terminal, line);
        if (input == INPUT_END)
            return vm->session->system->config.single_run;
        if (input == INPUT_NONE || input == INPUT_ATTENTION)
            return vm->stop_due = input == INPUT_ATTENTION;
        typewriter_say(terminal, asleep);
    }
    return false;
}

// What is typed ahead of a sleep with an end is kept.
static bool is_cut_short(Vm *vm) {
    return vm->stop_due = vm->session->terminal && typewriter_take_attention(vm->session->terminal);
}

static unsigned sleep_until_attention(Order *order) {
    Vm *vm = order->vm;
    uint32_t seconds = 0;
    bool timed = order->request.count > 1;
    if (timed && !request_decimal(order_word(order, 1), LONGEST_SLEEP, &seconds))
        return order_refuse(order, 1, "IS NOT A NUMBER OF SECONDS, UP TO 86400");
    int64_t end = timed ? clock_now() + seconds * SECOND : NEVER;
    while (!(timed ? is_cut_short(vm) : is_woken(vm)) && clock_now() < end) {
        const Terminal *before = vm->session->terminal;
        vm_sleep(vm, end);
        if (vm->session->terminal != before)
            ORDER_SAY(order, asleep);
    }
    vm->stop_due |= vm->in_commands && !vm->cp_reads; // he is told that CP listens again
    return FUNCTION_DONE;
}

static unsigned set_run(Order *order) {
    return order_set_option(order, &order->vm->runs_on);
}

static unsigned query_time(Order *order) {
    vm_say_time_used(order->vm);
    return FUNCTION_DONE;
}

static void say_options(Order *order) {
    ORDER_SAY(order, "RUN %s", order->vm->runs_on ? "ON" : "OFF");
}

static const Function requests[] = {
    {"DISCONN", 4, 1, ANYONE, disconnect},
    {"LOGOUT", 3, 1, ANYONE, logout},
    {"SLEEP", 2, 1, ANYONE, sleep_until_attention},
    {0},
};
static const Function options[] = {
    {"RUN", 3, 2, ANYONE, set_run},
    {"RUNON", 5, 1, ANYONE, set_run},
    {"RUNOFF", 6, 1, ANYONE, set_run},
    {0},
};
static const Function topics[] = {{"TIME", 1, 1, ANYONE, query_time}, {0}};

const Family control_family = {requests, options, topics, say_options};
