// The CMS file behind an image. It holds the logical records, without descriptors. Only a file of
// mode 4 holds whole blocks, as in the original; and so does one whose blocks cannot be taken
// apart.
#pragma once

#include "cms/os/data/disk/label.h"

enum { MODE_OF_BLOCKS = 4, MODE_READ_ONCE = 3 };

typedef struct Origin {
    char disk;
    bool read_only, loaded;
    FileStatus status;        // its format is 0 if there is no file
    Records records;          // as OPEN found them, unless they are to be replaced
    uint64_t digest;          // of those
    uint32_t records_on_disk; // at OPEN, or when it was last stored
    bool kept;                // what it held is the start of the image
    bool padded;              // a V file has been made into fixed records
    bool missing;             // INOUT has found no file
    bool saved;               // a checkpoint has stored the image, as it was then
    uint32_t cut; // the number of a record that did not fit, so that nothing may be written
} Origin;

// The first finds the file for an empty image. The second makes its blocks, once `form` is known.
bool origin_find(DataSet *set);
bool origin_load(DataSet *set);

// Replaces the file in one step. False if it is as it was; that has been typed.
bool origin_store(DataSet *set);
// The same for a checkpoint, if the image has changed. If that fails, `cause` says why.
bool origin_save(DataSet *set);
// Sets the image's `room` from what its disk and its file have now.
void origin_measure_room(DataSet *set);
