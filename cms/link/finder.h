// Where a linkage editor finds decks: among the TEXT files on the disks, and in TXTLIBs. Each
// library is opened once and each deck is read once, so a deck that is found again is the same
// pointer. All of it is in cms->scratch.
#pragma once

#include "cms/link/decks.h"
#include "cms/nucleus/call.h"

typedef struct Finder Finder;

Finder *finder_create(Cms *cms);
// Closes the libraries. The decks stay.
void finder_close(Finder *finder);

// A member that is a module of LNK's will be found as it is stored, and not turned into cards.
void finder_keep_modules(Finder *finder);

// BY_SYMBOL will prefer any other TEXT file to this one, which an earlier link may have made.
void finder_put_last(Finder *finder, Name file);

typedef enum Naming {
    BY_MEMBER, // the filename, or the first name of a library's member
    BY_SYMBOL, // any section or entry point that the deck defines
} Naming;

typedef enum Finding { DECK_FOUND, DECK_ABSENT, DECK_UNREADABLE } Finding;

// Only DECK_UNREADABLE sets the error, which names the file. A library that does not exist is that.
// BY_SYMBOL prefers the file of that name, and otherwise reads all TEXT files, once.
Finding finder_find_loose(Finder *finder, Name name, Naming naming, const InputDeck **deck,
                          Error *error);
Finding finder_find_in(Finder *finder, Name library, Name name, Naming naming,
                       const InputDeck **deck, Error *error);

// As LOAD searches: `name TEXT`, and then each of finder_libraries with this naming.
Finding finder_find(Finder *finder, Name name, Naming naming, const InputDeck **deck, Error *error);

// GLOBAL's TXTLIBs, and then CMSLIB.
Words finder_libraries(const Finder *finder);
