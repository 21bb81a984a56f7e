#include "cms/link/overlay/layout.h"

typedef struct Layout {
    Arena *arena;
    const OverlayProgram *program;
    OverlayDesign design;
} Layout;

static Name copy_key(uint32_t overlay, uint32_t module) {
    return (Name)overlay << 32 | module;
}

// Returns the number of each candidate that is an overlay.
static uint32_t *number_overlays(Layout *layout, const Plan *plan) {
    OverlayDesign *design = &layout->design;
    uint32_t count = plan ? plan->candidate_count : 0, *numbers = new_numbers(layout->arena, count);
    design->overlays = arena_new(layout->arena, (count + 1) * sizeof *design->overlays);
    for (uint32_t i = 0; i < count; i++)
        if (plan->candidates[i].members && plan->candidates[i].overlay == i) {
            numbers[i] = (uint32_t)++design->overlay_count;
            design->overlays[numbers[i]].area = plan->candidates[i].area;
        }
    return numbers;
}

// The modules of each overlay. One may be there twice running, from two candidates.
static Graph find_members(Layout *layout, const Plan *plan) {
    const uint32_t *numbers = number_overlays(layout, plan);
    Edges members = {.arena = layout->arena};
    for (uint32_t module = 0; module < layout->program->module_count; module++) {
        if (!plan || plan->in_root[plan->analysis->unit_of[module]]) {
            edges_add(&members, OVERLAY_ROOT, module);
            continue;
        }
        EACH_EDGE (place, plan->places, plan->analysis->unit_of[module])
            edges_add(&members, numbers[plan->candidates[*place].overlay], module);
    }
    return graph_make(&members, layout->design.overlay_count + 1);
}

static void make_copies(Layout *layout, const Graph *members) {
    OverlayDesign *design = &layout->design;
    design->copies = arena_new(layout->arena, members->first[members->count] * sizeof(OverlayCopy));
    design->homes = new_indexes(layout->arena, layout->program->module_count);
    for (uint32_t number = 0; number < members->count; number++) {
        Overlay *overlay = &design->overlays[number];
        overlay->first_copy = (uint32_t)design->copy_count;
        EACH_EDGE (module, *members, number) {
            uint32_t copy = (uint32_t)design->copy_count;
            if (design->homes[*module] == NO_INDEX)
                design->homes[*module] = copy;
            else if (design->homes[*module] >= overlay->first_copy ||
                     !table_add(&design->copy_index, copy_key(number, *module), copy))
                continue;
            design->copies[design->copy_count++] = (OverlayCopy){*module, number, 0};
            overlay->copy_count++;
        }
    }
}

// The copy of a module that can be reached from an overlay without a vector, or NO_INDEX.
static uint32_t copy_near(const OverlayDesign *design, uint32_t overlay, uint32_t module) {
    uint32_t home = design->homes[module], place = design->copies[home].overlay;
    if (place == OVERLAY_ROOT || place == overlay)
        return home;
    return table_find(&design->copy_index, copy_key(overlay, module));
}

// One copy of a module can stand for all: they call the same entries from outside.
static void make_vectors(Layout *layout) {
    const OverlayProgram *program = layout->program;
    OverlayDesign *design = &layout->design;
    design->entry_vectors = new_indexes(layout->arena, program->entry_count);
    Ranked *order = arena_new(layout->arena, program->entry_count * sizeof *order);
    for (size_t i = 0; i < program->reference_count; i++) {
        OverlayReference reference = program->references[i];
        const OverlayEntry *entry = &program->entries[reference.entry];
        uint32_t overlay = design->copies[design->homes[reference.from]].overlay;
        if (design->entry_vectors[reference.entry] != NO_INDEX ||
            copy_near(design, overlay, entry->module) != NO_INDEX)
            continue;
        design->entry_vectors[reference.entry] = 0;
        order[design->vector_count++] =
            (Ranked){(uint64_t)design->homes[entry->module] << 32 | entry->offset, reference.entry};
    }
    ranked_sort(order, design->vector_count);
    design->vectors = arena_new(layout->arena, design->vector_count * sizeof *design->vectors);
    for (uint32_t i = 0; i < design->vector_count; i++) {
        uint32_t entry = order[i].index, copy = design->homes[program->entries[entry].module];
        design->entry_vectors[entry] = i;
        design->vectors[i] =
            (OverlayVector){.overlay = design->copies[copy].overlay, .copy = copy, .entry = entry};
    }
    arena_free(layout->arena, order);
}

