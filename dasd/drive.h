// The 2311 and 2314 drives with their control units, as a channel sees them.
#pragma once

#include "cpu360/device.h"
#include "dasd/pack.h"

// Takes over the pack, and closes it when the device is destroyed.
Device *drive_create(Pack *pack);

// The pack in a drive, or NULL if the device is not a drive.
Pack *drive_pack(Device *device);

// Why the host failed the drive's last command (an equipment check), or "" if it did not.
const char *drive_host_error(const Device *device);
