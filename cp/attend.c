// What may break in on a machine, and its sleep until something does: the line, the operator, other
// users, attention.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/errand.h"
#include "cp/jobs/hooks.h"
#include "cp/notice.h"
#include "cp/rest.h"
#include "cp/vm.h"

static bool has_lost_line(const Session *session) {
    return session->terminal && !session->system->config.single_run &&
           typewriter_is_spent(session->terminal);
}

static void reconnect(Vm *vm) {
    Session *session = vm->session;
    vm->abandon_time = NEVER;
    keyboard_connect(vm->console, session->terminal);
    journal_line(session->system, "%s has reconnected", session->id);
    session_say_time(session, "RECONNECT");
    spooler_recall(vm->spooler);
    if (vm->in_commands || vm->cp_reads)
        typewriter_say(session->terminal, "CP");
    else
        keyboard_retype(vm->console);
}

void vm_disconnect(Vm *vm, bool hold) {
    keyboard_connect(vm->console, NULL);
    typewriter_drop_held(vm->session->terminal);
    (hold ? session_pass_terminal_on : session_close_terminal)(vm->session);
    notices_drop(vm->session);
}

static void attend_line(Vm *vm) {
    Session *session = vm->session;
    if (session_accept_terminal(session))
        reconnect(vm);
    bool leaving = session->terminal && typewriter_has_ended(session->terminal);
    if (leaving && !session->system->config.single_run && vm->abandon_time == NEVER)
        vm->abandon_time = clock_now() + session->system->config.lines.grace;
    if (has_lost_line(session) && !vm->signed_off) {
        vm_disconnect(vm, false);
        journal_line(session->system, "%s has lost the line", session->id);
    }
}

const char *vm_dismissal(const Vm *vm) {
    return vm->session->system->shutting_down ? "CP IS SHUTTING DOWN." : vm->session->dismissal;
}

static _Noreturn void force_logout(Vm *vm) {
    vm_part(vm, (Boot){.kind = BOOT_LOGOUT}, PARTING_FORCED);
}

void vm_attend(Vm *vm) {
    Session *session = vm->session;
    if (vm->last_act.running)
        return;
    vm->stirred = true;
    if (vm_dismissal(vm) || (vm->signed_off && has_lost_line(session)))
        force_logout(vm);
    attend_line(vm);
    if (clock_now() >= vm->abandon_time)
        force_logout(vm);
    notices_type(session, true);
    errands_attend(vm);
    if (session->account_due) {
        vm_write_account(vm, "ACNT");
        session->account_due = false;
    }
    if (vm->in_commands || vm->in_request || !session->terminal)
        return;
    if (vm->cp_reads)
        functions_listen(vm);
    else if (typewriter_take_attention(session->terminal))
        functions_interrupt(vm);
}

bool vm_attend_reader(Vm *vm) {
    vm = vm->job ? jobs_host(vm) : vm;
    Session *session = vm->session;
    notices_type(session, false);
    if (!session->reader_changed)
        return false;
    session->reader_changed = false;
    spooler_announce(vm->spooler);
    return true;
}

void vm_sleep(Vm *vm, int64_t deadline) {
    Session *session = vm->session;
    Dispatcher *dispatcher = &session->system->dispatcher;
    if (vm->last_act.running)
        vm_leave(vm, vm->boot);
    // A read that has met the end of the input rings no bell.
    if (!vm_attend_reader(vm) && !has_lost_line(session)) {
        dispatcher_leave(dispatcher, &session->turn);
        rest_until(vm, deadline < vm->abandon_time ? deadline : vm->abandon_time);
        bool interactive = session->terminal && typewriter_has_input(session->terminal);
        dispatcher_enter(dispatcher, &session->turn, interactive);
    }
    bell_hear(&session->bell);
    vm_attend(vm);
}

bool vm_give_up_core(Vm *vm) {
    bool interactive = vm->session->turn.interactive;
    dispatcher_leave(&vm->session->system->dispatcher, &vm->session->turn);
    return interactive;
}

void vm_take_core(Vm *vm, bool interactive) {
    dispatcher_enter(&vm->session->system->dispatcher, &vm->session->turn, interactive);
}
