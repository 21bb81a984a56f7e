// One channel program on its way through its CCWs. This is the inside of the channels: devices know
// it only as a Transfer, and the I/O instructions are in channel.c.
#pragma once

#include "cpu360/channel.h"

struct Transfer {
    Storage *storage;
    Device *device;
    Csw csw; // always up to date: `address` is past the current CCW, and `count` is what is left
    uint32_t data_address;
    uint8_t command, flags;
    bool chained;    // the command came by command chaining
    bool delayed;    // the device has kept the channel waiting
    bool has_record; // the command is not an immediate one
    bool overrun;    // the device's record was longer than the count
    bool ignores_pci;
};

typedef enum Progress {
    PROGRAM_RUNS,  // its next command is ready
    PROGRAM_WAITS, // for the device
    PROGRAM_ENDED, // `csw` says how
} Progress;

// Fetches the first CCW. A program whose CAW or first CCW is bad has ended at its first step.
Transfer channel_program_begin(Storage *storage, Device *device, uint32_t caw);
Transfer channel_program_begin_ipl(Storage *storage, Device *device);

// Performs up to `limit` commands.
Progress channel_program_advance(Transfer *program, unsigned limit);

// Ends a program that has not ended by itself.
void channel_program_halt(Transfer *program);

// Whether it ended while START I/O still had the device selected: refused, or an immediate command.
static inline bool channel_program_ended_at_once(const Transfer *program) {
    return !program->chained && !program->delayed && !program->has_record;
}

// Whether status says that the channel is free and the device still busy, as in a rewind.
static inline bool device_end_is_due(uint8_t unit_status) {
    return (unit_status & UNIT_DONE) == UNIT_CHANNEL_END;
}

static inline uint8_t device_poll(Device *device) {
    return device->type->poll ? device->type->poll(device) : 0;
}

static inline void device_halt(Device *device) {
    if (device->type->halt)
        device->type->halt(device);
}
