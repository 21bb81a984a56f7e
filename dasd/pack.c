// Handles on a medium: the extent, the right to write, and one cached track. Every change goes
// straight through to the medium, so the cache never holds the only copy of anything.
#include "base/hostfile.h"
#include "base/memory.h"
#include "dasd/medium.h"
#include "dasd/pack_tracks.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>

struct Pack {
    Medium *medium;
    bool owns_medium;
    bool writable;
    PackExtent extent;

    bool needs_sync;
    int sync_failure; // errno; the host reports lost writes only once, so it is remembered

    bool has_track;
    unsigned track_number; // on the medium
    uint64_t writes_seen;
    Track track;
};

static Pack *new_owner(void) {
    Pack *pack = memory_new(sizeof *pack);
    pack->medium = memory_new(sizeof *pack->medium);
    pack->owns_medium = true;
    return pack;
}

static bool take_extent(Pack *pack, PackExtent extent, Error *error) {
    const Medium *medium = pack->medium;
    if (extent.first_cylinder >= medium->cylinders)
        return error_set(error, "%s has no cylinder %u: its last is %u", medium->name,
                         extent.first_cylinder, medium->cylinders - 1);
    unsigned rest = medium->cylinders - extent.first_cylinder;
    if (extent.cylinders > rest)
        return error_set(error, "%s does not have %u cylinders from cylinder %u: its last is %u",
                         medium->name, extent.cylinders, extent.first_cylinder,
                         medium->cylinders - 1);
    pack->extent = (PackExtent){extent.first_cylinder, extent.cylinders ? extent.cylinders : rest};
    pack->track.geometry = medium->geometry;
    return true;
}

static bool take_right_to_write(Pack *pack, Error *error) {
    if (!pack->medium->write)
        return error_set(error,
                         "%s is a compressed image, which can only be read; Hercules' cckd2ckd "
                         "makes one that can be written",
                         pack->medium->name);
    pack->writable = true;
    return image_lock(pack->medium, pack->extent, error);
}

Pack *pack_open(const char *path, PackExtent extent, bool writable, Error *error) {
    Pack *pack = new_owner();
    if (image_open(pack->medium, path, writable, error) && take_extent(pack, extent, error) &&
        (!writable || take_right_to_write(pack, error)))
        return pack;
    pack_close(pack);
    return NULL;
}

Pack *pack_create_in_memory(unsigned model, unsigned cylinders, TrackShaper *shaper) {
    Pack *pack = new_owner();
    pack->track.geometry = geometry_of_model(model);
    assert(pack->track.geometry && cylinders && cylinders <= IMAGE_CYLINDER_LIMIT);
    medium_in_memory(pack->medium, pack->track.geometry, cylinders, shaper);
    pack->extent.cylinders = cylinders;
    pack->writable = true;
    return pack;
}

Pack *pack_create_overlay(Pack *under) {
    Pack *pack = pack_create_in_memory(pack_model(under), pack_cylinders(under), NULL);
    pack->medium->under = under;
    return pack;
}

Pack *pack_share(Pack *pack, bool writable) {
    Pack *other = memory_new(sizeof *other);
    other->medium = pack->medium;
    other->writable = writable && pack->writable;
    other->extent = pack->extent;
    other->track.geometry = pack->track.geometry;
    return other;
}

void pack_close(Pack *pack) {
    if (!pack)
        return;
    Error ignored;
    pack_sync(pack, &ignored);
    if (pack->owns_medium) {
        medium_release(pack->medium);
        free(pack->medium);
    }
    free(pack);
}

const Geometry *pack_geometry(const Pack *pack) {
    return pack->track.geometry;
}

unsigned pack_model(const Pack *pack) {
    return pack_geometry(pack)->model;
}

unsigned pack_cylinders(const Pack *pack) {
    return pack->extent.cylinders;
}

bool pack_is_writable(const Pack *pack) {
    return pack->writable;
}

bool pack_sync(Pack *pack, Error *error) {
    pack->has_track = false;
    if (pack->needs_sync && !hostfile_sync(pack->medium->file))
        pack->sync_failure = errno;
    pack->needs_sync = false;
    if (!pack->sync_failure)
        return true;
    errno = pack->sync_failure;
    return error_system(error, "cannot write %s", pack->medium->name);
}

// ---- Tracks

bool pack_blame_track(const Pack *pack, Error *error) {
    unsigned heads = pack_geometry(pack)->heads;
    return error_prefix(error, "%s, cylinder %u head %u", pack->medium->name,
                        pack->track_number / heads, pack->track_number % heads);
}

static bool choose_track(Pack *pack, unsigned cylinder, unsigned head, Error *error) {
    unsigned heads = pack_geometry(pack)->heads;
    if (cylinder >= pack->extent.cylinders || head >= heads)
        return error_set(error, "%s: cylinder %u head %u is beyond the disk's %u cylinders of %u",
                         pack->medium->name, cylinder, head, pack->extent.cylinders, heads);
    unsigned number = (pack->extent.first_cylinder + cylinder) * heads + head;
    if (number != pack->track_number || pack->writes_seen != pack->medium->writes)
        pack->has_track = false;
    pack->track_number = number;
    pack->writes_seen = pack->medium->writes;
    return true;
}

static bool read_track(Pack *pack, Error *error) {
    pack->has_track =
        pack->medium->read(pack->medium, pack->track_number, &pack->track, error) &&
        (track_length(&pack->track) || error_set(error, "the track's count fields are damaged"));
    return pack->has_track || pack_blame_track(pack, error);
}

Track *pack_load_track(Pack *pack, unsigned cylinder, unsigned head, Error *error) {
    bool loaded =
        choose_track(pack, cylinder, head, error) && (pack->has_track || read_track(pack, error));
    return loaded ? &pack->track : NULL;
}

bool pack_store_track(Pack *pack, size_t start, size_t end, Error *error) {
    Medium *medium = pack->medium;
    if (pack->writable) {
        pack->needs_sync = medium->file >= 0;
        pack->writes_seen = ++medium->writes;
        pack->has_track =
            medium->write(medium, pack->track_number, &pack->track, start, end, error);
    } else {
        pack->has_track = error_set(error, "the disk is read-only");
    }
    return pack->has_track || pack_blame_track(pack, error);
}

bool pack_clear_track(Pack *pack, unsigned cylinder, unsigned head, Error *error) {
    if (!choose_track(pack, cylinder, head, error))
        return false;
    track_clear(&pack->track, pack->track_number);
    return pack_store_track(pack, 0, pack_geometry(pack)->track_size, error);
}
