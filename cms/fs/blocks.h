// What the file system stands on: numbered blocks of 800 bytes, and where they lie on a disk.
#pragma once

#include "base/bytes.h"
#include "base/error.h"

enum { FS_BLOCK_SIZE = 800, FS_CYLINDER_LIMIT = 203 };

// Blocks are numbered from 1.
typedef struct BlockDevice {
    unsigned model; // 2311 or 2314
    unsigned cylinders;
    bool read_only;
    bool (*read)(void *context, unsigned block, uint8_t *data, Error *error);
    bool (*write)(void *context, unsigned block, const uint8_t *data, Error *error);
    bool (*sync)(void *context, Error *error);
    void *context;
} BlockDevice;
