// Finding the modules to link (BRING). A library is a TXTLIB, of decks, modules or both; or TEXT,
// which is all the loose decks and modules; or PMD, which is the loose modules alone.
#pragma once

#include "cms/library/modulefile.h"
#include "cms/link/finder.h"

// In columns 73-76 of the decks that the option DECK punches.
#define DECK_LABEL "$LNK"

typedef struct Bringer {
    Cms *cms;
    Finder *finder;
    Name output; // what an earlier edit stored under this name is taken only if it is asked for
    ModuleIndex modules;
    NameTable read; // to `files`
    InputDeck **files;
    size_t file_count;
} Bringer;

// A module's records are found as a deck's are. `deck` is NULL if there is none; `error` is then
// empty, unless something could not be read.
typedef struct Input {
    const InputDeck *deck;
    Error error;
} Input;

// For tables of decks.
static inline Name bring_key(const InputDeck *deck) {
    return (uintptr_t)deck;
}

Bringer bring_open(Cms *cms, Name output);

bool bring_is_loose(Name library);
// SYSLIB and CMSLIB, whose routines are left to the loader.
bool bring_is_system(Name library);
bool bring_has_library(const Bringer *bringer, Name library);

// Whether it is a module or a deck that LNK has made.
bool bring_is_product(const InputDeck *deck);

// For form 1: by the name of a module, or else by a name that it defines.
Input bring_named(Bringer *bringer, Name library, Name name);
// For forms 2 and 3.
Input bring_defining(Bringer *bringer, Name library, Name name);
// For END: in the library list, passing over the decks in `linked`.
Input bring_search(Bringer *bringer, Name name, const NameTable *linked);
bool bring_system_has(Bringer *bringer, Name name);
// Whether there is a `name TEXT` or a `name PMD`.
bool bring_has_file(const Bringer *bringer, Name name);
