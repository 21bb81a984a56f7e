// A virtual machine's life: from LOGIN through its IPLs to LOGOUT, and what may break in on it.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/errand.h"
#include "cp/jobs/hooks.h"
#include "cp/logmessage.h"
#include "cp/notice.h"
#include "cp/rest.h"
#include "cp/vm.h"

// Keeps an automatic machine that fails at once from taking a core.
#define RESTART_PAUSE (100 * MILLISECOND)

_Noreturn void vm_leave(Vm *vm, Boot boot) {
    vm->boot = boot;
    longjmp(vm->escape, 1);
}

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

// Why the machine has to end though its user has not asked, or NULL.
static const char *dismissal(const Session *session) {
    return session->system->shutting_down ? "CP IS SHUTTING DOWN." : session->dismissal;
}

_Noreturn void vm_part(Vm *vm, Boot boot, Parting parting) {
    vm->boot = boot;
    if (vm->last_act.act) {
        vm->last_act.running = true;
        vm->stop_due = false;
        keyboard_connect(vm->console, NULL); // a terminal that takes no output must not hold it up
        vm->last_act.act(vm->last_act.context, parting);
    }
    vm_leave(vm, boot);
}

static _Noreturn void force_logout(Vm *vm) {
    vm_part(vm, (Boot){.kind = BOOT_LOGOUT}, PARTING_FORCED);
}

void vm_attend(Vm *vm) {
    Session *session = vm->session;
    if (vm->last_act.running)
        return;
    vm->stirred = true;
    if (dismissal(session) || (vm->signed_off && has_lost_line(session)))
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

// Ends by longjmp, with the next boot set.
static _Noreturn void boot(Vm *vm, Arena *arena) {
    Boot boot = vm->boot;
    vm->signed_off = vm->last_act.running = false;
    keyboard_connect(vm->console, vm->session->terminal);
    // This rings, as LOGIN may have heard the bell for an attention or a hang-up that is to come.
    functions_end(vm);
    if (boot.keeps_storage)
        machine_reset(vm->machine);
    else
        guest_clear(vm);
    keyboard_allow_cancel(vm->console, boot.kind != BOOT_NAMED);
    if (boot.kind != BOOT_NAMED)
        standalone_run(vm);
    boot.named->run(vm, arena, boot.named->context);
    vm_leave(vm, (Boot){.kind = BOOT_LOGOUT});
}

static void run_one_boot(Vm *vm) {
    Arena *arena = arena_create();
    if (!setjmp(vm->escape))
        boot(vm, arena);
    vm->last_act.act = NULL;
    arena_destroy(arena);
}

static void greet(Vm *vm) {
    size_t lines;
    Error error;
    if (!log_message_type(vm->session, &lines, &error))
        journal_error(vm->session->system, "%s", error.text);
    spooler_recall(vm->spooler);
    session_say_time(vm->session, "READY");
}

static void say_farewell(Session *session, Vm *vm) {
    const char *why = dismissal(session);
    if (!why && clock_now() >= vm->abandon_time)
        why = "THE LINE HAS BEEN GONE TOO LONG.";
    notices_type(session, false);
    if (why)
        SESSION_SAY(session, "%s", why);
    vm_say_time_used(vm);
    vm_write_account(vm, "LOGOUT");
    journal_line(session->system, "%s has logged out%s%s", session->id, why ? ": " : "",
                 why ? why : "");
}

void vm_run(Vm *vm) {
    Session *session = vm->session;
    System *system = session->system;
    bool talkative = !system->config.single_run, automatic = vm->user.automatic && talkative;
    vm->login_thread_time = clock_thread_time();
    session->is_operator = vm->user.privilege == 'A';
    dispatcher_enter(&system->dispatcher, &session->turn, true);
    if (talkative) {
        journal_line(system, "%s has %s", session->id, automatic ? "been started" : "logged in");
        greet(vm);
    } else {
        spooler_overlook(vm->spooler);
    }
    for (vm->boot = vm_named_boot(vm, vm->user.system); vm->boot.kind != BOOT_LOGOUT;) {
        run_one_boot(vm);
        if (session->terminal)
            typewriter_drop_held(session->terminal);
        // Work that a shutdown or KILL has cut short in an automatic machine is done again, from
        // its reader.
        bool stopped = dismissal(session) != NULL;
        if (!(automatic && stopped))
            spooler_close_all(vm->spooler);
        if (automatic && !stopped) {
            vm->boot = vm_named_boot(vm, vm->user.system);
            nanosleep(&(struct timespec){.tv_nsec = RESTART_PAUSE}, NULL);
        }
    }
    dispatcher_leave(&system->dispatcher, &session->turn);
    if (talkative)
        say_farewell(session, vm);
    // The user may log in again as soon as he reads the last line.
    vm_destroy(vm);
    session->vm = NULL;
    session_release_claim(session);
    if (talkative)
        session_say_time(session, "LOGOUT");
}
