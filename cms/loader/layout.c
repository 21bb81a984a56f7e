// Gives the sections and entry points their addresses, and makes sure that all text will fit.
#include "cms/loader/load.h"

#include "cms/loader/formulas.h"
#include "cpu360/storage.h"

#include <stdlib.h>

static int compare_steps(const void *left, const void *right) {
    const Step *a = left, *b = right;
    if (a->position != b->position)
        return a->position > b->position ? 1 : -1;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static bool overlay_error(Load *load, uint32_t position, const char *what, uint32_t address,
                          uint32_t length) {
    const Program *program = load->program;
    return load_fail(
        load, LOAD_NO_ROOM,
        "OVERLAY ERROR - %s: %s NEEDS %05X TO %05X, AND THERE IS ROOM FROM %05X TO %05X.",
        load_place(load, position).text, what, address, address + length, program_floor(program),
        program_ceiling(load->cms, program));
}

static void place(Load *load, Definition *definition, uint32_t address) {
    definition->placed = true;
    definition->value = address;
    map_note(&load->map, "%s AT %05X", map_name(definition->name).text, address);
}

// A section may describe storage below the floor, so long as it puts nothing there.
static bool place_section(Load *load, const Step *step) {
    Program *program = load->program;
    Definition *section = &program->definitions[step->definition];
    uint32_t address = program_allocate(program, section);
    if (program->next > program_ceiling(load->cms, program))
        return overlay_error(load, step->position, name_text(section->name).text, address,
                             section->length);
    place(load, section, address);
    return true;
}

static uint32_t step_address(const Program *program, const Step *step) {
    uint32_t base = step->base == NO_INDEX ? 0 : program->definitions[step->base].value;
    return (base + step->offset) & ADDRESS_MASK;
}

// A library may offer an entry point in two members that are both needed; the first is kept.
static bool define_again(Load *load, const Definition *label, uint32_t position, uint32_t value) {
    if (label->value != value && !load_source(load, position)->searched)
        return load_fail(
            load, LOAD_CONFLICT, "DEFINED MORE THAN ONCE - %s (%s): AT %05X, AND BEFORE AT %05X",
            name_text(label->name).text, load_place(load, position).text, value, label->value);
    map_note(&load->map, DUPLICATE_NOTE, name_text(label->name).text);
    return true;
}

static bool place_label(Load *load, const Step *step) {
    Definition *label = &load->program->definitions[step->definition];
    const Definition *base = &load->program->definitions[step->base];
    uint32_t address = step_address(load->program, step);
    if (label->placed)
        return define_again(load, label, step->position, address);
    place(load, label, address);
    label->r_distance = base->value + step->r_offset - address;
    label->has_own_r = step->r_offset;
    label->borrowed = base->borrowed;
    return true;
}

// Two definitions of a name can be compared only if both have their values by now.
static bool check_repetition(Load *load, const Formula *formula) {
    const Definition *first = &load->program->definitions[formula->definition];
    uint32_t value;
    bool known = formula_value(load->program, formula, &value) && first->placed;
    load->map.position = formula->position;
    return define_again(load, first, formula->position, known ? value : first->value);
}

static bool settle_formulas(Load *load) {
    Program *program = load->program;
    const Formula *ring = formulas_settle(program, &load->map);
    if (ring)
        return load_fail(load, LOAD_CONFLICT, "DEFINED IN TERMS OF ITSELF - %s (%s)",
                         name_text(program->definitions[ring->definition].name).text,
                         load_place(load, ring->position).text);
    for (size_t i = 0; i < program->formula_count; i++) {
        Formula *formula = &program->formulas[i];
        if (formula->repeats && formula->position != MAP_END && !check_repetition(load, formula))
            return false;
        formula->position = MAP_END;
    }
    return true;
}

static bool name_undefined(Load *load, int code, uint32_t definition, uint32_t position) {
    return load_fail(load, code, "NAME IS UNDEFINED - %s (%s)",
                     name_text(load->program->definitions[definition].name).text,
                     load_place(load, position).text);
}

static void set_location(Load *load, const Step *step) {
    if (step->base == NO_INDEX || load->program->definitions[step->base].placed)
        load->program->next = step_address(load->program, step);
    else
        name_undefined(load, LOAD_INCOMPLETE, step->base, step->position);
}

static bool take_steps(Load *load) {
    if (load->step_count)
        qsort(load->steps, load->step_count, sizeof *load->steps, compare_steps);
    for (size_t i = 0; i < load->step_count; i++) {
        const Step *step = &load->steps[i];
        load->map.position = step->position;
        if (step->kind == STEP_LOCATION)
            set_location(load, step);
        else if (!(step->kind == STEP_SECTION ? place_section : place_label)(load, step))
            return false;
    }
    return true;
}

uint32_t load_address(const Load *load, const Unit *unit, uint32_t section, uint32_t address) {
    if (section == NO_INDEX)
        return address;
    const Definition *definition = &load->program->definitions[unit->bindings[section].definition];
    return (definition->value + address - unit->module.symbols[section].address) & ADDRESS_MASK;
}

uint32_t load_code_address(const Load *load, const Unit *unit) {
    const ObjectModule *module = &unit->module;
    size_t first = 0;
    while (first < module->symbol_count &&
           !(symbol_is_section(&module->symbols[first]) && module->symbols[first].length))
        first++;
    if (first == module->symbol_count ||
        !(module->symbols[first].attributes & (SECTION_PSECT | SECTION_COMMON)))
        return 0;
    EntryPoint entry = module_standard_entry(module);
    return load_address(load, unit, entry.symbol, entry.address);
}

static bool claim(Load *load, const Unit *unit, const Text *text, const char *what) {
    if (unit_skips(unit, text->section))
        return true;
    Program *program = load->program;
    uint32_t address = load_address(load, unit, text->section, text->address);
    uint32_t end = address + text->length;
    if (address < program_floor(program) || end > program_ceiling(load->cms, program))
        return overlay_error(load, text->card, what, address, text->length);
    program->end = (uint32_t)max_size(program->end, end);
    return true;
}

static bool claim_storage(Load *load, const Unit *unit) {
    const ObjectModule *module = &unit->module;
    for (size_t i = 0; i < module->text_count; i++)
        if (!claim(load, unit, &module->texts[i], "THE TEXT"))
            return false;
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        Text constant = {.section = item->section,
                         .address = item->address,
                         .length = item->length,
                         .card = item->card};
        if (!claim(load, unit, &constant, "A CONSTANT"))
            return false;
    }
    return true;
}

bool load_lay_out(Load *load) {
    load_choose_packing(load);
    if (!take_steps(load) || !settle_formulas(load))
        return false;
    load->map.position = MAP_END;
    for (size_t i = 0; i < load->unit_count; i++)
        if (!claim_storage(load, &load->units[i]))
            return false;
    Aim aim = load->by_ldt_card;
    return !aim.set || load->program->definitions[aim.definition].placed ||
           name_undefined(load, LOAD_NO_ENTRY, aim.definition, load->ldt_position);
}
