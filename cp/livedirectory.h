// The directory that is in force: a copy in memory, which follows the file. Each look at it first
// asks the host whether the file has changed, so a change holds for the very next request. A file
// that is bad, or one that changes while the operator has locked the directory, leaves the old copy
// in force.
#pragma once

#include "cp/system.h"

typedef struct LiveDirectory LiveDirectory;

// `path` may be NULL, for a system that has no directory. The file is first read when it is needed.
LiveDirectory *livedirectory_create(System *system, const char *path);
void livedirectory_destroy(LiveDirectory *live);

// The copy stays as it is until it is released, and nobody else can look meanwhile. It is empty if
// there has never been a good file. The system's lock may be taken while this is held, but not the
// other way round.
const Directory *livedirectory_hold(LiveDirectory *live);
void livedirectory_release(LiveDirectory *live);

typedef struct DirectoryState {
    unsigned edition; // counts the copies that have been put in force
    time_t since;
    size_t users;
    bool locked;
    bool held_off; // the file has changed since the lock
    bool bad;
    Error error; // of a bad file; it may have further lines, for the card and a caret
} DirectoryState;

DirectoryState livedirectory_state(LiveDirectory *live);
void livedirectory_lock(LiveDirectory *live, bool locked);
