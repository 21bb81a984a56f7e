// Programs that a running program asks for by name, as by LINK or LOAD (the original's DYNALOAD).
//
// An object deck is treated as OS/360 treated a load module: it gets storage and a table of names
// of its own, and each fetch is a fresh copy. A MODULE cannot be moved, and goes where it was made.
#pragma once

#include "cms/nucleus/call.h"

// Where to look.
typedef struct FetchScope {
    Words libraries; // TXTLIBs that come before all else
    // The program that LOAD has loaded is running, so its names count, as programs and as
    // definitions of what a fetched deck refers to.
    bool sees_loaded;
} FetchScope;

typedef struct Wanted {
    Name name;
    FetchScope scope;
    Words companions; // TEXT files or members to load with a deck, as far as they exist
    // Addresses that a MODULE must not cover, since they are in use.
    const uint32_t *busy;
    size_t busy_count;
} Wanted;

typedef struct Fetched {
    struct Fetched *next;
    Name name;
    uint32_t entry, address, length;
    struct Program *program; // of a deck, which has storage of its own
    bool overlaid;           // by a later MODULE
} Fetched;

typedef enum FetchResult { FETCHED, FETCH_NOT_FOUND, FETCH_NO_ROOM, FETCH_FAILED } FetchResult;

// Looks in the scope's libraries, for a MODULE, among the loaded names, for a TEXT or PMD file,
// and in GLOBAL's libraries. What the loader has to say of a deck is typed.
FetchResult fetch_program(Cms *cms, const Wanted *wanted, Fetched **fetched, Error *error);
bool fetch_exists(Cms *cms, const Wanted *wanted);
// Says where a program was looked for in vain, or else which library has it.
Error fetch_absence(Cms *cms, Name name);

void fetch_release(Cms *cms, Fetched *fetched);
void fetch_release_all(Cms *cms);

// Makes a MODULE the loaded program, if that is what fetch_program would find first. FETCH_FAILED
// has been typed.
FetchResult fetch_as_loaded(Cms *cms, const Wanted *wanted, uint32_t *entry);

// Where the loaded program is entered under a name, or 0. A section is entered where its END card
// says, if that is within it.
uint32_t fetch_loaded_entry(const Cms *cms, Name name);
