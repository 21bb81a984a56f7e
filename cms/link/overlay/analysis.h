// What is known of a program before any overlay is tried: which modules must be in the root, which
// the user has put together, and which cannot be parted.
//
// A team is a system category or a group, and makes one candidate whatever its members call. The
// other modules are free. A free module is pinned to the root if a system module leads to it, or if
// it leads to a group. So only a call from one team to another can ever be unsafe.
#pragma once

#include "cms/link/overlay/design.h"
#include "cms/link/overlay/graph.h"

enum { MAINLINE = 0, NO_TEAM = 0, FIRST_GROUP_TEAM = CATEGORY_USER };

typedef struct Role {
    uint32_t team; // NO_TEAM if it is pinned
    bool pinned;
    uint32_t holder;      // the module whose data reference has pinned it, or NO_INDEX
    uint32_t group_first; // the first module of its group, or NO_INDEX
    bool group_is_void;   // that group has no user module, and is ignored
} Role;

// What is placed as a whole: a group, the modules of a cycle of calls, or else one module.
typedef struct Unit {
    uint32_t team;
    uint32_t rank; // of the first reference to it
    uint8_t category;
    bool pinned;
    bool needs_user_area; // as when it is I/O dependent: it leads to a system module
} Unit;

typedef struct Analysis {
    Arena *arena;
    const OverlayProgram *program;
    Graph calls; // between modules
    Role *roles;
    bool has_groups;

    // Units are numbered from the bottom up.
    Unit *units;
    uint32_t unit_count, *unit_of;
    Graph below;        // the calls between units, but none to a team or from a system module
    Graph references;   // those that each unit makes to others, by index
    uint32_t *weights;  // the most room that each unit can take in an overlay; 0 if it is pinned
    uint32_t *closures; // the same, with all that is below it
    uint32_t root_end;  // the address after the commons and the pinned units
} Analysis;

// The two halves of the analysis, in order. They need `arena` and `program`.
void analysis_find_roles(Analysis *analysis);
void analysis_find_units(Analysis *analysis);

static inline uint8_t module_category(const OverlayModule *module) {
    return module->category % CATEGORY_ALIGNED;
}

static inline uint32_t module_boundary(const OverlayProgram *program, const OverlayModule *module) {
    return module->category >= CATEGORY_ALIGNED ? OVERLAY_BOUNDARY : program->target.alignment;
}

static inline uint32_t reference_target(const OverlayProgram *program, OverlayReference reference) {
    return program->entries[reference.entry].module;
}

static inline bool reference_may_call(const OverlayProgram *program, OverlayReference reference) {
    uint32_t target = reference_target(program, reference);
    return target != reference.from && !(reference.is_data && target == MAINLINE);
}

static inline bool team_is_system(uint32_t team) {
    return team != NO_TEAM && team < FIRST_GROUP_TEAM;
}

static inline bool team_is_group(uint32_t team) {
    return team >= FIRST_GROUP_TEAM;
}

// The bytes that the program may use.
static inline uint32_t program_room(const OverlayProgram *program) {
    uint32_t all = program->target.address_limit - program->origin;
    return program->limit && program->limit < all ? program->limit : all;
}

static inline uint32_t fetch_size(const OverlayTarget *target, size_t overlays, size_t vectors) {
    return (uint32_t)(target->routine_size + overlays * target->table_entry_size +
                      target->table_end_size + vectors * target->vector_size);
}
