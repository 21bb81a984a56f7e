// What the console and the unit record devices have in common: one sense byte, and records that
// come from or go to their owner. The same devices serve virtual machines and `cp67 bare`.
#pragma once

#include "cpu360/device.h"

typedef struct UnitDevice {
    Device device;
    uint8_t sense;
} UnitDevice;

// Ends a command with unit check. It has not started, so no other status is presented.
uint8_t unit_refuse(UnitDevice *unit, uint8_t sense);
// Performs the commands that every device has, SENSE and no-operation, and rejects any other.
uint8_t unit_other_command(UnitDevice *unit, Transfer *transfer);
// For a device that owns nothing.
void unit_destroy(Device *device);

// The owner's side of a reader, punch or printer. It is given its `context`.
typedef struct Hopper {
    // UNIT_DONE with a record that holds until the next call; UNIT_EXCEPTION at the end of a file;
    // UNIT_CHECK if there is nothing to read.
    uint8_t (*take)(void *context, const uint8_t **record, size_t *length);
    // Optional: whether `take` would give anything but UNIT_CHECK.
    bool (*is_ready)(void *context);
    // False if the record cannot be kept.
    bool (*put)(void *context, const uint8_t *record, size_t length);
    // Optional: the program has sent CP's closing command.
    void (*close)(void *context);
    // Optional, for a printer: true while it is to say nothing of channels 9 and 12.
    bool (*hides_overflow)(void *context);
    void *context;
} Hopper;

// The first members of a reader, punch or printer.
typedef struct RecordDevice {
    UnitDevice unit;
    Hopper hopper;
} RecordDevice;

// DeviceType.intercept for these: CMS ends a spool file with command X'C0', which no channel takes.
bool unit_intercept_close(Device *device, Storage *storage, const uint8_t *ccw);

// Passes a record to the hopper and returns the ending status. A failure adds to the sense byte.
uint8_t unit_put(RecordDevice *device, const uint8_t *record, size_t length);

// 2540 reader. Its records may be of any length, as spooled listings are.
Device *reader_create(Hopper hopper);
// Presents device end, as when cards are loaded and START is pressed.
void reader_make_ready(Device *device);

// 2540 punch.
Device *punch_create(Hopper hopper);

// 1403 printer. Each record is an ASA carriage control character and a line.
enum { PRINT_WIDTH = 132 };
Device *printer_create(Hopper hopper);
// The paper has been torn off: what follows starts at the top of a page.
void printer_start_file(Device *device);

// CP's clock, which gives the date, the time and the processor time used.
typedef struct TimeUsed {
    int64_t virtual_time, total_time;
} TimeUsed;
Device *clock_device_create(TimeUsed (*measure)(void *context), void *context);
