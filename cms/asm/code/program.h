// The second half of the assembler, and what it makes of the plain statements.
//
// The same code runs over the program several times. The first passes only give addresses to names,
// in silence: one is enough, unless a length or an EQU refers ahead. The final pass makes the text,
// and reports what is wrong.
#pragma once

#include "cms/asm/assembly.h"
#include "cms/asm/dictionary.h"

enum { RELOCATION_LIMIT = 20 };

// The value of an expression: a number, plus or minus the origins of some sections.
typedef struct Value {
    int32_t number;
    uint32_t length; // the length attribute
    uint32_t count;
    int32_t sections[RELOCATION_LIMIT]; // each an index plus one, negated if it is subtracted
} Value;

// Anything whose origin only the loader knows: an external name is a section with no contents.
typedef struct Section {
    Span name;
    SymbolKind kind;
    bool dummy; // a DSECT; its kind is SYMBOL_PSEUDO, which a Q constant makes it
    uint32_t index;
    uint32_t symbol; // in the object module, or NO_INDEX
    uint32_t origin, alignment;
    uint32_t location, length; // from the origin
    uint32_t pass;             // the last that has opened it
    uint8_t attributes;
    uint8_t doubtful_attributes; // which may be the first word of a remark
    bool had_base;               // a USING has named it
    bool unreachable;            // since then, an address in it has been reported to lack a base
} Section;

// An ordinary symbol. Those that are used but not defined are entered in the final pass.
typedef struct Label {
    Span name;
    Value value;
    uint32_t pass; // the last that has defined it, or 0
    bool known;    // if not, that has been reported, or will be
    bool is_entry, told_duplicate;
    const Statement *statement; // that defines it
    Section *section;           // the one that it names, if any
    // Numbers of entries, if there is to be a cross-reference.
    uint32_t definition, *references;
    size_t reference_count;
} Label;

typedef struct Printing {
    bool off, no_generated, data;
} Printing;

// A statement or a literal, as the listing shows it. Its number there is its index plus one.
typedef struct Entry {
    const Statement *statement; // NULL for a literal
    Span text;                  // of a literal, or in the quotes of a TITLE
    size_t offset;              // of its object code in the module's bytes
    uint32_t length, padding;   // the padding comes before the offset
    uint32_t location, addresses[2];
    uint32_t spacing; // of a SPACE
    bool has_location, has_address[2];
    Printing printing;
} Entry;

typedef struct Program {
    Section **sections;
    size_t section_count;
    Dictionary labels;
    ObjectModule module;
    Name deck_name; // from a TITLE

    // From PUNCH and REPRO. The first few came before any section, and go before the deck.
    uint8_t (*cards)[CARD_SIZE];
    size_t card_count, leading_cards;

    Entry *entries; // only if there is to be a listing
    size_t entry_count;
} Program;

Program program_assemble(Assembly *assembly);

// As it is assembled, with the origins of its sections.
uint32_t program_address(const Program *program, const Value *value);

void program_punch(const Program *program, const AssemblerHost *host);
