#include "cp/trace/trace.h"

#include "base/clock.h"
#include "cp/trace/text.h"
#include "cp/vm.h"

static void tell_machine(Vm *vm) {
    unsigned events = vm->trace.choice.events;
    machine_set_watch(vm->machine, &(Watch){.stops = vm->trace.stops,
                                            .privileged = events & (TRACE_SIO | TRACE_PRIVILEGED),
                                            .interruptions = events != 0});
}

void trace_choose(Vm *vm, TraceChoice choice) {
    if (!choice.printed)
        printout_end(vm, &vm->trace.printout, "TRACE");
    vm->trace.choice = choice;
    vm->trace.is_due = false;
    tell_machine(vm);
}

void trace_set_stops(Vm *vm, const StopList *stops) {
    vm->trace.stops = *stops;
    vm->trace.is_passing &= stop_list_holds(stops, vm->trace.passed);
    tell_machine(vm);
}

// A trace that stops is typed in any case, so that the user can see why.
static void show_line(void *context, const char *line) {
    Vm *vm = context;
    TraceChoice choice = vm->trace.choice;
    if (choice.events && (!choice.printed || choice.stops))
        session_say(vm->session, "%s", line);
    vm->trace.is_due = choice.stops;
    if (choice.printed && !printout_line(vm, &vm->trace.printout, line)) {
        session_say(vm->session, "THE TRACE IS ENDED: THE PRINTER TAKES NO MORE.");
        trace_choose(vm, (TraceChoice){0});
    }
}

static void show_interruption(Vm *vm, uint32_t old_psw) {
    unsigned event = old_psw == SVC_OLD_PSW        ? TRACE_SVC
                     : old_psw == PROGRAM_OLD_PSW  ? TRACE_PROGRAM
                     : old_psw == IO_OLD_PSW       ? TRACE_IO
                     : old_psw == EXTERNAL_OLD_PSW ? TRACE_EXTERNAL
                                                   : 0;
    if (vm->trace.choice.events & event)
        show_line(vm, tracetext_interruption(guest_cpu(vm), old_psw).text);
}

static unsigned events_of(const TracedInstruction *traced) {
    unsigned flags = traced->observation.performed.flags;
    return TRACE_INSTRUCTION | (flags & IS_PRIVILEGED ? TRACE_PRIVILEGED : 0) |
           (traced->starts_io ? TRACE_SIO : 0) |
           (flags & BRANCHES && traced->has_jumped ? TRACE_BRANCH : 0);
}

static Stop step(Vm *vm, bool only_one) {
    Trace *trace = &vm->trace;
    const Cpu *cpu = guest_cpu(vm);
    TracedInstruction traced;
    tracetext_begin(&traced, cpu, trace->choice.events & TRACE_SIO);
    Stop stop = machine_step(vm->machine);
    uint32_t old_psw = machine_take_interruption(vm->machine);
    bool has_run =
        stop.kind == STOP_STEPPED || stop.kind == STOP_DIAGNOSE || stop.kind == STOP_PROGRAM_LOOP;
    if ((has_run || stop.kind == STOP_GATE) &&
        traced.observation.before.psw.address == trace->passed)
        trace->is_passing = false;
    if (has_run && tracetext_end(&traced, cpu, old_psw) &&
        trace->choice.events & events_of(&traced))
        tracetext_instruction(&traced, (TraceOutput){show_line, vm});
    show_interruption(vm, old_psw);
    trace->is_due &= stop.kind != STOP_PROGRAM_LOOP; // that stops the machine anyway
    if (stop.kind == STOP_STEPPED && !only_one)
        stop.kind = STOP_SLICE;
    return stop;
}

static void stop_at_address(Vm *vm, uint32_t address) {
    session_say(vm->session, "ADSTOP AT %s", tracetext_next(guest_cpu(vm)).text);
    functions_enter(vm);
    vm->trace.passed = address;
    vm->trace.is_passing = guest_cpu(vm)->psw.address == address;
}

static bool must_wait_for_terminal(const Vm *vm) {
    Terminal *terminal = vm->session->terminal;
    return terminal && !vm->trace.choice.printed && !typewriter_has_room(terminal);
}

Stop trace_run(Vm *vm, bool only_one) {
    const Stop pause = {.kind = STOP_SLICE};
    const Trace *trace = &vm->trace;
    if (must_wait_for_terminal(vm)) {
        vm_sleep(vm, NEVER);
        return pause;
    }
    const Psw *psw = &guest_cpu(vm)->psw;
    bool is_ready = !(psw->state & PSW_WAIT) && !machine_is_loading(vm->machine);
    bool at_stop = is_ready && stop_list_holds(&trace->stops, psw->address);
    if (at_stop && !(trace->is_passing && trace->passed == psw->address)) {
        stop_at_address(vm, psw->address);
        return pause;
    }
    // A step would pass over a stop of the guest's own debugger.
    if (is_ready && !only_one && machine_has_stop(vm->machine, psw->address))
        return (Stop){.kind = STOP_ADDRESS};
    if (only_one || at_stop || trace->choice.events & (TRACE_BRANCH | TRACE_INSTRUCTION))
        return step(vm, only_one);
    Stop stop = machine_run(vm->machine);
    if (stop.kind == STOP_PRIVILEGED)
        return step(vm, false);
    return stop.kind == STOP_ADDRESS ? pause : stop; // the next call sees whose it is
}

void trace_settle(Vm *vm) {
    show_interruption(vm, machine_take_interruption(vm->machine));
    if (vm->trace.is_due) {
        vm->trace.is_due = false;
        functions_enter(vm);
    }
}
