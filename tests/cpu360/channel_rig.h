// Storage and channels with no processor, and a short way to write channel programs.
#pragma once

#include "cpu360/channel.h"
#include "tests/support/test.h"

enum { RIG_STORAGE = 0x20000, RIG_PROGRAM = 0x800, RIG_DATA = 0x1000 };

// The flags, as the manuals abbreviate them.
enum { CD = CCW_CHAIN_DATA, CC = CCW_CHAIN_COMMAND, SLI = CCW_SUPPRESS_LENGTH };

typedef struct Ccw {
    unsigned command, address, flags, count;
} Ccw;

typedef struct ChannelRig {
    Storage *storage;
    Channels *channels;
    uint8_t view[8192];
} ChannelRig;

void channel_rig_open(ChannelRig *rig);
void channel_rig_close(ChannelRig *rig);

// The address of a program's CCW, counting from 0, and a TIC to it.
#define CCW_AT(index) (RIG_PROGRAM + (index)*CCW_SIZE)
#define TIC(index) \
    { COMMAND_TIC, CCW_AT(index), 0, 0 }

// Puts CCWs at RIG_PROGRAM, and a CAW that names them with key 0.
void channel_rig_load(ChannelRig *rig, const Ccw *ccws, size_t count);
#define CCWS(...) (const Ccw[]){__VA_ARGS__}, COUNT_OF(((const Ccw[]){__VA_ARGS__}))

void channel_rig_put(ChannelRig *rig, uint32_t address, const void *data, size_t size);
// A copy of the storage there, good until the next call.
const uint8_t *channel_rig_view(ChannelRig *rig, uint32_t address);

// Unit and channel status as one number, as in a dump: X'0C00' is a clean end.
static inline unsigned status_of(Csw csw) {
    return (unsigned)csw.unit_status << 8 | csw.channel_status;
}
