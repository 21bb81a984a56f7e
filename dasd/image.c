// Hercules' CKD image files. A header of 512 bytes is followed by every track in a slot of one
// size:
//
//   0  "CKD_P370", or "CKD_C370" if compressed    16  the model's last two digits
//   8  heads, little-endian                       17  this file's place in a split image, or 0
//  12  the size of a slot, little-endian
#include "base/hostfile.h"
#include "base/memory.h"
#include "dasd/medium.h"
#include "dasd/pack_tracks.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

enum { MAGIC_SIZE = 8, HEADER_HEADS = 8, HEADER_TRACK_SIZE = 12, HEADER_MODEL = 16 };
enum { HEADER_FILE_NUMBER = 17 };

static const char plain_magic[MAGIC_SIZE + 1] = "CKD_P370";
static const char compressed_magic[MAGIC_SIZE + 1] = "CKD_C370";

static off_t track_offset(const Geometry *geometry, unsigned number) {
    return IMAGE_HEADER_SIZE + (off_t)number * geometry->track_size;
}

static off_t cylinder_size(const Geometry *geometry) {
    return (off_t)geometry->heads * geometry->track_size;
}

static bool read_track(const Medium *medium, unsigned number, Track *track, Error *error) {
    return hostfile_read_at(medium->file, track->bytes, medium->geometry->track_size,
                            track_offset(medium->geometry, number)) ||
           error_system(error, "cannot read");
}

static bool write_track(Medium *medium, unsigned number, const Track *track, size_t start,
                        size_t end, Error *error) {
    return hostfile_write_at(medium->file, track->bytes + start, end - start,
                             track_offset(medium->geometry, number) + (off_t)start) ||
           error_system(error, "cannot write");
}

// ---- Opening

static bool has_magic(const uint8_t *header, const char *magic) {
    return memcmp(header, magic, strlen(magic)) == 0;
}

static bool check_header(Medium *medium, const uint8_t *header, Error *error) {
    if (!has_magic(header, "CKD_"))
        return error_set(error, "%s is not a Hercules CKD or CCKD disk image", medium->name);
    if (!has_magic(header, plain_magic) && !has_magic(header, compressed_magic))
        return error_set(error,
                         "%s is a shadow file or a 64-bit image; make a plain CKD image from it "
                         "with Hercules' dasdcopy",
                         medium->name);
    const Geometry *geometry = medium->geometry = geometry_of_image_code(header[HEADER_MODEL]);
    if (!geometry)
        return error_set(error, "%s is not the image of a 2311 or a 2314: its model ends in %02X",
                         medium->name, header[HEADER_MODEL]);
    uint32_t heads = get_little(header + HEADER_HEADS, 4);
    uint32_t track_size = get_little(header + HEADER_TRACK_SIZE, 4);
    if (heads != geometry->heads || track_size != geometry->track_size)
        return error_set(error, "%s claims %u tracks of %u bytes to a cylinder; a %u has %u of %u",
                         medium->name, heads, track_size, geometry->model, geometry->heads,
                         geometry->track_size);
    return !header[HEADER_FILE_NUMBER] ||
           error_set(error, "%s is one file of an image that is split into several", medium->name);
}

static bool plain_open(Medium *medium, off_t size, Error *error) {
    off_t cylinders = (size - IMAGE_HEADER_SIZE) / cylinder_size(medium->geometry);
    if (!cylinders || (size - IMAGE_HEADER_SIZE) % cylinder_size(medium->geometry))
        return error_set(error, "%s is cut short: it ends within cylinder %lld", medium->name,
                         (long long)cylinders);
    if (cylinders > IMAGE_CYLINDER_LIMIT)
        return error_set(error, "%s has more than %d cylinders", medium->name,
                         IMAGE_CYLINDER_LIMIT);
    medium->cylinders = (unsigned)cylinders;
    medium->read = read_track;
    medium->write = write_track;
    return true;
}

