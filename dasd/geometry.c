// The two drives' figures. After a standard record 0 they leave the familiar 3625 and 7294 bytes.
#include "dasd/geometry.h"

static const Geometry geometries[] = {
    {.model = 2311,
     .heads = 10,
     .track_size = 4096,
     .image_code = 0x11,
     .ready_sense = 0xC8,
     .capacity = 3694,
     .record_gaps = 61,
     .key_gap = 20,
     .tolerance = 100},
    {.model = 2314,
     .heads = 20,
     .track_size = TRACK_SIZE_LIMIT,
     .image_code = 0x14,
     .ready_sense = 0x40,
     .capacity = 7403,
     .record_gaps = 101,
     .key_gap = 45,
     .tolerance = 89},
};

const Geometry *geometry_of_model(unsigned model) {
    for (size_t i = 0; i < COUNT_OF(geometries); i++)
        if (geometries[i].model == model)
            return &geometries[i];
    return NULL;
}

const Geometry *geometry_of_image_code(uint8_t code) {
    for (size_t i = 0; i < COUNT_OF(geometries); i++)
        if (geometries[i].image_code == code)
            return &geometries[i];
    return NULL;
}

size_t geometry_record_cost(const Geometry *geometry, size_t key_length, size_t data_length,
                            bool is_last) {
    size_t contents = key_length + data_length;
    size_t cost = contents + (key_length ? geometry->key_gap : 0);
    return is_last ? cost : cost + geometry->record_gaps + contents * geometry->tolerance / 2048;
}
