// Judges a design by its addresses and bindings alone, as a running program would meet them.
#include "tests/cms/link/overlay/sketch.h"

typedef struct Judge {
    const Sketch *sketch;
    const OverlayProgram *program;
    const OverlayDesign *design;
    Arena *arena;
    uint32_t *first_reference, *next_reference; // a list for each module
} Judge;

static uint32_t *numbers(const Judge *judge, size_t count, int byte) {
    return memset(arena_new(judge->arena, count * sizeof(uint32_t)), byte,
                  count * sizeof(uint32_t));
}

static uint32_t rounded(uint32_t size) {
    return align_up(size, OVERLAY_BOUNDARY);
}

static bool are_rivals(const Judge *judge, uint32_t one, uint32_t other) {
    const Overlay *a = &judge->design->overlays[one], *b = &judge->design->overlays[other];
    return one != other && a->address < b->address + b->length &&
           b->address < a->address + a->length;
}

static uint32_t judge_copies(const Judge *judge, uint32_t number, uint32_t free) {
    const Overlay *overlay = &judge->design->overlays[number];
    for (uint32_t i = 0; i < overlay->copy_count; i++) {
        const OverlayCopy *copy = &judge->design->copies[overlay->first_copy + i];
        const OverlayModule *module = &judge->program->modules[copy->module];
        bool on_boundary = module->category >= CATEGORY_ALIGNED;
        assert_int_equal(copy->overlay, number);
        assert_int_equal(
            copy->address,
            align_up(free, on_boundary ? OVERLAY_BOUNDARY : judge->program->target.alignment));
        free = copy->address + module->length;
    }
    return free;
}

static void judge_root(const Judge *judge) {
    const OverlayDesign *design = judge->design;
    const OverlayTarget *target = &judge->program->target;
    uint32_t free = judge->program->origin;
    for (size_t i = 0; i < judge->program->common_count; i++) {
        assert_int_equal(design->common_addresses[i], align_up(free, target->alignment));
        free = design->common_addresses[i] + judge->program->commons[i].length;
    }
    free = judge_copies(judge, OVERLAY_ROOT, free);
    if (design->overlay_count) {
        assert_int_equal(design->fetch_address, align_up(free, target->alignment));
        assert_int_equal(design->fetch_length,
                         116 + 7 * design->overlay_count + 11 * design->vector_count);
        free = design->fetch_address + design->fetch_length;
    }
    assert_int_equal(design->overlays[OVERLAY_ROOT].length, free - judge->program->origin);
}

static void judge_storage(const Judge *judge) {
    const OverlayDesign *design = judge->design;
    uint32_t end = judge->program->origin + design->overlays[OVERLAY_ROOT].length;
    for (uint32_t number = 1; number <= design->overlay_count; number++) {
        const Overlay *overlay = &design->overlays[number];
        assert_int_equal(overlay->address % OVERLAY_BOUNDARY, 0);
        assert_int_equal(judge_copies(judge, number, overlay->address),
                         overlay->address + overlay->length);
        end = (uint32_t)max_size(end, rounded(overlay->address + overlay->length));
        bool has_rival = false;
        for (uint32_t other = 0; other <= design->overlay_count; other++)
            if (are_rivals(judge, number, other)) {
                has_rival = true;
                assert_true(other && design->overlays[other].address == overlay->address);
            }
        assert_true(has_rival);
    }
    uint32_t limit = judge->program->limit;
    assert_int_equal(design->total, end - judge->program->origin);
    assert_true(design->total <= design->plain_size);
    assert_true(design->overlay_count <= judge->program->target.overlay_limit);
    assert_int_equal(sketch_finding(judge->sketch, 27) != NULL, limit && design->total > limit);
}

static bool is_steered(const OverlayModule *module) {
    return module->group || module->category % CATEGORY_ALIGNED < CATEGORY_USER;
}

