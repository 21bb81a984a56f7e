// Inside the nucleus: starting CMS, running commands under protection, and the gates by which guest
// code comes back to C.
#pragma once

#include "cms/nucleus/call.h"
#include "cms/nucleus/layout.h"

#include <setjmp.h>

enum { CALL_DEPTH_LIMIT = 20, SVC_CMS = 202 };
enum { CMS_SAVE_AREA_SIZE = 24 * 4, ALL_ENABLED = 0xFF }; // what a program starts with

struct Supervisor {
    jmp_buf *abend;    // where an abnormal end goes
    unsigned depth;    // of calls within calls
    uint32_t area_top; // the first free byte of CALL_AREAS
    bool killed;       // by KX, which is waiting for the command to end
    struct Exec *exec; // the innermost that is running, or NULL
    // What `cp67 run` ends with if the command never returns, as after IPL. NULL on a server.
    int *code_if_stopped;
};

// How deep in calls CMS is: what a call puts back when it returns, or a jump that leaves it.
typedef struct Nesting {
    Arena *scratch;
    unsigned depth;
    uint32_t area_top;
    struct Exec *exec;
} Nesting;

Nesting supervisor_nesting(const Cms *cms);
void supervisor_unwind(Cms *cms, Nesting nesting);

typedef enum Gate {
    GATE_EXTERNAL, // the five new PSWs, in their order
    GATE_SVC,
    GATE_PROGRAM,
    GATE_MACHINE_CHECK,
    GATE_IO,
    GATE_RETURN,      // where a program that CMS has called comes back
    GATE_SPIE_RETURN, // and where a SPIE exit does
    GATE_FREE,        // the routines that SYSREF points at
    GATE_FRET,
    GATE_SCAN,
    GATE_UPUFD,
    GATE_STRINIT,
    GATE_MISSING,
    GATE_GET_OR_PUT, // what a DCB points at; PUTX, RELSE and POINT are found by their distance
    GATE_PUT_BACK,
    GATE_END_BLOCK,
    GATE_READ_OR_WRITE,
    GATE_CHECK,
    GATE_NOTE,
    GATE_POINT,
    GATE_CONTROL,
    GATE_GET_POOL, // what GETPOOL and BUILD link to
    GATE_BUILD_POOL,
    GATE_TO_ACTUAL, // the CVT's routines for disk addresses
    GATE_TO_RELATIVE,
    GATE_COUNT,
} Gate;

static inline uint32_t gate_address(Gate gate) {
    return GATES + GATE_SIZE * (uint32_t)gate;
}

// Builds the nucleus in cleared storage. The disks are not yet logged in.
Cms *boot_nucleus(Guest *guest, Arena *arena, Setting setting);
// Writes the new PSWs, the gates and SYSREF again, which a program may have destroyed.
void boot_restore(Cms *cms);
// Makes a command that needs too much host memory end abnormally.
void boot_limit_workspace(Cms *cms);

// Does some work as one command, and then closes its files. Returns its code, or ABEND_CODE with
// *abended set. The work may do the same for commands of its own, unless a program is running;
// those pass their handlers and a KT on to the next, as in the original.
int supervisor_protect(Cms *cms, int (*work)(Cms *cms, void *context), void *context,
                       bool *abended);

// Ends the command abnormally, when its reason has been typed.
_Noreturn void supervisor_end_command(Cms *cms);

// KX: closes all files, and loads CMS afresh.
void supervisor_kill(Cms *cms);

// An edit is saved unless the user has chosen to leave, and he is told which. A forced logout also
// closes all files, as KX does.
LastAct supervisor_save_work;

// Does some work within a command, and then finishes it, even if the work is ending the command. No
// program may be running, since its recovery could jump past this.
int supervisor_finally(Cms *cms, int (*work)(Cms *cms, void *context),
                       void (*finish)(Cms *cms, void *context, bool abended), void *context);

// Room in CALL_AREAS, until the running command returns.
uint32_t supervisor_reserve(Cms *cms, size_t size);

// An interruption, as its old PSW has it.
typedef struct Interruption {
    uint64_t old_psw;
    uint16_t code;
    uint32_t next;        // the address in the old PSW
    uint32_t instruction; // that less the instruction length
} Interruption;

// Runs the program for a moment, and serves whatever stopped it.
void supervisor_run(Cms *cms);

// Each goes on where it should, or ends the command.
void svc_perform(Cms *cms, Interruption svc);
void svc_nucleus_routine(Cms *cms, Gate gate);
// For a gate that was reached by BALR 14,15: makes R14 the place to go on at, and gives the call.
Interruption svc_take_branch(Cms *cms);
// Ends the program with report_failure.
_Noreturn void svc_fail(Cms *cms, Interruption svc, const char *format, ...) PRINTF_LIKE(3);

// An address for a message: "01200C = HELLO+00000C", or alone if no loaded section holds it.
typedef struct Place {
    char text[48];
} Place;
Place report_place(const Cms *cms, uint32_t address);

void report_registers(Cms *cms, uint64_t psw);
// Types what has happened, where, the PSW and the registers. report_failure then ends the command,
// unless the user has the program go on from DEBUG.
void report_state(Cms *cms, const char *what, uint32_t address, uint64_t psw);
_Noreturn void report_failure(Cms *cms, const char *what, uint32_t address, uint64_t psw);
