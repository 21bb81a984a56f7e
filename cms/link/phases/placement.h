// Where a phase goes in storage, and putting it there.
//
// A program's area, which starts with its commons, may be elsewhere than it was at link time. Each
// phase that can move keeps its distance from that start, unless it is given an address of its own.
#pragma once

#include "cms/link/phases/phase.h"
#include "cms/loader/program.h"

// Addresses are wide and signed, so that those outside storage can be refused.
typedef struct Placement {
    const Phase *phase;
    int64_t area, address;
} Placement;

// The area at link time. The addresses of a self-relocating phase count from 0.
static inline uint32_t phase_linked_area(const Phase *phase) {
    return phase_is_self_relocating(phase) ? 0 : phase->area;
}

Placement placement_in_area(const Phase *phase, int64_t area);

// False unless the storage is between CMS and what GETMAIN and FREE have given out. `what` is such
// as "PHASE A".
bool placement_check_room(const Cms *cms, const char *what, int64_t address, uint32_t length,
                          Error *error);
// The same for the phase.
bool placement_check(const Cms *cms, Placement placement, Error *error);
// Whether there is room for all the phases that were linked with it.
bool placement_fits_link(const Cms *cms, Placement placement);

// Stores the phase in the loaded program, relocates it, enters its name, and keeps storage for the
// other phases of its link. Returns its entry point.
uint32_t placement_load(Cms *cms, Placement placement);
