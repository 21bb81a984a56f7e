#include "cms/loader/library.h"

#include "cpu360/ebcdic.h"

#include <string.h>

enum {
    HEADER_DICTIONARY = 64,
    HEADER_LAST_ENTRY = 68,
    HEADER_RECORDS = 72,
    HEADER_DOUBLEWORDS = 76,
    DOUBLEWORDS_PER_RECORD = 12, // what the original's loader sets aside
    FIRST_MEMBER = 2,
    ENTRY_FIRST = 8,
    ENTRY_COUNT = 10,
    ENTRY_SIZE = 12,
};

static bool read_entries(Deck *library, uint32_t start, const uint8_t *bytes,
                         Dictionary *dictionary, Error *error) {
    for (size_t i = 0; i < dictionary->count; i++, bytes += ENTRY_SIZE) {
        LibraryEntry entry = {get64(bytes), get16(bytes + ENTRY_FIRST), get16(bytes + ENTRY_COUNT)};
        if (entry.first < FIRST_MEMBER || !entry.count || entry.first + entry.count > start)
            return error_set(error, "%s: THE DICTIONARY PUTS \"%s\" OUTSIDE THE MEMBERS",
                             library->name.text, name_text(entry.name).text);
        dictionary->entries[i] = entry;
    }
    return true;
}

bool dictionary_read(Deck *library, Arena *arena, Dictionary *dictionary, Error *error) {
    uint8_t header[CARD_SIZE];
    if (!deck_card(library, 1, header, error))
        return false;
    uint32_t start = get32(header + HEADER_DICTIONARY), last = get32(header + HEADER_LAST_ENTRY);
    uint64_t records = ((uint64_t)last + ENTRY_SIZE - 1) / CARD_SIZE + 1;
    if (start < FIRST_MEMBER || last % ENTRY_SIZE ||
        start + records - 1 > library->found.status.records)
        return error_set(error, "%s: ITS FIRST RECORD DOES NOT LEAD TO A DICTIONARY",
                         library->name.text);
    uint8_t *bytes = arena_new(arena, records * CARD_SIZE);
    for (uint32_t i = 0; i < records; i++)
        if (!deck_card(library, start + i, bytes + i * CARD_SIZE, error))
            return false;
    dictionary->count = last / ENTRY_SIZE + 1;
    dictionary->entries = arena_new(arena, dictionary->count * sizeof *dictionary->entries);
    bool sound = read_entries(library, start, bytes, dictionary, error);
    arena_free(arena, bytes);
    return sound;
}

bool dictionary_starts_member(const Dictionary *dictionary, size_t index) {
    return index == 0 || dictionary->entries[index].first != dictionary->entries[index - 1].first;
}

void library_add_card(NewLibrary *library, const uint8_t *card) {
    library->cards = arena_grow(library->arena, library->cards, library->card_count + 1, CARD_SIZE);
    memcpy(library->cards + library->card_count++ * CARD_SIZE, card, CARD_SIZE);
}

void library_add_name(NewLibrary *library, Name name) {
    Dictionary *dictionary = &library->dictionary;
    dictionary->entries = arena_grow(library->arena, dictionary->entries, dictionary->count + 1,
                                     sizeof(LibraryEntry));
    dictionary->entries[dictionary->count++] = (LibraryEntry){.name = name};
}

bool library_close_member(NewLibrary *library) {
    Dictionary *dictionary = &library->dictionary;
    if (library->closed_names == dictionary->count) {
        library->card_count = library->closed_cards;
        return false;
    }
    for (; library->closed_names < dictionary->count; library->closed_names++) {
        LibraryEntry *entry = &dictionary->entries[library->closed_names];
        entry->first = (uint32_t)(FIRST_MEMBER + library->closed_cards);
        entry->count = (uint32_t)(library->card_count - library->closed_cards);
    }
    library->closed_cards = library->card_count;
    return true;
}

// As in the original, a dictionary that fills its last record is followed by an empty one.
static uint32_t dictionary_records(const Dictionary *dictionary) {
    return (uint32_t)(dictionary->count * ENTRY_SIZE / CARD_SIZE + 1);
}

bool library_fits(const NewLibrary *library) {
    return 1 + library->card_count + dictionary_records(&library->dictionary) <= FS_RECORD_LIMIT;
}

static FsResult write_cards(Cms *cms, File *file, const uint8_t *cards, size_t count) {
    FsResult result = FS_OK;
    for (size_t i = 0; i < count && result == FS_OK; i++) {
        cms_poll(cms);
        result = file_write(file, FILE_NEXT, cards + i * CARD_SIZE, CARD_SIZE);
    }
    return result;
}

static FsResult write_parts(Cms *cms, const NewLibrary *library, File *file) {
    const Dictionary *dictionary = &library->dictionary;
    uint32_t records = dictionary_records(dictionary);
    uint8_t header[CARD_SIZE];
    memset(header, EBCDIC_BLANK, sizeof header);
    put32(header + HEADER_DICTIONARY, (uint32_t)(FIRST_MEMBER + library->card_count));
    put32(header + HEADER_LAST_ENTRY, (uint32_t)(dictionary->count - 1) * ENTRY_SIZE);
    put32(header + HEADER_RECORDS, records);
    put32(header + HEADER_DOUBLEWORDS, records * DOUBLEWORDS_PER_RECORD);
    uint8_t *bytes = arena_new(library->arena, records * CARD_SIZE);
    for (size_t i = 0; i < dictionary->count; i++) {
        put64(bytes + i * ENTRY_SIZE, dictionary->entries[i].name);
        put16(bytes + i * ENTRY_SIZE + ENTRY_FIRST, dictionary->entries[i].first);
        put16(bytes + i * ENTRY_SIZE + ENTRY_COUNT, dictionary->entries[i].count);
    }
    FsResult result = write_cards(cms, file, header, 1);
    if (result == FS_OK)
        result = write_cards(cms, file, library->cards, library->card_count);
    return result == FS_OK ? write_cards(cms, file, bytes, records) : result;
}

FsResult library_write(Cms *cms, const NewLibrary *library, Disk *disk, Name name, uint8_t mode) {
    FileStatus status = {.name = name,
                         .type = name_of("TXTLIB"),
                         .mode = mode,
                         .format = 'F',
                         .record_length = CARD_SIZE};
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    if (result != FS_OK)
        return result;
    return file_finish(file, library->dictionary.count ? write_parts(cms, library, file) : FS_OK);
}
