// Which blocks of a writable disk are free. Two counts are kept for each:
//
//   listings   the ways in which the directory, as it is in memory, reaches the block.
//              They make the bit map of the next commit.
//   holds      those who need its contents: chains in memory, a commit in progress, and the
//              directory as it is on the disk. Only a block with no holds is given out.
//
// On a damaged disk any number of files may claim one block. A count that reaches its limit stays
// there. Blocks that are not on the device are ignored.
#pragma once

#include "cms/fs/master.h"

typedef struct Space {
    unsigned limit; // the device's blocks
    unsigned total; // those that may be given out
    unsigned free, lowest_free;
    uint8_t *holds, *listings; // by block number
    BlockMap listed, on_disk;
} Space;

typedef void SpaceAction(Space *space, unsigned block);

void space_init(Space *space, Arena *arena, unsigned limit, unsigned total);
void space_set_total(Space *space, unsigned total);

// Holds and returns the lowest free block, or 0 if there is none.
unsigned space_take(Space *space);
SpaceAction space_hold, space_release;
// Whether the caller's hold is the only one, so that it may write on the block.
bool space_is_private(const Space *space, unsigned block);

SpaceAction space_list, space_unlist;
// Leaves only the first four blocks listed.
void space_unlist_all(Space *space);

// The directory on the disk now reaches the listed blocks, and no others.
void space_settle(Space *space);
