// What is loaded: the table of names (REFTBL), and the constants that still wait for one of them.
// A load works on a copy of the current program, which takes its place only when all has gone well.
#pragma once

#include "cms/loader/loader.h"
#include "cms/loader/overlays.h"
#include "cms/object/table.h"

enum { DEFINITION_LIMIT = 100000, PREDEFINED_NAMES = 2, DOUBLEWORD = 8 };

// The return codes of LOAD, USE, REUSE and START.
enum {
    LOAD_CONFLICT = 1,
    LOAD_NO_ROOM = 2,
    LOAD_TABLE_FULL = 3,
    LOAD_INCOMPLETE = 4, // but what there is can be started
    LOAD_NO_ENTRY = 5,
    LOAD_UNREADABLE = 6,
};

typedef enum Role {
    ROLE_REFERENCE, // only mentioned so far
    ROLE_SECTION,
    ROLE_LABEL,
    ROLE_COMMON,
    ROLE_PSEUDO, // these two have names of their own, apart from the others
    ROLE_PSEUDO_LENGTH,
} Role;

// The name under which the table holds the length of all pseudo-registers: X'FF', CXD.
#define PSEUDO_LENGTH_NAME UINT64_C(0xFFC3E7C440404040)

typedef struct Definition {
    Name name;
    Role role;
    bool placed;    // it has its value
    bool needed;    // something refers to it, and not weakly
    bool excused;   // by a LIBRARY card, for good
    bool unnamed;   // private code, under a made-up name
    bool borrowed;  // it lies outside the program, and stays there if that moves
    bool computed;  // by `formula`
    bool has_own_r; // an entry point whose R is not simply the section that it lies in
    bool paged;     // a section or a common that is to start a page
    bool read_only; // a section that shares no page, and so can be protected
    uint32_t value, length;
    uint32_t r_distance; // from its value, which is its V, to its R
    uint32_t formula;
    uint32_t motion;     // if computed: how many times the value counts the program's address
    uint32_t origin;     // a section's address as assembled
    uint32_t alignment;  // of a pseudo-register
    uint32_t needed_in;  // the first deck to need it
    uint32_t excused_in; // the last deck, of those that the search brought in, to excuse it
} Definition;

// An absolute or complex definition. Its V is `value`, plus and minus those of its terms but the
// first. That is the section which holds it, and its R is `r_offset` beyond that.
typedef struct Formula {
    uint32_t definition;
    uint32_t position; // of its card while a load reads that, and then MAP_END
    uint32_t value, r_offset;
    uint32_t first_term, term_count;
    bool repeats;  // the name was defined already, and stays as it was
    bool is_title; // the name of a module, which begins at `lowest_section`
    uint32_t lowest_section;
} Formula;

typedef struct FormulaTerm {
    uint32_t definition;
    bool negative;
} FormulaTerm;

// A constant in storage that is to have a definition's value, plus `offset`, added or subtracted.
typedef struct Fixup {
    uint32_t address, definition, offset;
    uint8_t length;
    bool negative;
    bool stores_r; // in place of all that
} Fixup;

// An entry point whose address may not be known yet.
typedef struct Aim {
    bool set;
    uint32_t definition, offset;
} Aim;

// What makes a program that FETCH has loaded a DOS program (cms/link/phases/phases.h).
typedef struct DosProgram {
    Name job;     // the phase that FETCH named; 0 in any other program
    Name library; // that had it
    int32_t area; // where its program area starts, which an ORIGIN may put below 0
} DosProgram;

// A checkpoint keeps all of this: see cms/checkpoint/programs.c before adding to it.
typedef struct Program {
    Arena *arena;
    Definition *definitions;
    Fixup *fixups;
    Formula *formulas;
    FormulaTerm *terms;
    size_t count, fixup_count, formula_count, term_count;
    NameTable names, pseudo_names;
    uint32_t decks_read, private_count, pseudo_length;

    uint32_t next;  // where the next section goes (LOCCNT)
    uint32_t end;   // just past the highest byte in use
    bool transient; // it must fit the transient area
    bool movable;   // it need fit nowhere, since it will be moved
    bool paged;     // it can be moved only by whole pages
    bool has_read_only;
    uint32_t base; // where it has been moved to
    Name spent;    // the MODULE that it was read from in order to be run, or 0
    OverlayNames overlays;
    DosProgram dos;

    uint32_t start;   // 0 if there is none
    bool start_fixed; // END cards no longer choose it
    Aim by_end_card, by_entry_card;

    bool keep_map, type_map; // as LOAD's options left them
} Program;

typedef struct Loader {
    Program *program;
    Program *draft;          // one that a load is working on, or was when it was ended
    Name transient;          // the module in the transient area, or 0
    struct Fetched *fetched; // the newest first
    bool keyed;              // protect.c has set the storage keys
    LibraryList libraries[LIBRARY_KINDS];
    bool libraries_named[LIBRARY_KINDS];
} Loader;

// Each starts a draft: a program with only SYSREF and NUCON, or a copy of the current one.
Program *program_draft_fresh(Cms *cms);
Program *program_draft_copy(Cms *cms);

void program_set_overlays(Program *program, const OverlayNames *overlays); // copies them

// Makes the draft the current program, and tells NUCON and free storage.
void program_adopt_draft(Cms *cms);

// The index of a name, which is entered as a reference if it is new. NO_INDEX if the table is full.
uint32_t program_enter(Program *program, Name name, bool pseudo);

// NULL unless the name has an address.
const Definition *program_find(const Program *program, Name name);

// Whether a section or an entry point has the name, with an address or not yet.
bool program_defines(const Program *program, Name name);

// Gives a reference, a common or a pseudo-register the value that it has in `host`, if it has one
// there that will do.
void program_borrow(Program *program, uint32_t index, const Program *host);

// Moves a movable program from USER_AREA, before its text is stored.
void program_move(Program *program, uint32_t base);

// Where what a name stands for begins: at its value, but a module at its first section.
uint32_t program_beginning(const Program *program, const Definition *definition);

// Whether a section or an entry point may still take the name.
bool definition_is_open(const Definition *definition);

// How many times the distance by which the program moves is added to the value.
uint32_t definition_motion(const Definition *definition);

// Whether the name must be looked for, and listed if it is not found.
bool definition_is_missing(const Definition *definition);

// The bounds of the storage that the program may fill.
uint32_t program_floor(const Program *program);
uint32_t program_ceiling(const Cms *cms, const Program *program);

// Moves the location counter past a section or a common, on a doubleword or a page, and returns its
// address.
uint32_t program_allocate(Program *program, const Definition *area);

// Completes a constant, or leaves it waiting among the fixups, which must have room for it.
void program_relocate(Cms *cms, Program *program, Fixup fixup);

// Completes the waiting constants whose definitions now have values.
void program_apply_fixups(Cms *cms, Program *program);

// A start-up routine begins with a branch, this mark, and a word for the user's entry point.
#define START_UP_MARK "CMS\"XEQ\""
enum { START_UP_MARK_AT = 4, START_UP_TARGET_AT = 12, START_UP_SIZE = 16 };

// A language's start-up routine may ask to run before the user's entry point. If the program starts
// at one, this hands it `address` and returns true.
bool program_start_through(Cms *cms, uint32_t start, uint32_t address);
