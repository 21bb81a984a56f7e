// The loop around the interpreter: time slices, interruptions and waits.
#include "base/clock.h"
#include "cpu360/machine_state.h"

enum { SLICE_NANOSECONDS = 100000 };

static void advance_timer(Machine *machine, int64_t now) {
    if (!machine->timer_running)
        interval_timer_start(&machine->timer, now);
    machine->timer_running = true;
    if (interval_timer_advance(&machine->timer, now))
        machine->externals |= EXTERNAL_TIMER;
}

int64_t machine_wake_time(const Machine *machine) {
    if (!(cpu_enabled_externals(machine->cpu) & EXTERNAL_TIMER))
        return NEVER;
    if (!machine->timer_running || machine->externals & EXTERNAL_TIMER)
        return clock_now();
    return interval_timer_due(&machine->timer);
}

void machine_press_interrupt(Machine *machine) {
    machine->externals |= EXTERNAL_KEY;
}

bool machine_take_interrupt_key(Machine *machine) {
    bool pressed = machine->externals & EXTERNAL_KEY;
    machine->externals &= (uint8_t)~EXTERNAL_KEY;
    return pressed;
}

void machine_present_check(Machine *machine) {
    machine->check_pending = true;
}

static void interrupt(Machine *machine, uint32_t old_psw, uint16_t code) {
    cpu_interrupt(machine->cpu, old_psw, code);
    machine->handling_exception = old_psw == PROGRAM_OLD_PSW;
    if (UNLIKELY(machine->watch.interruptions)) {
        machine->watched_old_psw = old_psw;
        machine->engine->fuel = 0;
        machine->slice_end = NO_SLICE;
    }
}

void machine_program_check(Machine *machine, uint16_t code) {
    interrupt(machine, PROGRAM_OLD_PSW, code);
}

// Takes the most urgent of the pending interruptions that the PSW allows, if there is one.
static bool take_interruption(Machine *machine) {
    const Cpu *cpu = machine->cpu;
    if (machine->check_pending && cpu->psw.state & PSW_MACHINE_CHECK) {
        machine->check_pending = false;
        interrupt(machine, MACHINE_CHECK_OLD_PSW, 0);
        return true;
    }
    uint8_t causes = machine->externals & cpu_enabled_externals(cpu);
    if (causes) {
        machine->externals &= (uint8_t)~causes;
        interrupt(machine, EXTERNAL_OLD_PSW, causes);
        return true;
    }
    uint8_t mask = cpu_enabled_channels(cpu);
    if (!mask || !(mask & channels_pending(machine->channels)))
        return false;
    interrupt(machine, IO_OLD_PSW, channels_take_interruption(machine->channels, mask));
    return true;
}

// These let the instruction finish, so that it need not fail in the same way twice.
static bool completes(uint16_t exception) {
    return exception == EXCEPTION_FIXED_OVERFLOW || exception == EXCEPTION_DECIMAL_OVERFLOW ||
           (exception >= EXCEPTION_EXPONENT_OVERFLOW && exception <= EXCEPTION_SIGNIFICANCE);
}

// False, with the PSW put back, if the first instruction of the program check handler has failed.
static bool take_exception(Machine *machine, uint16_t exception) {
    Psw *psw = &machine->cpu->psw;
    uint32_t instruction = (psw->address - 2U * psw->length_code) & ADDRESS_MASK;
    uint32_t handler =
        get32(storage_locate(machine->cpu->storage, PROGRAM_NEW_PSW + 4)) & ADDRESS_MASK;
    if (machine->handling_exception && instruction == handler && !completes(exception)) {
        psw->address = instruction;
        return false;
    }
    machine_program_check(machine, exception);
    return true;
}