static void judge_places(const Judge *judge) {
    const OverlayProgram *program = judge->program;
    uint32_t *places = numbers(judge, program->module_count, 0xFF);
    NameTable groups = {.arena = judge->arena};
    for (size_t i = 0; i < judge->design->copy_count; i++) {
        const OverlayCopy *copy = &judge->design->copies[i];
        const OverlayModule *module = &program->modules[copy->module];
        uint32_t earlier = places[copy->module], category = module->category % CATEGORY_ALIGNED;
        assert_true(earlier == NO_INDEX || (earlier && earlier < copy->overlay));
        places[copy->module] = copy->overlay;
        if (copy->overlay == OVERLAY_ROOT)
            continue;
        OverlayArea area = judge->design->overlays[copy->overlay].area;
        assert_true(copy->module && category && !module->resident);
        assert_true(module->group || (area == AREA_SYSTEM) == (category < CATEGORY_USER));
        if (module->group && category >= CATEGORY_USER) {
            table_add(&groups, module->group, copy->overlay);
            assert_int_equal(table_find(&groups, module->group), copy->overlay);
            assert_true(!module->user_area || area == AREA_USER);
        }
    }
    for (size_t i = 0; i < program->module_count; i++)
        assert_int_not_equal(places[i], NO_INDEX);
}

// Returns the copy that the reference reaches.
static uint32_t judge_binding(const Judge *judge, uint32_t from, OverlayReference reference) {
    const OverlayDesign *design = judge->design;
    OverlayBinding binding = overlay_binding(judge->program, design, from, reference);
    const OverlayCopy *target = &design->copies[binding.copy];
    const OverlayEntry *entry = &judge->program->entries[reference.entry];
    bool is_near = !target->overlay || target->overlay == design->copies[from].overlay;
    assert_true(target->module == entry->module && is_near == (binding.vector == NO_INDEX));
    if (is_near) {
        assert_true(binding.address == target->address + entry->offset);
        return binding.copy;
    }
    const OverlayVector *vector = &design->vectors[binding.vector];
    assert_false(reference.is_data);
    assert_int_equal(binding.address, design->vectors_address + 11 * binding.vector);
    assert_int_equal(vector->overlay, target->overlay);
    assert_int_equal(vector->destination, target->address + entry->offset);
    return binding.copy;
}

// Whether a call from the overlay can end in loading a rival. Only the user's word may cause that.
static bool is_endangered(const Judge *judge, uint32_t number, uint32_t *stack, uint32_t *seen) {
    const OverlayDesign *design = judge->design;
    uint32_t depth = 0;
    bool endangered = false;
    for (uint32_t i = 0; i < design->overlays[number].copy_count; i++)
        seen[stack[depth++] = design->overlays[number].first_copy + i] = number;
    while (depth) {
        uint32_t copy = stack[--depth];
        for (uint32_t i = judge->first_reference[design->copies[copy].module]; i != NO_INDEX;
             i = judge->next_reference[i]) {
            OverlayReference reference = judge->program->references[i];
            uint32_t next = judge_binding(judge, copy, reference);
            const OverlayCopy *target = &design->copies[next];
            if (seen[next] == number || (reference.is_data && target->module == 0))
                continue;
            seen[next] = number;
            if (!are_rivals(judge, number, target->overlay)) {
                stack[depth++] = next;
                continue;
            }
            assert_true(is_steered(&judge->program->modules[target->module]));
            endangered = true;
        }
    }
    return endangered;
}

static bool has_steered_module(const Judge *judge, const Overlay *overlay) {
    for (uint32_t i = 0; i < overlay->copy_count; i++)
        if (is_steered(
                &judge->program->modules[judge->design->copies[overlay->first_copy + i].module]))
            return true;
    return false;
}

static void judge_calls(Judge *judge) {
    const OverlayProgram *program = judge->program;
    judge->first_reference = numbers(judge, program->module_count, 0xFF);
    judge->next_reference = numbers(judge, program->reference_count, 0);
    for (uint32_t i = 0; i < program->reference_count; i++) {
        judge->next_reference[i] = judge->first_reference[program->references[i].from];
        judge->first_reference[program->references[i].from] = i;
    }
    uint32_t *stack = numbers(judge, judge->design->copy_count, 0);
    uint32_t *seen = numbers(judge, judge->design->copy_count, 0xFF);
    bool any = false;
    for (uint32_t number = 0; number <= judge->design->overlay_count; number++)
        if (is_endangered(judge, number, stack, seen)) {
            assert_true(has_steered_module(judge, &judge->design->overlays[number]));
            any = true;
        }
    assert_int_equal(sketch_finding(judge->sketch, 36) != NULL, any);
}

void sketch_judge(const Sketch *sketch) {
    Judge judge = {sketch, &sketch->program, &sketch->design, .arena = arena_child(sketch->arena)};
    assert_false(sketch->design.failed);
    judge_root(&judge);
    judge_storage(&judge);
    judge_places(&judge);
    judge_calls(&judge);
    arena_destroy(judge.arena);
}
