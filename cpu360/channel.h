// The channels of one machine. Every device has a subchannel to itself, so only the device is ever
// busy. Channel programs run on the machine's thread, a bounded number of commands at a time.
#pragma once

#include "cpu360/device.h"
#include "cpu360/storage.h"

enum { CHANNEL_COUNT = 7, CCW_SIZE = 8 };

// The flags of a channel command word.
enum {
    CCW_CHAIN_DATA = 0x80,
    CCW_CHAIN_COMMAND = 0x40,
    CCW_SUPPRESS_LENGTH = 0x20,
    CCW_SKIP = 0x10,
    CCW_PCI = 0x08,
};

// Channel status.
enum {
    CHANNEL_PCI = 0x80,
    CHANNEL_INCORRECT_LENGTH = 0x40,
    CHANNEL_PROGRAM_CHECK = 0x20,
    CHANNEL_PROTECTION_CHECK = 0x10,
};

typedef struct Csw {
    uint8_t key;
    uint32_t address; // of the last CCW used, plus 8
    uint8_t unit_status;
    uint8_t channel_status;
    uint16_t count;
} Csw;

static inline Csw csw_unpack(const uint8_t *bytes) {
    return (Csw){bytes[0] >> 4, get24(bytes + 1), bytes[4], bytes[5], get16(bytes + 6)};
}

static inline void csw_pack(uint8_t *bytes, Csw csw) {
    put32(bytes, (uint32_t)csw.key << 28 | (csw.address & ADDRESS_MASK));
    put32(bytes + 4,
          (uint32_t)csw.unit_status << 24 | (uint32_t)csw.channel_status << 16 | csw.count);
}

static inline void ccw_pack(uint8_t *ccw, uint8_t command, uint32_t address, uint8_t flags,
                            uint16_t count) {
    put64(ccw, (uint64_t)command << 56 | (uint64_t)(address & ADDRESS_MASK) << 32 |
                   (uint32_t)flags << 24 | count);
}

typedef struct Channels Channels;

Channels *channels_create(Storage *storage);
void channels_destroy(Channels *channels); // and its devices
void channels_reset(Channels *channels);

// Takes over the device; false, and it is not taken, if the address is in use or on no channel.
bool channels_attach(Channels *channels, uint16_t address, Device *device);
void channels_detach(Channels *channels, uint16_t address);          // and destroys it
Device *channels_device(const Channels *channels, uint16_t address); // or NULL

// The I/O instructions. Each returns its condition code, and uses the CAW and CSW in low storage.
unsigned channels_start_io(Channels *channels, uint16_t address);
unsigned channels_test_io(Channels *channels, uint16_t address);
unsigned channels_halt_io(Channels *channels, uint16_t address);
unsigned channels_test_channel(Channels *channels, uint16_t address);
// TEST I/O for one who only collects status: a device that is not ready is available.
unsigned channels_test_status(Channels *channels, uint16_t address);

// Carries on with the programs in progress and asks idle devices for status. True if there is more
// to do at once; false if all is finished or waits for a device.
bool channels_work(Channels *channels);
// Whether any program has yet to end.
bool channels_are_working(const Channels *channels);

// The channels that have an interruption pending: X'80' is channel 0, as in the PSW.
uint8_t channels_pending(const Channels *channels);
// Clears the most urgent interruption on the channels in `mask`, of which there must be one.
// Stores its CSW and returns the device's address.
uint16_t channels_take_interruption(Channels *channels, uint8_t mask);

// Presents device end, as a device does that has just been made ready. False if there is none.
bool channels_make_ready(Channels *channels, uint16_t address);

// Starts the read of 24 bytes into location 0, chained to location 8; false if there is no device.
bool channels_start_ipl(Channels *channels, uint16_t address);
// Clears a device's ending status without storing it; false while the device works or has none.
bool channels_take_status(Channels *channels, uint16_t address, Csw *csw);

// Runs a whole program now, under key 0, with no CAW, CSW or interruption: for DIAGNOSE. False if
// the device is missing or busy, or if the program does not end within `limit` commands.
bool channels_run(Channels *channels, uint16_t address, uint32_t program, unsigned limit, Csw *csw);
