// A TEXT file or a TXTLIB, open for reading its cards by number.
#pragma once

#include "cms/nucleus/disks.h"

typedef struct DeckName {
    char text[2 * sizeof(NameText) + sizeof " P1"];
} DeckName;

typedef struct Deck {
    Cms *cms;
    Found found;
    File *file;
    DeckName name; // as in A TEXT P1
} Deck;

// Errors start with the deck's name. A deck that did not open may be closed too.
bool deck_open(Cms *cms, const Found *found, Deck *deck, Error *error);
void deck_close(Deck *deck);

// A short record is padded with blanks. This is also where the reading command polls.
bool deck_card(Deck *deck, uint32_t number, uint8_t *card, Error *error);
