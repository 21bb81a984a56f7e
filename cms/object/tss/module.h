// A module of TSS/360: a program module dictionary (PMD), pages of text, and perhaps an internal
// symbol dictionary (ISD). A TssModule is what it says, and a TssImage is its bytes.
//
//   encode.c, decode.c   between an ObjectModule and a Pmd with its text
//   pmd.h                the dictionary, and its bytes
//   pages.h, isd.h       the other parts
//   stored.h             all of them as the records of a file
#pragma once

#include "base/error.h"
#include "cms/object/module.h"

// Of the four parts together: the records of a file, less the first.
enum { TSS_SIZE_LIMIT = (65533 - 1) * 80 };

typedef enum TssFlag {
    TSS_TIME_STAMP = 0x01, // the version is a time, and not a Name
    TSS_FORTRAN_MAIN = 0x02,
    TSS_FORTRAN = 0x04,
    TSS_DEBUGGER_HOOK = 0x10,
    TSS_LINK_EDITED = 0x20,
    TSS_HAS_ISD = 0x40, // tss_encode sets or clears it
    TSS_PATCHED = 0x80,
} TssFlag;

typedef struct TssBytes {
    const uint8_t *data;
    size_t size;
} TssBytes;

typedef struct TssModule {
    ObjectModule object; // its title is the module's name
    uint8_t severity;    // the highest level of a diagnostic that was not corrected
    uint8_t flags;
    uint64_t version;
    TssBytes isd; // may be empty
} TssModule;

typedef struct TssImage {
    TssBytes pmd, text, isd;
    TssBytes names; // the external name list
} TssImage;

// The sections may have any assembled addresses. The module must have a name, whose R is stored as
// module_set_name would give it, plus r_offset if it is in that section. Later text replaces
// earlier text, patch or not. False for what the format cannot hold: text or a constant outside
// every section, or too many of something. The error names the section and the limit.
bool tss_encode(const TssModule *module, Arena *arena, TssImage *image, Error *error);

// Checks everything. Each section is followed by its definitions, and has the address 0; all cards
// are 0. A common with no text and no definitions is a SYMBOL_COMMON. The references come last.
bool tss_decode(const TssImage *image, Arena *arena, TssModule *module, Error *error);

// A version that is a time: microseconds since 1 March 1900.
uint64_t tss_time_stamp(void);
#define TSS_TIME_OF_1970 (UINT64_C(25508) * 24 * 60 * 60 * 1000000)

// The external name list: the module's name, and those of its definitions and sections but commons.
typedef struct TssNames {
    Name module;
    Name *items;
    size_t count;
} TssNames;

bool tss_read_names(TssBytes list, Arena *arena, TssNames *names, Error *error);
