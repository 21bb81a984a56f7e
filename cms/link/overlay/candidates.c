// Sorts the units into candidates: the user area's, in the order of the first reference to each;
// one for each system category; and the third area's.
#include "cms/link/overlay/parcels.h"
#include "cms/link/overlay/plan.h"

// Past so many copies, all shared units go to the root instead.
enum { COPIES_PER_UNIT = 16, SPARE_COPIES = 4096 };

#define SHARED (NO_INDEX - 1)

typedef struct Sorter {
    Plan *plan;
    Strategy strategy;
    bool *is_head;
    uint32_t *owners; // for each unit: the candidate that leads to it, SHARED or NO_INDEX
} Sorter;

static bool is_beside(const Plan *plan, uint32_t unit, uint32_t other) {
    return plan->areas[unit] == plan->areas[other];
}

static void find_heads(Sorter *sorter) {
    const Plan *plan = sorter->plan;
    bool *is_under = new_flags(plan->arena, plan->analysis->unit_count);
    for (uint32_t unit = plan->analysis->unit_count; unit--;) {
        sorter->is_head[unit] = !is_under[unit] && !plan->in_root[unit];
        if (is_under[unit] || sorter->is_head[unit])
            EACH_EDGE (callee, plan->analysis->below, unit)
                is_under[*callee] |= is_beside(plan, unit, *callee);
    }
}

static uint32_t add_candidates(Plan *plan, OverlayArea area, uint32_t count) {
    uint32_t first = plan->candidate_count;
    plan->candidate_count += count;
    plan->candidates =
        arena_grow(plan->arena, plan->candidates, plan->candidate_count, sizeof *plan->candidates);
    for (uint32_t i = first; i < plan->candidate_count; i++)
        plan->candidates[i] = (Candidate){.area = area, .overlay = i};
    return first;
}

static void add_system_candidates(Sorter *sorter) {
    const Analysis *analysis = sorter->plan->analysis;
    uint32_t first = add_candidates(sorter->plan, AREA_SYSTEM, CATEGORY_USER - 1);
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        uint32_t team = analysis->units[unit].team;
        if (team_is_system(team)) {
            sorter->owners[unit] = first + team - 1;
            sorter->plan->candidates[first + team - 1].team = team;
        }
    }
}

typedef struct Heads {
    Parcel *parcels;
    uint32_t count;
} Heads;

static Heads heads_in(const Sorter *sorter, OverlayArea area) {
    const Plan *plan = sorter->plan;
    const Unit *units = plan->analysis->units;
    Ranked *order = arena_new(plan->arena, plan->analysis->unit_count * sizeof *order);
    uint32_t count = 0;
    for (uint32_t unit = 0; unit < plan->analysis->unit_count; unit++)
        if (sorter->is_head[unit] && plan->areas[unit] == area)
            order[count++] = (Ranked){units[unit].rank, unit};
    ranked_sort(order, count);
    Parcel *parcels = arena_new(plan->arena, count * sizeof *parcels);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t unit = order[i].index;
        parcels[i] = (Parcel){.index = unit,
                              .size = plan->closures[unit],
                              .alone = !sorter->strategy.thrifty || units[unit].team != NO_TEAM};
    }
    return (Heads){parcels, count};
}

// Returns the number of candidates that it has added, which is at most `limit`.
static uint32_t add_user_candidates(Sorter *sorter, OverlayArea area, Heads heads, uint32_t limit) {
    Plan *plan = sorter->plan;
    uint32_t count = parcels_pack_within(heads.parcels, heads.count, limit);
    uint32_t first = add_candidates(plan, area, count);
    for (uint32_t i = 0; i < heads.count; i++) {
        uint32_t unit = heads.parcels[i].index, candidate = first + heads.parcels[i].bin;
        sorter->owners[unit] = candidate;
        if (plan->analysis->units[unit].team != NO_TEAM)
            plan->candidates[candidate].team = plan->analysis->units[unit].team;
    }
    return count;
}

