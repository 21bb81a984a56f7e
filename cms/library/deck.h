// A file of cards, open for reading them by number: a TEXT file, a source or a library.
#pragma once

#include "cms/nucleus/disks.h"
#include "cpu360/ebcdic.h"

typedef struct DeckName {
    char text[2 * sizeof(NameText) + sizeof " P1"];
} DeckName;

// As in A TEXT P1.
DeckName deck_name(const Found *found);

typedef struct Deck {
    Cms *cms;
    Found found;
    File *file;
    DeckName name;
} Deck;

// Errors start with the deck's name. A deck that did not open may be closed too.
bool deck_open(Cms *cms, const Found *found, Deck *deck, Error *error);
void deck_close(Deck *deck);

// A short record is padded with blanks, and a long one may have only blanks beyond the card. This
// is also where the reading command polls.
bool deck_card(Deck *deck, uint32_t number, uint8_t *card, Error *error);

typedef struct CardRun {
    uint8_t (*cards)[CARD_SIZE];
    size_t count;
} CardRun;

void cardrun_add(CardRun *run, Arena *arena, const uint8_t *card);

// Reads `count` cards, from the one numbered `first` on.
bool deck_cards(Deck *deck, uint32_t first, size_t count, Arena *arena, CardRun *run, Error *error);

// Reads a whole file into cms->scratch.
bool deck_read_all(Cms *cms, const Found *found, CardRun *run, Error *error);

// Replaces a file in one step with `status.records` fixed records. With none, it is erased.
FsResult deck_store(Cms *cms, Disk *disk, FileStatus status, const void *records);
