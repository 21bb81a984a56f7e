// A machine that has slept for a second gives back the host memory that it can do without: the part
// of its stack that its last command used, its decoded code, and what it has freed. That takes one
// wake-up; after it, sleep costs nothing.
#pragma once

#include "cp/vm.h"

// As bell_wait on the session's bell. The machine holds no core.
void rest_until(Vm *vm, int64_t deadline);
