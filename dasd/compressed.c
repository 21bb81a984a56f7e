// Reading Hercules' compressed (CCKD) images. The image header is followed by a second one:
//
//   3  options; X'02' says that the tables are big-endian    40  cylinders, always little-endian
//   4  the number of entries in the first table              44  the format of tracks with no table
//
// Then comes the first table, with the file offset of a second table for each 256 tracks. An entry
// there is an offset (4), a length (2) and the room taken (2). With no offset the track is a null
// one, and the length is its format. A stored track is its home address, whose flag byte names the
// compression, and then the compressed rest. Nothing is cached, and no offset is trusted.
#include "base/hostfile.h"
#include "base/memory.h"
#include "dasd/medium.h"

#include <bzlib.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { HEADER_OPTIONS = 3, HEADER_TABLES = 4, HEADER_CYLINDERS = 40, HEADER_NULL_FORMAT = 44 };
enum { OPTION_BIG_ENDIAN = 0x02, FIRST_TABLE = 2 * IMAGE_HEADER_SIZE, TRACKS_IN_A_TABLE = 256 };
enum { OFFSET_SIZE = 4, ENTRY_SIZE = 8 };
enum { STORED_PLAIN, STORED_ZLIB, STORED_BZIP2, STORED_MASK = 3 };
enum { NULL_WITH_END_OF_FILE = 0 }; // any other null track has only record 0

typedef struct Place {
    uint32_t offset, length;
} Place;

static uint32_t get_word(const Medium *medium, const uint8_t *bytes) {
    return medium->big_endian ? get32(bytes) : get_little(bytes, 4);
}

static bool is_stored(uint32_t offset) {
    return offset != 0 && offset != UINT32_MAX;
}

static bool read_bytes(const Medium *medium, void *data, size_t size, off_t offset, Error *error) {
    if (hostfile_read_at(medium->file, data, size, offset))
        return true;
    return errno == ENODATA ? error_set(error, "the image is damaged or cut short")
                            : error_system(error, "cannot read");
}

static bool find_track(const Medium *medium, unsigned number, Place *place, Error *error) {
    uint8_t entry[ENTRY_SIZE];
    if (!read_bytes(medium, entry, OFFSET_SIZE,
                    FIRST_TABLE + number / TRACKS_IN_A_TABLE * OFFSET_SIZE, error))
        return false;
    uint32_t table = get_word(medium, entry);
    *place = (Place){0, medium->null_format};
    if (!is_stored(table))
        return true;
    if (!read_bytes(medium, entry, ENTRY_SIZE,
                    (off_t)table + number % TRACKS_IN_A_TABLE * ENTRY_SIZE, error))
        return false;
    const uint8_t *length = entry + OFFSET_SIZE;
    *place = (Place){get_word(medium, entry),
                     medium->big_endian ? get16(length) : get_little(length, 2)};
    return true;
}

static bool expand(unsigned method, uint8_t *from, size_t size, uint8_t *to, size_t room) {
    uLongf zlib_room = room;
    unsigned bzip2_room = (unsigned)room;
    switch (method) {
    case STORED_PLAIN:
        memcpy(to, from, min_size(size, room));
        return size <= room;
    case STORED_ZLIB:
        return uncompress(to, &zlib_room, from, size) == Z_OK;
    case STORED_BZIP2:
        return BZ2_bzBuffToBuffDecompress((char *)to, &bzip2_room, (char *)from, (unsigned)size, 0,
                                          0) == BZ_OK;
    default:
        return false;
    }
}

static size_t end_of_file_only(unsigned model, unsigned head,
                               RecordShape shapes[TRACK_SHAPE_LIMIT]) {
    (void)model, (void)head;
    shapes[0] = (RecordShape){.number = 1};
    return 1;
}

static bool read_stored(const Medium *medium, Place place, Track *track, Error *error) {
    uint8_t *stored = memory_resize(NULL, place.length);
    size_t room = medium->geometry->track_size - HOME_ADDRESS_SIZE;
    memset(track->bytes + RECORD_ZERO, 0, room);
    bool done = read_bytes(medium, stored, place.length, place.offset, error) &&
                ((place.length > HOME_ADDRESS_SIZE &&
                  expand(stored[0] & STORED_MASK, stored + HOME_ADDRESS_SIZE,
                         place.length - HOME_ADDRESS_SIZE, track->bytes + RECORD_ZERO, room)) ||
                 error_set(error, "the compressed track is damaged"));
    free(stored);
    return done;
}

static bool read_track(const Medium *medium, unsigned number, Track *track, Error *error) {
    Place place;
    if (!find_track(medium, number, &place, error))
        return false;
    bool ends_a_file = !is_stored(place.offset) && place.length == NULL_WITH_END_OF_FILE;
    track_format(track, number, ends_a_file ? end_of_file_only : NULL);
    return !is_stored(place.offset) || read_stored(medium, place, track, error);
}

bool compressed_open(Medium *medium, Error *error) {
    uint8_t header[IMAGE_HEADER_SIZE];
    if (!read_bytes(medium, header, sizeof header, IMAGE_HEADER_SIZE, error))
        return error_prefix(error, "%s", medium->name);
    medium->big_endian = header[HEADER_OPTIONS] & OPTION_BIG_ENDIAN;
    medium->null_format = header[HEADER_NULL_FORMAT];
    medium->cylinders = get_little(header + HEADER_CYLINDERS, 4);
    medium->read = read_track;
    uint64_t tracks_in_tables =
        (uint64_t)get_word(medium, header + HEADER_TABLES) * TRACKS_IN_A_TABLE;
    if (!medium->cylinders || medium->cylinders > IMAGE_CYLINDER_LIMIT ||
        medium->cylinders * medium->geometry->heads > tracks_in_tables)
        return error_set(error, "%s is damaged: its header claims %u cylinders", medium->name,
                         medium->cylinders);
    return true;
}
