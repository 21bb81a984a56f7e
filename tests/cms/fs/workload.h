// Random work on a volume, beside a model of what its files should hold.
#pragma once

#include "tests/cms/fs/memorydisk.h"

enum { MODEL_FILES = 26, MODEL_RECORDS = 48 };

typedef struct ModelFile {
    char format;
    uint8_t mode;
    uint32_t count;        // 0 if there is no such file
    uint32_t fixed_length; // of an F file
    struct {
        uint32_t length, seed;
    } records[MODEL_RECORDS];
} ModelFile;

typedef struct Model {
    ModelFile files[MODEL_FILES];
} Model;

// A file that stays open while other work goes on.
typedef struct Lingering {
    File *file;
    unsigned number;
    ModelFile contents;
} Lingering;

typedef struct Workload {
    MemoryDisk *disk;
    uint64_t seed;
    uint32_t longest; // record
    Model model;
    Lingering reader, writer;
    unsigned refusals; // for want of room
} Workload;

// Does one thing, which reaches the disk in one commit at most.
void workload_step(Workload *work);

void model_assert(const Model *model, Volume *volume);
// Equal for equal files. Those that the model has no name for are left out.
uint64_t volume_digest(Volume *volume);
