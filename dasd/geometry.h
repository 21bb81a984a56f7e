// What tells a 2311 from a 2314.
#pragma once

#include "base/bytes.h"

enum { TRACK_SIZE_LIMIT = 7680, PACK_CYLINDERS = 203 }; // a real pack, with its three spare ones

typedef struct Geometry {
    unsigned model;
    unsigned heads;
    unsigned track_size; // of a track's slot in an image
    uint8_t image_code;  // the model, in an image's header
    uint8_t ready_sense; // sense byte 3 of a drive that is on line
    // The capacity formula, in bytes of track.
    unsigned capacity;    // the longest record 0
    unsigned record_gaps; // what a record costs beyond its contents, unless it is the last
    unsigned key_gap;
    unsigned tolerance; // contents grow by this many 2048ths, unless they are the last
} Geometry;

// NULL if there is no such drive.
const Geometry *geometry_of_model(unsigned model);
const Geometry *geometry_of_image_code(uint8_t code);

// How much of the capacity a record takes.
size_t geometry_record_cost(const Geometry *geometry, size_t key_length, size_t data_length,
                            bool is_last);
