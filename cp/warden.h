// The thread that holds the machines to the directory. Twice a second it starts each AUTO user who
// is not running, and dismisses each machine whose user has been removed or is AUTO no longer.
#pragma once

#include "cp/system.h"

typedef struct Warden Warden;

// Makes the first round before it returns. NULL if there can be no thread.
Warden *warden_start(System *system, Error *error);
void warden_stop(Warden *warden);
