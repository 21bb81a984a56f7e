// What a channel asks of a device. A device sees one command at a time and moves its data through
// a Transfer; chaining, skipping, protection and incorrect length are the channel's business.
#pragma once

#include "cpu360/storage.h"

// Unit status.
enum {
    UNIT_ATTENTION = 0x80,
    UNIT_MODIFIER = 0x40,
    UNIT_CONTROL_END = 0x20,
    UNIT_BUSY = 0x10,
    UNIT_CHANNEL_END = 0x08,
    UNIT_DEVICE_END = 0x04,
    UNIT_CHECK = 0x02,
    UNIT_EXCEPTION = 0x01,
    UNIT_DONE = UNIT_CHANNEL_END | UNIT_DEVICE_END,
    // Not a status: the device has moved no data yet and is to be asked again later.
    UNIT_WORKING = 0,
};

// The bits of sense byte 0 that all devices share.
enum { SENSE_COMMAND_REJECT = 0x80, SENSE_INTERVENTION = 0x40, SENSE_EQUIPMENT_CHECK = 0x10 };

enum { COMMAND_NOP = 0x03, COMMAND_SENSE = 0x04, COMMAND_TIC = 0x08 };

typedef struct Transfer Transfer;

uint8_t transfer_command(const Transfer *transfer);
// Whether this command was reached by command chaining.
bool transfer_is_chained(const Transfer *transfer);
// Whether another is to follow it, if it ends well.
bool transfer_chains_on(const Transfer *transfer);

// The device offers `length` more bytes of its record, or asks for them; either may be called more
// than once. They return the number moved. It is an incorrect length if that is fewer, or if the
// command ends with count left over. A command that calls none of the three is an immediate one:
// its count is ignored. UNIT_CHECK alone, with no data moved, is a refusal at initial selection.
// In a read backward the device offers its record in forward order, and the last byte moves first.
size_t transfer_to_storage(Transfer *transfer, const uint8_t *data, size_t length);
size_t transfer_from_storage(Transfer *transfer, uint8_t *data, size_t length);
// For a record of no set length: takes what there is, up to `capacity`. Fewer is not incorrect.
size_t transfer_up_to(Transfer *transfer, uint8_t *data, size_t capacity);

typedef struct Device Device;

typedef struct DeviceType {
    unsigned model; // such as 2314
    // Performs a command and returns its unit status, or UNIT_WORKING. After channel end alone the
    // device is busy until `poll` gives device end.
    uint8_t (*execute)(Device *device, Transfer *transfer);
    // Optional. Asked while the device is idle: status that it raises by itself, or 0.
    uint8_t (*poll)(Device *device);
    // Optional, for TEST I/O: false while the device needs its operator.
    bool (*is_ready)(const Device *device);
    // Optional. Halt I/O or a system reset: forget the command in progress.
    void (*halt)(Device *device);
    // Optional, for CP's devices. Shown the first CCW of a START I/O before the channel checks it:
    // true ends the instruction with condition code 0, and no interruption follows.
    bool (*intercept)(Device *device, Storage *storage, const uint8_t *ccw);
    void (*destroy)(Device *device);
} DeviceType;

// The first member of each kind of device.
struct Device {
    const DeviceType *type;
};
