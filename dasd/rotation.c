// The disk turning under the head. It turns only as far as commands need it to, and each chain
// finds it just past the index point.
#include "dasd/control_unit.h"

void rotation_reset(Drive *drive) {
    drive->orientation = PAST_INDEX;
    drive->record = (Record){.end = RECORD_ZERO};
    drive->index_points = 0;
}

bool rotation_load_track(Drive *drive) {
    Error error;
    drive->track = pack_load_track(drive->pack, drive->cylinder, drive->head, &error);
    return drive->track || drive_host_fault(drive, &error);
}

static bool switch_head(Drive *drive) {
    if ((drive->file_mask & MASK_SEEKS) == MASK_NO_SEEKS)
        return drive_fault(drive, FAULT_PROTECTED);
    if (drive->head + 1 == pack_geometry(drive->pack)->heads)
        return drive_fault(drive, FAULT_END_OF_CYLINDER);
    drive->head++;
    rotation_reset(drive);
    return rotation_load_track(drive);
}

bool rotation_to_home_address(Drive *drive) {
    if (transfer_command(drive->transfer) & COMMAND_MULTITRACK) {
        if (!switch_head(drive))
            return false;
    } else if (++drive->index_points == 2) {
        return drive_fault(drive, FAULT_NO_RECORD);
    }
    drive->orientation = PAST_HOME_ADDRESS;
    drive->record = (Record){.end = RECORD_ZERO};
    return true;
}

bool rotation_to_next_count(Drive *drive, bool sees_record_zero) {
    for (;;) {
        if (!track_record(drive->track, drive->record.end, &drive->record)) {
            if (!rotation_to_home_address(drive))
                return false;
        } else if (sees_record_zero || drive->record.count != RECORD_ZERO) {
            drive->orientation = PAST_COUNT;
            return true;
        }
    }
}

bool rotation_to_field(Drive *drive, Orientation orientation) {
    return (drive->orientation >= PAST_COUNT && drive->orientation <= orientation) ||
           rotation_to_next_count(drive, false);
}

static bool to_next_segment(Drive *drive) {
    if (switch_head(drive) &&
        (track_continuation(drive->track, &drive->record) || drive_fault(drive, FAULT_NO_RECORD)))
        return true;
    bool writes = transfer_command(drive->transfer) & 1;
    drive->restart_command = writes ? COMMAND_WRITE_DATA : COMMAND_READ_DATA;
    return drive_fault(drive, FAULT_OVERFLOW_INCOMPLETE);
}

bool rotation_through_record(Drive *drive, size_t start, FieldAction *action, void *context) {
    if (drive->record.data == drive->record.end)
        drive->status |= UNIT_EXCEPTION; // a record with no data ends a file
    if (!action(drive, start, drive->record.end, context))
        return false;
    while (drive->record.overflows)
        if (!to_next_segment(drive) ||
            !action(drive, drive->record.data, drive->record.end, context))
            return false;
    drive->orientation = PAST_DATA;
    return true;
}
