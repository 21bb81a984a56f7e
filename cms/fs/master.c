#include "cms/fs/master.h"

#include <string.h>

enum {
    MASTER_GENERATION = 362,
    MASTER_TOTAL = 364,
    MASTER_USED = 368,
    MASTER_LEFT = 372,
    MASTER_LAST_BYTE = 376,
    MASTER_CYLINDERS = 380,
    MASTER_MAP = 384,
    MASTER_DEVICE_TYPE = 599,
    MASTER_FREE_QUARTERS = 600,
};

// What ends the list of directory blocks. Before 1969 a map had one extension at most, and that
// came last in the list.
enum { END_OF_LIST = 0xFFFF, EXTENSION_BEFORE = 0xFFFE, EXTENSIONS_FOLLOW = 0xFFFD };

enum { TYPE_2311 = 0x01, TYPE_2314 = 0x08 };

unsigned map_next(const BlockMap *map, unsigned block) {
    while (block < 8 * MAP_SIZE) {
        if (!map->bytes[block / 8])
            block = block / 8 * 8 + 8;
        else if (map_has(map, ++block))
            return block;
    }
    return 0;
}

unsigned map_count(const BlockMap *map) {
    unsigned count = 0;
    for (size_t i = 0, last = map_last_byte(map); i <= last; i++)
        count += (unsigned)__builtin_popcount(map->bytes[i]);
    return count;
}

unsigned map_last_byte(const BlockMap *map) {
    unsigned last = MAP_SIZE - 1;
    while (last && !map->bytes[last])
        last--;
    return last;
}

size_t map_extension_count(unsigned total) {
    size_t beyond = max_size(min_size(total / 8, MAP_SIZE), MAP_START_SIZE) - MAP_START_SIZE;
    return (beyond + FS_BLOCK_SIZE - 1) / FS_BLOCK_SIZE;
}

void master_pack(uint8_t *block, const Master *master) {
    memset(block, 0, FS_BLOCK_SIZE);
    uint8_t *end = blocks_pack_numbers(block, master->directory, master->directory_count);
    put16(end, master->extension_count ? EXTENSIONS_FOLLOW : END_OF_LIST);
    blocks_pack_numbers(end + 2, master->extensions, master->extension_count);
    put16(block + MASTER_GENERATION, master->generation);
    put32(block + MASTER_TOTAL, master->total);
    put32(block + MASTER_USED, master->used);
    put32(block + MASTER_LEFT, master->left);
    put32(block + MASTER_LAST_BYTE, master->last_byte);
    put32(block + MASTER_CYLINDERS, master->cylinders);
    memcpy(block + MASTER_MAP, master->map.bytes, MAP_START_SIZE);
    block[MASTER_DEVICE_TYPE] = master->model == 2311 ? TYPE_2311 : TYPE_2314;
    blocks_pack_numbers(block + MASTER_FREE_QUARTERS, master->free_quarters, FREE_QUARTER_LIMIT);
}

static bool unpack_directory(const uint8_t *at, Master *master) {
    size_t count = 0;
    for (; count < DIRECTORY_BLOCK_LIMIT && get16(at) && get16(at) < EXTENSIONS_FOLLOW; at += 2)
        master->directory[count++] = get16(at);
    master->directory_count = count;
    if (get16(at) == EXTENSIONS_FOLLOW) {
        master->extension_count = map_extension_count(master->total);
        blocks_unpack_numbers(at + 2, master->extensions, master->extension_count);
    } else if (get16(at) == EXTENSION_BEFORE && count) {
        master->extensions[master->extension_count++] = master->directory[count - 1];
        master->directory_count--;
    }
    return master->directory_count && get16(at) >= EXTENSIONS_FOLLOW;
}

bool master_unpack(const uint8_t *block, Master *master) {
    uint8_t type = block[MASTER_DEVICE_TYPE];
    *master = (Master){
        .generation = get16(block + MASTER_GENERATION),
        .total = get32(block + MASTER_TOTAL),
        .used = get32(block + MASTER_USED),
        .left = get32(block + MASTER_LEFT),
        .last_byte = get32(block + MASTER_LAST_BYTE),
        .cylinders = get16(block + MASTER_CYLINDERS + 2),
        .model = type == TYPE_2311   ? 2311
                 : type == TYPE_2314 ? 2314
                                     : 0,
    };
    memcpy(master->map.bytes, block + MASTER_MAP, MAP_START_SIZE);
    blocks_unpack_numbers(block + MASTER_FREE_QUARTERS, master->free_quarters, FREE_QUARTER_LIMIT);
    return unpack_directory(block, master);
}
