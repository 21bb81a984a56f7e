// One run of OLINK, System/3's overlay linkage editor. Its stages:
//
//   input.c, statement.c, verbs.c  read the statements into a Request
//   search.c, members.c, names.c   find the modules, and learn their names
//   steering.c, start.c            apply CATEGORY and GROUP, and choose the entry point
//   layout.c, code.c, constants.c  make each module one piece, and tell its calls from its data
//   mainline.c, graph.c            describe the program to the designer, cms/link/overlay/design.h
//   bind.c, image.c, tables.c      relocate each copy of a module, and make the MODULE
//   catalog.c                      writes it
//
// A stage tells all that it finds wrong, and after a terminal message no later stage runs. All is
// in cms->scratch, and parts refer to each other by index.
#pragma once

#include "cms/link/finder.h"
#include "cms/link/listing.h"
#include "cms/link/olink/request.h"
#include "cms/link/overlay/design.h"
#include "cms/link/overlay/rmodule.h"
#include "cms/loader/image.h"

enum { OLINK_WARNED = 4, OLINK_FAILED = 8, OLINK_MISUSED = 12 };

// Those of 100 and up, and the designer's, are not here.
typedef enum Message {
    BAD_STATEMENT = 1,
    BAD_OPERAND = 2,
    REPEATED_STATEMENT = 3,
    NO_MODULE = 4,
    IGNORED = 5,
    UNREADABLE = 6,
    NOT_WRITTEN = 7,
    MAPPED_ONLY = 8,
    HIDDEN_BY_COMMAND = 9,
    DUPLICATE_NAME = 16,
    NOT_FOUND = 21,
    BAD_DECK = 22,
    TOO_LARGE = 23,
    NO_START = 25,
    CONFLICTING_ATTRIBUTES = 26,
    NOT_IN_PROGRAM = 29,
    LEFT_UNRESOLVED = 32,
    UNRESOLVED = 38,
    CALLED_FROM_ANYWHERE = 39,
} Message;

// A card of a deck. With card 0 it is the whole deck.
typedef struct Origin {
    const InputDeck *deck;
    uint32_t card;
} Origin;

typedef enum GlobalKind {
    GLOBAL_UNDEFINED,
    GLOBAL_SECTION,
    GLOBAL_LABEL,
    GLOBAL_COMMON,
    GLOBAL_PSEUDO,
    GLOBAL_FIXED,   // a part of the nucleus
    GLOBAL_ROUTINE, // OVLFRTN
} GlobalKind;

// A name of the program, or a section that has none.
typedef struct Global {
    Name name;
    GlobalKind kind;
    uint32_t member, section; // of a section or a label; a section is its own
    uint32_t offset;          // in its section, and after layout.c in its member; or else its value
    uint32_t length, alignment;
    uint32_t assembled;    // a section's address in its deck
    uint32_t index;        // among the designer's entries or commons
    bool is_common;        // so a section or a label of this name presets it
    bool has_branch_table; // so it is called at offsets, as by BAL 14,8(,15)
    bool needed, excused, used;
    Origin origin; // where it is defined, or else first needed
} Global;

// What System/3 calls an R module: the cards up to an END card, which stay together.
typedef struct Member {
    OverlayModule module;
    ObjectModule object;
    const InputDeck *deck;
    uint32_t *globals; // for each symbol
    bool *is_duplicate;
    bool autolinked, is_steered; // the second by CATEGORY or GROUP
    uint8_t *text;               // as assembled
} Member;

// A place in the program. `global` is NO_INDEX for none.
typedef struct Spot {
    uint32_t global, offset;
} Spot;

