// A guest that is all System/360 code: loaded from a device, or put into storage by STORE.
#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/vm.h"

// A disabled wait is to be blamed on a missing option only if no program check has come since.
static void say_missing_option(Vm *vm, unsigned stop) {
    S370Trap trap = guest_take_s370_trap(vm);
    Psw old = cpu_old_psw(guest_cpu(vm), PROGRAM_OLD_PSW);
    bool was_last = ((old.address - 2U * old.length_code) & ADDRESS_MASK) == trap.instruction;
    if (!trap.mnemonic || (stop != GUEST_PROGRAM_LOOP && !was_last))
        return;
    session_say(vm->session, "%s AT %06X WAS REFUSED.", trap.mnemonic, trap.instruction);
    session_say(vm->session, "THE PROGRAM NEEDS %s: SET %s ON, AND IPL AGAIN.",
                trap.needs_v67 ? "A VIRTUAL 67" : "SYSTEM/370",
                trap.needs_v67 ? V67_WORD : S370_WORD);
}

static void say_why_stopped(Vm *vm, unsigned stop) {
    Csw csw;
    uint64_t psw = cpu_current_psw(guest_cpu(vm));
    // The user may have gone on by hand since an IPL failed.
    if (machine_ipl_failed(vm->machine, &csw) && psw == psw_pack((Psw){.state = PSW_WAIT}))
        session_say(vm->session, "IPL FROM %03X FAILED: UNIT STATUS %02X, CHANNEL STATUS %02X.",
                    vm->boot.device, csw.unit_status, csw.channel_status);
    else
        session_say(vm->session, "%s; PSW = %016llX",
                    stop == GUEST_PROGRAM_LOOP ? "PROGRAM INTERRUPT LOOP" : "DISABLED WAIT",
                    (unsigned long long)psw);
    say_missing_option(vm, stop);
}

static void await_program(Vm *vm) {
    for (;;) {
        functions_enter(vm);
        if (cpu_current_psw(guest_cpu(vm)))
            return;
        session_say(vm->session, "NOTHING IS LOADED; IPL CMS LOADS CMS.");
    }
}

_Noreturn void standalone_run(Vm *vm) {
    if (vm->boot.kind == BOOT_DEVICE)
        machine_ipl(vm->machine, vm->boot.device);
    else
        await_program(vm);
    for (;;) {
        unsigned stop = guest_run(vm);
        if (stop == GUEST_WAITING) {
            if (!keyboard_request_for_line(vm->console))
                guest_wait_for_interruption(vm, NEVER);
        } else if (stop != GUEST_BUSY) {
            say_why_stopped(vm, stop);
            guest_stop(vm);
        }
    }
}
