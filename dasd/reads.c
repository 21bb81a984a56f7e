// The read commands.
#include "dasd/control_unit.h"

static bool send_field(Drive *drive, size_t start, size_t end, void *context) {
    (void)context;
    transfer_to_storage(drive->transfer, drive->track->bytes + start, end - start);
    return true;
}

static bool send_rest(Drive *drive, size_t start) {
    if (drive->granted & MAY_WRITE_DATA)
        drive->grants = MAY_WRITE_NEXT_RECORD;
    drive->index_points = 0;
    return rotation_through_record(drive, start, send_field, NULL);
}

static void send_count(Drive *drive) {
    uint8_t count[COUNT_SIZE];
    track_read_count(drive->track, &drive->record, count);
    transfer_to_storage(drive->transfer, count, sizeof count);
}

static bool send_record(Drive *drive) {
    drive->granted = 0; // a search found some other record than this one
    send_count(drive);
    return send_rest(drive, drive->record.key);
}

// This wait for the index point cannot fail for want of a record.
static bool pass_home_address(Drive *drive) {
    drive->index_points = 0;
    bool passed = rotation_to_home_address(drive);
    drive->index_points = 0;
    return passed;
}

// An image's home addresses count from the start of the image. A guest must see its own cylinders,
// which are what it would have written there.
bool drive_read_home_address(Drive *drive) {
    if (!pass_home_address(drive))
        return false;
    uint8_t home_address[HOME_ADDRESS_SIZE];
    track_pack_home_address(home_address, drive->cylinder, drive->head);
    transfer_to_storage(drive->transfer, home_address, sizeof home_address);
    return true;
}

bool drive_read_record_zero(Drive *drive) {
    if (drive->orientation != PAST_HOME_ADDRESS && !pass_home_address(drive))
        return false;
    return rotation_to_next_count(drive, true) && send_record(drive);
}

bool drive_read_count(Drive *drive) {
    if (!rotation_to_next_count(drive, false))
        return false;
    send_count(drive);
    return true;
}

bool drive_read_data(Drive *drive) {
    return rotation_to_field(drive, PAST_KEY) && send_rest(drive, drive->record.data);
}

bool drive_read_key_and_data(Drive *drive) {
    if (drive->orientation != PAST_COUNT)
        drive->granted = 0;
    return rotation_to_field(drive, PAST_COUNT) && send_rest(drive, drive->record.key);
}

bool drive_read_whole_record(Drive *drive) {
    return rotation_to_next_count(drive, false) && send_record(drive);
}
