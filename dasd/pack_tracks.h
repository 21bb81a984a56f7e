// A pack track by track, for the code in this folder. A handle holds one track at a time.
#pragma once

#include "dasd/track.h"

const Geometry *pack_geometry(const Pack *pack);

// Takes a track in hand, and has checked that its records lead to an end marker. The pointer is
// good until the next call on this handle.
Track *pack_load_track(Pack *pack, unsigned cylinder, unsigned head, Error *error);

// Writes the bytes from `start` up to `end` of the track in hand, and no others.
bool pack_store_track(Pack *pack, size_t start, size_t end, Error *error);

// Leaves a track with only its home address, even if it could not be read.
bool pack_clear_track(Pack *pack, unsigned cylinder, unsigned head, Error *error);

// Puts the image's name and the place of the track in hand before an error. Returns false.
bool pack_blame_track(const Pack *pack, Error *error);
