// An object module: what the cards up to an END card say. Its parts refer to each other by index
// in `symbols`; the identifiers on cards (ESDIDs) exist only in the reader and the writer.
// Addresses are as assembled. `card` is the number of the card that a part was read from.
//
// What TSS/360 adds is marked TSS, and is zero in a module of OS/360's or DOS's. There a name has
// two values: V, its address, and R, the origin of the section that holds its definition. The R of
// a section is its own origin. plain.h turns such a module into one without these things.
#pragma once

#include "cms/object/table.h"

enum { MODULE_PAGE_SIZE = 4096 };

// The values up to SYMBOL_WEAK are those on an ESD card.
typedef enum SymbolKind {
    SYMBOL_SECTION = 0,   // SD
    SYMBOL_LABEL = 1,     // LD: an entry point
    SYMBOL_EXTERNAL = 2,  // ER
    SYMBOL_PRIVATE = 4,   // PC: a section with no name
    SYMBOL_COMMON = 5,    // CM
    SYMBOL_PSEUDO = 6,    // PR: a pseudo-register, or external dummy section
    SYMBOL_WEAK = 10,     // WX
    SYMBOL_ABSOLUTE = 16, // TSS: its V is `address`, wherever the module is loaded
    SYMBOL_COMPLEX = 17,  // TSS: its V is `address`, plus and minus the V of each of its terms
} SymbolKind;

// TSS: the values are those in a control section dictionary.
typedef enum SectionAttribute {
    SECTION_VARIABLE = 0x02,
    SECTION_READ_ONLY = 0x04,
    SECTION_PUBLIC = 0x08,
    SECTION_PSECT = 0x10,
    // A common that may hold text and definitions, which a SYMBOL_COMMON does only on its way from
    // the assembler to the writer. It is a SYMBOL_SECTION, even if its name is blank.
    SECTION_COMMON = 0x20,
    SECTION_PRIVILEGED = 0x40,
    SECTION_SYSTEM = 0x80,
} SectionAttribute;

typedef struct Symbol {
    Name name;
    SymbolKind kind;
    uint32_t address;   // of a section or a definition; otherwise 0
    uint32_t length;    // of a section, a common or a pseudo-register
    uint32_t alignment; // of a pseudo-register: 1, 2, 4 or 8
    uint32_t section;   // the one that holds a definition
    uint32_t card;
    // TSS. A section that COMBINE has absorbed is a label whose V and R are the same.
    uint32_t r_offset;               // of a definition: how far R is from its section's origin
    uint32_t first_term, term_count; // of a complex definition, in `terms`
    uint8_t attributes;              // of a section or a common
    bool for_commons;                // a reference that only the contents of a SYMBOL_COMMON make
    uint64_t version;                // of a section: microseconds since 1 March 1900
} Symbol;

// TSS. The target of a term, a relocation or an entry point is never a definition: a module refers
// to one of its own through a SYMBOL_EXTERNAL of the same name.
typedef struct Term {
    uint32_t target;
    bool negative;
} Term;

// Later text replaces earlier text at the same address.
typedef struct Text {
    uint32_t section; // NO_INDEX in an absolute module, which has no sections
    uint32_t address, length;
    bool patch;    // from a REP card, which may well lie outside its section
    size_t offset; // in `bytes`
    uint32_t card;
} Text;

typedef enum RelocationKind {
    RELOCATION_A,
    RELOCATION_V,
    RELOCATION_Q,   // the offset of a pseudo-register
    RELOCATION_CXD, // the length of all pseudo-registers together
    RELOCATION_R,   // TSS: the target's R replaces the constant, and `negative` is false
} RelocationKind;

// The constant at `address` in `section` is to have added, or subtracted, the distance by which
// `target` has moved from its assembled address.
typedef struct Relocation {
    uint32_t target; // NO_INDEX for CXD
    uint32_t section, address;
    RelocationKind kind;
    uint8_t length; // 1 to 4
    bool negative;
    uint32_t card;
} Relocation;

// The END card's entry point, which moves with its symbol.
typedef struct EntryPoint {
    bool given;
    uint32_t symbol; // NO_INDEX in an absolute module
    uint32_t address;
} EntryPoint;

// TSS: the module's name is a definition too, unless one of its symbols defines the same name. Its
// V is the standard entry point, which module_standard_entry gives.
typedef struct ModuleName {
    Name name;                    // 0 if it has none
    uint32_t r_section, r_offset; // its R
} ModuleName;

// (ObjectModule){.arena = arena} is empty.
typedef struct ObjectModule {
    Arena *arena;
    Symbol *symbols;
    Text *texts;
    Relocation *relocations;
    uint8_t *bytes;
    size_t symbol_count, text_count, relocation_count, byte_count;
    EntryPoint entry;
    uint8_t *test_data; // what SYM cards hold
    size_t test_size;
    // TSS
    Term *terms;
    size_t term_count;
    ModuleName title;
    bool paged; // each section is to start a page
} ObjectModule;

// Returns the symbol's index.
uint32_t module_add_symbol(ObjectModule *module, Symbol symbol);
// Copies text.length bytes, and sets text.offset.
void module_add_text(ObjectModule *module, Text text, const uint8_t *bytes);
// The same, but it joins text that ends where it starts.
void module_extend_text(ObjectModule *module, Text text, const uint8_t *bytes);
void module_add_relocation(ObjectModule *module, Relocation relocation);
void module_add_test_data(ObjectModule *module, const uint8_t *bytes, size_t size);
// A definition's terms are added one after another, with no other definition's between them.
void module_add_term(ObjectModule *module, uint32_t definition, Term term);

// Names a module. Its R is the first PSECT, or failing that the first control section. A module
// with no section stays without a name.
void module_set_name(ObjectModule *module, Name name);
// `entry` if that is given, or else the origin of the first control section: the first section
// that is neither a PSECT nor a common, if there is one. Not given if the module has no section.
EntryPoint module_standard_entry(const ObjectModule *module);

typedef struct NameList {
    Name *items;
    size_t count;
} NameList;

// The names by which a library finds the module, its own first and no common's. They are in its
// arena.
NameList module_names(const ObjectModule *module);

static inline bool symbol_is_section(const Symbol *symbol) {
    return symbol->kind == SYMBOL_SECTION || symbol->kind == SYMBOL_PRIVATE;
}

static inline bool symbol_is_definition(const Symbol *symbol) {
    return symbol->kind == SYMBOL_LABEL || symbol->kind == SYMBOL_ABSOLUTE ||
           symbol->kind == SYMBOL_COMPLEX;
}

static inline bool module_has_common_at(const ObjectModule *module, uint32_t index) {
    return index < module->symbol_count && module->symbols[index].kind == SYMBOL_COMMON;
}

// A REP card that follows the module's RLD cards has the last word.
static inline bool text_is_final(const ObjectModule *module, const Text *text) {
    return text->patch && module->relocation_count &&
           text->card > module->relocations[module->relocation_count - 1].card;
}

// Adds to or subtracts from a constant. No carry or borrow leaves its `length` bytes.
void constant_relocate(uint8_t *constant, size_t length, bool negative, uint32_t distance);
