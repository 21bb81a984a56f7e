// Whole records by their number on the track, for the host's side: no drive and no channel. The
// cylinder and head in a count field are whatever the guest wrote, and are not looked at.
#include "dasd/pack_tracks.h"

#include <string.h>

// One piece of a record, on the track in hand.
typedef struct Segment {
    RecordAddress address;
    Track *track;
    Record record;
} Segment;

static size_t size_of(const Segment *segment) {
    return segment->record.end - segment->record.data;
}

static bool first_segment(Pack *pack, RecordAddress address, Segment *segment, Error *error) {
    Track *track = pack_load_track(pack, address.cylinder, address.head, error);
    if (!track)
        return false;
    *segment = (Segment){address, track, {.end = RECORD_ZERO}};
    while (track_record(track, segment->record.end, &segment->record))
        if (track->bytes[segment->record.count + COUNT_RECORD] == address.record)
            return true;
    error_set(error, "there is no record %u", address.record);
    return pack_blame_track(pack, error);
}

static bool next_segment(Pack *pack, Segment *segment, Error *error) {
    RecordAddress *address = &segment->address;
    if (++address->head < pack_geometry(pack)->heads) {
        segment->track = pack_load_track(pack, address->cylinder, address->head, error);
        if (!segment->track)
            return false;
        if (track_continuation(segment->track, &segment->record))
            return true;
    }
    error_set(error, "the rest of overflow record %u is missing", address->record);
    return pack_blame_track(pack, error);
}

// Whether a record that ends with this segment has the `left` bytes that are still to be moved.
static bool is_long_enough(Pack *pack, const Segment *segment, size_t left, Error *error) {
    if (segment->record.overflows || left <= size_of(segment))
        return true;
    error_set(error, "record %u is %zu bytes too short", segment->address.record,
              left - size_of(segment));
    return pack_blame_track(pack, error);
}

bool pack_read_record(Pack *pack, RecordAddress address, uint8_t *data, size_t length,
                      Error *error) {
    Segment segment = {0};
    bool found = first_segment(pack, address, &segment, error);
    for (size_t done = 0; found && is_long_enough(pack, &segment, length - done, error);) {
        size_t piece = min_size(length - done, size_of(&segment));
        memcpy(data + done, segment.track->bytes + segment.record.data, piece);
        done += piece;
        if (done == length)
            return true;
        found = next_segment(pack, &segment, error);
    }
    return false;
}

bool pack_write_record(Pack *pack, RecordAddress address, const uint8_t *data, size_t length,
                       Error *error) {
    Segment segment = {0};
    bool found = first_segment(pack, address, &segment, error);
    for (size_t done = 0; found && is_long_enough(pack, &segment, length - done, error);) {
        size_t piece = min_size(length - done, size_of(&segment));
        uint8_t *field = memcpy(segment.track->bytes + segment.record.data, data + done, piece);
        memset(field + piece, 0, size_of(&segment) - piece);
        done += piece;
        if (!pack_store_track(pack, segment.record.data, segment.record.end, error))
            return false;
        if (!segment.record.overflows)
            return true;
        found = next_segment(pack, &segment, error);
    }
    return false;
}