// Runs instructions until something happens. False if that is the owner's business.
static bool run_instructions(Machine *machine, bool only_one, Stop *stop) {
    Exit exit = only_one ? engine_step(machine->engine) : engine_run(machine->engine);
    if (only_one)
        stop->kind = STOP_STEPPED;
    if (exit.kind == EXIT_AGAIN)
        return true;
    if (exit.kind == EXIT_EXCEPTION) {
        if (take_exception(machine, exit.code))
            return true;
        stop->kind = STOP_PROGRAM_LOOP;
        return false;
    }
    machine->handling_exception = false;
    if (exit.kind == EXIT_SVC)
        interrupt(machine, SVC_OLD_PSW, exit.code);
    else if (exit.kind == EXIT_GATE)
        *stop = (Stop){.kind = STOP_GATE, .code = exit.code};
    else if (exit.kind == EXIT_STOP)
        stop->kind = STOP_ADDRESS;
    else if (exit.kind == EXIT_PRIVILEGED)
        stop->kind = STOP_PRIVILEGED;
    else if (exit.kind == EXIT_DIAGNOSE)
        *stop = (Stop){STOP_DIAGNOSE, exit.registers >> 4, exit.registers & 15, exit.code};
    return exit.kind == EXIT_SVC || exit.kind == EXIT_CONTROL;
}

// In the wait state. False if there is nothing to do until something happens outside.
static bool work_while_waiting(Machine *machine, Stop *stop) {
    const Cpu *cpu = machine->cpu;
    machine->engine->fuel = 0;
    if (channels_work(machine->channels) || take_interruption(machine))
        return true;
    bool enabled = cpu_enabled_channels(cpu) || cpu_enabled_externals(cpu);
    stop->kind = enabled ? STOP_WAIT : STOP_DISABLED_WAIT;
    return false;
}

static bool proceed(Machine *machine, bool only_one, Stop *stop) {
    const Cpu *cpu = machine->cpu;
    if (cpu_is_extended(cpu) && cpu->psw.system_mask & EXTENDED_RESERVED)
        return run_instructions(machine, only_one, stop); // which refuses the PSW
    if (take_interruption(machine)) {
        burn(machine->engine, FUEL_FOR_SLOW_PATH);
        return true;
    }
    if (cpu->psw.state & PSW_WAIT)
        return work_while_waiting(machine, stop);
    return run_instructions(machine, only_one, stop);
}

static Stop run_slice(Machine *machine) {
    Stop stop = {.kind = STOP_SLICE};
    do {
        machine->engine->fuel = FUEL_FOR_BURST * HALFWORD_OF_FUEL;
        while (machine->engine->fuel > 0)
            if (!proceed(machine, false, &stop))
                return stop;
    } while (clock_now() < machine->slice_end);
    return stop;
}

Stop machine_run(Machine *machine) {
    int64_t now = clock_now();
    if (machine->slice_end == NO_SLICE) {
        machine->slice_end = now + SLICE_NANOSECONDS;
    } else if (now >= machine->slice_end) {
        machine->slice_end = NO_SLICE;
        return (Stop){.kind = STOP_SLICE};
    }

    bool channels_busy = channels_work(machine->channels);
    if (machine->ipl == IPL_READING)
        machine_finish_ipl(machine);
    Stop stop = {.kind = channels_busy ? STOP_SLICE : STOP_WAIT};
    if (machine->ipl != IPL_READING) {
        advance_timer(machine, now);
        stop = run_slice(machine);
        interval_timer_notice_store(&machine->timer);
    }
    if (stop.kind != STOP_GATE && stop.kind != STOP_DIAGNOSE)
        machine->slice_end = NO_SLICE;
    return stop;
}

Stop machine_step(Machine *machine) {
    Stop stop = {.kind = STOP_SLICE};
    bool channels_busy = channels_work(machine->channels);
    if (machine->ipl == IPL_READING) {
        machine_finish_ipl(machine);
        return channels_busy || machine->ipl != IPL_READING ? stop : (Stop){.kind = STOP_WAIT};
    }
    advance_timer(machine, clock_now());
    machine->engine->stops_at_privileged = false;
    proceed(machine, true, &stop);
    machine->engine->stops_at_privileged = machine->watch.privileged;
    interval_timer_notice_store(&machine->timer);
    return stop;
}
