#include "tests/cms/link/overlay/sketch.h"

#include <stdio.h>

Sketch sketch_begin(Arena *arena, uint32_t mainline_length) {
    Sketch sketch = {arena, .program = {.target = OVERLAY_SYSTEM3, .origin = 0x1000}};
    sketch.program.target.address_limit = 1 << 24;
    sketch_module(&sketch, mainline_length, CATEGORY_USER);
    return sketch;
}

uint32_t sketch_module(Sketch *sketch, uint32_t length, uint8_t category) {
    OverlayProgram *program = &sketch->program;
    uint32_t index = (uint32_t)program->module_count++;
    char name[sizeof "M4294967295"];
    snprintf(name, sizeof name, "M%u", index);
    program->modules = sketch->modules =
        arena_grow(sketch->arena, sketch->modules, index + 1, sizeof(OverlayModule));
    sketch->modules[index] = (OverlayModule){name_of(name), length, .category = category};
    program->entries = sketch->entries =
        arena_grow(sketch->arena, sketch->entries, program->entry_count + 2, sizeof(OverlayEntry));
    sketch->entries[program->entry_count++] = (OverlayEntry){name_of(name), index, 0};
    name[0] = 'E';
    sketch->entries[program->entry_count++] = (OverlayEntry){name_of(name), index, length / 2};
    return index;
}

void sketch_reference(Sketch *sketch, OverlayReference reference) {
    OverlayProgram *program = &sketch->program;
    program->references = sketch->references = arena_grow(
        sketch->arena, sketch->references, program->reference_count + 1, sizeof reference);
    sketch->references[program->reference_count++] = reference;
}

void sketch_call(Sketch *sketch, uint32_t from, uint32_t to) {
    sketch_reference(sketch, (OverlayReference){from, 2 * to, false});
}

uint32_t sketch_callee(Sketch *sketch, uint32_t caller, uint32_t length) {
    uint32_t callee = sketch_module(sketch, length, CATEGORY_USER);
    sketch_call(sketch, caller, callee);
    return callee;
}

void sketch_design(Sketch *sketch, uint32_t limit) {
    sketch->program.limit = limit;
    sketch->design = overlay_design(sketch->arena, &sketch->program);
    sketch_judge(sketch);
}

uint32_t sketch_overlay_of(const Sketch *sketch, uint32_t module) {
    const OverlayCopy *copy = sketch->design.copies;
    while (copy->module != module)
        copy++;
    return copy->overlay;
}

uint32_t sketch_copies_of(const Sketch *sketch, uint32_t module) {
    uint32_t count = 0;
    for (size_t i = 0; i < sketch->design.copy_count; i++)
        count += sketch->design.copies[i].module == module;
    return count;
}

const OverlayFinding *sketch_finding(const Sketch *sketch, unsigned number) {
    for (size_t i = 0; i < sketch->design.finding_count; i++)
        if (sketch->design.findings[i].number == number)
            return &sketch->design.findings[i];
    return NULL;
}
