// The lines of CP's trace. Making them changes nothing in the machine.
#pragma once

#include "cpu360/channel.h"
#include "cpu360/observer.h"

enum { TRACED_CCW_LIMIT = 32 };

typedef struct TracedInstruction {
    Observation observation;
    Cpu after; // with the old PSW, if the instruction was interrupted
    bool starts_io, has_jumped, was_interrupted;
    // The channel program, as it was before START I/O.
    struct {
        uint32_t address;
        uint8_t bytes[CCW_SIZE];
    } ccws[TRACED_CCW_LIMIT];
    size_t ccw_count;
    bool has_more_ccws;
} TracedInstruction;

// Before and after the instruction that the PSW points at. `old_psw` is the place of the old PSW
// of an interruption that ended it, or 0. The second is false if no instruction could be fetched.
void tracetext_begin(TracedInstruction *traced, const Cpu *cpu, bool with_ccws);
bool tracetext_end(TracedInstruction *traced, const Cpu *cpu, uint32_t old_psw);

typedef struct TraceOutput {
    void (*show)(void *context, const char *line);
    void *context;
} TraceOutput;

// Its lines fit a printer.
void tracetext_instruction(const TracedInstruction *traced, TraceOutput output);

// The interruption that has just stored its old PSW at `old_psw`.
Snippet tracetext_interruption(const Cpu *cpu, uint32_t old_psw);

// The PSW's address, and the instruction there.
Snippet tracetext_next(const Cpu *cpu);
