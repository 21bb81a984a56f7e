// The 2400's commands. One that moves the tape but no data gives channel end at once and device end
// afterwards, with control unit end if there is a unit check or a unit exception too.
#include "cp/devices/tape/drive.h"

#include "base/memory.h"
#include "cpu360/tape.h"

#include <stdlib.h>

enum { TRACK_IN_ERROR = 0x1B };
// Sense bytes 2 to 4.
enum { NO_TRACK_IN_ERROR = 0x03, SENSE_PARITY = 0x80, SENSE_BACKWARD = 0x02, SENSE_REJECT = 0x40 };

typedef struct Drive {
    Device device;
    TapeOwner owner;
    Reel *reel;
    Buffer block;
    uint8_t due;   // the status that `poll` is to give
    uint8_t fault; // sense byte 0
    bool writing, reading, backward;
    Error reported; // since the last rewind
} Drive;

// Error recovery tries a bad block many times, but the owner is told once.
static uint8_t fail(Drive *drive, uint8_t fault, const Error *cause) {
    if (cause && strcmp(cause->text, drive->reported.text) != 0) {
        drive->reported = *cause;
        drive->owner.report(drive->owner.context, drive->owner.address, cause->text);
    }
    drive->fault = fault;
    return UNIT_CHECK;
}

static uint8_t sense(const Drive *drive, Transfer *transfer) {
    const Reel *reel = drive->reel;
    bool data_check = drive->fault & SENSE_DATA_CHECK;
    uint8_t bytes[TAPE_SENSE_SIZE] = {drive->fault, 0, NO_TRACK_IN_ERROR};
    if (reel) {
        bytes[1] = SENSE_STATUS_A | (data_check ? SENSE_NOISE : 0) |
                   (reel_is_at_load_point(reel) ? SENSE_LOAD_POINT : 0) |
                   (drive->writing ? SENSE_WRITE_STATUS : 0) |
                   (reel_is_writable(reel) ? 0 : SENSE_FILE_PROTECTED);
    } else {
        bytes[0] |= SENSE_INTERVENTION;
        bytes[1] = SENSE_STATUS_B | SENSE_FILE_PROTECTED;
    }
    bytes[3] = (data_check ? SENSE_PARITY : 0) | (drive->backward ? SENSE_BACKWARD : 0);
    bytes[4] = drive->fault & SENSE_EQUIPMENT_CHECK ? SENSE_REJECT : 0;
    transfer_to_storage(transfer, bytes, sizeof bytes);
    return UNIT_DONE;
}

// The functions from here to `perform` return unit check, unit exception or 0.

// A real drive runs on over blank tape until it comes off the reel.
static uint8_t pass(Drive *drive, Buffer *data) {
    Error error;
    switch ((drive->backward ? reel_backward : reel_forward)(drive->reel, data, &error)) {
    case PASSED_BLOCK:
        return 0;
    case PASSED_MARK:
        return UNIT_EXCEPTION;
    case PASSED_NOTHING:
        return fail(drive, drive->backward ? 0 : SENSE_EQUIPMENT_CHECK, NULL);
    default:
        return fail(drive, SENSE_DATA_CHECK, &error);
    }
}

static uint8_t pass_file(Drive *drive) {
    uint8_t status;
    while (!(status = pass(drive, NULL)))
        continue;
    return status & UNIT_CHECK;
}

static uint8_t read_block(Drive *drive, Transfer *transfer) {
    uint8_t status = pass(drive, &drive->block);
    transfer_to_storage(transfer, drive->block.data, status ? 0 : drive->block.size);
    return status;
}

static uint8_t after_writing(Drive *drive, bool done, const Error *error) {
    if (!done)
        return fail(drive, SENSE_EQUIPMENT_CHECK, error);
    return reel_is_past_marker(drive->reel) ? UNIT_EXCEPTION : 0;
}

static uint8_t write_block(Drive *drive, Transfer *transfer) {
    enum { ROOM = REEL_BLOCK_LIMIT + 1 };
    Buffer *block = &drive->block;
    Error error;
    buffer_truncate(block, 0);
    buffer_truncate(block, transfer_up_to(transfer, buffer_extend(block, ROOM), ROOM));
    if (!block->size)
        return fail(drive, SENSE_WORD_COUNT_ZERO, NULL);
    return after_writing(drive, reel_write(drive->reel, block, &error), &error);
}

static bool sync_reel(Drive *drive, Error *error) {
    return drive->owner.sync(drive->owner.context, drive->reel, error);
}

static uint8_t rewind_reel(Drive *drive) {
    Error error;
    drive->reported.text[0] = '\0';
    reel_rewind(drive->reel);
    return sync_reel(drive, &error) ? 0 : fail(drive, SENSE_EQUIPMENT_CHECK, &error);
}

static uint8_t unload(Drive *drive) {
    rewind_reel(drive);
    reel_close(drive->reel);
    drive->reel = NULL;
    drive->backward = false;
    return UNIT_CHECK;
}

