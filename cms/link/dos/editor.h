// One run of the editor. It reads all of its input, then lays the phases out, and then builds them.
//
//   command.c     operands, the outcome and the library; source.c finds the input
//   input.c       the streams of cards, and what each statement does; statement.h reads them
//   modules.c     cards to modules, each read once; faults.c numbers what is wrong with them
//   include.c     a module's sections, text and constants go into the open phase
//   dictionary.c  names: the original's control dictionary
//   autolink.c    members for the names that a phase lacks
//   layout.c      origins and addresses
//   image.c       text, relocation and transfer addresses
//   map.c         the heading and the map; trailer.c says what is still amiss
//
// Everything is in cms->scratch. Items and drafts refer to each other by index, or NO_INDEX.
#pragma once

#include "cms/link/dos/statement.h"
#include "cms/link/finder.h"
#include "cms/link/listing.h"
#include "cms/link/phases/phase.h"

enum { SECTION_BOUNDARY = 8 };

// Cards count from 1.
typedef struct CardPlace {
    const InputDeck *deck;
    uint32_t card;
} CardPlace;

typedef enum ItemKind { ITEM_SECTION, ITEM_LABEL, ITEM_COMMON, ITEM_REFERENCE } ItemKind;

// An entry of the dictionary. A phase has at most one definition and one reference of a name.
typedef struct DosItem {
    Name name;
    ItemKind kind;
    uint32_t phase;
    CardPlace place;
    uint32_t assembled;       // of a section or a label
    uint32_t address, length; // of a section or a common
    // A label's section or common; the section that serves as a common; or the definition that a
    // reference accepted when it was read.
    uint32_t target;
    // In the order read: a section's or a common's labels, and the definitions of one name.
    uint32_t next_label, last_label, next_namesake;
    uint32_t last_seen; // of a reference: the newest definition of its name when it was read
    bool strong;        // of a reference: some module has it as other than a weak one
    bool sought;        // of a reference: AUTOLINK has it, or has had it
    bool autolinked;    // it is from a member that AUTOLINK brought in
    bool used;          // a constant needs this reference; or some reference reaches this label
} DosItem;

typedef struct Namesakes {
    uint32_t first, newest, common;
} Namesakes;

// An address: so far from wherever an item comes to be.
typedef struct ItemOffset {
    uint32_t item, offset;
} ItemOffset;

typedef struct DosText {
    ItemOffset at;
    const uint8_t *bytes;
    uint32_t length;
    CardPlace place;
} DosText;

typedef struct DosConstant {
    ItemOffset at, distance;
    uint8_t length;
    bool negative;
} DosConstant;

typedef enum Anchor { AT_AREA, AT_ZERO, AT_PHASE, AFTER_PHASE, AT_ITEM } Anchor;

// A phase while it is being linked.
typedef struct PhaseDraft {
    Name name;
    CardPlace place; // of its PHASE card, or of its first module if it is `implied`
    bool implied, is_root, movable, self_relocating;
    PhaseOptions options;
    Anchor anchor;
    uint32_t anchor_index;
    int32_t displacement;
    int64_t address, length;
    ItemOffset transfer;
    ItemOffset code;  // for want of that
    uint32_t skipped; // a section of the root, of which this phase was refused a copy
    NameTable definitions, references; // to items
    uint32_t *sections;
    DosText *texts;
    DosConstant *constants;
    size_t section_count, text_count, constant_count;
} PhaseDraft;

typedef struct DosModule DosModule;

typedef struct DosEditor {
    Cms *cms;
    Arena *arena;
    Finder *finder;
    Listing listing;
    Actions actions;
    uint32_t area, common_length;
    bool ckd;             // how the map shows disk addresses
    uint32_t first_block; // and the one that it gives to a library's first phase

    NameTable module_starts; // from where a module's first card is in memory
    DosModule **modules, *last_module;
    size_t module_count;
    uint32_t pass; // counts the modules that have been included
    bool ended, saw_phase_card;
    Name entry_name; // or 0
    CardPlace entry_place;

    PhaseDraft *drafts; // the last is the open one
    DosItem *items;
    Namesakes *namesakes;
    uint32_t draft_count, item_count, namesake_count;
    NameTable draft_names, names;
    uint32_t *wanted; // AUTOLINK's heap of references
    size_t wanted_count;

    Phase *phases; // of the drafts that have any length
    size_t phase_count;
    size_t unresolved_constants, outside_constants;
    size_t nameless_constants; // unresolved, and with no reference to report
    bool possible_duplicate;
    size_t errors, warnings;
    size_t harmless_errors; // of the errors, those that cost no phase any text
    bool failed;            // nothing more is done, and nothing is stored
} DosEditor;

