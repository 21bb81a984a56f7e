// Tells the user of a program that has failed if it needed the System/370 option, or a virtual 67.
#pragma once

#include "cms/nucleus/cms.h"

// At the end of each command. An exception may long since have gone to the program's own handler,
// which knows nothing of the option, so any failure after one counts.
void s370hint_end_command(Cms *cms, bool has_failed);
