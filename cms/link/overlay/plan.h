// One attempt at overlays: which units are in which candidates.
//
// A candidate starts at a head, which nothing else in its area calls, and holds all that the head
// leads to in that area, through the root too. So a unit may be in several. One rule keeps calls
// through the root safe: a unit of the root that a candidate leads to calls no unit that is shared
// among that area's candidates. The one copy that it can call is in the overlay that is running.
#pragma once

#include "cms/link/overlay/analysis.h"

typedef struct Strategy {
    // A unit that may be in the third area goes there if it is this small, with all below it.
    uint32_t coresident_size;
    // Whether to save all the storage that can be saved, by lifting to the root the heads of the
    // largest candidates, which splits them, and by packing small candidates together at once.
    bool thrifty;
} Strategy;

typedef struct Candidate {
    OverlayArea area;
    uint32_t team;
    uint32_t size, members; // of what has not gone to the root
    uint32_t overlay;       // the candidate that it has been merged into, or itself
} Candidate;

typedef struct Plan {
    Arena *arena;
    const Analysis *analysis;
    OverlayArea *areas; // for each unit: where it is, or would be if it were not in the root
    bool *in_root;
    const uint32_t *closures; // for each unit, its weight with all that is below it in its area
    Candidate *candidates;    // in the order of their numbers
    uint32_t candidate_count;
    Graph places; // for each unit, the candidates that hold it unless it is in the root
} Plan;

// The steps, in order.
Plan plan_begin(Arena *arena, const Analysis *analysis, Strategy strategy);
void plan_find_candidates(Plan *plan, Strategy strategy);
void plan_fill_root(Plan *plan);
void plan_merge(Plan *plan);

// Moves to the root whatever has no rival. False if there is no such thing.
bool plan_dissolve(Plan *plan);

// The system area and the third area are the same storage.
enum { STORAGE_COUNT = 2 };

static inline size_t storage_of(OverlayArea area) {
    return area != AREA_USER;
}
