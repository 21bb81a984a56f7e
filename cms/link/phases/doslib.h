// Reading a core image library. Errors start with its name.
#pragma once

#include "cms/library/deck.h"
#include "cms/link/phases/format.h"

typedef struct Doslib {
    Deck deck;
    DoslibHeader header;
} Doslib;

typedef enum PhaseFinding { PHASE_FOUND, PHASE_ABSENT, PHASE_UNREADABLE } PhaseFinding;

// Whether a disk has `name DOSLIB`.
bool doslib_exists(Cms *cms, Name name, Found *found);

// One that did not open may be closed too.
bool doslib_open(Cms *cms, const Found *found, Doslib *library, Error *error);
void doslib_close(Doslib *library);

// Reads only the entries that a binary search needs.
PhaseFinding doslib_find(Doslib *library, Name name, DoslibEntry *entry, Error *error);
// All header.count entries, in the order of their disk addresses, which is that of their linking.
DoslibEntry *doslib_directory(Doslib *library, Arena *arena, Error *error);

bool doslib_read(Doslib *library, const DoslibEntry *entry, Arena *arena, Phase *phase,
                 Error *error);
