// The TXTLIB format: fixed records of 80 bytes, numbered from 1.
//
//   record 1    words at 64: the dictionary's first record; at 68: the offset of its last entry;
//               at 72: its number of records; at 76: twelve times that
//   members     each an object module and an LDT card
//   dictionary  12 bytes for each section and entry point, running on from record to record: the
//               name, its member's first record and its member's number of records
#pragma once

#include "cms/loader/deck.h"

typedef struct LibraryEntry {
    Name name;
    uint32_t first, count;
} LibraryEntry;

typedef struct Dictionary {
    LibraryEntry *entries;
    size_t count;
} Dictionary;

// Reads an open library's dictionary, and checks that every member lies within the file.
bool dictionary_read(Deck *library, Arena *arena, Dictionary *dictionary, Error *error);

// Whether an entry is the first of its member.
bool dictionary_starts_member(const Dictionary *dictionary, size_t index);

// A library that is being put together. (NewLibrary){.arena = arena} is empty.
typedef struct NewLibrary {
    Arena *arena;
    uint8_t *cards;
    size_t card_count;
    Dictionary dictionary;
    size_t closed_cards, closed_names; // of whole members
} NewLibrary;

// Cards and names go to one member until it is closed. One with no names could never be found, so
// closing drops it and returns false.
void library_add_card(NewLibrary *library, const uint8_t *card);
void library_add_name(NewLibrary *library, Name name);
bool library_close_member(NewLibrary *library);

// Whether it is within the records that a file can have.
bool library_fits(const NewLibrary *library);

// Replaces `name` TXTLIB in one step. A library with no members is erased.
FsResult library_write(Cms *cms, const NewLibrary *library, Disk *disk, Name name, uint8_t mode);
