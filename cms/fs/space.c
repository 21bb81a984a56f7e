#include "cms/fs/space.h"

#include <string.h>

enum { STUCK = UINT8_MAX };

static bool exists(const Space *space, unsigned block) {
    return block >= 1 && block <= space->limit;
}

// Each says whether the count has left zero, or come to it.
static bool count_up(uint8_t *count) {
    return *count < STUCK && ++*count == 1;
}

static bool count_down(uint8_t *count) {
    return *count < STUCK && --*count == 0;
}

void space_init(Space *space, Arena *arena, unsigned limit, unsigned total) {
    *space = (Space){.limit = limit, .lowest_free = 1};
    space->holds = arena_new(arena, limit + 1);
    space->listings = arena_new(arena, limit + 1);
    space_set_total(space, total);
    space_unlist_all(space);
    space_settle(space);
}

void space_set_total(Space *space, unsigned total) {
    space->total = total;
    space->free = 0;
    for (unsigned block = 1; block <= total; block++)
        space->free += !space->holds[block];
}

unsigned space_take(Space *space) {
    if (!space->free)
        return 0;
    unsigned from = space->lowest_free;
    const uint8_t *found = memchr(space->holds + from, 0, space->total + 1 - from);
    unsigned block = (unsigned)(found - space->holds);
    space_hold(space, block);
    space->lowest_free = block + 1;
    return block;
}

void space_hold(Space *space, unsigned block) {
    if (exists(space, block) && count_up(&space->holds[block]))
        space->free -= block <= space->total;
}

void space_release(Space *space, unsigned block) {
    if (!exists(space, block) || !count_down(&space->holds[block]))
        return;
    space->free += block <= space->total;
    if (block < space->lowest_free)
        space->lowest_free = block;
}

bool space_is_private(const Space *space, unsigned block) {
    return exists(space, block) && space->holds[block] == 1;
}

void space_list(Space *space, unsigned block) {
    if (exists(space, block) && count_up(&space->listings[block]))
        map_flip(&space->listed, block);
}

void space_unlist(Space *space, unsigned block) {
    if (exists(space, block) && count_down(&space->listings[block]))
        map_flip(&space->listed, block);
}

void space_unlist_all(Space *space) {
    memset(space->listings, 0, space->limit + 1);
    space->listed = (BlockMap){0};
    for (unsigned block = 1; block <= FS_MASTER_BLOCK; block++)
        space_list(space, block);
}

void space_settle(Space *space) {
    for (unsigned byte = 0; byte < space->limit / 8; byte++) {
        if (space->listed.bytes[byte] == space->on_disk.bytes[byte])
            continue;
        for (unsigned block = 8 * byte + 1; block <= 8 * byte + 8; block++) {
            if (map_has(&space->listed, block))
                space_hold(space, block);
            if (map_has(&space->on_disk, block))
                space_release(space, block);
        }
    }
    space->on_disk = space->listed;
}