typedef struct Olink {
    Cms *cms;
    Arena *arena;
    Name name; // the command's operand
    bool trace, let;
    Listing listing;
    int code;
    Finder *finder;
    Request request;

    bool is_system3; // the modules are System/3's own
    ROptions options_record;
    Member *members;
    Global *globals;
    uint32_t *wanted; // globals, in the order of need
    size_t member_count, global_count, wanted_count;
    NameTable names, pseudo_names;
    NameTable decks_added, deck_names; // to the first member of each
    NameTable pointed_at;              // the places whose own member has their address
    NameTable called_by;               // the places that their own member loads and branches to
    uint32_t pseudo_length;

    Spot by_entry_card, by_ldt_card;
    Spot start, start_up; // the second is a language's routine that runs first
    OverlayProgram program;
    OverlayDesign design;
} Olink;

// messages.c. The severity is 'I', 'W' or 'T', and `place` may be empty.
void olink_say(Olink *link, unsigned number, char severity, const char *place, const char *format,
               ...) PRINTF_LIKE(5);
// The same about a word of a statement, which is shown. Returns false.
bool olink_say_of(Olink *link, Message number, char severity, Word word, const char *format, ...)
    PRINTF_LIKE(5);
DeckPlace olink_place(Origin origin);

static inline bool olink_failed(const Olink *link) {
    return link->code >= OLINK_FAILED;
}

// input.c: reads `fn OLINK`, or makes the request that its absence stands for.
void olink_read_request(Olink *link);

// search.c: the modules that the request names, and then those that they need.
void olink_gather(Olink *link);
// Whether a unit is one of System/3's drives, which all stand for the disks that are logged in.
bool olink_is_drive(Name unit);

// members.c: a deck that has been added before is passed over.
void olink_add_deck(Olink *link, const InputDeck *deck, bool autolinked);

// names.c
void olink_predefine(Olink *link);
// The index of a name, which is entered as undefined if it is new.
uint32_t olink_enter(Olink *link, Name name);
void olink_need(Olink *link, uint32_t global, Origin origin);
// `excused` has the names that the deck's own LIBRARY cards spare it from needing.
void olink_declare(Olink *link, Member member, const NameTable *excused);

static inline bool global_is_in_member(const Global *global) {
    return global->kind == GLOBAL_SECTION || global->kind == GLOBAL_LABEL;
}

// layout.c: places the sections in their members, and the pseudo-registers; fills in `text`.
void olink_lay_out(Olink *link);
// Where an assembled address is in its member.
uint32_t olink_offset(const Olink *link, const Member *member, uint32_t section, uint32_t address);

// steering.c and start.c
void olink_steer(Olink *link);
void olink_choose_start(Olink *link);

// graph.c: fills in `program`.
void olink_describe(Olink *link);

// The key of a place in a member.
static inline Name olink_place_key(uint32_t member, uint32_t offset) {
    return (Name)member << 32 | offset;
}

// code.c. Characters can pass for an instruction, and do not count.
bool olink_is_code(const Member *member, uint32_t offset);
bool olink_starts_with_branches(const Member *member, uint32_t offset);
// Adds to `called_by`.
void olink_note_calls(Olink *link, uint32_t index);

// constants.c. This adds to `pointed_at`; the next function needs that and `called_by`.
void olink_note_pointers(Olink *link, uint32_t index);
// False if the constant needs no word from the designer, since it leads to no other member.
bool olink_reference(const Olink *link, uint32_t member, const Relocation *constant,
                     OverlayReference *reference);

// mainline.c: makes calls of those references to the mainline that may lead to a branch.
void olink_find_calls_of_mainline(const Olink *link, OverlayReference *references, size_t count);

// bind.c: the text of one of the design's copies, relocated.
void olink_bind(const Olink *link, uint32_t copy, uint8_t *text);

// catalog.c: writes the MODULE, and sums up the link.
void olink_catalog(Olink *link);

// image.c
uint64_t olink_overlay_bytes(const Olink *link);
Image olink_make_image(const Olink *link);

// tables.c
void olink_list_names(const Olink *link, Image *image);
// Of a section or a label that is in the root.
uint32_t olink_root_address(const Olink *link, const Global *global);
