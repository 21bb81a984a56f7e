// A virtual disk as a block device, by DIAGNOSE; and the formatting of its tracks, by START I/O.
#pragma once

#include "cms/fs/blocks.h"
#include "cms/nucleus/cms.h"

// False if there is no disk at that address. The device's context lives in `arena`.
bool diskio_open(Cms *cms, Arena *arena, uint16_t address, BlockDevice *device);

typedef enum Preparation {
    PREPARE_RECORDS, // every block must have its record
    PREPARE_ZEROS,   // and hold nothing
} Preparation;

// Formats those cylinders, from `first` to the end of the device, that need it. May not return.
bool diskio_prepare(const BlockDevice *device, unsigned first, Preparation preparation,
                    Error *error);
