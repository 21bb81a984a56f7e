// The master file directory (MFD) in block 4, from which all else is reached: the blocks of the
// directory, the counts, the bit map of blocks in use (QMSK) and the free quarter blocks (QQMSK).
#pragma once

#include "cms/fs/fst.h"

enum {
    DIRECTORY_BLOCK_LIMIT = FS_FILE_LIMIT / FSTS_PER_BLOCK,
    FREE_QUARTER_LIMIT = 100,
    // The map starts in the master block. Its extensions exist only while they have a bit on.
    MAP_START_SIZE = 215,
    MAP_EXTENSION_LIMIT = 5,
    MAP_SIZE = MAP_START_SIZE + MAP_EXTENSION_LIMIT * FS_BLOCK_SIZE,
};

// The top bit of the first byte is block 1.
typedef struct BlockMap {
    uint8_t bytes[MAP_SIZE];
} BlockMap;

static inline bool map_has(const BlockMap *map, unsigned block) {
    return map->bytes[(block - 1) / 8] & 0x80 >> (block - 1) % 8;
}

static inline void map_flip(BlockMap *map, unsigned block) {
    map->bytes[(block - 1) / 8] ^= (uint8_t)(0x80 >> (block - 1) % 8);
}

static inline size_t map_extension_offset(size_t extension) {
    return MAP_START_SIZE + extension * FS_BLOCK_SIZE;
}

// The first block in the map after `block`, or 0.
unsigned map_next(const BlockMap *map, unsigned block);
unsigned map_count(const BlockMap *map);
// The offset of the last byte that is not zero.
unsigned map_last_byte(const BlockMap *map);
// How many extensions the map of a disk of `total` blocks has, when it has any.
size_t map_extension_count(unsigned total);

typedef struct Master {
    uint16_t directory[DIRECTORY_BLOCK_LIMIT], extensions[MAP_EXTENSION_LIMIT];
    size_t directory_count, extension_count;
    // Our own, in a halfword that CMS leaves alone: it counts commits, so that no two look alike.
    uint16_t generation;
    uint32_t total, used, left, last_byte, cylinders;
    unsigned model; // 0 if the device type is not known
    BlockMap map;
    uint16_t free_quarters[FREE_QUARTER_LIMIT]; // first link pointers, or zero
} Master;

// Each leaves out the map's extensions.
void master_pack(uint8_t *block, const Master *master);
// False if the list of directory blocks has no proper end; it then has those that look right.
bool master_unpack(const uint8_t *block, Master *master);
