// The cards that a linkage editor reads, and the object modules that they make.
#pragma once

#include "cms/library/deck.h"
#include "cms/object/reader.h"

// A whole file, or one member of a TXTLIB without its LDT card.
typedef struct InputDeck {
    Name name;      // the filename, or the member's first name
    Name library;   // or 0
    Found found;    // the file or the library
    uint32_t first; // the record of its first card
    CardRun run;
} InputDeck;

// Reads a file into cms->scratch.
bool decks_read_file(Cms *cms, const Found *found, InputDeck *deck, Error *error);

// "A TEXT P1, CARD 3" or "LIB TXTLIB P1 (A), CARD 3". Cards count from 1 within the deck; 0 gives
// the deck alone.
typedef struct DeckPlace {
    char text[sizeof(DeckName) + sizeof(NameText) + sizeof " (), CARD 4294967295"];
} DeckPlace;

DeckPlace decks_place(const InputDeck *deck, uint32_t card);

// What the editor is told while modules are made.
typedef struct DeckListener {
    Complaint *complain, *warn; // as a Reader has them; `warn` may be NULL
    // A card that is no part of a module: a statement, SLC, ICS or LDT. If NULL, it is passed over.
    void (*other)(void *context, const uint8_t *card, uint32_t number);
    void *context;
    // The modules keep what TSS/360 adds, and their SYM cards. Otherwise they are made plain, and
    // what cms/object/plain.h refuses is complained of.
    bool knows_tss;
} DeckListener;

typedef struct Modules {
    ObjectModule *items;
    size_t count;
} Modules;

// The modules of a deck, up to any LDT card. A last one with no END card is complained of, and
// kept.
Modules decks_modules(Cms *cms, const InputDeck *deck, DeckListener listener);
