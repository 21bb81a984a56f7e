// For a supervisor that must use a device in the middle of a program's own operation on it, as a
// debugger does with the console.
#pragma once

#include "cpu360/channel_program.h"

// An operation that is in progress, or whose interruption is pending. Zeroed, it is none.
typedef struct SetAside {
    Transfer program;
    bool working;
} SetAside;

// Leaves the subchannel available. The device is not told, so it must be one that can be asked for
// a command afresh.
SetAside channels_set_aside(Channels *channels, uint16_t address);
// The operation goes on, in place of any other.
void channels_take_back(Channels *channels, uint16_t address, const SetAside *aside);