// Each of these takes the next free address, and returns it.
static uint32_t place_copies(Layout *layout, const Overlay *overlay, uint32_t address) {
    for (uint32_t i = 0; i < overlay->copy_count; i++) {
        OverlayCopy *copy = &layout->design.copies[overlay->first_copy + i];
        const OverlayModule *module = &layout->program->modules[copy->module];
        copy->address = align_up(address, module_boundary(layout->program, module));
        address = copy->address + module->length;
    }
    return address;
}

static uint32_t place_root(Layout *layout, uint32_t address) {
    const OverlayProgram *program = layout->program;
    const OverlayTarget *target = &program->target;
    OverlayDesign *design = &layout->design;
    design->common_addresses = new_numbers(layout->arena, program->common_count);
    for (size_t i = 0; i < program->common_count; i++) {
        design->common_addresses[i] = align_up(address, target->alignment);
        address = design->common_addresses[i] + program->commons[i].length;
    }
    address = place_copies(layout, &design->overlays[OVERLAY_ROOT], address);
    if (!design->overlay_count)
        return address;
    design->fetch_address = align_up(address, target->alignment);
    design->fetch_length = fetch_size(target, design->overlay_count, design->vector_count);
    design->table_address = design->fetch_address + target->routine_size;
    design->vectors_address = design->fetch_address + fetch_size(target, design->overlay_count, 0);
    return design->fetch_address + design->fetch_length;
}

static uint32_t place_storage(Layout *layout, size_t storage, uint32_t address) {
    uint32_t start = align_up(address, OVERLAY_BOUNDARY);
    for (size_t number = 1; number <= layout->design.overlay_count; number++) {
        Overlay *overlay = &layout->design.overlays[number];
        if (storage_of(overlay->area) != storage)
            continue;
        uint32_t end = place_copies(layout, overlay, start);
        overlay->address = start;
        overlay->length = end - start;
        address = (uint32_t)max_size(address, align_up(end, OVERLAY_BOUNDARY));
    }
    return address;
}

static void place_all(Layout *layout) {
    const OverlayProgram *program = layout->program;
    OverlayDesign *design = &layout->design;
    uint32_t end = place_root(layout, program->origin);
    design->overlays[OVERLAY_ROOT].address = program->origin;
    design->overlays[OVERLAY_ROOT].length = end - program->origin;
    for (size_t storage = 0; storage < STORAGE_COUNT; storage++)
        end = place_storage(layout, storage, end);
    design->total = end - program->origin;
    design->start =
        design->copies[design->homes[program->start_module]].address + program->start_offset;
    for (size_t i = 0; i <= design->overlay_count; i++)
        design->sectors +=
            align_up(design->overlays[i].length, OVERLAY_BOUNDARY) / OVERLAY_BOUNDARY;
    for (uint32_t i = 0; i < design->vector_count; i++) {
        OverlayVector *vector = &design->vectors[i];
        vector->address = design->vectors_address + i * program->target.vector_size;
        vector->destination =
            design->copies[vector->copy].address + program->entries[vector->entry].offset;
    }
}

OverlayDesign layout_make(Arena *arena, const OverlayProgram *program, const Plan *plan) {
    Layout layout = {arena, program, {.copy_index = {.arena = arena}}};
    Graph members = find_members(&layout, plan);
    make_copies(&layout, &members);
    make_vectors(&layout);
    place_all(&layout);
    return layout.design;
}

OverlayBinding overlay_binding(const OverlayProgram *program, const OverlayDesign *design,
                               uint32_t copy, OverlayReference reference) {
    const OverlayEntry *entry = &program->entries[reference.entry];
    uint32_t near = copy_near(design, design->copies[copy].overlay, entry->module);
    if (near != NO_INDEX)
        return (OverlayBinding){near, NO_INDEX, design->copies[near].address + entry->offset};
    uint32_t vector = design->entry_vectors[reference.entry];
    return (OverlayBinding){design->vectors[vector].copy, vector, design->vectors[vector].address};
}
