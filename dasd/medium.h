// Where a pack's tracks are kept: an image file, plain or compressed, or memory. Tracks are
// numbered from the start of the medium. Reading changes nothing, so threads may read at once.
#pragma once

#include "dasd/track.h"

typedef struct Medium Medium;

struct Medium {
    const Geometry *geometry;
    unsigned cylinders;
    char *name; // for messages
    int file;   // or -1
    bool (*read)(const Medium *medium, unsigned number, Track *track, Error *error);
    // Stores the bytes from `start` up to `end` of a track. NULL if the medium cannot be written.
    bool (*write)(Medium *medium, unsigned number, const Track *track, size_t start, size_t end,
                  Error *error);
    uint64_t writes; // so that a handle can tell that its cached track may be stale

    // A compressed image.
    bool big_endian;
    uint8_t null_format;

    // Memory. A track that has never been written is NULL, and is as `under` has it, or else
    // as the shaper says.
    uint8_t **tracks;
    Pack *under;
    TrackShaper *shaper;
};

enum { IMAGE_HEADER_SIZE = 512, IMAGE_CYLINDER_LIMIT = 32767 };

// These fill in a zeroed Medium, which needs medium_release even if they fail.
bool image_open(Medium *medium, const char *path, bool writable, Error *error);
void medium_in_memory(Medium *medium, const Geometry *geometry, unsigned cylinders,
                      TrackShaper *shaper);
void medium_release(Medium *medium);

// Keeps every other writer off these cylinders of an image until the medium is released.
bool image_lock(const Medium *medium, PackExtent extent, Error *error);

// The rest of image_open, once the header has said that the image is compressed.
bool compressed_open(Medium *medium, Error *error);
