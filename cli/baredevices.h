// The devices of `cp67 bare`, each on a host file, and what its operator can do to them.
#pragma once

#include "cli/convert.h"
#include "cli/devicespec.h"
#include "cpu360/channel.h"

typedef struct BareUnit BareUnit;

typedef struct BareDevices {
    Channels *channels;
    const Conversion *conversion;
    BareUnit *units; // a list, which starts as NULL
} BareDevices;

// Whether `bare` can have such a device.
bool baredevices_check(DeviceSpec spec, Error *error);
// Any kind but the console, at a free address.
bool baredevices_attach(BareDevices *devices, DeviceSpec spec, Error *error);

// A deck joins those in a reader; any other file takes the place of the one that is there. NULL is
// the last deck or tape again.
bool baredevices_load(BareDevices *devices, uint16_t address, const char *path, Error *error);
// Empties a reader or a tape drive.
bool baredevices_unload(BareDevices *devices, uint16_t address, Error *error);
// Presents device end. A tape that has been unloaded is loaded again.
bool baredevices_make_ready(BareDevices *devices, uint16_t address, Error *error);
// Logs a line for each.
void baredevices_describe(const BareDevices *devices);

// Once the channels are gone. False if some output was lost; that has been reported.
bool baredevices_close(BareDevices *devices);
