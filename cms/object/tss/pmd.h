// The program module dictionary: a heading, and a control section dictionary (CSD) for each
// section. Fields that are not named here belong to TSS's loader, and are zero.
//
//   heading    the fields below, the DEF of the standard entry point, its REFs and its modifiers
//   CSD        a heading; the DEFs, by kind; the REFs, then the Q REFs, then a CXD REF; the three
//              relocation dictionaries (RLDs); the page table, padded to a word
//   RLD        a pointer for each page up to the last that has modifiers, and then the modifiers
//   pointer    the page's number of modifiers (2); the distance from the next halfword to the
//              first of them (2), of which only the low 16 bits are kept
//   modifier   length (2 bits, 0 for 4), REF number (14), operation (4), byte in the page (12)
#pragma once

#include "cms/object/tss/bytes.h"

enum {
    PMD_LENGTH = 0,
    PMD_SEVERITY = 4,
    PMD_FLAGS = 5,
    PMD_HEADING_LENGTH = 6,
    PMD_VERSION = 12,
    PMD_REF_COUNT = 20,
    PMD_MODIFIER_COUNT = 22,
    PMD_ENTRY = 24,
    PMD_HEADING_SIZE = 52,

    CSD_LENGTH = 0,
    CSD_SECTION_LENGTH = 4,
    CSD_FIRST_PAGE = 8,
    CSD_VERSION = 12,
    CSD_DUMMY_COUNTS = 24,
    CSD_DEF_COUNTS = 28,
    CSD_REF_COUNT = 34,
    CSD_ATTRIBUTES = 36,
    CSD_TEXT_PAGES = 38,
    CSD_HEADING_SIZE = 40,
    CSD_HAS_CXD = 0x8000, // and the count of Q REFs is in bits 2 to 14
    CSD_Q_COUNT_VALID = 0x0100,

    DEF_VALUE = 8,
    DEF_R_OFFSET = 12,
    DEF_MARKS = 20,
    DEF_SIZE = 28,

    REF_ALIGNMENT = 12, // of a Q REF
    REF_LENGTH = 13,
    REF_MARKS = 20,
    REF_SECTION = 21,
    REF_SIZE = 24,

    PMD_WORD = 4, // a pointer or a modifier
    PAGE_EMPTY = 0xFFFF,

    PMD_COUNT_LIMIT = 0xFFFF,
    REF_LIMIT = 1 << 14,
    Q_REF_LIMIT = (1 << 13) - 1,
    SECTION_SIZE_LIMIT = (1 << 24) - 1,
};

// What a deck can say and TSS cannot is kept in words that TSS reserves.
enum {
    MARK_WEAK = 0x01,    // a REF
    MARK_CALL = 0x02,    // a REF whose constants are of type V
    MARK_ASSUMED = 0x04, // the standard entry point, if no END card named it
};

typedef enum DefKind { DEF_RELOCATABLE, DEF_ABSOLUTE, DEF_COMPLEX, DEF_KINDS } DefKind;
typedef enum RldKind { RLD_COMPLEX, RLD_EXTERNAL, RLD_INTERNAL, RLD_KINDS } RldKind;

typedef enum Modification {
    MODIFY_ADD = 1,
    MODIFY_SUBTRACT,
    MODIFY_R,
    MODIFY_Q,
    MODIFY_CXD,
} Modification;

typedef struct Def {
    Name name;
    uint32_t value, r_offset;
    uint8_t marks;
} Def;

typedef struct Ref {
    Name name;
    uint8_t marks;
    uint32_t section;           // the number, from 1, of the unnamed section that it means; or 0
    uint32_t alignment, length; // of a Q REF
} Ref;

typedef struct Modifier {
    uint32_t place; // in the section; for a complex DEF, in the PMD
    uint32_t ref;
    Modification operation;
    uint8_t length;
} Modifier;

typedef struct Rld {
    Modifier *items;
    size_t count;
} Rld;

typedef struct Refs {
    Ref *items;
    size_t count, q_count; // `count` is of all three kinds
    bool has_cxd;
} Refs;

typedef struct Csd {
    uint32_t start, size; // in the PMD; known only in reading
    uint32_t length, first_page, text_pages;
    uint64_t version;
    uint8_t attributes;
    Def *defs; // the first is the section's name
    size_t def_counts[DEF_KINDS];
    Refs refs;
    Rld rlds[RLD_KINDS];
    uint16_t *page_table;
} Csd;

typedef struct PmdHeading {
    uint8_t severity, flags;
    uint64_t version;
    Def entry;
    Refs refs;
    Rld modifiers;
} PmdHeading;

typedef struct Pmd {
    PmdHeading heading;
    Csd *sections;
    size_t section_count;
} Pmd;

// The modifiers may be in any order. Each call keeps the PMD's length right.
void pmd_write_heading(TssOutput *pmd, const PmdHeading *heading);
bool pmd_write_section(TssOutput *pmd, const Csd *csd, Error *error);

// What it gives is sound: each modifier has a REF of its kind and lies where it may, and each text
// page is in the page table once. The modifiers of an RLD are in the order of their pages.
bool pmd_read(TssBytes bytes, Arena *arena, Pmd *pmd, Error *error);

// names.c: the external name list starts with the module's name, and takes each section's names.
void pmd_begin_names(TssOutput *list, Name module);
void pmd_add_names(TssOutput *list, const Csd *csd);

static inline size_t csd_def_count(const Csd *csd) {
    return csd->def_counts[DEF_RELOCATABLE] + csd->def_counts[DEF_ABSOLUTE] +
           csd->def_counts[DEF_COMPLEX];
}

// How far into its CSD a DEF's value lies.
static inline uint32_t csd_value_place(size_t def) {
    return (uint32_t)(CSD_HEADING_SIZE + def * DEF_SIZE + DEF_VALUE);
}

static inline size_t refs_ordinary(const Refs *refs) {
    return refs->count - refs->q_count - refs->has_cxd;
}

static inline size_t pages_spanned(size_t length) {
    return (length + MODULE_PAGE_SIZE - 1) / MODULE_PAGE_SIZE;
}