static uint8_t perform(Drive *drive, TapeControl control) {
    Error error;
    switch (control) {
    case TAPE_REWIND:
        return rewind_reel(drive);
    case TAPE_UNLOAD:
        return unload(drive);
    case TAPE_ERASE_GAP:
        return after_writing(drive, reel_erase(drive->reel, &error), &error);
    case TAPE_WRITE_MARK:
        return after_writing(
            drive, reel_write(drive->reel, &(Buffer){0}, &error) && sync_reel(drive, &error),
            &error);
    case TAPE_BACK_FILE:
    case TAPE_FORWARD_FILE:
        return pass_file(drive);
    default:
        return pass(drive, NULL);
    }
}

static bool is_control(uint8_t command) {
    return (command & TAPE_COMMAND_KIND) == TAPE_REWIND && command <= TAPE_FORWARD_FILE;
}

static bool moves_backward(uint8_t command) {
    return command == TAPE_COMMAND_READ_BACKWARD || command == TAPE_BACK_BLOCK ||
           command == TAPE_BACK_FILE;
}

static uint8_t move_tape(Drive *drive, Transfer *transfer) {
    uint8_t command = transfer_command(transfer);
    if (tape_command_writes(command) && !reel_is_writable(drive->reel))
        return fail(drive, SENSE_COMMAND_REJECT, NULL);
    drive->writing = tape_command_writes(command);
    drive->reading = !drive->writing && !is_control(command);
    drive->backward = moves_backward(command);
    if (command == TAPE_COMMAND_WRITE)
        return UNIT_DONE | write_block(drive, transfer);
    if (!is_control(command))
        return UNIT_DONE | read_block(drive, transfer);
    uint8_t status = perform(drive, (TapeControl)command);
    drive->due = UNIT_DEVICE_END | status | (status ? UNIT_CONTROL_END : 0);
    return UNIT_CHANNEL_END;
}

// A mode set chooses a density and a parity, which an image does not record.
static uint8_t execute(Device *device, Transfer *transfer) {
    Drive *drive = (Drive *)device;
    uint8_t command = transfer_command(transfer);
    bool sets_mode = tape_command_sets_mode(command);
    if (command == COMMAND_SENSE)
        return sense(drive, transfer);
    if (!sets_mode && !is_control(command) && command != TAPE_COMMAND_WRITE &&
        command != TAPE_COMMAND_READ && command != TAPE_COMMAND_READ_BACKWARD)
        return fail(drive, SENSE_COMMAND_REJECT, NULL);
    if (command != COMMAND_NOP)
        drive->fault = 0;
    if (!drive->reel)
        return UNIT_CHECK;
    if (command == TRACK_IN_ERROR)
        transfer_from_storage(transfer, &(uint8_t){0}, 1);
    return sets_mode ? UNIT_DONE : move_tape(drive, transfer);
}

static uint8_t poll(Device *device) {
    Drive *drive = (Drive *)device;
    uint8_t status = drive->due;
    drive->due = 0;
    return status;
}

static bool is_ready(const Device *device) {
    return ((const Drive *)device)->reel != NULL;
}

static void halt(Device *device) {
    ((Drive *)device)->due = 0;
}

static void destroy(Device *device) {
    Drive *drive = (Drive *)device;
    Error error;
    if (drive->reel && !reel_sync(drive->reel, &error))
        fail(drive, SENSE_EQUIPMENT_CHECK, &error);
    if (drive->reel)
        reel_close(drive->reel);
    buffer_free(&drive->block);
    free(drive);
}

static const DeviceType drive_type = {
    .model = 2400,
    .execute = execute,
    .poll = poll,
    .is_ready = is_ready,
    .halt = halt,
    .destroy = destroy,
};

Device *tape_drive_create(TapeOwner owner, Reel *reel) {
    Drive *drive = memory_new(sizeof *drive);
    *drive = (Drive){.device = {&drive_type}, .owner = owner, .reel = reel};
    return &drive->device;
}

const Reel *tape_drive_reel(const Device *device) {
    return ((const Drive *)device)->reel;
}

void tape_drive_load(Device *device, Reel *reel) {
    Drive *drive = (Drive *)device;
    drive->reel = reel;
    drive->fault = 0;
    drive->due |= UNIT_DEVICE_END;
}

void tape_drive_rewind(Device *device) {
    Drive *drive = (Drive *)device;
    if (drive->reel)
        rewind_reel(drive);
}

void tape_drive_unload(Device *device) {
    Drive *drive = (Drive *)device;
    if (drive->reel)
        unload(drive);
}

bool tape_is_drive(const Device *device) {
    return device->type == &drive_type;
}

// The operator may have rewound the tape since it last moved.
TapePlace tape_drive_place(const Device *device) {
    const Drive *drive = (const Drive *)device;
    size_t offset = reel_offset(drive->reel), size = reel_size(drive->reel);
    return (TapePlace){offset, size, offset && drive->reading,
                       offset && offset == size && drive->writing};
}

bool tape_drive_sync(Device *device) {
    Drive *drive = (Drive *)device;
    Error error;
    bool synced = sync_reel(drive, &error);
    if (!synced)
        fail(drive, drive->fault, &error);
    return synced;
}

bool tape_drive_digest(Device *device, size_t length, uint32_t *digest) {
    Error error;
    return reel_digest(((Drive *)device)->reel, length, digest, &error);
}
