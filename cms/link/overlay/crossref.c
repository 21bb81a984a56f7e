#include "cms/link/overlay/crossref.h"

// `positions` gets each entry's line, counting from its module's.
static Graph list_entries(Arena *arena, const OverlayProgram *program, uint32_t *positions) {
    Ranked *order = arena_new(arena, program->entry_count * sizeof *order);
    for (uint32_t i = 0; i < program->entry_count; i++)
        order[i] = (Ranked){program->entries[i].offset, i};
    ranked_sort(order, program->entry_count);
    uint32_t *counts = new_numbers(arena, program->module_count);
    Edges edges = {.arena = arena};
    for (size_t i = 0; i < program->entry_count; i++) {
        const OverlayEntry *entry = &program->entries[order[i].index];
        if (entry->offset == 0 && entry->name == program->modules[entry->module].name)
            continue;
        positions[order[i].index] = ++counts[entry->module];
        edges_add(&edges, entry->module, order[i].index);
    }
    return graph_make(&edges, program->module_count);
}

static Graph copies_by_module(Arena *arena, const OverlayProgram *program,
                              const OverlayDesign *design) {
    Edges edges = {.arena = arena};
    for (uint32_t i = 0; i < design->copy_count; i++)
        edges_add(&edges, design->copies[i].module, i);
    return graph_make(&edges, program->module_count);
}

static Graph references_by_module(Arena *arena, const OverlayProgram *program) {
    Edges edges = {.arena = arena};
    for (uint32_t i = 0; i < program->reference_count; i++) {
        OverlayReference reference = program->references[i];
        if (program->entries[reference.entry].module != reference.from)
            edges_add(&edges, reference.from, i);
    }
    return graph_make(&edges, program->module_count);
}

CrossReference crossref_make(Arena *arena, const OverlayProgram *program,
                             const OverlayDesign *design) {
    uint32_t *positions = new_numbers(arena, program->entry_count), lines = 0;
    CrossReference result = {.entries = list_entries(arena, program, positions),
                             .first_lines = new_numbers(arena, design->copy_count)};
    for (size_t i = 0; i < design->copy_count; i++) {
        uint32_t module = design->copies[i].module;
        result.first_lines[i] = lines;
        lines += 1 + result.entries.first[module + 1] - result.entries.first[module];
    }
    Graph copies = copies_by_module(arena, program, design);
    Graph references = references_by_module(arena, program);
    Edges referrers = {.arena = arena};
    for (uint32_t module = 0; module < program->module_count; module++)
        EACH_EDGE (copy, copies, module)
            EACH_EDGE (index, references, module) {
                OverlayReference reference = program->references[*index];
                uint32_t target = overlay_binding(program, design, *copy, reference).copy;
                edges_add(&referrers, result.first_lines[target] + positions[reference.entry],
                          module);
            }
    result.referrers = graph_make(&referrers, lines);
    return result;
}
