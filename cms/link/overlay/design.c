// Tries the strategies from the simplest on, and keeps the first design that fits, or else the
// smallest. The simplest is the original's: every module that the root calls heads a candidate.
#include "cms/link/overlay/findings.h"
#include "cms/link/overlay/layout.h"

enum {
    LARGEST_PROGRAM = 1 << 30, // so that no sum of sizes overflows
    HEIGHTS_TRIED = 4,
    STRATEGY_LIMIT = HEIGHTS_TRIED + 4,
};

typedef struct Strategies {
    Strategy items[STRATEGY_LIMIT];
    size_t count;
} Strategies;

static void add_strategy(Strategies *strategies, uint32_t coresident_size) {
    for (size_t i = 0; i < strategies->count; i++)
        if (strategies->items[i].coresident_size == coresident_size)
            return;
    strategies->items[strategies->count++] = (Strategy){coresident_size, true};
}

static uint32_t system_area_size(const Analysis *analysis) {
    uint32_t sizes[CATEGORY_USER] = {0}, largest = 0;
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        uint32_t team = analysis->units[unit].team;
        if (team_is_system(team)) {
            sizes[team] += analysis->weights[unit];
            largest = (uint32_t)max_size(largest, sizes[team]);
        }
    }
    return align_up(largest, OVERLAY_BOUNDARY);
}

// The third area is tried at the size that the system area has anyway; and at the sizes that hold
// the lowest level of calls, the lowest two and so on, and all levels.
static Strategies strategies_for(const Analysis *analysis) {
    uint32_t *heights = new_numbers(analysis->arena, analysis->unit_count);
    uint32_t sizes[HEIGHTS_TRIED + 1] = {0};
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        const Unit *facts = &analysis->units[unit];
        EACH_EDGE (callee, analysis->below, unit)
            heights[unit] = (uint32_t)max_size(heights[unit],
                                               heights[*callee] + !analysis->units[*callee].pinned);
        if (facts->pinned || facts->needs_user_area || team_is_system(facts->team))
            continue;
        for (size_t i = min_size(heights[unit], HEIGHTS_TRIED); i <= HEIGHTS_TRIED; i++)
            sizes[i] = (uint32_t)max_size(sizes[i], analysis->closures[unit]);
    }
    Strategies strategies = {{{0, false}, {0, true}}, 2};
    add_strategy(&strategies, system_area_size(analysis));
    for (size_t i = 0; i <= HEIGHTS_TRIED; i++)
        add_strategy(&strategies, sizes[i]);
    return strategies;
}

static OverlayDesign attempt(Arena *arena, const Analysis *analysis, Strategy strategy) {
    Arena *scratch = arena_child(arena);
    Plan plan = plan_begin(scratch, analysis, strategy);
    plan_find_candidates(&plan, strategy);
    do
        plan_fill_root(&plan);
    while (plan_dissolve(&plan));
    plan_merge(&plan);
    plan_dissolve(&plan);
    OverlayDesign design = layout_make(arena, analysis->program, &plan);
    arena_destroy(scratch);
    return design;
}

static OverlayDesign best_design(Arena *arena, const Analysis *analysis) {
    Strategies strategies = strategies_for(analysis);
    OverlayDesign best = {.total = UINT32_MAX};
    Arena *kept = NULL;
    for (size_t i = 0; i < strategies.count && best.total > program_room(analysis->program); i++) {
        Arena *own = arena_child(arena), *dropped = own;
        OverlayDesign design = attempt(own, analysis, strategies.items[i]);
        if (design.total < best.total) {
            best = design;
            dropped = kept;
            kept = own;
        }
        if (dropped)
            arena_destroy(dropped);
    }
    return best;
}

static bool is_in_range(const OverlayProgram *program) {
    uint64_t size = (uint64_t)program->entry_count * program->target.vector_size;
    for (size_t i = 0; i < program->module_count; i++)
        size += (uint64_t)program->modules[i].length + OVERLAY_BOUNDARY;
    for (size_t i = 0; i < program->common_count; i++)
        size += (uint64_t)program->commons[i].length + OVERLAY_BOUNDARY;
    return size <= LARGEST_PROGRAM && program->origin < program->target.address_limit;
}

OverlayDesign overlay_design(Arena *arena, const OverlayProgram *program) {
    OverlayDesign design = {0};
    if (!is_in_range(program)) {
        finding_add(arena, &design, (OverlayFinding){35, 'T', NO_INDEX, NULL},
                    "THE PROGRAM CANNOT LIE BETWEEN %04X AND THE LAST ADDRESS, %04X",
                    program->origin, program->target.address_limit - 1);
        return design;
    }
    Analysis analysis = {.arena = arena_child(arena), .program = program};
    analysis_find_roles(&analysis);
    design = layout_make(arena, program, NULL);
    uint32_t plain_size = design.total;
    if (plain_size > program_room(program) || analysis.has_groups) {
        analysis_find_units(&analysis);
        OverlayDesign overlaid = best_design(arena, &analysis);
        if (overlaid.total <= plain_size)
            design = overlaid;
    }
    design.plain_size = plain_size;
    findings_make(arena, &analysis, &design);
    arena_destroy(analysis.arena);
    return design;
}
