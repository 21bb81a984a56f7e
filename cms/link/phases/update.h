// Changing a core image library, `name DOSLIB`, in three steps. It is as it was until the last.
//
// A library that is new, or is on a read-only disk, is written to the first disk that can be
// written. Errors start with the library's name; nothing is typed. Memory comes from cms->scratch.
#pragma once

#include "cms/link/phases/doslib.h"
#include "cms/nucleus/call.h"

typedef enum Shortage { NO_SHORTAGE, SHORT_OF_ENTRIES, SHORT_OF_SPACE } Shortage;

// The caller sets the first two, and leaves the rest zero.
typedef struct DoslibUpdate {
    Cms *cms;
    Name name;
    Name replaced;     // the first of the old phases that go, or 0
    size_t count;      // of the new library's phases
    Shortage shortage; // if that is why a step failed

    Doslib old;        // its disk is NULL if the library is new
    DoslibEntry *kept; // the old phases that stay, which come first in `phases`
    size_t kept_count;
    Phase *phases;
    size_t size; // of the header and their blocks
    Disk *disk;
    File *file;
} DoslibUpdate;

// The phases are those of one link, with distinct names. They replace any of the same names, and
// follow the library's others in the order given. This sets the disk address that each will get.
bool doslib_plan(DoslibUpdate *update, Phase *phases, size_t count, Error *error);
// Writes the new library beside the old.
bool doslib_write(DoslibUpdate *update, Error *error);
// Puts it in the old one's place.
bool doslib_commit(DoslibUpdate *update, Error *error);
// Comes last, after any of these or none.
void doslib_end(DoslibUpdate *update);

// All in one, takes out those of these phases that the library has. It is erased if none is left.
bool doslib_delete(Cms *cms, Name library, Words phases, Error *error);
