#include "cms/link/phases/placement.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/layout.h"
#include "cms/object/module.h"
#include "cpu360/storage.h"

static int64_t area_distance(Placement placement) {
    const Phase *phase = placement.phase;
    bool moves = phase_is_relocatable(phase) || phase_is_self_relocating(phase);
    return moves ? placement.area - phase_linked_area(phase) : 0;
}

Placement placement_in_area(const Phase *phase, int64_t area) {
    Placement placement = {phase, area, phase->address};
    placement.address += area_distance(placement);
    return placement;
}

bool placement_check_room(const Cms *cms, const char *what, int64_t address, uint32_t length,
                          Error *error) {
    if (address < USER_AREA)
        return error_set(error, "%s WOULD OVERWRITE CMS, BY STARTING X'%X' BYTES BELOW %06X", what,
                         (uint32_t)(USER_AREA - address), USER_AREA);
    if (address + length > freestorage_bottom(cms))
        return error_set(error, "%s WOULD END AT %06X, AND THERE IS ROOM TO %06X", what,
                         (uint32_t)(address + length - 1), freestorage_bottom(cms) - 1);
    return true;
}

bool placement_check(const Cms *cms, Placement placement, Error *error) {
    Error what;
    error_set(&what, "PHASE %s", name_text(placement.phase->name).text);
    return placement_check_room(cms, what.text, placement.address, placement.phase->length, error);
}

static int64_t link_end(Placement placement) {
    return placement.phase->reach + area_distance(placement);
}

bool placement_fits_link(const Cms *cms, Placement placement) {
    return link_end(placement) <= freestorage_bottom(cms);
}

static void store_text(Cms *cms, Placement placement) {
    const Phase *phase = placement.phase;
    uint8_t *text = memcpy(arena_new(cms->scratch, phase->length), phase->text, phase->length);
    for (size_t i = 0; i < phase->item_count; i++) {
        PhaseItem item = phase->items[i];
        int64_t distance =
            item.foreign ? area_distance(placement) : placement.address - phase->address;
        constant_relocate(text + (item.address - phase->address), item.length, item.negative,
                          (uint32_t)distance);
    }
    cms_store(cms, (uint32_t)placement.address, text, phase->length);
    arena_free(cms->scratch, text);
}

// Of sections that overlap, the loader takes the last in its table for the one that is there. So
// those after a phase that is loaded again give up what it covers.
static void enter_name(Program *program, Name name, uint32_t address, uint32_t length) {
    uint32_t index = program_enter(program, name, false);
    if (index == NO_INDEX)
        return;
    program->definitions[index] = (Definition){
        .name = name, .role = ROLE_SECTION, .placed = true, .value = address, .length = length};
    for (size_t i = index + 1; i < program->count; i++) {
        Definition *later = &program->definitions[i];
        if (later->role == ROLE_SECTION && later->value < address + length &&
            address < later->value + later->length)
            later->length = later->value < address ? address - later->value : 0;
    }
}

static void keep_storage(Cms *cms, int64_t end) {
    Program *program = cms->loader->program;
    if (end <= program->end || end > freestorage_bottom(cms))
        return;
    program->next = program->end = align_up((uint32_t)end, DOUBLEWORD);
    cms_put(cms, NUCON_NEXT_LOAD, 4, program->next);
    freestorage_set_program_end(cms, program->end);
}

uint32_t placement_load(Cms *cms, Placement placement) {
    const Phase *phase = placement.phase;
    store_text(cms, placement);
    enter_name(cms->loader->program, phase->name, (uint32_t)placement.address, phase->length);
    keep_storage(cms, placement.address + phase->length);
    keep_storage(cms, link_end(placement));
    bool is_inside = phase->entry - phase->address < phase->length;
    int64_t distance = is_inside ? placement.address - phase->address : area_distance(placement);
    return (uint32_t)(phase->entry + distance) & ADDRESS_MASK;
}
