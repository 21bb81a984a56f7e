// The record of what is taken is kept here rather than in the areas themselves, where a program
// could damage it.
#include "cms/nucleus/freestorage.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"

#include <string.h>

// The original kept its loader table in the top two pages; programs expect them to be left alone.
enum { RESERVED_AT_TOP = 2 * PAGE_SIZE, DOUBLEWORD = 8 };

typedef struct FreeStorage {
    uint32_t program_end, top;
    Extent *extents; // highest first; none touches another of the same owner
    size_t count;
    // For each page, a length that no gap exceeds which ends there, but for the last. It spares the
    // search most of the gaps, of which there may be a million.
    uint32_t *widest;
} Pool;

// The gap of an index lies above that extent; the last one, above the programs.
static uint32_t gap_end(const Pool *pool, size_t index) {
    return index ? pool->extents[index - 1].start : pool->top;
}

static uint32_t gap_size(const Pool *pool, size_t index) {
    uint32_t start = index < pool->count ? pool->extents[index].end : pool->program_end;
    return gap_end(pool, index) > start ? gap_end(pool, index) - start : 0;
}

uint32_t freestorage_bottom(const Cms *cms) {
    return gap_end(cms->free_storage, cms->free_storage->count);
}

static void publish(Cms *cms) {
    cms_put(cms, NUCON_FREE_BOTTOM, 4, freestorage_bottom(cms));
}

static void make_pool(Cms *cms) {
    cms->free_storage = arena_new(cms->arena, sizeof *cms->free_storage);
    cms->free_storage->top = cms_storage_size(cms) - RESERVED_AT_TOP;
    cms->free_storage->widest =
        arena_new(cms->arena, cms_storage_size(cms) / PAGE_SIZE * sizeof(uint32_t));
}

void freestorage_start(Cms *cms) {
    make_pool(cms);
    freestorage_set_program_end(cms, USER_AREA);
    publish(cms);
}

void freestorage_set_program_end(Cms *cms, uint32_t address) {
    cms->free_storage->program_end = (uint32_t)max_size(address, USER_AREA);
    cms_put(cms, NUCON_USER_TOP, 4, cms->free_storage->program_end);
}

uint32_t freestorage_program_end(const Cms *cms) {
    return cms->free_storage->program_end;
}

static void insert(Cms *cms, size_t index, Extent extent) {
    Pool *pool = cms->free_storage;
    pool->extents = arena_grow(cms->arena, pool->extents, pool->count + 1, sizeof extent);
    memmove(&pool->extents[index + 1], &pool->extents[index],
            (pool->count++ - index) * sizeof extent);
    pool->extents[index] = extent;
}

static void remove_extent(Pool *pool, size_t index) {
    memmove(&pool->extents[index], &pool->extents[index + 1],
            (--pool->count - index) * sizeof(Extent));
}

static void join_with_next(Pool *pool, size_t index) {
    Extent *upper = &pool->extents[index];
    if (index + 1 < pool->count && upper[1].end == upper->start && upper[1].owner == upper->owner) {
        upper->start = upper[1].start;
        remove_extent(pool, index + 1);
    }
}

