#include "cms/link/finder.h"

#include "cms/link/punched.h"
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

struct Finder {
    Cms *cms;
    Words search;
    Library *libraries;
    size_t library_count;
    DeckIndex files, file_symbols;
    bool files_surveyed, keeps_modules;
    Name last_file;
};

Finder *finder_create(Cms *cms) {
    Finder *finder = arena_new(cms->scratch, sizeof *finder);
    finder->cms = cms;
    finder->search = loader_text_search(cms, cms->scratch, (Words){0}, true);
    finder->files.keys.arena = finder->file_symbols.keys.arena = cms->scratch;
    return finder;
}

void finder_close(Finder *finder) {
    while (finder->library_count)
        deck_close(&finder->libraries[--finder->library_count].shelf.deck);
}

void finder_keep_modules(Finder *finder) {
    finder->keeps_modules = true;
}

void finder_put_last(Finder *finder, Name file) {
    finder->last_file = file;
}

Words finder_libraries(const Finder *finder) {
    return finder->search;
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

static Finding find_file(Finder *finder, Name name, const InputDeck **deck, Error *error) {
    Found found;
    *deck = index_find(&finder->files, name);
    if (*deck)
        return DECK_FOUND;
    if (!disks_find(finder->cms, name, name_of("TEXT"), MODE_ANY, &found))
        return DECK_ABSENT;
    InputDeck *read = arena_keep(finder->cms->scratch, sizeof *read);
    if (!decks_read_file(finder->cms, &found, read, error))
        return DECK_UNREADABLE;
    index_add(&finder->files, name, read);
    *deck = read;
    return DECK_FOUND;
}

// A faulty deck is told of if it is ever linked.
static void note_symbols(Finder *finder, const InputDeck *deck) {
    Modules modules =
        decks_modules(finder->cms, deck,
                      (DeckListener){reader_let_pass, .warn = reader_let_pass, .knows_tss = true});
    for (size_t i = 0; i < modules.count; i++) {
        NameList names = module_names(&modules.items[i]);
        for (size_t j = 0; j < names.count; j++)
            index_add(&finder->file_symbols, names.items[j], deck);
    }
}

static void survey_file(Finder *finder, Name name) {
    const InputDeck *deck;
    Error ignored;
    if (find_file(finder, name, &deck, &ignored) == DECK_FOUND)
        note_symbols(finder, deck);
}

static void survey_files(Finder *finder) {
    Matches files = lookup_type_everywhere(finder->cms, name_of("TEXT"));
    for (size_t i = 0; i < files.count; i++)
        if (files.items[i].status.name != finder->last_file)
            survey_file(finder, files.items[i].status.name);
    if (finder->last_file)
        survey_file(finder, finder->last_file);
    finder->files_surveyed = true;
}

Finding finder_find_loose(Finder *finder, Name name, Naming naming, const InputDeck **deck,
                          Error *error) {
    Finding finding = find_file(finder, name, deck, error);
    if (finding != DECK_ABSENT || naming == BY_MEMBER)
        return finding;
    if (!finder->files_surveyed)
        survey_files(finder);
    *deck = index_find(&finder->file_symbols, name);
    return *deck ? DECK_FOUND : DECK_ABSENT;
}

static Library *open_library(Finder *finder, Name name, Error *error) {
    for (size_t i = 0; i < finder->library_count; i++)
        if (finder->libraries[i].name == name)
            return &finder->libraries[i];
    Arena *arena = finder->cms->scratch;
    Library library = {name, .members.arena = arena, .read.keys.arena = arena};
    if (!shelf_open(finder->cms, arena, name, &library.shelf, error)) {
        deck_close(&library.shelf.deck);
        return NULL;
    }
    const LibraryDictionary *dictionary = &library.shelf.dictionary;
    for (uint32_t i = 0; i < dictionary->count; i++)
        if (txtformat_starts_member(dictionary, i))
            table_add(&library.members, dictionary->entries[i].name, i);
    finder->libraries =
        arena_grow(arena, finder->libraries, finder->library_count + 1, sizeof library);
    finder->libraries[finder->library_count] = library;
    return &finder->libraries[finder->library_count++];
}

static const InputDeck *read_member(Finder *finder, Library *library, size_t index, Error *error) {
    Cms *cms = finder->cms;
    const LibraryDictionary *dictionary = &library->shelf.dictionary;
    while (!txtformat_starts_member(dictionary, index))
        index--;
    LibraryEntry entry = dictionary->entries[index];
    CardRun run;
    if (!deck_cards(&library->shelf.deck, entry.first, entry.count, cms->scratch, &run, error))
        return NULL;
    run.count -= card_kind(run.cards[run.count - 1]) == CARD_LDT;
    InputDeck *deck = arena_keep(cms->scratch, sizeof *deck);
    *deck = (InputDeck){entry.name, library->name, library->shelf.deck.found, entry.first, run};
    if (!finder->keeps_modules && !punched_member(cms, deck, error))
        return NULL;
    index_add(&library->read, entry.first, deck);
    return deck;
}

Finding finder_find_in(Finder *finder, Name library, Name name, Naming naming,
                       const InputDeck **deck, Error *error) {
    Library *open = open_library(finder, library, error);
    if (!open)
        return DECK_UNREADABLE;
    uint32_t index = table_find(naming == BY_MEMBER ? &open->members : &open->shelf.names, name);
    if (index == NO_INDEX)
        return DECK_ABSENT;
    *deck = index_find(&open->read, open->shelf.dictionary.entries[index].first);
    if (!*deck)
        *deck = read_member(finder, open, index, error);
    return *deck ? DECK_FOUND : DECK_UNREADABLE;
}

// As for LOAD, the deck that a library's hidden alternative was made from must not bring it back.
static bool is_hidden(Finder *finder, Name name) {
    for (size_t i = 0; i < finder->search.count; i++) {
        Error ignored;
        const Library *library = open_library(finder, finder->search.items[i], &ignored);
        if (library && shelf_hides_member(&library->shelf, name))
            return true;
    }
    return false;
}

Finding finder_find(Finder *finder, Name name, Naming naming, const InputDeck **deck,
                    Error *error) {
    Finding finding = find_file(finder, name, deck, error);
    if (finding == DECK_FOUND && naming == BY_SYMBOL && is_hidden(finder, name))
        finding = DECK_ABSENT;
    for (size_t i = 0; i < finder->search.count && finding == DECK_ABSENT; i++)
        finding = finder_find_in(finder, finder->search.items[i], name, naming, deck, error);
    return finding;
}
