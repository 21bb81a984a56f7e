// A phase: DOS's unit of loading, a storage image with a load address and an entry point.
//
//   area           area + common_length
//   | the commons  | a phase ... | another ... |
//
// All addresses are those of link time. A relocatable phase that is loaded elsewhere has the
// distance added to, or subtracted from, each constant that its items name.
#pragma once

#include "cms/name.h"

// The bits of the type byte. An absolute phase has neither of the first two.
enum {
    PHASE_SELF_RELOCATING = 0x80,
    PHASE_RELOCATABLE = 0x40,
    PHASE_SVA = 0x20, // only kept and shown
};

enum { PHASE_ADDRESS_LIMIT = 1 << 24 }; // no phase reaches beyond this

// A constant that moves with the program. It lies wholly within the phase.
typedef struct PhaseItem {
    uint32_t address;
    uint8_t length; // 1 to 4
    bool negative;
    bool foreign; // it refers to a common or another phase, so stays if this phase moves alone
} PhaseItem;

typedef struct Phase {
    Name name;
    uint8_t type;
    uint32_t address, length; // LOCORE, and HICORE + 1 - LOCORE, which is not 0
    uint32_t entry;           // XFR-AD, which may lie in another phase
    uint32_t area;            // the start of the program area at link time
    uint32_t common_length;   // of all the link's commons, which start at `area`
    const uint8_t *text;
    const PhaseItem *items; // only a relocatable phase has any
    size_t item_count;

    // The library sets these two.
    uint32_t disk_address; // DSK-AD: the number of its first sector of 512 bytes
    uint32_t reach;        // just past the highest phase that was linked with it
} Phase;

static inline bool phase_is_self_relocating(const Phase *phase) {
    return phase->type & PHASE_SELF_RELOCATING;
}

static inline bool phase_is_relocatable(const Phase *phase) {
    return phase->type & PHASE_RELOCATABLE;
}
