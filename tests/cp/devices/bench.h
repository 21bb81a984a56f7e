// One unit record device or console on a channel, and a short way to give it commands.
#pragma once

#include "tests/cpu360/channel_rig.h"

enum { BENCH_ADDRESS = 0x00F };

void device_bench_open(ChannelRig *rig, Device *device);

// The CSW in low storage.
Csw device_bench_csw(ChannelRig *rig);
// All the status that a program gives, until the device is free.
unsigned device_bench_run(ChannelRig *rig, const Ccw *ccws, size_t count);
uint8_t device_bench_sense(ChannelRig *rig);

// One command with SLI, on the data at RIG_DATA. Returns its unit status and then the sense byte.
unsigned device_bench_command(ChannelRig *rig, unsigned code, unsigned count);

// Puts text at RIG_DATA, in EBCDIC, and returns its length.
unsigned device_bench_put(ChannelRig *rig, const char *text);
