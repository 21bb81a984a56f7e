// The drive as a device: the table of commands, the checks that come before any of them, and the
// control and sense commands. Seeks take no time, so channel end and device end come together.
#include "base/memory.h"
#include "dasd/control_unit.h"

#include <stdlib.h>

enum { SEEK_SIZE = 6, SENSE_SIZE = 6, SPACE_COUNT_SIZE = 3, SENSE_3_END_OF_CYLINDER = 0x04 };

bool drive_fault(Drive *drive, unsigned faults) {
    drive->faults |= (uint16_t)faults;
    return false;
}

bool drive_host_fault(Drive *drive, const Error *error) {
    free(drive->host_error);
    drive->host_error = memory_format("%s", error->text);
    return drive_fault(drive, FAULT_EQUIPMENT);
}

static void clear_sense(Drive *drive) {
    drive->faults = 0;
    drive->restart_command = 0;
}

// ---- Control and sense commands

static bool move_arm(Drive *drive, unsigned cylinder, unsigned head) {
    if (cylinder >= pack_cylinders(drive->pack) || head >= pack_geometry(drive->pack)->heads)
        return drive_fault(drive, FAULT_REJECT | FAULT_SEEK);
    drive->cylinder = cylinder;
    drive->head = head;
    rotation_reset(drive);
    return true;
}

// The address is a bin, a cylinder and a head, of two bytes each.
static bool take_seek_address(Drive *drive, uint8_t *address) {
    return transfer_from_storage(drive->transfer, address, SEEK_SIZE) == SEEK_SIZE ||
           drive_fault(drive, FAULT_REJECT | FAULT_SEEK);
}

// Only the data cell has bins: here one reads as a cylinder that is too high.
static bool seek(Drive *drive) {
    uint8_t address[SEEK_SIZE];
    return take_seek_address(drive, address) && move_arm(drive, get32(address), get16(address + 4));
}

static bool seek_head(Drive *drive) {
    uint8_t address[SEEK_SIZE];
    return take_seek_address(drive, address) &&
           move_arm(drive, drive->cylinder, get16(address + 4));
}

static bool recalibrate(Drive *drive) {
    return move_arm(drive, 0, 0);
}

// The disk goes on turning, so the rest of the current record is missed.
static bool no_operation(Drive *drive) {
    drive->orientation = drive->orientation >= PAST_COUNT ? PAST_DATA : PAST_INDEX;
    drive->index_points = 0;
    return true;
}

static bool set_file_mask(Drive *drive) {
    uint8_t mask = 0;
    transfer_from_storage(drive->transfer, &mask, 1);
    if (mask & ~(MASK_WRITES | MASK_SEEKS))
        return drive_fault(drive, FAULT_REJECT);
    drive->file_mask = mask;
    drive->has_file_mask = true;
    drive->index_points = 0;
    return true;
}

// Meant for passing a count field that cannot be read. Ours always can, so its own lengths are
// used.
static bool space_count(Drive *drive) {
    uint8_t lengths[SPACE_COUNT_SIZE];
    transfer_from_storage(drive->transfer, lengths, sizeof lengths);
    return rotation_to_next_count(drive, true);
}

static bool read_ipl(Drive *drive) {
    return recalibrate(drive) && rotation_load_track(drive) && drive_read_data(drive);
}

static bool sense(Drive *drive) {
    uint8_t bytes[SENSE_SIZE] = {
        [3] = pack_geometry(drive->pack)->ready_sense, [5] = drive->restart_command};
    put16(bytes, drive->faults);
    if (drive->faults & FAULT_END_OF_CYLINDER)
        bytes[3] |= SENSE_3_END_OF_CYLINDER;
    transfer_to_storage(drive->transfer, bytes, sizeof bytes);
    clear_sense(drive);
    return no_operation(drive);
}

// ---- Decoding

// What the file mask must allow.
typedef enum Right { ANY, SEEK, SEEK_CYLINDER, SEEK_HEAD, UPDATE, FORMAT, FORMAT_TRACK } Right;

enum {
    IMMEDIATE = 1,
    KEEPS_SENSE = 2,
    USES_TRACK = 4,
    MULTITRACK = 8,
    ONCE_IN_A_CHAIN = 16,
    READS = USES_TRACK | MULTITRACK,
};

typedef struct Command {
    bool (*perform)(Drive *drive);
    unsigned traits;
    Right right;
    unsigned needs;
} Command;

