// Enters the names of a module or a control card in the table, and notes what layout.c must do.
#include "cms/loader/load.h"

#include "cms/object/plain.h"

#include <stdio.h>

static Definition *definition_at(const Load *load, uint32_t index) {
    return &load->program->definitions[index];
}

static uint32_t enter(Load *load, Name name, bool pseudo) {
    uint32_t index = program_enter(load->program, name, pseudo);
    if (index == NO_INDEX)
        load_fail(load, LOAD_TABLE_FULL,
                  "REFERENCE TABLE OVERFLOW. THERE IS ROOM FOR %d NAMES, AND \"%s\" IS ONE MORE.",
                  DEFINITION_LIMIT, name_text(name).text);
    return index;
}

void load_add_step(Load *load, Step step) {
    step.sequence = (uint32_t)load->step_count;
    load->steps = arena_grow(load->arena, load->steps, load->step_count + 1, sizeof step);
    load->steps[load->step_count++] = step;
}

void load_want(Load *load, uint32_t definition) {
    load->wanted = arena_grow(load->arena, load->wanted, load->wanted_count + 1, sizeof definition);
    load->wanted[load->wanted_count++] = definition;
}

static void need(Load *load, uint32_t index) {
    Definition *definition = definition_at(load, index);
    if (definition->needed)
        return;
    definition->needed = true;
    definition->needed_in = load->program->decks_read;
    load_want(load, index);
}

uint32_t load_require(Load *load, Name name) {
    uint32_t index = enter(load, name, false);
    if (index != NO_INDEX)
        need(load, index);
    return index;
}

// Private code is called .000001, .000002 and so on, as in the original.
static Name private_name(Program *program) {
    Name name;
    do {
        char text[sizeof ".4294967295"];
        snprintf(text, sizeof text, ".%06u", ++program->private_count);
        name = name_of(text);
    } while (table_find(&program->names, name) != NO_INDEX);
    return name;
}

// False if the name is taken. A section takes over a common, and the greater of their lengths.
static bool declare_section(Load *load, uint32_t index, const Symbol *symbol) {
    Definition *section = definition_at(load, index);
    if (!definition_is_open(section))
        return false;
    section->role = ROLE_SECTION;
    section->unnamed = symbol->kind == SYMBOL_PRIVATE;
    section->origin = symbol->address;
    section->length = (uint32_t)max_size(section->length, symbol->length);
    load_add_step(load,
                  (Step){.kind = STEP_SECTION, .position = symbol->card, .definition = index});
    return true;
}

// What an earlier command has placed can grow only if nothing follows it. Otherwise it overlaps its
// neighbour, as in the original, which harms only a program that uses the rest.
static void grow_placed(Load *load, Definition *area, const Symbol *symbol) {
    Program *program = load->program;
    uint32_t end = area->value + symbol->length;
    bool last = area->role != ROLE_PSEUDO &&
                align_up(area->value + area->length, DOUBLEWORD) >= program->end;
    if (!last || end > program_ceiling(load->cms, program)) {
        map_warn(&load->map,
                 "WARNING - %s (%s) NEEDS %u BYTES, AND AN EARLIER COMMAND GAVE IT %u. "
                 "LOAD THE DECKS TOGETHER.",
                 name_text(area->name).text, load_place(load, symbol->card).text, symbol->length,
                 area->length);
        return;
    }
    area->length = symbol->length;
    program->end = (uint32_t)max_size(program->end, end);
    program->next = (uint32_t)max_size(program->next, end);
}

// A common or a pseudo-register. A common that has an entry point's name lies at that entry point.
static void declare_area(Load *load, Definition *area, const Symbol *symbol) {
    if (area->role == ROLE_REFERENCE)
        area->role = symbol->kind == SYMBOL_COMMON ? ROLE_COMMON : ROLE_PSEUDO;
    if (area->placed && symbol->kind == SYMBOL_PSEUDO && area->value % symbol->alignment)
        map_warn(&load->map, "PR ALIGNMENT ERROR. %s (%s) WAS ALREADY GIVEN THE OFFSET %X.",
                 name_text(area->name).text, load_place(load, symbol->card).text, area->value);
    area->alignment = (uint32_t)max_size(area->alignment, symbol->alignment);
    if (area->role == ROLE_LABEL || symbol->length <= area->length)
        return;
    if (area->placed)
        grow_placed(load, area, symbol);
    else
        area->length = symbol->length;
}

static void give_traits(Definition *section, const ObjectModule *module, const Symbol *symbol) {
    section->paged = module->paged;
    section->read_only = module->paged && symbol->attributes & SECTION_READ_ONLY;
}

