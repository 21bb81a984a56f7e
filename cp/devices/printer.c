// The 1403 printer. Its commands move the paper after printing, or at once; a listing says how to
// move it before. So motion is saved up until the next line is printed.
#include "base/memory.h"
#include "cp/devices/form.h"
#include "cp/devices/train.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

// A command is five bits of motion and three of kind.
enum { KIND_BITS = 7, WRITE = 1, CONTROL = 3, MOTION_SHIFT = 3 };
enum { LONGEST_SPACE = 3, SKIP = 0x10 };
enum {
    GATE_LOAD = 0xEB,
    LOAD_FOLDED = 0xF3,
    LOAD = 0xFB,
    BLOCK_DATA_CHECK = 0x73,
    ALLOW_DATA_CHECK = 0x7B
};
enum { SENSE_UNPRINTABLE = 0x08, SENSE_CHANNEL_9 = 0x01 };

typedef struct Printer {
    RecordDevice device;
    unsigned line;    // of the form, where the carriage is
    unsigned channel; // the skip that is saved up, or 0
    unsigned lines;   // or else the spacing
    bool passed_9;    // and has not said so yet
    Train train;
    bool gate_open, blocks_data_check;
} Printer;

static uint8_t check(Printer *printer, uint8_t sense) {
    printer->device.unit.sense |= sense;
    return UNIT_CHECK;
}

static uint8_t print(Printer *printer, uint8_t *record, size_t length) {
    const char *control =
        printer->channel ? &FORM_SKIPS[printer->channel - 1] : &"+ 0-"[printer->lines];
    record[0] = ebcdic(*control);
    printer->channel = printer->lines = 0;
    return unit_put(&printer->device, record, 1 + ebcdic_trimmed(record + 1, length));
}

// Motion that one control character cannot express needs an empty line to carry what was before.
static uint8_t carry_motion(Printer *printer, bool needed) {
    return needed ? print(printer, (uint8_t[1]){0}, 0) : UNIT_DONE;
}

// Only spacing reports the holes that it passes.
static uint8_t space(Printer *printer, unsigned lines) {
    uint8_t status = carry_motion(
        printer, printer->channel ? lines > 0 : printer->lines + lines > LONGEST_SPACE);
    const Hopper *hopper = &printer->device.hopper;
    if (!hopper->hides_overflow || !hopper->hides_overflow(hopper->context)) {
        printer->passed_9 |= form_distance(printer->line, 9) <= lines;
        status |= form_distance(printer->line, 12) <= lines ? UNIT_EXCEPTION : 0;
    }
    printer->lines += lines;
    printer->line = form_line_after(printer->line, lines);
    return status;
}

// A carriage that is at the hole moves only if it has printed there.
static uint8_t skip(Printer *printer, unsigned channel) {
    unsigned last_printed = form_line_after(printer->line, FORM_LINES - printer->lines);
    bool passed = form_distance(last_printed, channel) < printer->lines;
    uint8_t status = carry_motion(printer, printer->channel ? channel != printer->channel : passed);
    printer->channel = channel;
    printer->lines = 0;
    printer->line = form_hole(channel);
    return status;
}

static uint8_t write_line(Printer *printer, Transfer *transfer) {
    uint8_t record[1 + PRINT_WIDTH];
    size_t length = transfer_from_storage(transfer, record + 1, PRINT_WIDTH);
    bool complete = train_strike(&printer->train, record + 1, length);
    uint8_t status = print(printer, record, length);
    return status |
           (complete || printer->blocks_data_check ? 0 : check(printer, SENSE_UNPRINTABLE));
}

static uint8_t load_train(Printer *printer, Transfer *transfer) {
    if (!printer->gate_open)
        return unit_refuse(&printer->device.unit, SENSE_COMMAND_REJECT);
    uint8_t characters[TRAIN_SIZE];
    size_t count = transfer_from_storage(transfer, characters, sizeof characters);
    train_load(&printer->train, characters, count, transfer_command(transfer) == LOAD_FOLDED);
    return UNIT_DONE;
}

// The check ends a chain, and a program that spaces and then prints in one would lose the line. Its
// site would have used a tape with no channel 9. Here the check waits for that line instead.
static uint8_t report_channel_9(Printer *printer) {
    bool passed = printer->passed_9;
    printer->passed_9 = false;
    return passed ? check(printer, SENSE_CHANNEL_9) : 0;
}

static uint8_t print_and_move(Printer *printer, Transfer *transfer) {
    unsigned kind = transfer_command(transfer) & KIND_BITS;
    unsigned motion = transfer_command(transfer) >> MOTION_SHIFT;
    bool skips = motion > SKIP && motion <= SKIP + FORM_CHANNELS;
    if ((!skips && motion > LONGEST_SPACE) || (kind != WRITE && kind != CONTROL))
        return unit_refuse(&printer->device.unit, SENSE_COMMAND_REJECT);
    uint8_t status = kind == WRITE ? write_line(printer, transfer) : UNIT_DONE;
    status |= skips ? skip(printer, motion - SKIP) : space(printer, motion);
    bool line_follows = kind == CONTROL && status == UNIT_DONE && transfer_chains_on(transfer);
    return status | (line_follows ? 0 : report_channel_9(printer));
}

static uint8_t execute(Device *device, Transfer *transfer) {
    Printer *printer = (Printer *)device;
    uint8_t command = transfer_command(transfer);
    printer->gate_open &= transfer_is_chained(transfer);
    if (command == COMMAND_SENSE || command == COMMAND_NOP)
        return unit_other_command(&printer->device.unit, transfer);
    printer->device.unit.sense = 0;
    switch (command) {
    case GATE_LOAD:
        printer->gate_open = true;
        return UNIT_DONE;
    case LOAD:
    case LOAD_FOLDED:
        return load_train(printer, transfer);
    case BLOCK_DATA_CHECK:
    case ALLOW_DATA_CHECK:
        printer->blocks_data_check = command == BLOCK_DATA_CHECK;
        return UNIT_DONE;
    default:
        return print_and_move(printer, transfer);
    }
}

// The next system that is loaded must not find the last one's train.
static void halt(Device *device) {
    Printer *printer = (Printer *)device;
    printer->train.loaded = printer->blocks_data_check = printer->passed_9 = false;
}

static const DeviceType printer_type = {
    .model = 1403,
    .execute = execute,
    .halt = halt,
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
    printer->passed_9 = false;
    printer->channel = 0;
    printer->line = printer->lines = 1;
}
