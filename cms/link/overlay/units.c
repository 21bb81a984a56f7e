// The second half of the analysis: modules become units, whose calls have no cycle.
#include "cms/link/overlay/analysis.h"

// The module that stands for this one: a group is one node.
static uint32_t node_of(const Analysis *analysis, const uint32_t *leaders, uint32_t module) {
    const Role *role = &analysis->roles[module];
    return team_is_group(role->team) ? leaders[role->group_first] : module;
}

static bool is_followed(const Analysis *analysis, uint32_t from, uint32_t to) {
    return analysis->roles[to].team == NO_TEAM && !team_is_system(analysis->roles[from].team);
}

// A module for which another stands is left a component of its own, which gets no number.
static void number_units(Analysis *analysis) {
    Arena *arena = analysis->arena;
    uint32_t count = analysis->calls.count, *leaders = new_numbers(arena, count);
    for (uint32_t i = 0; i < count; i++)
        if (team_is_group(analysis->roles[i].team))
            leaders[analysis->roles[i].group_first] = i;
    Edges edges = {.arena = arena};
    for (uint32_t i = 0; i < count; i++)
        EACH_EDGE (callee, analysis->calls, i)
            if (is_followed(analysis, i, *callee))
                edges_add(&edges, node_of(analysis, leaders, i), *callee);
    Graph nodes = graph_make(&edges, count);
    uint32_t *component = new_numbers(arena, count), *numbers = new_indexes(arena, count);
    uint32_t components = graph_components(arena, &nodes, component);

    for (uint32_t i = 0; i < count; i++)
        numbers[component[node_of(analysis, leaders, i)]] = 0;
    for (uint32_t i = 0; i < components; i++)
        if (numbers[i] != NO_INDEX)
            numbers[i] = analysis->unit_count++;
    analysis->unit_of = new_numbers(arena, count);
    for (uint32_t i = 0; i < count; i++)
        analysis->unit_of[i] = numbers[component[node_of(analysis, leaders, i)]];
}

static void describe_units(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    analysis->units = arena_new(analysis->arena, analysis->unit_count * sizeof *analysis->units);
    for (uint32_t i = 0; i < analysis->unit_count; i++)
        analysis->units[i] = (Unit){.rank = NO_INDEX, .category = UINT8_MAX};
    for (uint32_t i = 0; i < program->module_count; i++) {
        const OverlayModule *module = &program->modules[i];
        Unit *unit = &analysis->units[analysis->unit_of[i]];
        unit->team = analysis->roles[i].team;
        unit->pinned |= analysis->roles[i].pinned;
        unit->needs_user_area |= team_is_group(unit->team) && module->user_area;
        unit->category = (uint8_t)min_size(unit->category, module_category(module));
    }
}

static void weigh_units(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    uint32_t alignment = program->target.alignment;
    analysis->weights = new_numbers(analysis->arena, analysis->unit_count);
    analysis->root_end = align_up(program->origin, alignment);
    for (size_t i = 0; i < program->common_count; i++)
        analysis->root_end += align_up(program->commons[i].length, alignment);
    for (uint32_t i = 0; i < program->module_count; i++) {
        const OverlayModule *module = &program->modules[i];
        uint32_t unit = analysis->unit_of[i];
        uint32_t *sum =
            analysis->units[unit].pinned ? &analysis->root_end : &analysis->weights[unit];
        *sum += align_up(module->length, alignment) + module_boundary(program, module) - alignment;
    }
}

static void link_units(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    Edges references = {.arena = analysis->arena}, calls = {.arena = analysis->arena};
    for (uint32_t i = 0; i < program->reference_count; i++) {
        uint32_t from = analysis->unit_of[program->references[i].from];
        uint32_t to = analysis->unit_of[reference_target(program, program->references[i])];
        if (from == to)
            continue;
        edges_add(&references, from, i);
        analysis->units[to].rank = (uint32_t)min_size(analysis->units[to].rank, i);
    }
    analysis->references = graph_make(&references, analysis->unit_count);

    uint32_t *last_caller = new_indexes(analysis->arena, analysis->unit_count);
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        EACH_EDGE (index, analysis->references, unit) {
            OverlayReference reference = program->references[*index];
            uint32_t target = reference_target(program, reference), to = analysis->unit_of[target];
            if (!reference_may_call(program, reference) || last_caller[to] == unit ||
                !is_followed(analysis, reference.from, target))
                continue;
            last_caller[to] = unit;
            edges_add(&calls, unit, to);
        }
    analysis->below = graph_make(&calls, analysis->unit_count);
}

// The third area is closed to whatever leads to a team, and to a group to which another team leads.
static void find_dependence(Analysis *analysis) {
    const Graph *calls = &analysis->calls;
    bool *under_team = new_flags(analysis->arena, calls->count);
    for (uint32_t i = 0; i < calls->count; i++)
        under_team[i] = analysis->roles[i].team != NO_TEAM;
    graph_spread(analysis->arena, calls, under_team, NULL);
    for (uint32_t i = 0; i < calls->count; i++)
        EACH_EDGE (callee, *calls, i) {
            uint32_t team = analysis->roles[*callee].team;
            if (team == NO_TEAM || team == analysis->roles[i].team)
                continue;
            analysis->units[analysis->unit_of[i]].needs_user_area = true;
            analysis->units[analysis->unit_of[*callee]].needs_user_area |= under_team[i];
        }
    for (uint32_t unit = 0; unit < analysis->unit_count; unit++)
        EACH_EDGE (callee, analysis->below, unit)
            analysis->units[unit].needs_user_area |= analysis->units[*callee].needs_user_area;
}

void analysis_find_units(Analysis *analysis) {
    number_units(analysis);
    describe_units(analysis);
    weigh_units(analysis);
    link_units(analysis);
    find_dependence(analysis);
    analysis->closures = graph_closures(analysis->arena, &analysis->below, analysis->weights);
}
