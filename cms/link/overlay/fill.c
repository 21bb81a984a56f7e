// Gives the root all the units that there is room for: by category, shared ones first, and then
// the smallest first. A group stays in its overlay.
#include "cms/link/overlay/plan.h"

// The sizes of one storage's candidates, as a tree with the largest at node 1.
typedef struct Sizes {
    uint32_t *nodes;
    uint32_t leaves;
} Sizes;

typedef struct Filler {
    Plan *plan;
    Sizes sizes[STORAGE_COUNT];
    uint32_t root_end, overlays, vectors;
    uint32_t *outside_calls; // for each entry
    uint32_t *unit_vectors;  // for each unit, the entries that have such calls
} Filler;

static void sizes_set(Sizes *sizes, uint32_t candidate, uint32_t size) {
    size_t node = (size_t)sizes->leaves + candidate;
    for (sizes->nodes[node] = size; node > 1; node /= 2)
        sizes->nodes[node / 2] = (uint32_t)max_size(sizes->nodes[node], sizes->nodes[node ^ 1]);
}

static uint32_t total_of(const Filler *filler) {
    const OverlayProgram *program = filler->plan->analysis->program;
    if (!filler->overlays)
        return filler->root_end - program->origin;
    uint32_t end =
        filler->root_end + fetch_size(&program->target, filler->overlays, filler->vectors);
    for (size_t i = 0; i < STORAGE_COUNT; i++)
        end = align_up(end, OVERLAY_BOUNDARY) + filler->sizes[i].nodes[1];
    return align_up(end, OVERLAY_BOUNDARY) - program->origin;
}

static uint32_t unit_called(const Analysis *analysis, uint32_t reference) {
    return analysis
        ->unit_of[reference_target(analysis->program, analysis->program->references[reference])];
}

// Whether every overlay with the caller has the callee too, if the caller is in an overlay.
static bool goes_along(const Plan *plan, uint32_t caller, uint32_t callee) {
    uint32_t team = plan->analysis->units[callee].team;
    return plan->areas[caller] == plan->areas[callee] &&
           (team == NO_TEAM || team == plan->analysis->units[caller].team);
}

// `change` is 1 or -1.
static void count_call(Filler *filler, uint32_t reference, uint32_t change) {
    const Analysis *analysis = filler->plan->analysis;
    uint32_t *calls = &filler->outside_calls[analysis->program->references[reference].entry];
    bool had_vector = *calls != 0;
    *calls += change;
    if (had_vector != (*calls != 0)) {
        filler->unit_vectors[unit_called(analysis, reference)] += change;
        filler->vectors += change;
    }
}

// Moves a unit to the root, or straight back again.
static void move(Filler *filler, uint32_t unit, bool to_root) {
    Plan *plan = filler->plan;
    uint32_t change = to_root ? 1 : (uint32_t)-1, weight = plan->analysis->weights[unit];
    plan->in_root[unit] = to_root;
    filler->root_end += change * weight;
    filler->vectors -= change * filler->unit_vectors[unit];
    EACH_EDGE (place, plan->places, unit) {
        Candidate *candidate = &plan->candidates[*place];
        filler->overlays -= candidate->members != 0;
        candidate->members -= change;
        candidate->size -= change * weight;
        filler->overlays += candidate->members != 0;
        sizes_set(&filler->sizes[storage_of(candidate->area)], *place, candidate->size);
    }
    EACH_EDGE (reference, plan->analysis->references, unit) {
        uint32_t callee = unit_called(plan->analysis, *reference);
        if (!plan->in_root[callee] && goes_along(plan, unit, callee))
            count_call(filler, *reference, change);
    }
}

static bool is_shared(const Plan *plan, uint32_t unit) {
    return plan->places.first[unit + 1] - plan->places.first[unit] > 1;
}

static bool may_move(const Plan *plan, uint32_t unit) {
    EACH_EDGE (reference, plan->analysis->references, unit) {
        uint32_t callee = unit_called(plan->analysis, *reference);
        if (!plan->in_root[callee] && goes_along(plan, unit, callee) &&
            (is_shared(plan, callee) || plan->analysis->program->references[*reference].is_data))
            return false;
    }
    return true;
}

// In a program that does not fit, a user's unit still moves if that costs nothing.
static void try_moving(Filler *filler, uint32_t unit) {
    const Plan *plan = filler->plan;
    if (plan->in_root[unit] || !may_move(plan, unit))
        return;
    uint32_t allowed = program_room(plan->analysis->program);
    if (plan->areas[unit] != AREA_SYSTEM)
        allowed = (uint32_t)max_size(allowed, total_of(filler));
    move(filler, unit, true);
    if (total_of(filler) > allowed)
        move(filler, unit, false);
}

static Filler filler_of(Plan *plan) {
    const Analysis *analysis = plan->analysis;
    Filler filler = {.plan = plan,
                     .root_end = analysis->root_end,
                     .outside_calls = new_numbers(plan->arena, analysis->program->entry_count),
                     .unit_vectors = new_numbers(plan->arena, analysis->unit_count)};
    for (size_t i = 0; i < STORAGE_COUNT; i++)
        filler.sizes[i] = (Sizes){new_numbers(plan->arena, 2 * (size_t)plan->candidate_count),
                                  plan->candidate_count};
    for (uint32_t i = 0; i < plan->candidate_count; i++) {
        const Candidate *candidate = &plan->candidates[i];
        filler.overlays += candidate->members != 0;
        sizes_set(&filler.sizes[storage_of(candidate->area)], i, candidate->size);
    }
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        filler.root_end += plan->in_root[unit] ? analysis->weights[unit] : 0;
        EACH_EDGE (reference, analysis->references, unit) {
            uint32_t callee = unit_called(analysis, *reference);
            if (!plan->in_root[callee] && (plan->in_root[unit] || !goes_along(plan, unit, callee)))
                count_call(&filler, *reference, 1);
        }
    }
    return filler;
}

void plan_fill_root(Plan *plan) {
    const Analysis *analysis = plan->analysis;
    Ranked *order = arena_new(plan->arena, analysis->unit_count * sizeof *order);
    size_t count = 0;
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++) {
        uint64_t size = is_shared(plan, unit) ? 0 : analysis->weights[unit] + 1;
        if (!plan->in_root[unit] && !team_is_group(analysis->units[unit].team))
            order[count++] = (Ranked){(uint64_t)analysis->units[unit].category << 32 | size, unit};
    }
    ranked_sort(order, count);

    // The second round is for those that had to wait for a shared unit, or for their data.
    Filler filler = filler_of(plan);
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; i < count; i++)
            try_moving(&filler, order[i].index);
}