// The open phase; there must be one.
static inline PhaseDraft *dos_draft(const DosEditor *editor) {
    return &editor->drafts[editor->draft_count - 1];
}

// faults.c. Each takes a sentence without its stop. A place with no deck is left out.
void dos_error(DosEditor *editor, MessageNumber number, CardPlace place, const char *format, ...)
    PRINTF_LIKE(4);
void dos_fail(DosEditor *editor, MessageNumber number, CardPlace place, const char *format, ...)
    PRINTF_LIKE(4);
void dos_warn(DosEditor *editor, CardPlace place, const char *format, ...) PRINTF_LIKE(3);
// Shows the control card that the last message is about, with a caret at `at` or none for SIZE_MAX.
void dos_show(DosEditor *editor, CardPlace place, size_t at);
// What statement_read has found on a card, and what the reader of object cards has.
void dos_statement_fault(DosEditor *editor, CardPlace place, const DosStatement *statement);
void dos_card_fault(DosEditor *editor, CardPlace place, const Error *fault);

static inline const uint8_t *dos_card(CardPlace place) {
    return place.deck->run.cards[place.card - 1];
}

static inline DeckPlace dos_place(CardPlace place) {
    return decks_place(place.deck, place.card);
}

// source.c. NULL, with the cause typed, if there is none.
const InputDeck *dos_find_source(DosEditor *editor, Name name);

// input.c
void dos_read_input(DosEditor *editor, const InputDeck *deck);
void dos_read_autolinked(DosEditor *editor, const InputDeck *member);

// dictionary.c. Each adds a symbol to the open phase, and returns the item that stands for it.
// A section that is already there is not placed again, and then `placed` is false.
uint32_t dos_add_section(DosEditor *editor, const Symbol *symbol, CardPlace place, bool *placed);
void dos_add_label(DosEditor *editor, const Symbol *symbol, CardPlace place, uint32_t owner);
uint32_t dos_add_common(DosEditor *editor, const Symbol *symbol, CardPlace place);
uint32_t dos_add_reference(DosEditor *editor, const Symbol *symbol, CardPlace place);
// The newest section or label of a name.
uint32_t dos_newest(const DosEditor *editor, Name name);
// The definition or common that an item stands for, as far as the input so far tells.
uint32_t dos_resolve(const DosEditor *editor, uint32_t item);
// The section or common in which a definition or a common lies.
const DosItem *dos_home(const DosEditor *editor, uint32_t item);
uint32_t dos_address(const DosEditor *editor, uint32_t item);

// autolink.c
void dos_want(DosEditor *editor, uint32_t reference);
void dos_autolink(DosEditor *editor);
// NULL if there is none, or if it cannot be read, which fails the link.
const InputDeck *dos_find_member(DosEditor *editor, Name name, CardPlace place);
// For a name that is no member's: "; ..." if some deck defines it, or else nothing.
Error dos_advice(DosEditor *editor, Name name);

// layout.c
void dos_open_phase(DosEditor *editor, const DosStatement *statement, CardPlace place);
// For a module that comes before any PHASE card.
void dos_imply_phase(DosEditor *editor, CardPlace place);
void dos_lay_out(DosEditor *editor);
// Whether a definition or a common moves with the program area.
bool dos_moves(const DosEditor *editor, uint32_t item);

// image.c
void dos_build_phases(DosEditor *editor);

// map.c
void dos_list_heading(DosEditor *editor);
void dos_list_map(DosEditor *editor);

// trailer.c
void dos_list_trailer(DosEditor *editor);
