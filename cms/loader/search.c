// The search for undefined names (LIBEPACK). Each is looked for once: as a TEXT or PMD file, and
// then in the libraries in order. What is found may want further names, which join the line.
#include "cms/library/modulefile.h"
#include "cms/loader/load.h"
#include "cms/loader/shelf.h"

typedef struct Searched {
    Shelf shelf;
    NameTable members_read; // by first record
} Searched;

// Libraries are opened when the first name gets as far as them.
typedef struct Search {
    Load *load;
    Searched *libraries;
    size_t opened;
} Search;

// The search goes on without a library that cannot be used.
static void open_library(Load *load, Name name, Searched *library) {
    library->members_read = (NameTable){.arena = load->arena};
    Error error;
    if (!shelf_open(load->cms, load->arena, name, &library->shelf, &error))
        map_warn(&load->map, "%s", error.text);
}

static bool is_missing(const Load *load, uint32_t definition) {
    return definition_is_missing(&load->program->definitions[definition]);
}

static Searched *library_at(Search *search, size_t index) {
    if (index == search->opened)
        open_library(search->load, search->load->options.libraries.items[search->opened++],
                     &search->libraries[index]);
    return &search->libraries[index];
}

// A library may hold alternatives to a module, of which its other members expect the first. The
// deck that a hidden one was made from must not bring it back.
static bool is_passed_over(Search *search, Name name) {
    for (size_t i = 0; i < search->load->options.libraries.count; i++)
        if (shelf_hides_member(&library_at(search, i)->shelf, name))
            return true;
    return false;
}

static bool search_files(Search *search, Name name) {
    Load *load = search->load;
    Found found;
    return !load->options.search_files || table_find(&load->files_read, name) != NO_INDEX ||
           !modulefile_find_to_load(load->cms, name, &found) || is_passed_over(search, name) ||
           load_file(load, &found, true);
}

static bool search_library(Load *load, Searched *library, Name name) {
    const LibraryEntry *entry = shelf_find(&library->shelf, name);
    return !entry || !table_add(&library->members_read, entry->first, 0) ||
           load_cards(load, &library->shelf.deck, entry->first, entry->count, true);
}

bool load_member(Load *load, Name library, Name name) {
    Searched searched;
    open_library(load, library, &searched);
    bool loaded = search_library(load, &searched, name);
    deck_close(&searched.shelf.deck);
    return loaded;
}

static bool search_for(Search *search, uint32_t definition) {
    Load *load = search->load;
    Words libraries = load->options.libraries;
    Name name = load->program->definitions[definition].name;
    if (load->host)
        program_borrow(load->program, definition, load->host);
    if (is_missing(load, definition) && !search_files(search, name))
        return false;
    for (size_t i = 0; i < libraries.count && is_missing(load, definition); i++)
        if (!search_library(load, library_at(search, i), name))
            return false;
    return true;
}

bool load_search(Load *load) {
    Search search = {.load = load,
                     .libraries =
                         arena_new(load->arena, load->options.libraries.count * sizeof(Searched))};
    bool going = true;
    for (; going && load->searched_count < load->wanted_count; load->searched_count++) {
        cms_poll(load->cms);
        going = search_for(&search, load->wanted[load->searched_count]);
    }
    for (size_t i = 0; i < search.opened; i++)
        deck_close(&search.libraries[i].shelf.deck);
    return going;
}
