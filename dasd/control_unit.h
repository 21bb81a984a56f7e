// The inside of a drive: what the 2841 or the 2314's control unit remembers from one command of a
// chain to the next. drive.c decodes commands, rotation.c turns the disk under the head, and
// reads.c, searches.c and writes.c perform the commands of their kind.
#pragma once

#include "dasd/drive.h"
#include "dasd/pack_tracks.h"

// Sense bytes 0 and 1, as one number.
enum {
    FAULT_REJECT = SENSE_COMMAND_REJECT << 8,
    FAULT_EQUIPMENT = SENSE_EQUIPMENT_CHECK << 8,
    FAULT_SEEK = 0x0100,
    FAULT_TRACK_OVERRUN = 0x40,
    FAULT_END_OF_CYLINDER = 0x20,
    FAULT_SEQUENCE = 0x10,
    FAULT_NO_RECORD = 0x08,
    FAULT_PROTECTED = 0x04,
    FAULT_OVERFLOW_INCOMPLETE = 0x01,
};

// Bits 0-1 and 3-4 of the file mask.
enum { MASK_WRITES = 0xC0, MASK_NO_WRITES = 0x40, MASK_UPDATES = 0x80, MASK_ALL_WRITES = 0xC0 };
enum { MASK_SEEKS = 0x18, MASK_SEEK_CYLINDER = 0x08, MASK_SEEK_HEAD = 0x10, MASK_NO_SEEKS = 0x18 };

enum { COMMAND_WRITE_DATA = 0x05, COMMAND_READ_DATA = 0x06, COMMAND_MULTITRACK = 0x80 };

// The last thing that passed the head.
typedef enum Orientation {
    PAST_INDEX,
    PAST_HOME_ADDRESS,
    PAST_COUNT,
    PAST_KEY,
    PAST_DATA
} Orientation;

// A write must directly follow a command that has made sure of the place. These are what a command
// can grant to the next one.
enum {
    MAY_WRITE_RECORD_ZERO = 1,
    MAY_WRITE_KEY = 2,
    MAY_WRITE_DATA = 4,
    MAY_WRITE_NEXT_RECORD = 8,
};

typedef struct Drive {
    Device device;
    Pack *pack;
    unsigned cylinder, head;
    uint16_t faults;
    uint8_t restart_command; // sense byte 5: how to go on with an incomplete overflow record
    char *host_error;        // or NULL

    // For one chain.
    uint8_t file_mask;
    bool has_file_mask;
    Orientation orientation;
    Record record;         // from PAST_COUNT on; before that, only its end, where record 0 starts
    unsigned index_points; // passed since the last data field or control command
    unsigned grants;       // MAY_WRITE_ bits for the next command

    // For one command.
    Transfer *transfer;
    Track *track;
    unsigned granted; // by the command before
    uint8_t status;   // beyond channel end, device end and unit check
} Drive;

// Every function that returns a bool has set the sense bits when it returns false.
bool drive_fault(Drive *drive, unsigned faults);
bool drive_host_fault(Drive *drive, const Error *error);

// ---- rotation.c

// Forgets the place on the track, as at the start of a chain or after a seek.
void rotation_reset(Drive *drive);
bool rotation_load_track(Drive *drive);
// Waits for the index point, where a multitrack command goes on to the next head.
bool rotation_to_home_address(Drive *drive);
// Record 0 has no address marker, so most commands do not notice it.
bool rotation_to_next_count(Drive *drive, bool sees_record_zero);
// To the field that follows `orientation` in the current record, or else in the next one.
bool rotation_to_field(Drive *drive, Orientation orientation);

// Deals with the bytes from `start` up to `end` of the track.
typedef bool FieldAction(Drive *drive, size_t start, size_t end, void *context);
// Passes from `start` to the end of the current record, over all the tracks that it overflows to.
bool rotation_through_record(Drive *drive, size_t start, FieldAction *action, void *context);

// ---- The commands

bool drive_read_home_address(Drive *drive);
bool drive_read_record_zero(Drive *drive);
bool drive_read_count(Drive *drive);
bool drive_read_data(Drive *drive);
bool drive_read_key_and_data(Drive *drive);
bool drive_read_whole_record(Drive *drive);

bool drive_search_home_address(Drive *drive);
bool drive_search_id(Drive *drive);
bool drive_search_key(Drive *drive);
bool drive_search_key_and_data(Drive *drive);

bool drive_write_home_address(Drive *drive);
bool drive_write_whole_record(Drive *drive); // record 0 too
bool drive_write_overflow_record(Drive *drive);
bool drive_write_data(Drive *drive);
bool drive_write_key_and_data(Drive *drive);
bool drive_erase(Drive *drive);
