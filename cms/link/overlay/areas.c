// Gives each unit its area, and decides which are lifted to the root.
//
// A program needs its root and its largest candidate. To lift that candidate's head saves nothing
// by itself, but it makes heads of what the head calls, and those can then overlay each other.
#include "cms/link/overlay/plan.h"

static OverlayArea area_for(const Analysis *analysis, uint32_t unit, Strategy strategy) {
    if (team_is_system(analysis->units[unit].team))
        return AREA_SYSTEM;
    bool is_small =
        strategy.coresident_size && analysis->closures[unit] <= strategy.coresident_size;
    return is_small && !analysis->units[unit].needs_user_area ? AREA_CORESIDENT : AREA_USER;
}

// The units of the user area, from the largest candidate down; callers come before their callees.
typedef struct Sweep {
    Ranked *order;
    uint32_t count, weight;
} Sweep;

static uint32_t unit_at(const Sweep *sweep, uint32_t position) {
    return sweep->order[sweep->count - 1 - position].index;
}

static Sweep sweep_of(const Plan *plan) {
    const Analysis *analysis = plan->analysis;
    Sweep sweep = {.order = arena_new(plan->arena, analysis->unit_count * sizeof *sweep.order)};
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        if (plan->areas[unit] == AREA_USER) {
            sweep.order[sweep.count++] = (Ranked){plan->closures[unit], unit};
            sweep.weight += analysis->weights[unit];
        }
    ranked_sort(sweep.order, sweep.count);
    return sweep;
}

// How many of them to lift, by an estimate that allows one vector for each unit that the root
// calls.
static uint32_t best_lift(const Plan *plan, const Sweep *sweep) {
    const Analysis *analysis = plan->analysis;
    const OverlayTarget *target = &analysis->program->target;
    bool *is_called = new_flags(plan->arena, analysis->unit_count);
    uint64_t lifted = 0, vectors = 0, least = UINT64_MAX;
    uint32_t best = 0;
    for (uint32_t position = 0; position < sweep->count; position++) {
        uint32_t unit = unit_at(sweep, position);
        uint64_t area =
            max_size(plan->closures[unit], (sweep->weight - lifted) / target->overlay_limit);
        uint64_t cost = lifted + vectors * target->vector_size + area;
        if (cost < least && !analysis->units[unit].pinned) {
            least = cost;
            best = position;
        }
        if (analysis->units[unit].team != NO_TEAM)
            break;
        lifted += analysis->weights[unit];
        vectors -= is_called[unit];
        EACH_EDGE (callee, analysis->below, unit)
            if (!is_called[*callee] && !analysis->units[*callee].pinned) {
                is_called[*callee] = true;
                vectors++;
            }
    }
    return best;
}

static const uint32_t *closures_within_areas(const Plan *plan) {
    const Analysis *analysis = plan->analysis;
    uint32_t *weights = new_numbers(plan->arena, analysis->unit_count);
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        weights[unit] = plan->areas[unit] == AREA_USER ? analysis->weights[unit] : 0;
    uint32_t *closures = graph_closures(plan->arena, &analysis->below, weights);
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        if (plan->areas[unit] != AREA_USER)
            closures[unit] = analysis->closures[unit];
    return closures;
}

Plan plan_begin(Arena *arena, const Analysis *analysis, Strategy strategy) {
    Plan plan = {.arena = arena,
                 .analysis = analysis,
                 .areas = arena_new(arena, analysis->unit_count * sizeof *plan.areas),
                 .in_root = new_flags(arena, analysis->unit_count)};
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        plan.areas[unit] = area_for(analysis, unit, strategy);
        plan.in_root[unit] = analysis->units[unit].pinned;
    }
    plan.closures = strategy.coresident_size ? closures_within_areas(&plan) : analysis->closures;
    if (strategy.thrifty) {
        Sweep sweep = sweep_of(&plan);
        for (uint32_t position = best_lift(&plan, &sweep); position--;)
            plan.in_root[unit_at(&sweep, position)] = true;
    }
    return plan;
}
