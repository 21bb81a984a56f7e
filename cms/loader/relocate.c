// The program is laid out as if it were alone in storage, and moved when its size is known.
#include "cms/loader/relocate.h"

#include "cms/loader/load.h"
#include "cms/loader/start.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/layout.h"

static bool load_deck(Load *load, const DeckPlace *deck) {
    return deck->library ? load_member(load, deck->library, deck->name)
                         : load_file(load, &deck->file, false);
}

// Where the program's own deck asks to be entered. The ENTRY and END cards of the decks that come
// after it are those of subroutines.
static Aim own_entry(const Load *load) {
    if (load->program->by_entry_card.set)
        return load->program->by_entry_card;
    if (load->by_ldt_card.set)
        return load->by_ldt_card;
    for (size_t i = 0; i < load->unit_count; i++) {
        const Unit *unit = &load->units[i];
        EntryPoint entry = unit->module.entry;
        if (entry.given && entry.symbol != NO_INDEX)
            return unit_aim(unit);
    }
    return (Aim){0};
}

// An entry point of that name comes first, as an alias did in OS/360; and so does any section of a
// member but the one that the member is named after. A TSS module's name means its entry point.
static uint32_t entry_of(const Load *load, const DeckPlace *deck, Aim own) {
    const Program *program = load->program;
    const Definition *named = program_find(program, deck->name);
    if (named && (named->borrowed || named->role == ROLE_COMMON))
        named = NULL;
    bool is_title = load->unit_count && load->units[0].module.title.name == deck->name;
    if (named && !(is_title && own.set) &&
        (named->role == ROLE_LABEL || (deck->library && named->value != program->base)))
        return named->value;
    if (own.set && program->definitions[own.definition].placed)
        return (program->definitions[own.definition].value + own.offset) & ADDRESS_MASK;
    uint32_t code = load->unit_count && !own.set ? load_code_address(load, &load->units[0]) : 0;
    return code ? code : named ? named->value : program->base;
}

// A main program is entered by way of its library's start-up routine, as after LOAD.
static uint32_t through_start_up(Cms *cms, const Program *program, Aim own, uint32_t entry) {
    Aim start_up = program->by_entry_card;
    if (!own.set || !start_up.set || !program->definitions[start_up.definition].placed)
        return entry;
    uint32_t start = program->definitions[start_up.definition].value;
    return program_start_through(cms, start, entry) ? start : entry;
}

static bool has_absolute_text(const Load *load) {
    for (size_t i = 0; i < load->unit_count; i++)
        for (size_t j = 0; j < load->units[i].module.text_count; j++)
            if (load->units[i].module.texts[j].section == NO_INDEX)
                return true;
    return false;
}

static bool gather(Load *load, const DeckPlace *decks, size_t count, Aim *own) {
    if (!load_deck(load, &decks[0]))
        return false;
    *own = own_entry(load);
    for (size_t i = 1; i < count; i++)
        if (!program_defines(load->program, decks[i].name) && !load_deck(load, &decks[i]))
            return false;
    if (!load_search(load) || !load_search_family(load, decks[0].name))
        return false;
    for (uint32_t i = 0; load->host && i < load->program->count; i++)
        program_borrow(load->program, i, load->host);
    if (has_absolute_text(load))
        return load_fail(load, LOAD_NO_ROOM, "A DECK WITH NO ESD CARD CANNOT BE MOVED.");
    return !load->code;
}

// For a program that must start a page, more is taken and the rest given back.
static uint32_t take_storage(Cms *cms, uint32_t length, bool paged) {
    uint32_t slack = paged ? PAGE_SIZE - DOUBLEWORD : 0;
    uint32_t taken = freestorage_take(cms, OWNER_PROGRAMS, length + slack);
    if (!taken || !paged)
        return taken;
    uint32_t address = align_up(taken, PAGE_SIZE), before = address - taken;
    if (before)
        freestorage_give_back(cms, OWNER_PROGRAMS, taken, before);
    if (before < slack)
        freestorage_give_back(cms, OWNER_PROGRAMS, address + length, slack - before);
    return address;
}

static FetchResult place_and_store(Load *load, Fetched *fetched, Error *error) {
    Program *program = load->program;
    fetched->length = align_up(program->end - USER_AREA, DOUBLEWORD);
    if (!fetched->length) {
        error_set(error, "%s HOLDS NO PROGRAM", name_text(fetched->name).text);
        return FETCH_FAILED;
    }
    fetched->address = take_storage(load->cms, fetched->length, program->paged);
    if (!fetched->address) {
        error_set(error, "%s NEEDS %u BYTES, AND THERE IS ROOM FOR %u",
                  name_text(fetched->name).text, fetched->length, freestorage_largest(load->cms));
        return FETCH_NO_ROOM;
    }
    program_move(program, fetched->address);
    cms_clear(load->cms, fetched->address, fetched->length);
    load_store_units(load);
    return FETCHED;
}

FetchResult relocate_decks(Cms *cms, const DeckPlace *decks, size_t count, FetchScope scope,
                           Fetched *fetched, Error *error) {
    Load load = load_begin(cms, program_draft_fresh(cms));
    load.program->movable = true;
    load.host = scope.sees_loaded ? cms->loader->program : NULL;
    load.options =
        (LoadOptions){.search_files = true,
                      .libraries = loader_text_search(cms, load.arena, scope.libraries, true)};
    Aim own = {0};
    bool sound = gather(&load, decks, count, &own) && load_lay_out(&load) &&
                 start_place_areas(cms, load.program, &load.map);
    if (sound)
        load_list_undefined(&load, (Words){0});
    if (map_has_warnings(&load.map))
        console_type(cms, "WHILE LOADING %s:", name_text(fetched->name).text);
    map_type(cms, &load.map, false);
    error_set(error, "%s CANNOT BE LOADED", name_text(fetched->name).text);
    FetchResult result = sound ? place_and_store(&load, fetched, error) : FETCH_FAILED;
    if (result == FETCHED) {
        fetched->program = load.program;
        fetched->entry = through_start_up(cms, load.program, own, entry_of(&load, &decks[0], own));
    }
    arena_destroy(load.arena);
    return result;
}
