// What the nucleus calls in cms/os/, which serves programs that were written for OS/360.
#pragma once

#include "cms/nucleus/supervisor.h"
#include "cms/os/service.h"

Command command_filedef, command_osrun;

// Performs an SVC, or a routine that has been branched to, for the caller at `call`.
void os_serve_svc(Cms *cms, Interruption svc);
void os_serve(Cms *cms, Interruption call, OsService *service);
// The call that is being served, or NULL.
const Interruption *os_call_in_service(const Cms *cms);
// NULL if the gate is none of OS/360's routines.
OsService *os_routine_at(Gate gate);

// False if no SPIE exit wants the interruption.
bool os_take_spie_exit(Cms *cms, Interruption check);
OsService os_leave_spie_exit, os_return_to_cms;

// As os_abend, for a failure that `what` names by itself.
enum { OS_PROGRAM_CHECK = 0x0C0 };
_Noreturn void os_fail(Cms *cms, Interruption place, unsigned code, const char *what);

// Whether a program has begun and is not being ended. If so, os_resume_program leaves whatever
// service or wait it is in, and goes on from the PSW.
bool os_program_runs(const Cms *cms);
_Noreturn void os_resume_program(Cms *cms);

// Whether the running task is in a wait of the supervisor's, such as for an ECB.
bool os_task_waits(const Cms *cms);

// The clock_now() at which a STIMER will end a wait, or NEVER.
int64_t os_next_timer(const Cms *cms);

// Ends what an abnormal end has left. False if output was lost; that has been typed.
bool os_end_command(Cms *cms);

// For checkpoints: why none can be taken now, or NULL; and the name of the step's first program.
const char *os_checkpoint_obstacle(Cms *cms);
Name os_program_name(const Cms *cms);
void os_keep_step(struct Snapshot *snapshot);
// Runs a step that has been restored, to its end, and leaves the processor as `caller` was.
int os_resume_step(Cms *cms, const Cpu *caller);
