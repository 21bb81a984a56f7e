// A CMS file system on a pack, reached from the host with no machine between.
#pragma once

#include "cli/convert.h"
#include "cms/fs/volume.h"
#include "dasd/pack.h"

// The volume lives in `arena`; the pack stays the caller's.
Volume *minidisk_mount(Arena *arena, Pack *pack, Error *error);

// A formatted, empty CMS disk: in memory, or as a new image that appears whole or not at all.
Pack *minidisk_create_in_memory(unsigned cylinders, const char *label);
bool minidisk_create_image(const char *path, unsigned model, unsigned cylinders, const char *label,
                           Error *error);

// Stores all the files in one step, with this mode digit, or else none of them.
bool minidisk_put(Pack *pack, const Datasets *datasets, uint8_t mode, Error *error);
// Fills in a dataset whose name and type are set.
bool minidisk_get(Volume *volume, Dataset *dataset, Error *error);
