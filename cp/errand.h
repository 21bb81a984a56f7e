// The operator's changes to another user's devices. Only a machine's own thread may touch it, so
// the work is left for that thread, and its bell is rung. The sender waits for a bounded time.
#pragma once

#include "cp/vm.h"

// These give or take a device, and tell its machine's user. Of a unit that is to be taken, only the
// address counts. May not return.
bool errand_attach(Vm *sender, const char *id, const Unit *unit, Error *error);
bool errand_detach(Vm *sender, const char *id, uint16_t address, Error *error);

// Does what others have left for this machine. Nearly free if there is nothing.
void errands_attend(Vm *vm);
// Forgets what this machine has asked of others, if it was still waiting.
void errands_withdraw(Vm *sender);