static uint32_t system_category_count(const Analysis *analysis) {
    unsigned teams = 0;
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        if (team_is_system(analysis->units[unit].team))
            teams |= 1U << analysis->units[unit].team;
    return (uint32_t)__builtin_popcount(teams);
}

static void add_all_candidates(Sorter *sorter) {
    const Analysis *analysis = sorter->plan->analysis;
    Heads user = heads_in(sorter, AREA_USER), third = heads_in(sorter, AREA_CORESIDENT);
    uint32_t left = analysis->program->target.overlay_limit - system_category_count(analysis);
    uint32_t reserved = (uint32_t)min_size(third.count, left / 2);
    left -= add_user_candidates(sorter, AREA_USER, user, left - reserved);
    add_system_candidates(sorter);
    add_user_candidates(sorter, AREA_CORESIDENT, third, left);
}

// Also enforces the rule of plan.h.
static void find_owners(Sorter *sorter) {
    Plan *plan = sorter->plan;
    uint32_t *owners = sorter->owners;
    bool *is_under_root = new_flags(plan->arena, plan->analysis->unit_count);
    for (uint32_t unit = plan->analysis->unit_count; unit--;) {
        if (owners[unit] == NO_INDEX)
            continue;
        plan->in_root[unit] |= owners[unit] == SHARED && is_under_root[unit];
        EACH_EDGE (callee, plan->analysis->below, unit) {
            if (!is_beside(plan, unit, *callee))
                continue;
            bool agrees = owners[*callee] == NO_INDEX || owners[*callee] == owners[unit];
            owners[*callee] = agrees ? owners[unit] : SHARED;
            is_under_root[*callee] |= plan->in_root[unit];
        }
    }
}

// Walks down from each candidate's heads. False if that makes too many copies.
static bool find_places(const Sorter *sorter, const Graph *heads) {
    Plan *plan = sorter->plan;
    uint32_t count = plan->analysis->unit_count, depth = 0;
    uint32_t *stack = new_numbers(plan->arena, count), *seen_by = new_indexes(plan->arena, count);
    Edges places = {.arena = plan->arena};
    for (uint32_t candidate = 0; candidate < plan->candidate_count; candidate++) {
        EACH_EDGE (head, *heads, candidate)
            stack[depth++] = *head;
        while (depth) {
            uint32_t unit = stack[--depth];
            if (!plan->in_root[unit])
                edges_add(&places, unit, candidate);
            else if (sorter->owners[unit] == SHARED)
                continue;
            EACH_EDGE (callee, plan->analysis->below, unit)
                if (is_beside(plan, unit, *callee) && seen_by[*callee] != candidate) {
                    seen_by[*callee] = candidate;
                    stack[depth++] = *callee;
                }
        }
        if (places.count > (size_t)count * COPIES_PER_UNIT + SPARE_COPIES)
            return false;
    }
    plan->places = graph_make(&places, count);
    return true;
}

void plan_find_candidates(Plan *plan, Strategy strategy) {
    uint32_t count = plan->analysis->unit_count;
    Sorter sorter = {plan, strategy, new_flags(plan->arena, count),
                     new_indexes(plan->arena, count)};
    find_heads(&sorter);
    add_all_candidates(&sorter);
    find_owners(&sorter);

    Edges edges = {.arena = plan->arena};
    for (uint32_t unit = 0; unit < count; unit++)
        if (sorter.is_head[unit])
            edges_add(&edges, sorter.owners[unit], unit);
    Graph heads = graph_make(&edges, plan->candidate_count);
    while (!find_places(&sorter, &heads))
        for (uint32_t unit = 0; unit < count; unit++)
            plan->in_root[unit] |= sorter.owners[unit] == SHARED;

    for (uint32_t unit = 0; unit < count; unit++)
        EACH_EDGE (place, plan->places, unit) {
            plan->candidates[*place].size += plan->analysis->weights[unit];
            plan->candidates[*place].members++;
        }
}
