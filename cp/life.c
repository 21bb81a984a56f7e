// A virtual machine's life: from LOGIN through its IPLs to LOGOUT.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/login/logmessage.h"
#include "cp/notice.h"
#include "cp/vm.h"

// Keeps an automatic machine that fails at once from taking a core.
#define RESTART_PAUSE (100 * MILLISECOND)

_Noreturn void vm_leave(Vm *vm, Boot boot) {
    vm->boot = boot;
    longjmp(vm->escape, 1);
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
    const char *why = vm_dismissal(vm);
    if (!why && clock_now() >= vm->abandon_time)
        why = "THE LINE HAS BEEN GONE TOO LONG.";
    notices_type(session, false);
    if (why)
        session_say(session, "%s", why);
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
        bool stopped = vm_dismissal(vm) != NULL;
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
