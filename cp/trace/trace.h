// SET TRACE and SET ADSTOP: CP's watch over the instructions and interruptions of a machine.
//
// The machine runs at full speed up to whatever is watched, and only a trace of branches or of all
// instructions makes it go a step at a time. The work of a system that is written in C is not seen.
#pragma once

#include "cp/trace/printout.h"
#include "cpu360/machine.h"

enum {
    TRACE_SVC = 1 << 0,
    TRACE_PROGRAM = 1 << 1,
    TRACE_IO = 1 << 2,
    TRACE_EXTERNAL = 1 << 3,
    TRACE_INTERRUPTIONS = TRACE_SVC | TRACE_PROGRAM | TRACE_IO | TRACE_EXTERNAL,
    TRACE_SIO = 1 << 4,
    TRACE_PRIVILEGED = 1 << 5,
    TRACE_BRANCH = 1 << 6,
    TRACE_INSTRUCTION = 1 << 7,
    TRACE_ALL = (1 << 8) - 1,
};

typedef struct TraceChoice {
    unsigned events;
    bool printed;
    bool stops; // CP is entered after each event
} TraceChoice;

// It starts as zeros, and outlasts an IPL.
typedef struct Trace {
    TraceChoice choice;
    StopList stops;
    Printout printout;
    bool is_passing; // the machine has stopped at `passed`, and has yet to run that instruction
    uint32_t passed;
    bool is_due; // an event has been shown, and the stop after it is still to come
} Trace;

static inline bool trace_is_on(const Trace *trace) {
    return trace->choice.events || trace->stops.count;
}

void trace_choose(Guest *vm, TraceChoice choice);
void trace_set_stops(Guest *vm, const StopList *stops);

// In place of machine_run, or with `only_one` of machine_step. Its own stops are never returned.
// May not return.
Stop trace_run(Guest *vm, bool only_one);
// Once the Stop has been acted on: shows any interruption, and enters CP if that is due. May not
// return.
void trace_settle(Guest *vm);
