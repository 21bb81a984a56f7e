// Inside CP: one virtual machine. Only its session's thread touches it. It holds a core from the
// dispatcher except while it sleeps.
#pragma once

#include "cp/pager.h"
#include "cp/session.h"
#include "cp/spooler.h"
#include "cp/trace/trace.h"
#include "cpu360/machine.h"

#include <setjmp.h>

// What the machine is to do next, once it has left whatever it is doing.
typedef struct Boot {
    enum { BOOT_NOTHING, BOOT_NAMED, BOOT_DEVICE, BOOT_LOGOUT } kind;
    const NamedSystem *named;
    uint16_t device;
    bool keeps_storage; // and the keys and registers
} Boot;

typedef struct Guest {
    Session *session;
    User user;         // its units are those that are attached now
    User *first_entry; // of a single run: as the machine was made, for LINK; else NULL
    unsigned attachments, wrong_passwords;
    int64_t next_directory_change;
    struct Errand *errand; // for which it waits
    Pager *pager;
    Machine *machine;
    Device *console;
    Spooler *spooler;
    struct JobServer *job; // NULL unless the machine was made for a batch job
    Boot boot;
    jmp_buf escape;
    Trace trace;
    bool in_program;      // a named system has given the processor to a program
    bool stirred;         // the bell has been heard since the guest last waited
    bool in_commands;     // the terminal is talking to CP
    bool signed_off;      // and the user has left his system, so there is nothing to come back to
    bool in_request;      // one is being performed, and the terminal's input is left to it
    bool stop_due;        // when it is done, the machine is to stop in CP
    bool runs_on;         // SET RUNON
    bool cp_reads;        // by which the machine runs while the terminal's next line is CP's
    int64_t message_debt; // the time until which its messages have used up their allowance
    int64_t login_time, login_thread_time;
    uint64_t cards_read, cards_punched, lines_printed;
    Account accounted; // how much of all that is in the accounting file
    int64_t cp_time;   // since the time used was last measured
    TimeUsed measured;
    int64_t abandon_time; // when a machine whose line has dropped is logged out, or NEVER
    struct {
        LastAct *act;
        void *context;
        bool running;
    } last_act; // of the named system, before CP ends it
} Vm;

Vm *vm_create(Session *session, const User *user, Error *error);
void vm_destroy(Vm *vm);
// Runs the machine until LOGOUT, and destroys it.
void vm_run(Vm *vm);

// Runs a boot that is of no named system. Ends by vm_leave.
_Noreturn void standalone_run(Vm *vm);

// Leaves whatever the machine is doing.
_Noreturn void vm_leave(Vm *vm, Boot boot);
// The same, when its system has done what it asked to do first.
_Noreturn void vm_part(Vm *vm, Boot boot, Parting parting);

// Why the machine has to end though its user has not asked, or NULL.
const char *vm_dismissal(const Vm *vm);

// Goes on without the terminal, which is hung up, or with `hold` gets LOGIN again.
void vm_disconnect(Vm *vm, bool hold);

// Attends to what the bell was rung for: a shutdown, the line, attention.
void vm_attend(Vm *vm);
// Messages and news of the reader are kept until the machine waits or runs a program, so that they
// do not break into the output of a command. True if the reader has changed.
bool vm_attend_reader(Vm *vm);
// Gives up the core until the bell rings or `deadline` comes, and attends.
void vm_sleep(Vm *vm, int64_t deadline);
// Other machines may compute between these two, while the host's disk works.
bool vm_give_up_core(Vm *vm); // says whether the turn was an interactive one
void vm_take_core(Vm *vm, bool interactive);

// The unit at an address, or NULL.
const Unit *vm_unit(const Vm *vm, uint32_t address);
// Adds a device to a machine that is running.
bool vm_attach(Vm *vm, const Unit *unit, Error *error);
void vm_detach(Vm *vm, const Unit *unit);
// What IPL of a name or an address does; BOOT_NOTHING if there is no such system.
Boot vm_named_boot(const Vm *vm, const char *name);
// The user's class, as the directory has it at this moment.
char vm_privilege(Vm *vm);
TimeUsed vm_time_used(void *context);
void vm_say_time_used(Vm *vm);
// An accounting record, for what has been used since the last.
void vm_write_account(Vm *vm, const char *event);

Device *tapes_create_drive(Vm *vm, const Unit *unit, Error *error);
bool tapes_is_loaded(Vm *vm, const Unit *unit);
// Loads the tape of an empty drive. False if it cannot; the user has been told why.
bool tapes_make_ready(Vm *vm, const Unit *unit);
// The same, and a tape that is loaded goes back to its load point.
bool tapes_rewind(Vm *vm, const Unit *unit);
void tapes_describe(Vm *vm, const Unit *unit);

// Takes requests from the terminal until one of them lets the machine go on.
void functions_converse(Vm *vm);
// The same, after typing CP.
void functions_enter(Vm *vm);
// The user has pressed attention. After SET RUNON this returns at once, and functions_listen takes
// his request when it has come.
void functions_interrupt(Vm *vm);
void functions_listen(Vm *vm);
// Gives the terminal back to the machine.
void functions_end(Vm *vm);
// One request, from DIAGNOSE. Returns its code; after FUNCTION_BAD_ARGUMENT, *argument says which.
enum { FUNCTION_DONE = 0, FUNCTION_UNKNOWN = 4, FUNCTION_BAD_ARGUMENT = 8, FUNCTION_FAILED = 12 };
unsigned functions_perform(Vm *vm, const char *line, unsigned *argument);

// False if there is no such code, or its operands are wrong: a specification exception.
bool diagnose_perform(Vm *vm, unsigned code, Diagnose *operands);
