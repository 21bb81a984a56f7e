// The loop around the interpreter: time slices, interruptions, waits and the IPL.
#include "cpu360/machine.h"

#include "base/clock.h"
#include "base/memory.h"
#include "cpu360/interpreter/engine.h"
#include "cpu360/timer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { SLICE_NANOSECONDS = 100000, NO_SLICE = 0 };

typedef enum IplState { IPL_NONE, IPL_READING, IPL_FAILED } IplState;

struct Machine {
    Engine *engine;
    Cpu *cpu;
    Channels *channels;
    StorageWatcher watcher;
    IntervalTimer timer;
    bool timer_running;      // from the first run on, so that creation touches no storage
    int64_t slice_end;       // or NO_SLICE
    uint8_t externals;       // pending causes
    bool check_pending;      // a machine check
    bool handling_exception; // the PSW was last loaded by a program interruption
    IplState ipl;
    uint16_t ipl_device;
    Csw ipl_status;
    StopList stops;
    Watch watch;
    uint32_t watched_old_psw; // or 0
};

static void on_written(void *context, uint32_t address, uint32_t length) {
    Machine *machine = context;
    code_overwritten(machine->engine, address, length);
    if (machine->timer_running && address < TIMER_ADDRESS + 4 && address + length > TIMER_ADDRESS)
        interval_timer_notice_store(&machine->timer);
}

static void on_key_set(void *context, uint32_t address) {
    table_withdraw(((Machine *)context)->engine, address);
}

static void on_page_forgotten(void *context, uint32_t page) {
    for (uint32_t address = page; address < page + PAGE_SIZE; address += BLOCK_SIZE)
        code_forget(((Machine *)context)->engine, address);
}

Machine *machine_create(Storage *storage) {
    Machine *machine = memory_new(sizeof *machine);
    machine->channels = channels_create(storage);
    machine->engine = engine_create(storage, machine->channels);
    machine->cpu = &machine->engine->cpu;
    machine->timer.storage = storage;
    machine->watcher = (StorageWatcher){on_written, on_key_set, on_page_forgotten, machine};
    storage_watch(storage, &machine->watcher);
    return machine;
}

void machine_destroy(Machine *machine) {
    if (!machine)
        return;
    channels_destroy(machine->channels);
    storage_watch(machine->cpu->storage, NULL);
    engine_destroy(machine->engine);
    free(machine);
}

Cpu *machine_cpu(Machine *machine) {
    return machine->cpu;
}

Channels *machine_channels(Machine *machine) {
    return machine->channels;
}

void machine_set_s370(Machine *machine, bool on) {
    machine->engine->s370 = on;
}

bool machine_has_s370(const Machine *machine) {
    return machine->engine->s370;
}

void machine_set_v67(Machine *machine, bool on) {
    machine->engine->v67 = on;
}

bool machine_has_v67(const Machine *machine) {
    return machine->engine->v67;
}

S370Trap machine_take_s370_trap(Machine *machine) {
    S370Trap trap = machine->engine->s370_trap;
    machine->engine->s370_trap = (S370Trap){0};
    return trap;
}

void machine_reset(Machine *machine) {
    Cpu *cpu = machine->cpu;
    channels_reset(machine->channels);
    memset(cpu->control, 0, sizeof cpu->control);
    cpu->psw = (Psw){0};
    cpu->gate_limit = 0;
    machine->timer_running = false;
    machine->slice_end = NO_SLICE;
    machine->externals = 0;
    machine->check_pending = false;
    machine->handling_exception = false;
    machine->ipl = IPL_NONE;
    machine->watched_old_psw = 0;
    machine->engine->s370_trap = (S370Trap){0};
    table_flush(machine->engine);
    machine_set_stops(machine, NULL, 0);
}

static void merge_stops(Machine *machine) {
    const StopList *own = &machine->stops, *watched = &machine->watch.stops;
    uint32_t all[STOP_LIMIT];
    memcpy(all, own->addresses, own->count * sizeof *all);
    memcpy(all + own->count, watched->addresses, watched->count * sizeof *all);
    code_set_stops(machine->engine, all, own->count + watched->count);
}

void machine_set_stops(Machine *machine, const uint32_t *addresses, size_t count) {
    assert(count <= STOP_LIST_LIMIT);
    for (size_t i = 0; i < count; i++)
        machine->stops.addresses[i] = addresses[i];
    machine->stops.count = count;
    merge_stops(machine);
}

bool machine_has_stop(const Machine *machine, uint32_t address) {
    return stop_list_holds(&machine->stops, address);
}

void machine_set_watch(Machine *machine, const Watch *watch) {
    machine->watch = *watch;
    machine->watched_old_psw = 0;
    machine->engine->stops_at_privileged = watch->privileged;
    merge_stops(machine);
}

uint32_t machine_take_interruption(Machine *machine) {
    uint32_t old_psw = machine->watched_old_psw;
    machine->watched_old_psw = 0;
    return old_psw;
}

void machine_forget_translations(Machine *machine) {
    table_flush(machine->engine);
}

void machine_forget_code(Machine *machine) {
    code_free_all(machine->engine);
}

bool machine_ipl(Machine *machine, uint16_t device) {
    if (!channels_device(machine->channels, device))
        return false;
    machine_reset(machine);
    if (!channels_start_ipl(machine->channels, device))
        return false;
    machine->ipl = IPL_READING;
    machine->ipl_device = device;
    return true;
}

bool machine_is_loading(const Machine *machine) {
    return machine->ipl == IPL_READING;
}

bool machine_ipl_failed(const Machine *machine, Csw *csw) {
    if (machine->ipl == IPL_FAILED)
        *csw = machine->ipl_status;
    return machine->ipl == IPL_FAILED;
}

// Once the read has ended: the device's address goes into the PSW at 0, which is then loaded.
static void finish_ipl(Machine *machine) {
    Csw *csw = &machine->ipl_status;
    if (!channels_take_status(machine->channels, machine->ipl_device, csw))
        return;
    if (csw->unit_status & (UNIT_CHECK | UNIT_EXCEPTION | UNIT_BUSY) ||
        csw->channel_status & ~CHANNEL_PCI) {
        machine->ipl = IPL_FAILED;
        machine->cpu->psw = (Psw){.state = PSW_WAIT};
        return;
    }
    uint8_t psw[8];
    put16(psw, machine->ipl_device);
    storage_write(machine->cpu->storage, 2, psw, 2);
    storage_read(machine->cpu->storage, 0, psw, sizeof psw);
    cpu_load_psw(machine->cpu, get64(psw));
    machine->ipl = IPL_NONE;
}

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
        finish_ipl(machine);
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
        finish_ipl(machine);
        return channels_busy || machine->ipl != IPL_READING ? stop : (Stop){.kind = STOP_WAIT};
    }
    advance_timer(machine, clock_now());
    machine->engine->stops_at_privileged = false;
    proceed(machine, true, &stop);
    machine->engine->stops_at_privileged = machine->watch.privileged;
    interval_timer_notice_store(&machine->timer);
    return stop;
}
