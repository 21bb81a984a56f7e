// A whole machine: processor, storage, interval timer and channels. `cp67 bare` runs one; CP runs
// one for each user. It belongs to one thread, and never blocks: its owner does the waiting.
#pragma once

#include "cpu360/channel.h"
#include "cpu360/cpu.h"
#include "cpu360/s370.h"

typedef struct Machine Machine;

typedef enum StopKind {
    STOP_SLICE,         // it has run for a fraction of a millisecond and has more to do
    STOP_WAIT,          // an enabled wait, with no interruption pending and no channel busy
    STOP_DISABLED_WAIT, // nothing can end it
    STOP_DIAGNOSE,      // in the supervisor state; the PSW points past the instruction
    STOP_GATE,          // the PSW points past the gate
    STOP_PROGRAM_LOOP,  // the program new PSW leads straight to another program interruption;
                        // the old PSW is still that of the first
    STOP_ADDRESS,       // the PSW points at one of machine_set_stops' addresses, or a Watch's
    STOP_PRIVILEGED,    // it points at a privileged instruction, and a Watch has asked for that
    STOP_STEPPED,       // machine_step has run its instruction
} StopKind;

typedef struct Stop {
    StopKind kind;
    uint8_t rx, ry; // DIAGNOSE's register numbers
    uint16_t code;  // DIAGNOSE's last halfword, or the gate's number
} Stop;

enum { STOP_LIST_LIMIT = STOP_LIMIT / 2 };

typedef struct StopList {
    uint32_t addresses[STOP_LIST_LIMIT];
    size_t count;
} StopList;

static inline bool stop_list_holds(const StopList *list, uint32_t address) {
    for (size_t i = 0; i < list->count; i++)
        if (list->addresses[i] == address)
            return true;
    return false;
}

// The storage stays its owner's, and must outlive the machine.
Machine *machine_create(Storage *storage);
void machine_destroy(Machine *machine);
Cpu *machine_cpu(Machine *machine);
Channels *machine_channels(Machine *machine);

// The System/370 option, which is off at first. A reset leaves it as it is.
void machine_set_s370(Machine *machine, bool on);
bool machine_has_s370(const Machine *machine);
// The V67 option, which is on at first. Without it, LMC, STMC and LRA are operation exceptions.
void machine_set_v67(Machine *machine, bool on);
bool machine_has_v67(const Machine *machine);
// The last exception that either option would have prevented, which is then forgotten.
S370Trap machine_take_s370_trap(Machine *machine);

// Brings the timer up to date, lets the channels work, takes interruptions and runs instructions.
// A slice goes on across gates and DIAGNOSE, so STOP_SLICE comes in time however frequent they are.
Stop machine_run(Machine *machine);

// The same, but it takes one interruption (STOP_SLICE), or else runs one instruction, even at a
// stop. EX and its subject are one instruction, and an SVC or an exception is taken as part of it.
Stop machine_step(Machine *machine);

// Makes machine_run stop before an instruction at any of at most STOP_LIST_LIMIT addresses, as the
// PSW has them. The subject of an EX does not count. Storage is not changed.
void machine_set_stops(Machine *machine, const uint32_t *addresses, size_t count);
bool machine_has_stop(const Machine *machine, uint32_t address);

// What a hypervisor wants to see of a machine. It is apart from the stops of a debugger that works
// inside, and a reset leaves it as it is.
typedef struct Watch {
    StopList stops;
    bool privileged;    // machine_run stops before each privileged instruction
    bool interruptions; // its slice ends after each interruption
} Watch;

void machine_set_watch(Machine *machine, const Watch *watch);
// The place of the old PSW of a watched interruption, which is then forgotten; or 0.
uint32_t machine_take_interruption(Machine *machine);

// For an owner who has changed the segment or page tables.
void machine_forget_translations(Machine *machine);

// Frees all decoded code, which is made again when it is needed. No program can tell.
void machine_forget_code(Machine *machine);

// In an enabled wait: the clock_now() at which the timer will end it, or NEVER.
int64_t machine_wake_time(const Machine *machine);

// System reset: channels, pending interruptions, control registers, gates, stops and the PSW.
void machine_reset(Machine *machine);

// Resets the machine and starts the IPL read; false if there is no such device. machine_run
// carries the IPL on, and waits if the device does. If it fails, the machine is left in a disabled
// wait and machine_ipl_failed gives the channel status word.
bool machine_ipl(Machine *machine, uint16_t device);
bool machine_is_loading(const Machine *machine);
bool machine_ipl_failed(const Machine *machine, Csw *csw);

// A program interruption for the instruction just run: how DIAGNOSE is refused.
void machine_program_check(Machine *machine, uint16_t code);

// The interrupt key.
void machine_press_interrupt(Machine *machine);
// Whether it has been pressed and has not yet interrupted. Now it never will.
bool machine_take_interrupt_key(Machine *machine);

// A machine check, which stays pending until the PSW allows it.
void machine_present_check(Machine *machine);
