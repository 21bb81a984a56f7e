// An input module while it is edited. Every section has the address 0, its constants no longer
// hold assembled origins, and a common is a section with SECTION_COMMON. The statements change
// names and attributes in `module`, and note the rest in `parts`, for join.h to carry out.
#pragma once

#include "cms/link/decks.h"
#include "cms/link/tss/notes.h"
#include "cms/object/tss/module.h"

// Of the sections of an input or of the output, together.
enum { TEXT_LIMIT = 0xFFFFFF, DOUBLEWORD_SIZE = 8 };

// There is one for each symbol.
typedef struct Part {
    Name original;
    bool deleted;
    uint32_t namesake; // the next symbol of the same name, or NO_INDEX

    // Of a section. `given` says of each of the first `size` bytes whether it is text.
    uint8_t *bytes;
    bool *given;
    uint32_t size;
    uint32_t host, offset; // where COMBINE has put it; at first, at the start of itself
    uint32_t next, last;   // of the sections that share a host, in order
} Part;

typedef struct Unit {
    Arena *arena;
    const InputDeck *deck;
    bool is_deck; // and not a TSS module
    Name name;    // what messages and the ISD call it
    Name title;   // its name, if that is to be kept as a definition of its own; or 0
    ObjectModule module;
    Part *parts;
    uint8_t severity, flags;
    TssBytes isd;
    Name entry_card; // what an ENTRY or LDT card in its deck names, or 0
    // From a name to its first symbol, by way of `firsts`. Built for the first statement.
    NameTable names;
    uint32_t *firsts;
} Unit;

typedef struct Units {
    Unit *items;
    size_t count;
} Units;

// The modules of a file or a member. What is wrong with them is noted, and left out.
Units unit_import(Cms *cms, Arena *arena, const InputDeck *deck, Notes *notes);

// Gives the sections their text, and makes the rest as the preface says. False if it is too large.
bool unit_gather_text(Unit *unit, Notes *notes);

static inline bool symbol_defines(const Symbol *symbol) {
    return symbol->kind == SYMBOL_SECTION || symbol_is_definition(symbol);
}

static inline bool symbol_is_reference(const Symbol *symbol) {
    return symbol->kind == SYMBOL_EXTERNAL || symbol->kind == SYMBOL_WEAK;
}

// For messages: a name, and that of the section that a section or a definition belongs to.
static inline NameText symbol_name_text(Name name) {
    return name == NAME_BLANK ? (NameText){"(UNNAMED)"} : name_text(name);
}

NameText symbol_section_text(const ObjectModule *module, uint32_t symbol);
