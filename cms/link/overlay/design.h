// The overlay designer of System/3's linkage editor: from sizes, categories and references to a
// layout. It is a pure function, and knows nothing of CMS, of cards or of names' meanings.
//
//   origin  commons | root modules | OVLFRTN: routine, table, vectors | user area | system area
//
// The third area, for user overlays that call no system overlay, is the system area's storage. So
// two overlays are rivals if they have the same address, and otherwise they do not overlap.
//
// Nothing is reloaded on return. So no chain of calls that starts in an overlay leads to a rival,
// unless groups or system categories say so: that is obeyed, with a finding. The target of a data
// reference stays in the root, unless only its own group or system category refers to it.
//
// The work is done in this order: analysis.h, plan.h, layout.h and findings.h. Parts refer to each
// other by index.
#pragma once

#include "cms/object/table.h"

enum {
    CATEGORY_ROOT = 0,
    CATEGORY_USER = 8, // and up: the lower, the sooner it gets room in the root. 1-7 are system
    CATEGORY_ALIGNED = 128, // added to any category: the module starts on a boundary
    OVERLAY_BOUNDARY = 256, // of areas, and the size of a sector
    OVERLAY_ROOT = 0,       // in place of an overlay's number
};

typedef struct OverlayTarget {
    uint32_t alignment; // of modules, commons and OVLFRTN: a power of 2, at most the boundary
    uint32_t routine_size, table_entry_size, table_end_size, vector_size;
    uint32_t overlay_limit;  // at least 16. If there are more candidates, some share an overlay
    uint32_t address_limit;  // the first address that does not exist
    bool common_fixes_start; // a program with a common must start at offset 0 of a module
} OverlayTarget;

#define OVERLAY_SYSTEM3 ((OverlayTarget){1, 115, 7, 1, 11, 255, 0x10000, true})

typedef struct OverlayModule {
    Name name;
    uint32_t length;
    uint8_t category;
    uint32_t group; // 0 for none; else any number, the same for the modules of one GROUP
    bool user_area; // its group has AREA-USER
    bool resident;  // it must be in the root whatever its category, as if it presets a common
} OverlayModule;

// A name that can be referred to. A module's own name needs one too, if it is referred to.
typedef struct OverlayEntry {
    Name name;
    uint32_t module, offset;
} OverlayEntry;

// A call may be bound to a transfer vector. A data reference gets the true address. It counts as a
// possible call too, of the target and of all that the target calls, unless the target is the
// mainline: so give a reference to the mainline as a call if it may be branched to.
typedef struct OverlayReference {
    uint32_t from;  // a module
    uint32_t entry; // which may be its own
    bool is_data;
} OverlayReference;

typedef struct OverlayCommon {
    Name name; // it may be blank
    uint32_t length;
} OverlayCommon;

// Module 0 is the mainline. References may repeat, and come in any order: overlays are numbered in
// the order of the first reference to each.
typedef struct OverlayProgram {
    OverlayTarget target;
    uint32_t origin;
    uint32_t limit; // the bytes that it may use; 0 for all up to the address limit
    uint32_t start_module, start_offset; // that module stays in the root, like the mainline
    const OverlayModule *modules;
    const OverlayEntry *entries;
    const OverlayReference *references;
    const OverlayCommon *commons;
    size_t module_count, entry_count, reference_count, common_count;
} OverlayProgram;

typedef enum OverlayArea { AREA_USER, AREA_SYSTEM, AREA_CORESIDENT } OverlayArea;

// Overlay n is `overlays[n]`, and `overlays[OVERLAY_ROOT]` is the root, with commons and OVLFRTN.
typedef struct Overlay {
    OverlayArea area; // means nothing for the root
    uint32_t address, length;
    uint32_t first_copy, copy_count;
} Overlay;

// A module is once in the root, or else in one or more overlays.
typedef struct OverlayCopy {
    uint32_t module, overlay, address;
} OverlayCopy;

typedef struct OverlayVector {
    uint32_t address; // its own
    uint32_t overlay, copy, entry;
    uint32_t destination; // the entry's address in that copy
} OverlayVector;

typedef struct OverlayFinding {
    unsigned number;  // 27 for OL027. The designer has 27, 31, 33, 34, 35, 36, 37 and 42
    char severity;    // 'I', 'W', or 'T', after which the design must not be used
    uint32_t module;  // the one to blame, or NO_INDEX
    const char *text; // a sentence in capitals
} OverlayFinding;

typedef struct OverlayDesign {
    Overlay *overlays;      // overlay_count + 1 of them
    OverlayCopy *copies;    // by overlay, then by address
    OverlayVector *vectors; // by address
    OverlayFinding *findings;
    size_t overlay_count, copy_count, vector_count, finding_count;
    uint32_t *common_addresses;
    uint32_t fetch_address, fetch_length; // of all OVLFRTN; 0 with no overlays
    uint32_t table_address, vectors_address;
    uint32_t total, start, plain_size, sectors; // OL100, OL101, OL102 and OL104
    bool failed;                                // a finding is terminal

    // For overlay_binding.
    NameTable copy_index;    // by overlay and module
    uint32_t *homes;         // for each module, the copy that is called from outside
    uint32_t *entry_vectors; // for each entry, its vector or NO_INDEX
} OverlayDesign;

// The program has at least one module, and must outlast the design.
OverlayDesign overlay_design(Arena *arena, const OverlayProgram *program);

typedef struct OverlayBinding {
    uint32_t copy;    // of the module referred to
    uint32_t vector;  // NO_INDEX if the reference is direct
    uint32_t address; // what the constant is to hold: the vector's address, or else the entry's
} OverlayBinding;

// What one of the program's references means in `copy`, a copy of the module that makes it.
OverlayBinding overlay_binding(const OverlayProgram *program, const OverlayDesign *design,
                               uint32_t copy, OverlayReference reference);
