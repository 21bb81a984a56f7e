// The 1403 printer. Its commands move the paper after printing, or at once; a listing says how to
// move it before. So motion is saved up until the next line is printed.
#include "base/memory.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

// A command is five bits of motion and three of kind.
enum { KIND_BITS = 7, WRITE = 1, CONTROL = 3, MOTION_SHIFT = 3 };
enum { LONGEST_SPACE = 3, SKIP = 0x10, CHANNEL_LIMIT = 12 };

typedef struct Printer {
    RecordDevice device;
    unsigned channel; // the skip that is saved up, or 0
    unsigned lines;   // or else the spacing
} Printer;

static uint8_t print(Printer *printer, uint8_t *record, size_t length) {
    const char *control =
        printer->channel ? &" 123456789ABC"[printer->channel] : &"+ 0-"[printer->lines];
    record[0] = ebcdic(*control);
    printer->channel = printer->lines = 0;
    return unit_put(&printer->device, record, 1 + ebcdic_trimmed(record + 1, length));
}

// Motion that one control character cannot express needs an empty line to carry what was before.
static uint8_t move(Printer *printer, unsigned motion) {
    unsigned channel = motion & SKIP ? motion - SKIP : 0;
    bool too_much = printer->channel ? motion && channel != printer->channel
                                     : !channel && printer->lines + motion > LONGEST_SPACE;
    uint8_t status = too_much ? print(printer, (uint8_t[1]){0}, 0) : UNIT_DONE;
    if (channel)
        printer->channel = channel;
    else
        printer->lines += motion;
    return status;
}

static uint8_t execute(Device *device, Transfer *transfer) {
    Printer *printer = (Printer *)device;
    unsigned kind = transfer_command(transfer) & KIND_BITS;
    unsigned motion = transfer_command(transfer) >> MOTION_SHIFT;
    bool valid = motion <= LONGEST_SPACE || (motion > SKIP && motion <= SKIP + CHANNEL_LIMIT);
    if (!valid || (kind != WRITE && kind != CONTROL))
        return unit_other_command(&printer->device.unit, transfer);
    uint8_t status = UNIT_DONE;
    if (kind == WRITE) {
        uint8_t record[1 + PRINT_WIDTH];
        status = print(printer, record, transfer_from_storage(transfer, record + 1, PRINT_WIDTH));
    }
    return status | move(printer, motion);
}

static const DeviceType printer_type = {
    .model = 1403,
    .execute = execute,
    .intercept = unit_intercept_close,
    .destroy = unit_destroy,
};

Device *printer_create(Hopper hopper) {
    Printer *printer = memory_new(sizeof *printer);
    printer->device = (RecordDevice){{{&printer_type}, 0}, hopper};
    printer_start_file((Device *)printer);
    return (Device *)printer;
}

void printer_start_file(Device *device) {
    Printer *printer = (Printer *)device;
    printer->channel = 0;
    printer->lines = 1;
}
