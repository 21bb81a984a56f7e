// What OS/360 would keep about a data set and a CMS file cannot: its DCB's fields, where its blocks
// end, and that it exists though it is empty. A label is kept when a program has written a file,
// and counts for as long as the file's contents are the same, or until CMS is loaded again.
#pragma once

#include "cms/os/data/disk/image.h"

typedef struct Records {
    Record *items;
    size_t count;
} Records;

typedef struct Label {
    struct Label *next;
    Name name, type;
    char disk;
    uint64_t digest; // of the records
    BlockForm form;
    bool has_blocks; // the file's records are whole blocks
    size_t block_count;
    uint32_t longest_block;
    uint32_t *lengths;
} Label;

uint64_t label_digest(Records records);

// These hold until the next is kept. NULL if there is none.
const Label *label_find(Cms *cms, const Found *found, uint64_t digest);
const Label *label_of_empty(Cms *cms, const FileDefinition *definition);

// `heading` gives the file, the form and `has_blocks`.
void label_keep(Cms *cms, Label heading, const Image *image, Records records);

// For a checkpoint. Those that are read take the place of all others.
void label_keep_all(struct Snapshot *snapshot);
