// Everything from `bottom` to `top` is in use, except for the holes. The record of it is kept here
// rather than in the areas themselves, where a program could damage it.
#include "cms/nucleus/freestorage.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"

#include <string.h>

// The original kept its loader table in the top two pages; programs expect them to be left alone.
enum { RESERVED_AT_TOP = 2 * PAGE_SIZE, DOUBLEWORD = 8 };

typedef struct Hole {
    uint32_t start, end;
} Hole;

struct FreeStorage {
    uint32_t program_end, bottom, top;
    Hole *holes; // highest first; none touches another, or the bottom
    size_t count;
};

static void set_bottom(Cms *cms, uint32_t bottom) {
    cms->free_storage->bottom = bottom;
    cms_put(cms, NUCON_FREE_BOTTOM, 4, bottom);
}

void freestorage_start(Cms *cms) {
    cms->free_storage = arena_new(cms->arena, sizeof *cms->free_storage);
    cms->free_storage->top = cms_storage_size(cms) - RESERVED_AT_TOP;
    freestorage_release_all(cms);
    freestorage_set_program_end(cms, USER_AREA);
}

void freestorage_release_all(Cms *cms) {
    cms->free_storage->count = 0;
    set_bottom(cms, cms->free_storage->top);
}

uint32_t freestorage_bottom(const Cms *cms) {
    return cms->free_storage->bottom;
}

void freestorage_set_program_end(Cms *cms, uint32_t address) {
    cms->free_storage->program_end = (uint32_t)max_size(address, USER_AREA);
    cms_put(cms, NUCON_USER_TOP, 4, cms->free_storage->program_end);
}

static void remove_hole(struct FreeStorage *pool, size_t index) {
    memmove(&pool->holes[index], &pool->holes[index + 1], (--pool->count - index) * sizeof(Hole));
}

uint32_t freestorage_get(Cms *cms, uint32_t doublewords) {
    struct FreeStorage *pool = cms->free_storage;
    if (!doublewords || doublewords > STORAGE_LIMIT / DOUBLEWORD)
        return 0;
    uint32_t size = doublewords * DOUBLEWORD;
    for (size_t i = 0; i < pool->count; i++) {
        Hole *hole = &pool->holes[i];
        if (hole->end - hole->start < size)
            continue;
        uint32_t address = hole->end -= size;
        if (hole->start == hole->end)
            remove_hole(pool, i);
        return address;
    }
    if (pool->program_end + size > pool->bottom)
        return 0;
    set_bottom(cms, pool->bottom - size);
    return pool->bottom;
}

bool freestorage_release(Cms *cms, uint32_t address, uint32_t doublewords) {
    struct FreeStorage *pool = cms->free_storage;
    if (!doublewords || address % DOUBLEWORD || address < pool->bottom || address > pool->top ||
        doublewords > (pool->top - address) / DOUBLEWORD)
        return false;
    Hole freed = {address, address + doublewords * DOUBLEWORD};
    size_t index = 0;
    while (index < pool->count && pool->holes[index].start >= freed.end)
        index++;
    if (index < pool->count && pool->holes[index].end > freed.start)
        return false;

    pool->holes = arena_grow(cms->arena, pool->holes, pool->count + 1, sizeof(Hole));
    if (index < pool->count && pool->holes[index].end == freed.start) {
        freed.start = pool->holes[index].start;
        remove_hole(pool, index);
    }
    if (index && pool->holes[index - 1].start == freed.end) {
        freed.end = pool->holes[--index].end;
        remove_hole(pool, index);
    }
    if (freed.start == pool->bottom) {
        set_bottom(cms, freed.end);
        return true;
    }
    memmove(&pool->holes[index + 1], &pool->holes[index], (pool->count++ - index) * sizeof(Hole));
    pool->holes[index] = freed;
    return true;
}
