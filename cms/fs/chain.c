#include "cms/fs/chain.h"

#include "cms/fs/state.h"

#include <string.h>

enum { LINK_MEMORY = FURTHER_LINK_BLOCKS * sizeof(uint16_t) };

// The further link that names the data block at an index, and the first index that a link names.
static unsigned link_of(unsigned index) {
    return (index - FIRST_LINK_BLOCKS) / FURTHER_LINK_BLOCKS;
}

static unsigned start_of(unsigned link) {
    return FIRST_LINK_BLOCKS + link * FURTHER_LINK_BLOCKS;
}

static uint16_t *slot_of(Chain *chain, unsigned index) {
    if (index < FIRST_LINK_BLOCKS)
        return &chain->first[index];
    return &chain->further[link_of(index)][index - start_of(link_of(index))];
}

unsigned chain_block(const Chain *chain, unsigned index) {
    if (index < FIRST_LINK_BLOCKS)
        return chain->first[index];
    unsigned link = link_of(index);
    return link < FURTHER_LINKS && chain->further[link]
               ? chain->further[link][index - start_of(link)]
               : 0;
}

unsigned chain_next(const Chain *chain, unsigned *position) {
    while (*position < FURTHER_LINKS) {
        unsigned block = chain->links[(*position)++];
        if (block)
            return block;
    }
    while (*position < FURTHER_LINKS + FS_BLOCK_LIMIT) {
        unsigned index = *position - FURTHER_LINKS;
        bool absent = index >= FIRST_LINK_BLOCKS && !chain->further[link_of(index)];
        *position += absent ? FURTHER_LINK_BLOCKS : 1;
        unsigned block = chain_block(chain, index);
        if (block)
            return block;
    }
    return 0;
}

void chain_apply(const Chain *chain, Space *space, SpaceAction *action) {
    for (unsigned position = 0, block; (block = chain_next(chain, &position));)
        action(space, block);
}

Chain *chain_create(Volume *volume) {
    Chain *chain = arena_new(volume->arena, sizeof *chain);
    chain->users = 1;
    return chain;
}

Chain *chain_copy(Volume *volume, const Chain *chain) {
    Chain *copy = chain_create(volume);
    *copy = *chain;
    copy->users = 1;
    for (unsigned link = 0; link < FURTHER_LINKS; link++)
        if (chain->further[link])
            copy->further[link] =
                memcpy(arena_new(volume->arena, LINK_MEMORY), chain->further[link], LINK_MEMORY);
    chain_apply(copy, &volume->space, space_hold);
    return copy;
}

Chain *chain_share(Chain *chain) {
    if (chain)
        chain->users++;
    return chain;
}

void chain_release(Volume *volume, Chain *chain) {
    if (!chain || --chain->users)
        return;
    chain_apply(chain, &volume->space, space_release);
    for (unsigned link = 0; link < FURTHER_LINKS; link++)
        arena_free(volume->arena, chain->further[link]);
    arena_free(volume->arena, chain);
}

static void make_private(Space *space, uint16_t *slot) {
    if (space_is_private(space, *slot))
        return;
    space_release(space, *slot);
    *slot = (uint16_t)space_take(space);
}

void chain_make_private(Volume *volume, Chain *chain, unsigned index) {
    if (index >= FIRST_LINK_BLOCKS) {
        unsigned link = link_of(index);
        if (!chain->further[link])
            chain->further[link] = arena_new(volume->arena, LINK_MEMORY);
        make_private(&volume->space, &chain->links[link]);
    }
    uint16_t *slot = slot_of(chain, index);
    chain->data_blocks += !*slot;
    make_private(&volume->space, slot);
}

unsigned chain_blocks_needed(const Volume *volume, const Chain *chain, unsigned first,
                             unsigned last) {
    unsigned needed = 0;
    for (unsigned index = first; index <= last; index++) {
        needed += !space_is_private(&volume->space, chain_block(chain, index));
        if (index >= FIRST_LINK_BLOCKS && (index == first || index == start_of(link_of(index))))
            needed += !space_is_private(&volume->space, chain->links[link_of(index)]);
    }
    return needed;
}

void chain_truncate(Volume *volume, Chain *chain, unsigned last) {
    for (unsigned position = FURTHER_LINKS + last + 1, block;
         (block = chain_next(chain, &position));) {
        space_release(&volume->space, block);
        *slot_of(chain, position - 1 - FURTHER_LINKS) = 0;
        chain->data_blocks--;
    }
    for (unsigned link = 0; link < FURTHER_LINKS; link++) {
        if (!chain->links[link] || start_of(link) <= last)
            continue;
        space_release(&volume->space, chain->links[link]);
        arena_free(volume->arena, chain->further[link]);
        chain->links[link] = 0;
        chain->further[link] = NULL;
    }
}

