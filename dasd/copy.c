// A copy of a pack in memory, for a machine whose writes must not last.
#include "dasd/pack_tracks.h"

#include <string.h>

Pack *pack_copy_to_memory(Pack *pack) {
    const Geometry *geometry = pack_geometry(pack);
    Pack *copy = pack_create_in_memory(geometry->model, pack_cylinders(pack), NULL);
    for (unsigned cylinder = 0; cylinder < pack_cylinders(pack); cylinder++) {
        for (unsigned head = 0; head < geometry->heads; head++) {
            Error ignored;
            const Track *track = pack_load_track(pack, cylinder, head, &ignored);
            if (!track)
                continue;
            memcpy(pack_load_track(copy, cylinder, head, &ignored)->bytes, track->bytes,
                   geometry->track_size);
            pack_store_track(copy, 0, geometry->track_size, &ignored);
        }
    }
    return copy;
}