bool image_open(Medium *medium, const char *path, bool writable, Error *error) {
    medium->name = memory_format("%s", path);
    // Without O_NONBLOCK, a named pipe would keep us waiting before we could refuse it.
    medium->file = open(path, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (medium->file < 0 || fstat(medium->file, &status) != 0)
        return error_system(error, "cannot open %s", path);
    uint8_t header[IMAGE_HEADER_SIZE] = {0};
    if (S_ISREG(status.st_mode) && status.st_size >= IMAGE_HEADER_SIZE &&
        !hostfile_read_at(medium->file, header, sizeof header, 0))
        return error_system(error, "cannot read %s", path);
    if (!check_header(medium, header, error))
        return false;
    return has_magic(header, compressed_magic) ? compressed_open(medium, error)
                                               : plain_open(medium, status.st_size, error);
}

bool image_lock(const Medium *medium, PackExtent extent, Error *error) {
    const Geometry *geometry = medium->geometry;
    struct flock lock = {.l_type = F_WRLCK,
                         .l_whence = SEEK_SET,
                         .l_start = track_offset(geometry, extent.first_cylinder * geometry->heads),
                         .l_len = extent.cylinders * cylinder_size(geometry)};
    if (fcntl(medium->file, F_OFD_SETLK, &lock) == 0)
        return true;
    if (errno != EAGAIN && errno != EACCES)
        return error_system(error, "cannot lock %s", medium->name);
    return error_set(error, "%s is in use: a virtual machine or another command is writing to it",
                     medium->name);
}

// ---- Creating

// Where the tracks of a new image come from.
typedef struct Source {
    Pack *pack;          // or else
    TrackShaper *shaper; // which may be NULL too
} Source;

static bool fill_track(Source source, unsigned number, Track *track, Error *error) {
    if (!source.pack) {
        track_format(track, number, source.shaper);
        return true;
    }
    unsigned heads = track->geometry->heads;
    const Track *original = pack_load_track(source.pack, number / heads, number % heads, error);
    memset(track->bytes, 0, track->geometry->track_size);
    if (original)
        memcpy(track->bytes, original->bytes, track_length(original));
    return original != NULL;
}

static bool write_image(int file, const char *path, const Geometry *geometry, unsigned cylinders,
                        Source source, Error *error) {
    uint8_t header[IMAGE_HEADER_SIZE] = {[HEADER_HEADS] = (uint8_t)geometry->heads,
                                         [HEADER_TRACK_SIZE] = (uint8_t)geometry->track_size,
                                         (uint8_t)(geometry->track_size >> 8),
                                         [HEADER_MODEL] = geometry->image_code};
    memcpy(header, plain_magic, MAGIC_SIZE);
    bool done = hostfile_write_at(file, header, sizeof header, 0);
    Track track = {.geometry = geometry};
    for (unsigned number = 0; done && number < cylinders * geometry->heads; number++) {
        if (!fill_track(source, number, &track, error))
            return false;
        done = hostfile_write_at(file, track.bytes, geometry->track_size,
                                 track_offset(geometry, number));
    }
    return done || error_system(error, "cannot write %s", path);
}

static bool create(const char *path, unsigned model, unsigned cylinders, Source source,
                   Error *error) {
    const Geometry *geometry = geometry_of_model(model);
    if (!geometry || !cylinders || cylinders > PACK_CYLINDERS)
        return error_set(error, "cannot make %s: a disk is a 2311 or a 2314 of 1 to %d cylinders",
                         path, PACK_CYLINDERS);
    Draft draft;
    if (!draft_open(&draft, path, 0600, error))
        return false;
    bool done = write_image(draft.file, path, geometry, cylinders, source, error) &&
                draft_publish(&draft, path, false, error);
    draft_discard(&draft);
    return done;
}

bool pack_create_image(const char *path, unsigned model, unsigned cylinders, TrackShaper *shaper,
                       Error *error) {
    return create(path, model, cylinders, (Source){.shaper = shaper}, error);
}

bool pack_copy_image(Pack *pack, const char *path, Error *error) {
    return create(path, pack_model(pack), pack_cylinders(pack), (Source){.pack = pack}, error);
}