static bool declare_symbol(Load *load, Unit *unit, size_t at) {
    const Symbol *symbol = &unit->module.symbols[at];
    Name name = symbol->kind == SYMBOL_PRIVATE ? private_name(load->program) : symbol->name;
    uint32_t index = enter(load, name, symbol->kind == SYMBOL_PSEUDO);
    if (index == NO_INDEX)
        return false;
    unit->bindings[at].definition = index;
    load->map.position = symbol->card;
    switch (symbol->kind) {
    case SYMBOL_SECTION:
    case SYMBOL_PRIVATE:
        unit->bindings[at].duplicate = !declare_section(load, index, symbol);
        if (!unit->bindings[at].duplicate)
            give_traits(definition_at(load, index), &unit->module, symbol);
        else if (symbol->attributes & SECTION_COMMON)
            declare_area(load, definition_at(load, index), symbol);
        else
            map_note(&load->map, DUPLICATE_NOTE, name_text(name).text);
        return true;
    case SYMBOL_LABEL:
        if (symbol->section < at)
            load_define_label(load, unit, at, symbol->card);
        return true;
    case SYMBOL_EXTERNAL:
        if (definition_at(load, index)->excused_in != load->program->decks_read)
            need(load, index);
        return true;
    case SYMBOL_COMMON:
    case SYMBOL_PSEUDO:
        definition_at(load, index)->paged |= unit->module.paged;
        declare_area(load, definition_at(load, index), symbol);
        return true;
    default:
        return true;
    }
}

static bool declare_pseudo_length(Load *load, Unit *unit) {
    for (size_t i = 0; i < unit->module.relocation_count; i++) {
        if (unit->module.relocations[i].kind == RELOCATION_CXD) {
            unit->pseudo_length = enter(load, PSEUDO_LENGTH_NAME, true);
            if (unit->pseudo_length == NO_INDEX)
                return false;
            definition_at(load, unit->pseudo_length)->role = ROLE_PSEUDO_LENGTH;
            break;
        }
    }
    return true;
}

static bool declare_title(Load *load, const Unit *unit) {
    Name name = unit->module.title.name;
    uint32_t index = name ? enter(load, name, false) : NO_INDEX;
    if (index != NO_INDEX)
        load_define_title(load, unit, index);
    return !name || index != NO_INDEX;
}

bool load_declare_module(Load *load, ObjectModule module) {
    module_reduce_commons(&module);
    Unit unit = {.module = module,
                 .bindings = arena_new(load->arena, module.symbol_count * sizeof(Binding))};
    for (size_t i = 0; i < module.symbol_count; i++)
        if (!declare_symbol(load, &unit, i))
            return false;
    // A label that came before its section has waited for it, and a formula for all the symbols.
    for (size_t i = 0; i < module.symbol_count; i++) {
        const Symbol *symbol = &module.symbols[i];
        if (symbol->kind == SYMBOL_LABEL && symbol->section > i)
            load_define_label(load, &unit, i, load->position);
        else if (symbol->kind == SYMBOL_ABSOLUTE || symbol->kind == SYMBOL_COMPLEX)
            load_define_formula(load, &unit, i);
    }
    if (!declare_title(load, &unit) || !declare_pseudo_length(load, &unit))
        return false;
    load->units = arena_grow(load->arena, load->units, load->unit_count + 1, sizeof unit);
    load->units[load->unit_count++] = unit;
    return true;
}

// In a deck that the user named, LIBRARY excuses a name altogether. In one that the search brought
// in, it excuses only that deck's own references, so that it cannot hide what others need.
static void excuse(Load *load, Definition *definition) {
    if (!load->sources[load->source_count - 1].searched) {
        definition->excused = true;
        return;
    }
    definition->excused_in = load->program->decks_read;
    if (definition->needed_in == definition->excused_in) // the card follows the END card
        definition->needed = false;
}

static void obey(Load *load, const Control *control, uint32_t index) {
    switch (control->kind) {
    case CONTROL_SLC:
        load_add_step(load, (Step){.kind = STEP_LOCATION,
                                   .position = load->position,
                                   .base = index,
                                   .offset = control->number});
        break;
    case CONTROL_ICS:
        declare_section(load, index, &(Symbol){.length = control->number, .card = load->position});
        break;
    case CONTROL_LDT:
        load->by_ldt_card = (Aim){true, index, 0};
        load->ldt_position = load->position;
        need(load, index);
        break;
    case CONTROL_ENTRY:
        load->program->by_entry_card = (Aim){true, index, 0};
        need(load, index);
        break;
    default:
        excuse(load, definition_at(load, index));
    }
}

bool load_declare_control(Load *load, const Control *control) {
    if (control->kind == CONTROL_SLC && !control->name_count)
        obey(load, control, NO_INDEX);
    for (size_t i = 0; i < control->name_count; i++) {
        uint32_t index = enter(load, control->names[i], false);
        if (index == NO_INDEX)
            return false;
        obey(load, control, index);
    }
    return true;
}