// The first extent that starts at or below the address, or the count.
static size_t index_below(const Pool *pool, uint32_t address) {
    size_t low = 0;
    for (size_t high = pool->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (pool->extents[middle].start > address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The count, if no extent holds the address.
static size_t index_of(const Pool *pool, uint32_t address) {
    size_t index = index_below(pool, address);
    return index < pool->count && address < pool->extents[index].end ? index : pool->count;
}

// For a gap that is new or has grown.
static void note_gap(Pool *pool, size_t index) {
    if (index >= pool->count)
        return;
    uint32_t *widest = &pool->widest[gap_end(pool, index) / PAGE_SIZE];
    *widest = (uint32_t)max_size(*widest, gap_size(pool, index));
}

// The highest gap between extents that is long enough, or else the last one.
static size_t find_gap(Pool *pool, uint32_t length) {
    uint32_t top_page = pool->top / PAGE_SIZE;
    for (uint32_t page = top_page; page >= gap_end(pool, pool->count) / PAGE_SIZE; page--) {
        if (pool->widest[page] < length)
            continue;
        size_t widest = 0,
               i = page == top_page ? 0 : index_below(pool, (page + 1) * PAGE_SIZE - 1) + 1;
        for (; i < pool->count && gap_end(pool, i) / PAGE_SIZE == page; i++) {
            if (gap_size(pool, i) >= length)
                return i;
            widest = max_size(widest, gap_size(pool, i));
        }
        pool->widest[page] = (uint32_t)widest;
    }
    return pool->count;
}

uint32_t freestorage_take(Cms *cms, Owner owner, uint32_t length) {
    Pool *pool = cms->free_storage;
    if (!length || length > STORAGE_LIMIT)
        return 0;
    length = align_up(length, DOUBLEWORD);
    size_t index = find_gap(pool, length);
    if (gap_size(pool, index) < length)
        return 0;
    Extent taken = {gap_end(pool, index) - length, gap_end(pool, index), owner};
    insert(cms, index, taken);
    note_gap(pool, index + 1);
    join_with_next(pool, index);
    if (index)
        join_with_next(pool, index - 1);
    publish(cms);
    return taken.start;
}

bool freestorage_is_taken(const Cms *cms, uint32_t address) {
    return index_of(cms->free_storage, address) < cms->free_storage->count;
}

bool freestorage_give_back(Cms *cms, Owner owner, uint32_t address, uint32_t length) {
    Pool *pool = cms->free_storage;
    size_t index = index_of(pool, address);
    if (!length || address % DOUBLEWORD || index == pool->count)
        return false;
    Extent whole = pool->extents[index];
    if (whole.owner != owner || length > whole.end - address)
        return false;
    uint32_t end = address + align_up(length, DOUBLEWORD);
    if (address > whole.start)
        insert(cms, index + 1, (Extent){whole.start, address, owner});
    if (end < whole.end)
        pool->extents[index].start = end;
    else
        remove_extent(pool, index);
    note_gap(pool, index);
    note_gap(pool, index + 1);
    publish(cms);
    return true;
}

void freestorage_give_back_all(Cms *cms, Owner first, Owner last) {
    Pool *pool = cms->free_storage;
    size_t kept = 0;
    for (size_t i = 0; i < pool->count; i++)
        if (pool->extents[i].owner < first || pool->extents[i].owner > last)
            pool->extents[kept++] = pool->extents[i];
    pool->count = kept;
    for (size_t i = 0; i < kept; i++)
        note_gap(pool, i);
    publish(cms);
}

uint32_t freestorage_largest(const Cms *cms) {
    size_t largest = 0;
    for (size_t i = 0; i <= cms->free_storage->count; i++)
        largest = max_size(largest, gap_size(cms->free_storage, i));
    return (uint32_t)largest / DOUBLEWORD * DOUBLEWORD;
}

bool freestorage_extent(const Cms *cms, size_t index, Extent *extent) {
    if (index < cms->free_storage->count)
        *extent = cms->free_storage->extents[index];
    return index < cms->free_storage->count;
}

static uint32_t bytes_in(uint32_t doublewords) {
    return doublewords > STORAGE_LIMIT / DOUBLEWORD ? 0 : doublewords * DOUBLEWORD;
}

uint32_t freestorage_get(Cms *cms, uint32_t doublewords) {
    return freestorage_take(cms, OWNER_FREE, bytes_in(doublewords));
}

bool freestorage_release(Cms *cms, uint32_t address, uint32_t doublewords) {
    return freestorage_give_back(cms, OWNER_FREE, address, bytes_in(doublewords));
}

static void keep_extent(Snapshot *snapshot, Pool *pool, size_t index) {
    Extent *extent = &pool->extents[index];
    KEEP_UP_TO(snapshot, extent->end, gap_end(pool, index));
    KEEP_ADDRESS(snapshot, extent->start);
    KEEP(snapshot, extent->owner);
    snapshot_check(snapshot, extent->start >= USER_AREA && extent->start < extent->end &&
                                 (extent->start | extent->end) % DOUBLEWORD == 0);
    note_gap(pool, index);
}

// In a larger machine, what is new is one more gap.
void freestorage_keep(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "FREE STORAGE";
    if (!cms->free_storage)
        make_pool(cms);
    Pool *pool = cms->free_storage;
    if (!snapshot_saves(snapshot))
        arena_free(cms->arena, pool->extents);
    snapshot_check(snapshot,
                   KEEP_UP_TO(snapshot, pool->program_end, cms_storage_size(cms)) >= USER_AREA);
    KEEP_ARRAY(snapshot, cms->arena, pool->extents, pool->count, STORAGE_LIMIT / DOUBLEWORD);
    for (size_t i = 0; i < pool->count; i++)
        keep_extent(snapshot, pool, i);
}
