// One LOAD, USE, REUSE or fetch. It goes in three stages, and only the last touches storage:
//
//   gather.c, search.c    read the decks,
//   declare.c, define.c   and learn every name and its largest length
//   layout.c              gives addresses, in the order of the cards
//   store.c               stores the text, relocates it and chooses the entry point
//
// A position counts the cards that the load has read. Functions that return bool give false for a
// fatal error, which is then in the map, with its return code in `code`.
#pragma once

#include "cms/library/deck.h"
#include "cms/loader/map.h"
#include "cms/loader/program.h"
#include "cms/object/control.h"
#include "cms/object/reader.h"

#define DUPLICATE_NOTE "DUPLICATE IDENTIFIER -   %s"

typedef struct LoadOptions {
    bool clear, execute;
    bool list_invalid, list_patches;
    bool search_files;
    Words libraries;
    Words arguments; // for `execute`
} LoadOptions;

typedef enum StepKind { STEP_SECTION, STEP_LABEL, STEP_LOCATION } StepKind;

// Something to be done when addresses are given. A section is allocated; a label, or the location
// counter, is set to `offset` beyond the value of `base`, or of nothing if that is NO_INDEX.
typedef struct Step {
    StepKind kind;
    uint32_t position, sequence;
    uint32_t definition, base, offset;
    uint32_t r_offset; // a label's R is so far beyond `base`
} Step;

// What a module's symbol stands for.
typedef struct Binding {
    uint32_t definition;
    bool duplicate; // a section that is loaded already
} Binding;

// A module whose cards are numbered by position.
typedef struct Unit {
    ObjectModule module;
    Binding *bindings;
    uint32_t pseudo_length; // the definition that its CXD constants refer to
} Unit;

// Whether the text and constants of one of its sections are left out.
static inline bool unit_skips(const Unit *unit, uint32_t section) {
    return section != NO_INDEX && unit->bindings[section].duplicate;
}

// The entry point on its END card, which names a symbol.
static inline Aim unit_aim(const Unit *unit) {
    EntryPoint entry = unit->module.entry;
    return (Aim){true, unit->bindings[entry.symbol].definition,
                 entry.address - unit->module.symbols[entry.symbol].address};
}

// A file or a library's member.
typedef struct Source {
    DeckName name;
    uint32_t position, card; // of its first card
    bool searched;           // the search brought it in; the user did not name it
} Source;

typedef struct Load {
    Cms *cms;
    Arena *arena;
    Program *program;
    const Program *host; // for a fetch: a program whose names it may use, or NULL
    LoadOptions options;
    Map map;
    int code;

    uint32_t position;
    Source *sources;
    Unit *units;
    Step *steps;
    uint32_t *wanted; // definitions to look for, in order
    size_t source_count, unit_count, step_count, wanted_count, searched_count;
    NameTable files_read;
    Name stand_in; // the last module that was loaded in place of a deck that it does not equal
    size_t bad_cards, foreign_cards;
    Aim by_ldt_card;
    uint32_t ldt_position;
} Load;

// load.c: its arena is a new one.
Load load_begin(Cms *cms, Program *draft);

// options.c: sets load->options, and in the program those that last. Types its own errors.
bool load_read_options(Load *load, const Call *call);

// gather.c
bool load_file(Load *load, const Found *found, bool searched);
bool load_cards(Load *load, Deck *deck, uint32_t first, uint32_t count, bool searched);

// pmdload.c
bool load_stored_module(Load *load, Deck *deck, uint32_t first, uint32_t count);
void load_tell_choice(Load *load, const Found *chosen);
// Warns if a section of the units from this one on has given way, after a stand-in was loaded.
void load_tell_overruled(Load *load, size_t first_unit);

// declare.c
bool load_declare_module(Load *load, ObjectModule module);
bool load_declare_control(Load *load, const Control *control);
// Makes a name one that must be defined. NO_INDEX if the table is full.
uint32_t load_require(Load *load, Name name);
void load_want(Load *load, uint32_t definition);
void load_add_step(Load *load, Step step);

// define.c: each takes a symbol's index, once the symbols that it refers to are bound.
void load_define_label(Load *load, const Unit *unit, size_t index, uint32_t position);
void load_define_formula(Load *load, const Unit *unit, size_t index);
// The module's own name, which has been entered as `definition`.
void load_define_title(Load *load, const Unit *unit, uint32_t definition);

// search.c: looks for the names that have been wanted since it last did.
bool load_search(Load *load);
// The member that defines a name, if there is one.
bool load_member(Load *load, Name library, Name name);
// family.c: looks for missing names inside the TEXT files whose names start as the program's does.
bool load_search_family(Load *load, Name program);

// packing.c: takes their pages from the sections of TSS modules, if storage is short.
void load_choose_packing(Load *load);

// layout.c and store.c
bool load_lay_out(Load *load);
// `origin` is where the load began, for the option CLEAR.
void load_store(Load *load, uint32_t origin);
// Only the text and its relocation.
void load_store_units(Load *load);

// Where a module that begins with a PSECT or a common has its standard entry point; else 0.
uint32_t load_code_address(const Load *load, const Unit *unit);

// The address of a place in one of a unit's sections; NO_INDEX is no section.
uint32_t load_address(const Load *load, const Unit *unit, uint32_t section, uint32_t address);

// report.c: "A TEXT P1, CARD 3"; and the messages that start with that.
typedef struct CardPlace {
    char text[sizeof(DeckName) + sizeof ", CARD 4294967295"];
} CardPlace;

const Source *load_source(const Load *load, uint32_t position);
CardPlace load_place(const Load *load, uint32_t position);
// A bad card has cost the program something, which makes the code 4; an odd one has not.
Complaint load_bad_card, load_odd_card;
void load_foreign_card(Load *load, const char *image);
// Puts a warning in the map, sets the code and returns false. After LOAD_INCOMPLETE a load goes on.
bool load_fail(Load *load, int code, const char *format, ...) PRINTF_LIKE(3);
void load_list_undefined(Load *load, Words files);
