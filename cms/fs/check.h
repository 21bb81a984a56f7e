// Looks for damage on a disk, and changes nothing.
#pragma once

#include "cms/fs/volume.h"

// Gets one sentence, without a stop, for each fault.
typedef void CheckReport(void *context, const char *fault);

// Reads the whole of a volume that has just been mounted, and returns the number of faults.
unsigned check_volume(Volume *volume, CheckReport *report, void *context);
