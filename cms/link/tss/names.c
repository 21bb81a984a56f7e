// The names of a unit that is being edited.
#include "cms/link/tss/edit.h"

uint32_t *edit_first_of(Unit *unit, Name name) {
    uint32_t count = (uint32_t)unit->names.count;
    if (table_add(&unit->names, name, count)) {
        unit->firsts = arena_grow(unit->arena, unit->firsts, count + 1, sizeof(uint32_t));
        unit->firsts[count] = NO_INDEX;
    }
    uint32_t slot = table_find(&unit->names, name);
    return &unit->firsts[slot];
}

void edit_give_name(Unit *unit, uint32_t symbol, Name name) {
    uint32_t *first = edit_first_of(unit, name);
    unit->module.symbols[symbol].name = name;
    unit->parts[symbol].namesake = *first;
    *first = symbol;
}

void edit_index_names(Unit *unit) {
    unit->names.arena = unit->arena;
    for (uint32_t i = (uint32_t)unit->module.symbol_count; i-- > 0;)
        edit_give_name(unit, i, unit->module.symbols[i].name);
}

uint32_t edit_find_definition(Unit *unit, Name name) {
    for (uint32_t i = *edit_first_of(unit, name); i != NO_INDEX; i = unit->parts[i].namesake) {
        const Symbol *symbol = &unit->module.symbols[i];
        uint32_t section = symbol_is_definition(symbol) ? symbol->section : i;
        if ((symbol_is_section(symbol) || symbol_is_definition(symbol)) &&
            !unit->parts[i].deleted && !unit->parts[unit->parts[section].host].deleted)
            return i;
    }
    return NO_INDEX;
}

uint32_t edit_find_section(Unit *unit, Name name) {
    uint32_t symbol = edit_find_definition(unit, name);
    return symbol != NO_INDEX && symbol_is_section(&unit->module.symbols[symbol]) ? symbol
                                                                                  : NO_INDEX;
}

uint32_t edit_find_whole_section(Unit *unit, Name name) {
    uint32_t section = edit_find_section(unit, name);
    return section != NO_INDEX && unit->parts[section].host == section ? section : NO_INDEX;
}

void edit_set_kind(Symbol *section) {
    bool is_private = section->name == NAME_BLANK && !(section->attributes & SECTION_COMMON);
    section->kind = is_private ? SYMBOL_PRIVATE : SYMBOL_SECTION;
}

bool edit_no_symbol(const Unit *unit, Name name, const char *what, Notes *notes) {
    return notes_add(notes, NO_SYMBOL,
                     "EXTERNAL SYMBOL %s DOES NOT EXIST: MODULE %s HAS NO SUCH %s",
                     symbol_name_text(name).text, name_text(unit->name).text, what);
}
