// What the rest of CP passes on when the machine is a job's, as vm->job says.
#pragma once

#include "cp/vm.h"

// The monitor's machine. It has the terminal, the reader and the turn with the dispatcher.
Vm *jobs_host(const Vm *vm);

// As guest_yield and guest_wait.
bool jobs_yield(Vm *vm);
void jobs_wait(Vm *vm, int64_t deadline);
// Ends the job at once.
_Noreturn void jobs_cut_off(Vm *vm);

// As functions_perform, for the few requests that a job may make.
unsigned jobs_perform(Vm *vm, const char *line, unsigned *bad_argument);
