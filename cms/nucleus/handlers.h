// Programs that handle their own interruptions: HNDSVC, HNDINT, TRAP and WAIT. A handler is called
// as an exit of whatever it has interrupted. All are forgotten when the command ends.
#pragma once

#include "cms/nucleus/supervisor.h"

Command function_hndint, function_hndsvc, function_trap, function_wait;

// False if no handler wants this SVC.
bool handlers_take_svc(Cms *cms, Interruption svc);
// These two go on with the program afterwards.
void handlers_take_external(Cms *cms, Interruption external);
void handlers_take_io(Cms *cms, Interruption io);

// Whether a running program has taken the interrupt key for itself, or has masked it.
bool handlers_keep_key(Cms *cms);

// The processor is in an enabled wait. False if there is nothing to do but sleep.
bool handlers_end_wait(Cms *cms);
// Whether one of them might yet post an ECB.
bool handlers_may_post(Cms *cms);

void handlers_end_command(Cms *cms);
void handlers_keep(struct Snapshot *snapshot);
