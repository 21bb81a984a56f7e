// Channel programs, run to their end.
#pragma once

#include "cms/nucleus/cms.h"

// Starts the program at `program` and waits for it. False if there is no such device.
bool io_run(Cms *cms, uint16_t device, uint32_t program, Csw *csw);

// The same for one command with the SLI flag.
bool io_command(Cms *cms, uint16_t device, uint8_t command, uint32_t data, size_t count, Csw *csw);
