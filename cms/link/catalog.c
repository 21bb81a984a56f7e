#include "cms/link/catalog.h"

#include "cms/loader/loader.h"
#include "cms/loader/shelf.h"
#include "cms/nucleus/lookup.h"

// Decks that have been read, by some key.
typedef struct DeckIndex {
    NameTable keys;
    const InputDeck **decks;
    size_t count;
} DeckIndex;

typedef struct Library {
    Name name;
    Shelf shelf;
    NameTable members; // to the dictionary's entries
    DeckIndex read;    // by first record
} Library;

struct Catalog {
    Cms *cms;
    Words search;
    Library *libraries;
    size_t library_count;
    DeckIndex files, file_symbols;
    bool files_surveyed;
};

Catalog *catalog_create(Cms *cms) {
    Catalog *catalog = arena_new(cms->scratch, sizeof *catalog);
    catalog->cms = cms;
    catalog->search = loader_text_search(cms, cms->scratch, (Words){0}, true);
    catalog->files.keys.arena = catalog->file_symbols.keys.arena = cms->scratch;
    return catalog;
}

void catalog_close(Catalog *catalog) {
    while (catalog->library_count)
        deck_close(&catalog->libraries[--catalog->library_count].shelf.deck);
}

Words catalog_libraries(const Catalog *catalog) {
    return catalog->search;
}

static const InputDeck *index_find(const DeckIndex *index, Name key) {
    uint32_t at = table_find(&index->keys, key);
    return at == NO_INDEX ? NULL : index->decks[at];
}

static void index_add(DeckIndex *index, Name key, const InputDeck *deck) {
    if (!table_add(&index->keys, key, (uint32_t)index->count))
        return;
    index->decks = arena_grow(index->keys.arena, index->decks, index->count + 1, sizeof(void *));
    index->decks[index->count++] = deck;
}

static Finding find_file(Catalog *catalog, Name name, const InputDeck **deck, Error *error) {
    Found found;
    *deck = index_find(&catalog->files, name);
    if (*deck)
        return DECK_FOUND;
    if (!disks_find(catalog->cms, name, name_of("TEXT"), MODE_ANY, &found))
        return DECK_ABSENT;
    InputDeck *read = arena_keep(catalog->cms->scratch, sizeof *read);
    if (!decks_read_file(catalog->cms, &found, read, error))
        return DECK_UNREADABLE;
    index_add(&catalog->files, name, read);
    *deck = read;
    return DECK_FOUND;
}

// A faulty deck is told of if it is ever linked.
static void let_pass(void *context, uint32_t card, const Error *fault) {
    (void)context, (void)card, (void)fault;
}

static void note_symbols(Catalog *catalog, const InputDeck *deck) {
    Modules modules = decks_modules(catalog->cms, deck, (DeckListener){let_pass, .warn = let_pass});
    for (size_t i = 0; i < modules.count; i++) {
        for (size_t j = 0; j < modules.items[i].symbol_count; j++) {
            const Symbol *symbol = &modules.items[i].symbols[j];
            if (symbol->kind == SYMBOL_SECTION || symbol->kind == SYMBOL_LABEL)
                index_add(&catalog->file_symbols, symbol->name, deck);
        }
    }
}

static void survey_files(Catalog *catalog) {
    Matches files = lookup_type_everywhere(catalog->cms, name_of("TEXT"));
    for (size_t i = 0; i < files.count; i++) {
        const InputDeck *deck;
        Error ignored;
        if (find_file(catalog, files.items[i].status.name, &deck, &ignored) == DECK_FOUND)
            note_symbols(catalog, deck);
    }
    catalog->files_surveyed = true;
}

Finding catalog_find_loose(Catalog *catalog, Name name, Naming naming, const InputDeck **deck,
                           Error *error) {
    Finding finding = find_file(catalog, name, deck, error);
    if (finding != DECK_ABSENT || naming == BY_MEMBER)
        return finding;
    if (!catalog->files_surveyed)
        survey_files(catalog);
    *deck = index_find(&catalog->file_symbols, name);
    return *deck ? DECK_FOUND : DECK_ABSENT;
}

static Library *open_library(Catalog *catalog, Name name, Error *error) {
    for (size_t i = 0; i < catalog->library_count; i++)
        if (catalog->libraries[i].name == name)
            return &catalog->libraries[i];
    Arena *arena = catalog->cms->scratch;
    Library library = {name, .members.arena = arena, .read.keys.arena = arena};
    if (!shelf_open(catalog->cms, arena, name, &library.shelf, error)) {
        deck_close(&library.shelf.deck);
        return NULL;
    }
    const LibraryDictionary *dictionary = &library.shelf.dictionary;
    for (uint32_t i = 0; i < dictionary->count; i++)
        if (txtformat_starts_member(dictionary, i))
            table_add(&library.members, dictionary->entries[i].name, i);
    catalog->libraries =
        arena_grow(arena, catalog->libraries, catalog->library_count + 1, sizeof library);
    catalog->libraries[catalog->library_count] = library;
    return &catalog->libraries[catalog->library_count++];
}

static const InputDeck *read_member(Cms *cms, Library *library, size_t index, Error *error) {
    const LibraryDictionary *dictionary = &library->shelf.dictionary;
    while (!txtformat_starts_member(dictionary, index))
        index--;
    LibraryEntry entry = dictionary->entries[index];
    CardRun run = {arena_new(cms->scratch, (size_t)entry.count * CARD_SIZE), entry.count};
    for (uint32_t i = 0; i < entry.count; i++)
        if (!deck_card(&library->shelf.deck, entry.first + i, run.cards[i], error))
            return NULL;
    run.count -= card_kind(run.cards[run.count - 1]) == CARD_LDT;
    InputDeck *deck = arena_keep(cms->scratch, sizeof *deck);
    *deck = (InputDeck){entry.name, library->name, library->shelf.deck.found, entry.first, run};
    index_add(&library->read, entry.first, deck);
    return deck;
}

Finding catalog_find_in(Catalog *catalog, Name library, Name name, Naming naming,
                        const InputDeck **deck, Error *error) {
    Library *open = open_library(catalog, library, error);
    if (!open)
        return DECK_UNREADABLE;
    uint32_t index = table_find(naming == BY_MEMBER ? &open->members : &open->shelf.names, name);
    if (index == NO_INDEX)
        return DECK_ABSENT;
    *deck = index_find(&open->read, open->shelf.dictionary.entries[index].first);
    if (!*deck)
        *deck = read_member(catalog->cms, open, index, error);
    return *deck ? DECK_FOUND : DECK_UNREADABLE;
}

Finding catalog_find(Catalog *catalog, Name name, Naming naming, const InputDeck **deck,
                     Error *error) {
    Finding finding = find_file(catalog, name, deck, error);
    for (size_t i = 0; i < catalog->search.count && finding == DECK_ABSENT; i++)
        finding = catalog_find_in(catalog, catalog->search.items[i], name, naming, deck, error);
    return finding;
}
