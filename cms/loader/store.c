// The last stage of a load. It neither fails nor polls, so storage and the table stay in step.
#include "cms/loader/load.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"
#include "cpu360/storage.h"

// A symbol moves by its definition's value less its address as assembled.
static Fixup fixup_for(const Load *load, const Unit *unit, const Relocation *item) {
    Fixup fixup = {.address = load_address(load, unit, item->section, item->address),
                   .definition = unit->pseudo_length,
                   .length = item->length,
                   .negative = item->negative,
                   .stores_r = item->kind == RELOCATION_R};
    if (item->target != NO_INDEX) {
        fixup.definition = unit->bindings[item->target].definition;
        fixup.offset = 0 - unit->module.symbols[item->target].address;
    }
    return fixup;
}

static void make_room_for_fixups(Load *load) {
    Program *program = load->program;
    size_t count = program->fixup_count;
    for (size_t i = 0; i < load->unit_count; i++)
        count += load->units[i].module.relocation_count;
    program->fixups = arena_grow(program->arena, program->fixups, count, sizeof(Fixup));
}

static void store_texts(Load *load, const Unit *unit, bool final) {
    for (size_t i = 0; i < unit->module.text_count; i++) {
        const Text *text = &unit->module.texts[i];
        if (unit_skips(unit, text->section) || text_is_final(&unit->module, text) != final)
            continue;
        uint32_t address = load_address(load, unit, text->section, text->address);
        cms_store(load->cms, address, unit->module.bytes + text->offset, text->length);
        if (!load->program->start)
            load->program->start = address;
    }
}

// Each module is finished before the next is stored, as that may patch or overlay it.
static void store_unit(Load *load, const Unit *unit) {
    if (!load->program->start && !unit->module.entry.given)
        load->program->start = load_code_address(load, unit);
    store_texts(load, unit, false);
    for (size_t i = 0; i < unit->module.relocation_count; i++) {
        const Relocation *item = &unit->module.relocations[i];
        if (!unit_skips(unit, item->section))
            program_relocate(load->cms, load->program, fixup_for(load, unit, item));
    }
    store_texts(load, unit, true);
}

static void note_end_card(Program *program, const Unit *unit) {
    EntryPoint entry = unit->module.entry;
    if (!entry.given || program->start_fixed)
        return;
    program->start_fixed = true;
    if (entry.symbol == NO_INDEX)
        program->start = entry.address;
    else
        program->by_end_card = unit_aim(unit);
}

// An aim at a name that is still undefined is kept, for a later USE.
static bool take_aim(Program *program, Aim *aim) {
    if (!aim->set || !program->definitions[aim->definition].placed)
        return false;
    program->start = (program->definitions[aim->definition].value + aim->offset) & ADDRESS_MASK;
    aim->set = program->by_end_card.set = false;
    return true;
}

// Each overrides the one before: the first text, the first END card, LDT, ENTRY.
static void choose_entry(Load *load) {
    Program *program = load->program;
    take_aim(program, &program->by_end_card);
    take_aim(program, &load->by_ldt_card);
    uint32_t users_entry = program->start;
    if (take_aim(program, &program->by_entry_card))
        program_start_through(load->cms, program->start, users_entry);
    program->start_fixed |= program->start != 0;
}

void load_store_units(Load *load) {
    make_room_for_fixups(load);
    for (size_t i = 0; i < load->unit_count; i++) {
        store_unit(load, &load->units[i]);
        note_end_card(load->program, &load->units[i]);
    }
}

void load_store(Load *load, uint32_t origin) {
    Cms *cms = load->cms;
    Program *program = load->program;
    // This may run out of memory, so it comes before anything is stored.
    make_room_for_fixups(load);
    program_apply_fixups(cms, program);
    if (program->transient)
        cms->loader->transient = 0;
    uint32_t from = (uint32_t)max_size(origin, program_floor(program));
    uint32_t to = program_ceiling(cms, program);
    if (load->options.clear && from < to)
        cms_clear(cms, from, to - from);
    load_store_units(load);
    choose_entry(load);
}
