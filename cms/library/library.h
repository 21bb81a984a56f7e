// What a TXTLIB and a MACLIB have in common. Each is fixed records of 80 bytes, numbered from 1.
//
//   record 1    says where the dictionary is
//   members     from record 2
//   dictionary  last. An entry of 12 bytes is a name, its member's first record and its member's
//               number of records
#pragma once

#include "cms/library/deck.h"

enum { LIBRARY_FIRST_MEMBER = 2, LIBRARY_ENTRY_SIZE = 12 };

typedef struct LibraryEntry {
    Name name;
    uint32_t first, count;
} LibraryEntry;

typedef struct LibraryDictionary {
    LibraryEntry *entries;
    size_t count;
} LibraryDictionary;

typedef struct DictionaryPlace {
    uint32_t start;   // its first record
    uint64_t size;    // of its entries, in bytes
    uint32_t records; // known only in writing
} DictionaryPlace;

// What differs: txtformat.h and macformat.h each have one of these.
typedef struct LibraryFormat {
    const char *type;
    size_t dictionary_width; // the bytes of each record that hold entries
    bool (*read_header)(const uint8_t *card, DictionaryPlace *place);
    void (*write_header)(uint8_t *card, DictionaryPlace place);
    bool may_be_empty; // otherwise a library with no members is erased
} LibraryFormat;

// Reads an open library's entries as they stand, and the number of the record where they start.
bool library_read_dictionary(Deck *library, const LibraryFormat *format, Arena *arena,
                             LibraryDictionary *dictionary, uint32_t *start, Error *error);
// Says that an entry is wrong, and returns false.
bool library_misplaced(const Deck *library, LibraryEntry entry, Error *error);

// A library that is being put together. (NewLibrary){format, arena} is empty.
typedef struct NewLibrary {
    const LibraryFormat *format;
    Arena *arena;
    uint8_t *cards;
    size_t card_count;
    LibraryDictionary dictionary;
    size_t closed_cards, closed_names; // of whole members
} NewLibrary;

// Cards and names go to one member until it is closed. One with no names could never be found, so
// closing drops it and returns false.
void library_add_card(NewLibrary *library, const uint8_t *card);
void library_add_name(NewLibrary *library, Name name);
bool library_close_member(NewLibrary *library);

// Whether it is within the records that a file can have.
bool library_fits(const NewLibrary *library);

// Its records, in its arena.
CardRun library_records(const NewLibrary *library);

// Replaces the library of this name in one step.
FsResult library_write(Cms *cms, const NewLibrary *library, Disk *disk, Name name, uint8_t mode);

// The list of a library's members, as LIST types it and PRINT stores it.
typedef struct ContentsLine {
    char text[EBCDIC_TEXT_SIZE(CARD_SIZE)];
} ContentsLine;

typedef struct LibraryContents {
    ContentsLine (*line)(const void *context, size_t index);
    const void *context;
    uint32_t count, width;
} LibraryContents;

// Replaces `name` MAP.
FsResult library_write_map(Cms *cms, LibraryContents contents, Disk *disk, Name name);
