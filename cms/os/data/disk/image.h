// A data set on a disk, as the blocks that a 2314 would hold. OPEN makes it of a CMS file's
// records, and CLOSE makes a CMS file of it again if it has changed. Blocks are numbered from 0.
#pragma once

#include "cms/os/data/dataset.h"

// Every data set has one extent, which starts at head 0 of FIRST_CYLINDER.
enum { TRACK_SIZE = 7294, TRACKS_PER_CYLINDER = 20, FIRST_CYLINDER = 1, EXTENT_TRACKS = 3980 };

typedef struct ImageBlock {
    uint8_t *data; // the key first
    uint32_t length;
    uint32_t ttr;    // its relative track and its record, from 1, in three bytes
    uint32_t used;   // of its track, by the blocks up to this one
    uint32_t misfit; // the number of a CMS record that had to be cut for it, or 0
    BlockForm form;  // of the DCB that made it
} ImageBlock;

typedef struct Image {
    Arena *arena;
    ImageBlock *blocks;
    size_t count;
    size_t records, bytes; // that its CMS file will have
    size_t room;           // for those bytes on the disk
    bool changed, overflowed;
    bool keeps_blocks; // its CMS file has a record for each block
    uint32_t tracks;   // that have been formatted, if blocks do not simply fill one after another
    bool shared;       // by two that write
    unsigned users;
    struct Origin *origin;
} Image;

// An AccessMethod's `find` and `open` for a disk file, which give the data set its `image` and a
// sequential medium. The image starts empty if the use is OUTPUT or OUTIN without DISP MOD.
bool disk_find(DataSet *set);
bool disk_open(DataSet *set);
extern const Medium medium_disk;

// An empty one, with no users.
Image *image_create(Cms *cms);
void image_keep(struct Snapshot *snapshot, DataSet *set);

// Replaces a block, which keeps its address, or adds one if `index` is the count. IO_DONE,
// IO_FULL, or IO_FAILED if the file has records that the form cannot hold.
Outcome image_put(DataSet *set, size_t index, Record data);
// Adds a block that comes from the CMS file. False if the extent has no room.
bool image_load(Image *image, BlockForm form, Record block, uint32_t misfit);
void image_truncate(Image *image, size_t count);

// The first block at or after a TTR; the count if there is none.
size_t image_seek(const Image *image, uint32_t ttr);

// What a block, with its key, uses of its track; and whether it can follow those that use so much.
uint32_t image_cost(unsigned key_length, size_t length);
bool image_fits(uint32_t used, unsigned key_length, size_t length);
// How many blocks of one size a track holds; at least 1.
unsigned image_blocks_per_track(unsigned key_length, unsigned data_length);
// Between a TTR and MBBCCHHR.
uint64_t image_full_address(uint32_t ttr);
uint32_t image_relative_address(uint64_t full);
