// Where one version of a file lies: its chain links, in memory.
//
// The first link has the numbers of 40 further links and then of the first 60 data blocks; each
// further link is a block of 400 more. Zero stands for a block that was never written. A chain
// holds its data blocks and further links for as long as anyone uses it. The first link shares its
// block with others, so where it lies is the directory's business.
#pragma once

#include "cms/fs/space.h"

enum { FURTHER_LINKS = 40, FIRST_LINK_BLOCKS = 60, FURTHER_LINK_BLOCKS = 400 };

typedef struct Chain {
    unsigned users;
    unsigned data_blocks;
    bool damaged; // and has only those of its blocks that are on the disk
    uint16_t links[FURTHER_LINKS];
    uint16_t first[FIRST_LINK_BLOCKS];
    uint16_t *further[FURTHER_LINKS]; // the contents of each link that exists
} Chain;

// Each gives a chain with one user. chain_read gives one whatever its result, and finds what is
// wrong with a file short of reading its data.
Chain *chain_create(Volume *volume);
Chain *chain_copy(Volume *volume, const Chain *chain);
FsResult chain_read(Volume *volume, const FileStatus *status, uint16_t first_link, Chain **read);

Chain *chain_share(Chain *chain);
void chain_release(Volume *volume, Chain *chain);

// Steps through the further links and data blocks; *position starts at 0. Returns 0 at the end.
unsigned chain_next(const Chain *chain, unsigned *position);
void chain_apply(const Chain *chain, Space *space, SpaceAction *action);

// The data block at an index, which counts from 0; or 0.
unsigned chain_block(const Chain *chain, unsigned index);

// Gives an index a data block that nobody else holds, and so too the link that names it. The caller
// has seen to it that chain_blocks_needed, for a range of indexes, are free.
void chain_make_private(Volume *volume, Chain *chain, unsigned index);
unsigned chain_blocks_needed(const Volume *volume, const Chain *chain, unsigned first,
                             unsigned last);
// Lets go of all after `last`, which has been made private.
void chain_truncate(Volume *volume, Chain *chain, unsigned last);

// Writes the further links that are private.
FsResult chain_write(Volume *volume, const Chain *chain);
void chain_pack_first_link(const Chain *chain, uint8_t *quarter);
