// The write commands, once the file mask and the sequence rules have allowed them. An update stores
// only its record's bytes. A format write erases the rest of the track. What the channel does not
// supply is written as zeros.
#include "dasd/control_unit.h"

#include <string.h>

static bool store(Drive *drive, size_t start, size_t end) {
    Error error;
    drive->index_points = 0;
    return pack_store_track(drive->pack, start, end, &error) || drive_host_fault(drive, &error);
}

static void receive(Drive *drive, uint8_t *field, size_t length) {
    size_t got = transfer_from_storage(drive->transfer, field, length);
    memset(field + got, 0, length - got);
}

// ---- Updates

static bool update_field(Drive *drive, size_t start, size_t end, void *context) {
    (void)context;
    receive(drive, drive->track->bytes + start, end - start);
    return store(drive, start, end);
}

static bool update_rest(Drive *drive, size_t start) {
    drive->grants = MAY_WRITE_NEXT_RECORD;
    return rotation_through_record(drive, start, update_field, NULL);
}

bool drive_write_data(Drive *drive) {
    return update_rest(drive, drive->record.data);
}

bool drive_write_key_and_data(Drive *drive) {
    return update_rest(drive, drive->record.key);
}

// ---- Format writes

// An image must keep its own home addresses, so the program's is taken and not recorded.
bool drive_write_home_address(Drive *drive) {
    uint8_t home_address[HOME_ADDRESS_SIZE];
    receive(drive, home_address, sizeof home_address);
    rotation_reset(drive);
    drive->orientation = PAST_HOME_ADDRESS;
    drive->grants = MAY_WRITE_RECORD_ZERO;
    Error error;
    return pack_clear_track(drive->pack, drive->cylinder, drive->head, &error) ||
           drive_host_fault(drive, &error);
}

static bool format_record(Drive *drive, bool overflows) {
    Track *track = drive->track;
    size_t start = drive->record.end;
    uint8_t count[COUNT_SIZE];
    receive(drive, count, sizeof count);
    if (start != RECORD_ZERO && count[0] & COUNT_OVERFLOW_BIT)
        return drive_fault(drive, FAULT_REJECT); // an image has no way to hold this count
    if (!track_has_room(track, start, count))
        return drive_fault(drive, FAULT_TRACK_OVERRUN);
    size_t old_length = track_length(track);
    drive->record = track_put_record(track, start, count, overflows);
    receive(drive, track->bytes + drive->record.key, drive->record.end - drive->record.key);
    drive->orientation = PAST_DATA;
    drive->grants = MAY_WRITE_NEXT_RECORD;
    return store(drive, start, max_size(old_length, track_length(track)));
}

bool drive_write_whole_record(Drive *drive) {
    return format_record(drive, false);
}

bool drive_write_overflow_record(Drive *drive) {
    return format_record(drive, true);
}

// Erase takes a record from the channel as a write would, and leaves no trace of it.
bool drive_erase(Drive *drive) {
    uint8_t ignored[TRACK_SIZE_LIMIT];
    receive(drive, ignored, COUNT_SIZE);
    size_t length = (size_t)ignored[COUNT_KEY_LENGTH] + get16(ignored + COUNT_DATA_LENGTH);
    receive(drive, ignored, min_size(length, sizeof ignored));
    size_t start = drive->record.end;
    size_t old_length = track_length(drive->track);
    track_erase_from(drive->track, start);
    rotation_reset(drive);
    return store(drive, start, max_size(old_length, track_length(drive->track)));
}
