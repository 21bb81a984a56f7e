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
    bool shared; // it is read-only, and somebody else may write it at any moment
    bool (*read)(void *context, unsigned block, uint8_t *data, Error *error);
    bool (*write)(void *context, unsigned block, const uint8_t *data, Error *error);
    bool (*sync)(void *context, Error *error);
    void *context;
} BlockDevice;

// The first two blocks are kept for IPL.
enum { FS_LABEL_BLOCK = 3, FS_MASTER_BLOCK = 4 };

// A block is the start of a record of this size, with no key.
enum { FS_PHYSICAL_SIZE = 829 };

unsigned blocks_heads(unsigned model);
unsigned blocks_per_cylinder(unsigned model);
// How many CMS can use on a disk: a multiple of 8, on FS_CYLINDER_LIMIT cylinders at most.
unsigned blocks_on_disk(unsigned model, unsigned cylinders);
// The cylinders that this many blocks take.
unsigned blocks_cylinders(unsigned model, unsigned blocks);

typedef struct BlockAddress {
    unsigned cylinder, head, record;
} BlockAddress;

BlockAddress blocks_address(unsigned model, unsigned block);
unsigned blocks_number(unsigned model, BlockAddress at);

// A record as it is formatted. On a 2314 one in fifteen starts on one track and ends on the next.
typedef struct BlockShape {
    uint8_t number;
    uint16_t length;
    bool overflows;
} BlockShape;

enum { BLOCK_SHAPE_LIMIT = 8 };

// Says which records follow record 0 on a track, and returns their number.
size_t blocks_track(unsigned model, unsigned head, BlockShape shapes[BLOCK_SHAPE_LIMIT]);

// Lists of block numbers are halfwords. Each returns the address after its list.
uint8_t *blocks_pack_numbers(uint8_t *at, const uint16_t *numbers, size_t count);
const uint8_t *blocks_unpack_numbers(const uint8_t *at, uint16_t *numbers, size_t count);
