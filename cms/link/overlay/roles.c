// The first half of the analysis: the call graph, the teams, and what is pinned to the root.
#include "cms/link/overlay/analysis.h"

static void pin(Role *role) {
    role->pinned = true;
    role->team = NO_TEAM;
}

static void find_calls(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    Edges edges = {.arena = analysis->arena};
    for (size_t i = 0; i < program->reference_count; i++) {
        OverlayReference reference = program->references[i];
        if (reference_may_call(program, reference))
            edges_add(&edges, reference.from, reference_target(program, reference));
    }
    analysis->calls = graph_make(&edges, program->module_count);
}

static void find_groups(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    NameTable firsts = {.arena = analysis->arena};
    bool *has_user = new_flags(analysis->arena, program->module_count);
    for (uint32_t i = 0; i < program->module_count; i++) {
        const OverlayModule *module = &program->modules[i];
        analysis->roles[i] = (Role){.holder = NO_INDEX, .group_first = NO_INDEX};
        if (!module->group)
            continue;
        table_add(&firsts, module->group, i);
        uint32_t first = analysis->roles[i].group_first = table_find(&firsts, module->group);
        has_user[first] |= module_category(module) >= CATEGORY_USER;
    }
    for (uint32_t i = 0; i < program->module_count; i++) {
        Role *role = &analysis->roles[i];
        role->group_is_void = role->group_first != NO_INDEX && !has_user[role->group_first];
    }
}

static void find_teams(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    for (uint32_t i = 0; i < program->module_count; i++) {
        Role *role = &analysis->roles[i];
        uint8_t category = module_category(&program->modules[i]);
        if (i == MAINLINE || i == program->start_module || program->modules[i].resident ||
            category == CATEGORY_ROOT)
            pin(role);
        else if (role->group_first != NO_INDEX && !role->group_is_void)
            role->team = FIRST_GROUP_TEAM + role->group_first;
        else if (category < CATEGORY_USER)
            role->team = category;
    }
}

// Anything may call category 0, so all that it needs is in the root too, but for groups.
static void pin_needs_of_category_0(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    bool *needed = new_flags(analysis->arena, program->module_count);
    bool *barred = new_flags(analysis->arena, program->module_count);
    for (uint32_t i = 0; i < program->module_count; i++) {
        barred[i] =
            i == MAINLINE || i == program->start_module || team_is_group(analysis->roles[i].team);
        needed[i] = !barred[i] && module_category(&program->modules[i]) == CATEGORY_ROOT;
    }
    graph_spread(analysis->arena, &analysis->calls, needed, barred);
    for (uint32_t i = 0; i < program->module_count; i++)
        if (needed[i])
            pin(&analysis->roles[i]);
}

// Data may be changed, and its address kept. So it is overlaid only with a team that alone refers
// to it. A module that leaves its team for this reason takes its own data along.
static void pin_data(Analysis *analysis) {
    const OverlayProgram *program = analysis->program;
    Edges edges = {.arena = analysis->arena};
    for (size_t i = 0; i < program->reference_count; i++) {
        OverlayReference reference = program->references[i];
        if (reference.is_data && reference_target(program, reference) != reference.from)
            edges_add(&edges, reference.from, reference_target(program, reference));
    }
    Graph data = graph_make(&edges, program->module_count);
    uint32_t *holders = new_numbers(analysis->arena, 2 * program->module_count), count = 0;
    for (; count < program->module_count; count++)
        holders[count] = count;
    for (uint32_t i = 0; i < count; i++)
        EACH_EDGE (target, data, holders[i]) {
            Role *role = &analysis->roles[*target];
            if (role->pinned || (role->team && role->team == analysis->roles[holders[i]].team))
                continue;
            pin(role);
            role->holder = holders[i];
            holders[count++] = *target;
        }
}

// Pins the free modules to which `graph` leads from one kind of team.
static void pin_beyond(Analysis *analysis, const Graph *graph, bool (*is_kind)(uint32_t team)) {
    bool *reached = new_flags(analysis->arena, graph->count);
    for (uint32_t i = 0; i < graph->count; i++)
        reached[i] = is_kind(analysis->roles[i].team);
    graph_spread(analysis->arena, graph, reached, NULL);
    for (uint32_t i = 0; i < graph->count; i++)
        if (reached[i] && analysis->roles[i].team == NO_TEAM)
            pin(&analysis->roles[i]);
}

void analysis_find_roles(Analysis *analysis) {
    size_t count = analysis->program->module_count;
    analysis->roles = arena_new(analysis->arena, count * sizeof *analysis->roles);
    find_calls(analysis);
    find_groups(analysis);
    find_teams(analysis);
    pin_needs_of_category_0(analysis);
    pin_data(analysis);
    pin_beyond(analysis, &analysis->calls, team_is_system);
    for (size_t i = 0; i < count; i++)
        analysis->has_groups |= team_is_group(analysis->roles[i].team);
    if (analysis->has_groups) {
        Graph callers = graph_reversed(analysis->arena, &analysis->calls);
        pin_beyond(analysis, &callers, team_is_group);
    }
}
