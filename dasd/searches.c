// The search commands. Each compares one field with its argument, and reports a match with the
// status modifier; the channel program supplies the loop. An argument may be shorter than the
// field, but only an equal match on a whole field lets a write follow.
#include "dasd/control_unit.h"

enum { SEARCH_EQUAL = 0x20, SEARCH_HIGH = 0x40 }; // bits of the command
enum { SCAN_ANY_BYTE = 0xFF };

typedef struct Comparison {
    bool has_wildcards;
    size_t compared;
    bool truncated;
    int order; // above 0 if the disk's bytes are the higher
} Comparison;

static void compare(Drive *drive, Comparison *comparison, const uint8_t *field, size_t length) {
    for (size_t done = 0; done < length && !comparison->truncated;) {
        uint8_t argument[256];
        size_t wanted = min_size(length - done, sizeof argument);
        size_t got = transfer_from_storage(drive->transfer, argument, wanted);
        for (size_t i = 0; i < got && !comparison->order; i++)
            if (!comparison->has_wildcards || argument[i] != SCAN_ANY_BYTE)
                comparison->order = field[done + i] - argument[i];
        done += got;
        comparison->compared += got;
        comparison->truncated = got < wanted;
    }
}

static void conclude(Drive *drive, Comparison comparison, unsigned grants) {
    unsigned wanted = transfer_command(drive->transfer) & (SEARCH_EQUAL | SEARCH_HIGH);
    unsigned found = comparison.order == 0 ? SEARCH_EQUAL : comparison.order > 0 ? SEARCH_HIGH : 0;
    if (!comparison.compared || !(wanted & found) || drive->status & UNIT_EXCEPTION)
        return;
    drive->status |= UNIT_MODIFIER;
    if (wanted == SEARCH_EQUAL && !comparison.truncated)
        drive->grants = grants;
}

static void search_field(Drive *drive, const uint8_t *field, size_t length, unsigned grants) {
    Comparison comparison = {0};
    compare(drive, &comparison, field, length);
    conclude(drive, comparison, grants);
}

bool drive_search_home_address(Drive *drive) {
    if (!rotation_to_home_address(drive))
        return false;
    uint8_t home_address[HOME_ADDRESS_SIZE];
    track_pack_home_address(home_address, drive->cylinder, drive->head);
    search_field(drive, home_address + 1, sizeof home_address - 1, MAY_WRITE_RECORD_ZERO);
    return true;
}

bool drive_search_id(Drive *drive) {
    if (!rotation_to_next_count(drive, true))
        return false;
    uint8_t count[COUNT_SIZE];
    track_read_count(drive->track, &drive->record, count);
    search_field(drive, count, RECORD_ID_SIZE,
                 MAY_WRITE_KEY | MAY_WRITE_DATA | MAY_WRITE_NEXT_RECORD);
    return true;
}

bool drive_search_key(Drive *drive) {
    if (!rotation_to_field(drive, PAST_COUNT))
        return false;
    drive->orientation = PAST_KEY;
    search_field(drive, drive->track->bytes + drive->record.key,
                 drive->record.data - drive->record.key, MAY_WRITE_DATA | MAY_WRITE_NEXT_RECORD);
    return true;
}

static bool scan_field(Drive *drive, size_t start, size_t end, void *comparison) {
    compare(drive, comparison, drive->track->bytes + start, end - start);
    return true;
}

// The file scan feature.
bool drive_search_key_and_data(Drive *drive) {
    Comparison comparison = {.has_wildcards = true};
    if (!rotation_to_field(drive, PAST_COUNT) ||
        !rotation_through_record(drive, drive->record.key, scan_field, &comparison))
        return false;
    conclude(drive, comparison, 0);
    return true;
}