static const Command commands[COMMAND_MULTITRACK] = {
    [0x03] = {no_operation, IMMEDIATE | KEEPS_SENSE, ANY, 0},
    [0x17] = {no_operation, IMMEDIATE, ANY, 0}, // restore, which only a data cell needs
    [0x04] = {sense, KEEPS_SENSE, ANY, 0},
    [0x07] = {seek, 0, SEEK, 0},
    [0x0B] = {seek, 0, SEEK_CYLINDER, 0},
    [0x1B] = {seek_head, 0, SEEK_HEAD, 0},
    [0x13] = {recalibrate, IMMEDIATE, SEEK, 0},
    [0x1F] = {set_file_mask, ONCE_IN_A_CHAIN, ANY, 0},
    [0x0F] = {space_count, USES_TRACK, ANY, 0},

    [0x02] = {read_ipl, 0, SEEK, 0},
    [0x1A] = {drive_read_home_address, READS, ANY, 0},
    [0x16] = {drive_read_record_zero, READS, ANY, 0},
    [0x12] = {drive_read_count, READS, ANY, 0},
    [0x06] = {drive_read_data, READS, ANY, 0},
    [0x0E] = {drive_read_key_and_data, READS, ANY, 0},
    [0x1E] = {drive_read_whole_record, READS, ANY, 0},

    [0x39] = {drive_search_home_address, READS, ANY, 0},
    [0x31] = {drive_search_id, READS, ANY, 0}, // equal, high, and either
    [0x51] = {drive_search_id, READS, ANY, 0},
    [0x71] = {drive_search_id, READS, ANY, 0},
    [0x29] = {drive_search_key, READS, ANY, 0},
    [0x49] = {drive_search_key, READS, ANY, 0},
    [0x69] = {drive_search_key, READS, ANY, 0},
    [0x2D] = {drive_search_key_and_data, READS, ANY, 0},
    [0x4D] = {drive_search_key_and_data, READS, ANY, 0},
    [0x6D] = {drive_search_key_and_data, READS, ANY, 0},

    [0x19] = {drive_write_home_address, 0, FORMAT_TRACK, 0},
    [0x15] = {drive_write_whole_record, USES_TRACK, FORMAT_TRACK, MAY_WRITE_RECORD_ZERO},
    [0x1D] = {drive_write_whole_record, USES_TRACK, FORMAT, MAY_WRITE_NEXT_RECORD},
    [0x01] = {drive_write_overflow_record, USES_TRACK, FORMAT, MAY_WRITE_NEXT_RECORD},
    [0x11] = {drive_erase, USES_TRACK, FORMAT, MAY_WRITE_NEXT_RECORD},
    [0x05] = {drive_write_data, USES_TRACK, UPDATE, MAY_WRITE_DATA},
    [0x0D] = {drive_write_key_and_data, USES_TRACK, UPDATE, MAY_WRITE_KEY},
};

static bool has_right(const Drive *drive, Right right) {
    unsigned seeks = drive->file_mask & MASK_SEEKS;
    unsigned writes =
        pack_is_writable(drive->pack) ? drive->file_mask & MASK_WRITES : MASK_NO_WRITES;
    switch (right) {
    case SEEK:
        return seeks == 0;
    case SEEK_CYLINDER:
        return seeks <= MASK_SEEK_CYLINDER;
    case SEEK_HEAD:
        return seeks <= MASK_SEEK_HEAD;
    case UPDATE:
        return writes != MASK_NO_WRITES;
    case FORMAT:
        return writes != MASK_NO_WRITES && writes != MASK_UPDATES;
    case FORMAT_TRACK:
        return writes == MASK_ALL_WRITES;
    default:
        return true;
    }
}

static bool accept_command(Drive *drive, const Command *command) {
    if (!command->perform)
        return drive_fault(drive, FAULT_REJECT);
    if (!has_right(drive, command->right))
        return drive_fault(drive, FAULT_PROTECTED | (command->right >= UPDATE ? FAULT_REJECT : 0));
    if (command->needs & ~drive->granted ||
        (command->traits & ONCE_IN_A_CHAIN && drive->has_file_mask))
        return drive_fault(drive, FAULT_REJECT | FAULT_SEQUENCE);
    return true;
}

static const Command *decode(uint8_t code) {
    const Command *command = &commands[code & ~COMMAND_MULTITRACK];
    bool is_valid = !(code & COMMAND_MULTITRACK) || command->traits & MULTITRACK;
    return is_valid ? command : &commands[0];
}

static void begin_command(Drive *drive, Transfer *transfer, const Command *command) {
    if (!transfer_is_chained(transfer)) {
        drive->file_mask = 0;
        drive->has_file_mask = false;
        drive->grants = 0;
        rotation_reset(drive);
    }
    if (!(command->traits & KEEPS_SENSE)) {
        clear_sense(drive);
        free(drive->host_error);
        drive->host_error = NULL;
    }
    drive->transfer = transfer;
    drive->granted = drive->grants;
    drive->grants = 0;
    drive->status = 0;
}

static uint8_t execute(Device *device, Transfer *transfer) {
    Drive *drive = (Drive *)device;
    const Command *command = decode(transfer_command(transfer));
    begin_command(drive, transfer, command);
    if (!accept_command(drive, command))
        return UNIT_CHECK;
    if (!(command->traits & IMMEDIATE))
        transfer_up_to(transfer, NULL, 0); // its count matters even if it finds no record
    bool done =
        (!(command->traits & USES_TRACK) || rotation_load_track(drive)) && command->perform(drive);
    return UNIT_DONE | (done ? drive->status : UNIT_CHECK);
}

// ---- The device

static void destroy(Device *device) {
    Drive *drive = (Drive *)device;
    pack_close(drive->pack);
    free(drive->host_error);
    free(drive);
}

static const DeviceType type_2311 = {.model = 2311, .execute = execute, .destroy = destroy};
static const DeviceType type_2314 = {.model = 2314, .execute = execute, .destroy = destroy};

Device *drive_create(Pack *pack) {
    Drive *drive = memory_new(sizeof *drive);
    drive->device.type = pack_model(pack) == type_2311.model ? &type_2311 : &type_2314;
    drive->pack = pack;
    return &drive->device;
}

static bool is_drive(const Device *device) {
    return device && device->type->execute == execute;
}

Pack *drive_pack(Device *device) {
    return is_drive(device) ? ((Drive *)device)->pack : NULL;
}

const char *drive_host_error(const Device *device) {
    const char *text = is_drive(device) ? ((const Drive *)device)->host_error : NULL;
    return text ? text : "";
}
