#include "cms/library/library.h"

#include <string.h>

enum { ENTRY_FIRST = 8, ENTRY_COUNT = 10 };

bool library_read_dictionary(Deck *library, const LibraryFormat *format, Arena *arena,
                             LibraryDictionary *dictionary, uint32_t *start, Error *error) {
    uint8_t card[CARD_SIZE];
    if (!deck_card(library, 1, card, error))
        return false;
    DictionaryPlace place = {0};
    bool marked = format->read_header(card, &place);
    size_t width = format->dictionary_width;
    uint64_t records = (place.size + width - 1) / width;
    if (!marked || place.start < LIBRARY_FIRST_MEMBER || place.size % LIBRARY_ENTRY_SIZE ||
        place.start + records - 1 > library->found.status.records)
        return error_set(error, "%s: ITS FIRST RECORD DOES NOT LEAD TO A DICTIONARY",
                         library->name.text);
    uint8_t *bytes = arena_new(arena, records * width);
    for (uint32_t i = 0; i < records; i++) {
        if (!deck_card(library, place.start + i, card, error))
            return false;
        memcpy(bytes + i * width, card, width);
    }
    *start = place.start;
    dictionary->count = place.size / LIBRARY_ENTRY_SIZE;
    dictionary->entries = arena_new(arena, dictionary->count * sizeof *dictionary->entries);
    for (size_t i = 0; i < dictionary->count; i++) {
        const uint8_t *entry = bytes + i * LIBRARY_ENTRY_SIZE;
        dictionary->entries[i] =
            (LibraryEntry){get64(entry), get16(entry + ENTRY_FIRST), get16(entry + ENTRY_COUNT)};
    }
    arena_free(arena, bytes);
    return true;
}

bool library_misplaced(const Deck *library, LibraryEntry entry, Error *error) {
    return error_set(error, "%s: THE DICTIONARY PUTS \"%s\" OUTSIDE THE MEMBERS",
                     library->name.text, name_text(entry.name).text);
}

void library_add_card(NewLibrary *library, const uint8_t *card) {
    library->cards = arena_grow(library->arena, library->cards, library->card_count + 1, CARD_SIZE);
    memcpy(library->cards + library->card_count++ * CARD_SIZE, card, CARD_SIZE);
}

void library_add_name(NewLibrary *library, Name name) {
    LibraryDictionary *dictionary = &library->dictionary;
    dictionary->entries = arena_grow(library->arena, dictionary->entries, dictionary->count + 1,
                                     sizeof(LibraryEntry));
    dictionary->entries[dictionary->count++] = (LibraryEntry){.name = name};
}

bool library_close_member(NewLibrary *library) {
    LibraryDictionary *dictionary = &library->dictionary;
    if (library->closed_names == dictionary->count) {
        library->card_count = library->closed_cards;
        return false;
    }
    for (; library->closed_names < dictionary->count; library->closed_names++) {
        LibraryEntry *entry = &dictionary->entries[library->closed_names];
        entry->first = (uint32_t)(LIBRARY_FIRST_MEMBER + library->closed_cards);
        entry->count = (uint32_t)(library->card_count - library->closed_cards);
    }
    library->closed_cards = library->card_count;
    return true;
}

// As in the original, a dictionary that fills its last record is followed by an empty one.
static DictionaryPlace place_of(const NewLibrary *library) {
    size_t size = library->dictionary.count * LIBRARY_ENTRY_SIZE;
    return (DictionaryPlace){(uint32_t)(LIBRARY_FIRST_MEMBER + library->card_count), size,
                             (uint32_t)(size / library->format->dictionary_width + 1)};
}

static uint32_t record_count(const NewLibrary *library) {
    DictionaryPlace place = place_of(library);
    return place.start - 1 + place.records;
}

bool library_fits(const NewLibrary *library) {
    return record_count(library) <= FS_RECORD_LIMIT;
}

static void pack_dictionary(const NewLibrary *library, uint8_t *records) {
    size_t width = library->format->dictionary_width;
    for (size_t i = 0; i < library->dictionary.count; i++) {
        LibraryEntry entry = library->dictionary.entries[i];
        size_t offset = i * LIBRARY_ENTRY_SIZE;
        uint8_t *bytes = records + offset / width * CARD_SIZE + offset % width;
        put64(bytes, entry.name);
        put16(bytes + ENTRY_FIRST, entry.first);
        put16(bytes + ENTRY_COUNT, entry.count);
    }
}

CardRun library_records(const NewLibrary *library) {
    size_t count = record_count(library);
    uint8_t(*records)[CARD_SIZE] = arena_new(library->arena, count * CARD_SIZE);
    memset(records[0], EBCDIC_BLANK, CARD_SIZE);
    library->format->write_header(records[0], place_of(library));
    if (library->card_count)
        memcpy(records + 1, library->cards, library->card_count * CARD_SIZE);
    pack_dictionary(library, (uint8_t *)(records + 1 + library->card_count));
    return (CardRun){records, count};
}

FsResult library_write(Cms *cms, const NewLibrary *library, Disk *disk, Name name, uint8_t mode) {
    const LibraryFormat *format = library->format;
    FileStatus status = {
        .name = name, .type = name_of(format->type), .mode = mode, .record_length = CARD_SIZE};
    if (!library->dictionary.count && !format->may_be_empty)
        return deck_store(cms, disk, status, NULL);
    CardRun run = library_records(library);
    status.records = (uint32_t)run.count;
    return deck_store(cms, disk, status, run.cards);
}

FsResult library_write_map(Cms *cms, LibraryContents contents, Disk *disk, Name name) {
    uint8_t *records = arena_new(cms->scratch, contents.count * contents.width);
    for (size_t i = 0; i < contents.count; i++)
        ebcdic_field(records + i * contents.width, contents.width,
                     contents.line(contents.context, i).text);
    FileStatus status = {.name = name,
                         .type = name_of("MAP"),
                         .mode = FS_ORDINARY_DIGIT,
                         .record_length = contents.width,
                         .records = contents.count};
    return deck_store(cms, disk, status, records);
}
