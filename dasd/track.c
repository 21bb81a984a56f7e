// Finding and laying down records in a track's bytes, which may hold anything.
#include "dasd/track.h"

#include <assert.h>
#include <string.h>

enum { END_MARKER_SIZE = 8, RECORD_ZERO_LENGTH = 8 };

static Record record_with_count(size_t offset, const uint8_t *count) {
    Record record = {.count = offset, .key = offset + COUNT_SIZE};
    record.data = record.key + count[COUNT_KEY_LENGTH];
    record.end = record.data + get16(count + COUNT_DATA_LENGTH);
    record.overflows = offset != RECORD_ZERO && count[0] & COUNT_OVERFLOW_BIT;
    return record;
}

// Read as a count field, the end marker is one more record that is too long.
bool track_record(const Track *track, size_t offset, Record *record) {
    Record found = record_with_count(offset, track->bytes + offset);
    if (found.end + END_MARKER_SIZE > track->geometry->track_size)
        return false;
    *record = found;
    return true;
}

bool track_continuation(const Track *track, Record *record) {
    Record zero;
    return track_record(track, RECORD_ZERO, &zero) && track_record(track, zero.end, record);
}

void track_read_count(const Track *track, const Record *record, uint8_t count[COUNT_SIZE]) {
    memcpy(count, track->bytes + record->count, COUNT_SIZE);
    if (record->overflows)
        count[0] &= (uint8_t)~COUNT_OVERFLOW_BIT;
}

size_t track_length(const Track *track) {
    Record record = {.end = RECORD_ZERO};
    while (track_record(track, record.end, &record))
        continue;
    return get64(track->bytes + record.end) == UINT64_MAX ? record.end + END_MARKER_SIZE : 0;
}

static size_t cost_of(const Track *track, Record record, bool is_last) {
    return geometry_record_cost(track->geometry, record.data - record.key, record.end - record.data,
                                is_last);
}

bool track_has_room(const Track *track, size_t offset, const uint8_t count[COUNT_SIZE]) {
    size_t used = cost_of(track, record_with_count(offset, count), true);
    Record record = {.end = RECORD_ZERO};
    while (record.end < offset && track_record(track, record.end, &record))
        used += cost_of(track, record, false);
    return record.end == offset && used <= track->geometry->capacity;
}

void track_erase_from(Track *track, size_t offset) {
    memset(track->bytes + offset, 0, track->geometry->track_size - offset);
    put64(track->bytes + offset, UINT64_MAX);
}

// The same as track_put_record, for a track that is known to end at `offset`.
static Record append(Track *track, size_t offset, const uint8_t *count, bool overflows) {
    assert(track_has_room(track, offset, count));
    uint8_t *field = memcpy(track->bytes + offset, count, COUNT_SIZE);
    if (overflows)
        field[0] |= COUNT_OVERFLOW_BIT;
    Record record = record_with_count(offset, field);
    put64(track->bytes + record.end, UINT64_MAX);
    return record;
}

Record track_put_record(Track *track, size_t offset, const uint8_t count[COUNT_SIZE],
                        bool overflows) {
    track_erase_from(track, offset);
    return append(track, offset, count, overflows);
}

void track_pack_home_address(uint8_t *home_address, unsigned cylinder, unsigned head) {
    home_address[0] = 0;
    put16(home_address + 1, cylinder);
    put16(home_address + 3, head);
}

void track_clear(Track *track, unsigned number) {
    unsigned heads = track->geometry->heads;
    track_pack_home_address(track->bytes, number / heads, number % heads);
    track_erase_from(track, RECORD_ZERO);
}

void track_format(Track *track, unsigned number, TrackShaper *shaper) {
    const Geometry *geometry = track->geometry;
    RecordShape shapes[1 + TRACK_SHAPE_LIMIT] = {{.length = RECORD_ZERO_LENGTH}};
    size_t records =
        1 + (shaper ? shaper(geometry->model, number % geometry->heads, shapes + 1) : 0);
    track_clear(track, number);
    uint8_t count[COUNT_SIZE] = {0};
    memcpy(count, track->bytes + 1, COUNT_RECORD);
    for (size_t i = 0, offset = RECORD_ZERO; i < records; i++) {
        count[COUNT_RECORD] = (uint8_t)shapes[i].number;
        put16(count + COUNT_DATA_LENGTH, shapes[i].length);
        offset = append(track, offset, count, shapes[i].overflows).end;
    }
}
