#include "cms/library/txtformat.h"

enum {
    HEADER_DICTIONARY = 64,
    HEADER_LAST_ENTRY = 68,
    HEADER_RECORDS = 72,
    HEADER_DOUBLEWORDS = 76,
    DOUBLEWORDS_PER_RECORD = 12, // what the original's loader sets aside
};

static bool read_header(const uint8_t *card, DictionaryPlace *place) {
    place->start = get32(card + HEADER_DICTIONARY);
    place->size = (uint64_t)get32(card + HEADER_LAST_ENTRY) + LIBRARY_ENTRY_SIZE;
    return true;
}

static void write_header(uint8_t *card, DictionaryPlace place) {
    put32(card + HEADER_DICTIONARY, place.start);
    put32(card + HEADER_LAST_ENTRY, (uint32_t)place.size - LIBRARY_ENTRY_SIZE);
    put32(card + HEADER_RECORDS, place.records);
    put32(card + HEADER_DOUBLEWORDS, place.records * DOUBLEWORDS_PER_RECORD);
}

const LibraryFormat txtformat = {"TXTLIB", CARD_SIZE, read_header, write_header,
                                 .may_be_empty = false};

bool txtformat_read(Deck *library, Arena *arena, LibraryDictionary *dictionary, Error *error) {
    uint32_t start;
    if (!library_read_dictionary(library, &txtformat, arena, dictionary, &start, error))
        return false;
    for (size_t i = 0; i < dictionary->count; i++) {
        LibraryEntry entry = dictionary->entries[i];
        if (entry.first < LIBRARY_FIRST_MEMBER || !entry.count || entry.first + entry.count > start)
            return library_misplaced(library, entry, error);
    }
    return true;
}

bool txtformat_starts_member(const LibraryDictionary *dictionary, size_t index) {
    return index == 0 || dictionary->entries[index].first != dictionary->entries[index - 1].first;
}

bool txtformat_copy_member(Deck *old, const LibraryDictionary *dictionary, size_t index,
                           NewLibrary *library, Error *error) {
    LibraryEntry member = dictionary->entries[index];
    for (uint32_t i = 0; i < member.count; i++) {
        uint8_t card[CARD_SIZE];
        if (!deck_card(old, member.first + i, card, error))
            return false;
        library_add_card(library, card);
    }
    do
        library_add_name(library, dictionary->entries[index].name);
    while (++index < dictionary->count && !txtformat_starts_member(dictionary, index));
    library_close_member(library);
    return true;
}