FsResult chain_write(Volume *volume, const Chain *chain) {
    FsResult result = FS_OK;
    for (unsigned link = 0; link < FURTHER_LINKS && !result; link++) {
        if (!space_is_private(&volume->space, chain->links[link]))
            continue;
        uint8_t block[FS_BLOCK_SIZE];
        blocks_pack_numbers(block, chain->further[link], FURTHER_LINK_BLOCKS);
        result = volume_write_block(volume, chain->links[link], block);
    }
    return result;
}

void chain_pack_first_link(const Chain *chain, uint8_t *quarter) {
    quarter = blocks_pack_numbers(quarter, chain->links, FURTHER_LINKS);
    blocks_pack_numbers(quarter, chain->first, FIRST_LINK_BLOCKS);
}

// Reading. After the first fault it goes on, so that the chain holds all the blocks that it can.

static FsResult keep_sound_numbers(Volume *volume, uint16_t *numbers, size_t count) {
    FsResult result = FS_OK;
    for (size_t i = 0; i < count; i++) {
        if (!numbers[i] || volume_has_block(volume, numbers[i]))
            continue;
        result = volume_fail(volume, FS_DAMAGED, "a chain link names block %u, outside %u to %u",
                             numbers[i], FS_MASTER_BLOCK + 1, volume->block_count);
        numbers[i] = 0;
    }
    return result;
}

static FsResult read_further_links(Volume *volume, Chain *chain) {
    FsResult result = FS_OK;
    for (unsigned link = 0; link < FURTHER_LINKS; link++) {
        if (!chain->links[link])
            continue;
        uint8_t block[FS_BLOCK_SIZE];
        if (volume_read_block(volume, chain->links[link], block))
            return FS_DEVICE_ERROR;
        chain->further[link] = arena_new(volume->arena, LINK_MEMORY);
        blocks_unpack_numbers(block, chain->further[link], FURTHER_LINK_BLOCKS);
        if (keep_sound_numbers(volume, chain->further[link], FURTHER_LINK_BLOCKS))
            result = FS_DAMAGED;
    }
    return result;
}

static FsResult read_links(Volume *volume, Chain *chain, LinkPlace place) {
    if (!volume_has_block(volume, place.block))
        return volume_fail(volume, FS_DAMAGED,
                           "its first chain link is in block %u, outside %u to %u", place.block,
                           FS_MASTER_BLOCK + 1, volume->block_count);
    uint8_t block[FS_BLOCK_SIZE];
    if (volume_read_block(volume, place.block, block))
        return FS_DEVICE_ERROR;
    const uint8_t *link = block + place.quarter * QUARTER_SIZE;
    link = blocks_unpack_numbers(link, chain->links, FURTHER_LINKS);
    blocks_unpack_numbers(link, chain->first, FIRST_LINK_BLOCKS);
    FsResult links = keep_sound_numbers(volume, chain->links, FURTHER_LINKS);
    FsResult first = keep_sound_numbers(volume, chain->first, FIRST_LINK_BLOCKS);
    FsResult further = read_further_links(volume, chain);
    return further ? further : first ? first : links;
}

static FsResult check_status(Volume *volume, const FileStatus *status, const Chain *chain) {
    if (status->format != 'F' && status->format != 'V')
        return volume_fail(volume, FS_DAMAGED, "its format is neither F nor V");
    if (status->blocks != chain->data_blocks)
        return volume_fail(volume, FS_DAMAGED, "its chain links name %u data blocks, not %u",
                           chain->data_blocks, status->blocks);
    if (!status->records || !status->blocks)
        return volume_fail(volume, FS_DAMAGED, "it has no records");
    uint64_t size = (uint64_t)status->records * status->record_length;
    if (status->format == 'F' && (!size || size > FS_SIZE_LIMIT ||
                                  !chain_block(chain, (unsigned)(size - 1) / FS_BLOCK_SIZE)))
        return volume_fail(volume, FS_DAMAGED, "its blocks do not hold %u records of %u bytes",
                           status->records, status->record_length);
    return FS_OK;
}

FsResult chain_read(Volume *volume, const FileStatus *status, uint16_t first_link, Chain **read) {
    Chain *chain = *read = chain_create(volume);
    FsResult result = read_links(volume, chain, fst_link_place(first_link));
    for (unsigned position = FURTHER_LINKS; chain_next(chain, &position);)
        chain->data_blocks++;
    chain_apply(chain, &volume->space, space_hold);
    if (!result)
        result = check_status(volume, status, chain);
    if (result == FS_DAMAGED)
        error_prefix(&volume->error, "the file is damaged");
    chain->damaged = result != FS_OK;
    return result;
}
