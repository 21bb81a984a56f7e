// The medium in memory, and the end of any medium.
#include "dasd/medium.h"

#include "base/memory.h"
#include "dasd/pack_tracks.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static size_t track_count(const Medium *medium) {
    return (size_t)medium->cylinders * medium->geometry->heads;
}

static bool read_memory(const Medium *medium, unsigned number, Track *track, Error *error) {
    const uint8_t *bytes = medium->tracks[number];
    if (!bytes && medium->under) {
        unsigned heads = medium->geometry->heads;
        const Track *below = pack_load_track(medium->under, number / heads, number % heads, error);
        if (!below)
            return false;
        bytes = below->bytes;
    }
    if (bytes)
        memcpy(track->bytes, bytes, medium->geometry->track_size);
    else
        track_format(track, number, medium->shaper);
    return true;
}

static bool write_memory(Medium *medium, unsigned number, const Track *track, size_t start,
                         size_t end, Error *error) {
    (void)error;
    if (!medium->tracks[number]) {
        start = 0;
        end = medium->geometry->track_size;
        medium->tracks[number] = memory_resize(NULL, end);
    }
    memcpy(medium->tracks[number] + start, track->bytes + start, end - start);
    return true;
}

void medium_in_memory(Medium *medium, const Geometry *geometry, unsigned cylinders,
                      TrackShaper *shaper) {
    *medium = (Medium){.geometry = geometry,
                       .cylinders = cylinders,
                       .name = memory_format("the disk in memory"),
                       .file = -1,
                       .read = read_memory,
                       .write = write_memory,
                       .shaper = shaper};
    medium->tracks = memory_new(track_count(medium) * sizeof(uint8_t *));
}

void medium_release(Medium *medium) {
    if (medium->file >= 0)
        close(medium->file);
    for (size_t i = 0; medium->tracks && i < track_count(medium); i++)
        free(medium->tracks[i]);
    free(medium->tracks);
    free(medium->name);
    pack_close(medium->under);
}
