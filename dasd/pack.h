// A disk pack, or the run of its cylinders that makes a minidisk: a Hercules CKD or CCKD image, or
// a pack in memory. Cylinder numbers count from the start of the run, whatever the image's home
// addresses and count fields say.
#pragma once

#include "base/bytes.h"
#include "base/error.h"

typedef struct Pack Pack;

// One record of a newly made track. It has no key, and its data is zero.
typedef struct RecordShape {
    unsigned number, length;
    bool overflows; // continues in the first record of the next track
} RecordShape;

enum { TRACK_SHAPE_LIMIT = 16 };

// Says which records follow record 0 on a new track, and returns their number.
typedef size_t TrackShaper(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]);

typedef struct PackExtent {
    unsigned first_cylinder;
    unsigned cylinders; // 0 for all the rest
} PackExtent;

// Opening for writing locks the extent against every other writer, in this process too, and fails
// with a sentence that says so. Readers take no lock. A compressed image cannot be written.
Pack *pack_open(const char *path, PackExtent extent, bool writable, Error *error);

// Writes a new CKD image of a 2311 or 2314, which appears whole or not at all. An existing file is
// never replaced. With no `shaper` the tracks are empty.
bool pack_create_image(const char *path, unsigned model, unsigned cylinders, TrackShaper *shaper,
                       Error *error);

// The same with the tracks of a pack that starts at cylinder 0, which may be a compressed one.
bool pack_copy_image(Pack *pack, const char *path, Error *error);

// A writable pack in memory, whose tracks take room only once they are written.
Pack *pack_create_in_memory(unsigned model, unsigned cylinders, TrackShaper *shaper);

// Another handle on a pack, which must outlive it, with no more right to write than that one has.
// Handles may be used by different threads while none of them writes.
Pack *pack_share(Pack *pack, bool writable);

// A writable pack that starts with the tracks of another, and keeps in memory those that are
// written. It takes over that handle, and is for one thread.
Pack *pack_create_overlay(Pack *under);

void pack_close(Pack *pack); // syncs first

unsigned pack_model(const Pack *pack);
unsigned pack_cylinders(const Pack *pack);
bool pack_is_writable(const Pack *pack);

// Makes this handle's writes safe, and lets it see what other processes have written. Once it has
// failed it always fails, since the host does not say which writes were lost.
bool pack_sync(Pack *pack, Error *error);

typedef struct RecordAddress {
    unsigned cylinder, head, record;
} RecordAddress;

// The data of one record, followed over overflow tracks, without a channel program. A read gives
// the first `length` bytes; a write pads with zeros.
bool pack_read_record(Pack *pack, RecordAddress address, uint8_t *data, size_t length,
                      Error *error);
bool pack_write_record(Pack *pack, RecordAddress address, const uint8_t *data, size_t length,
                       Error *error);
