// RENAME, which also deletes.
#include "cms/link/tss/edit.h"

static bool name_taken(Name name, const ObjectModule *module, uint32_t symbol, const char *whose,
                       Notes *notes) {
    return notes_add(notes, NAME_TAKEN,
                     "ENTRY NAME %s ALREADY EXISTS IN CONTROL SECTION %s OF THE %s MODULE",
                     name_text(name).text, symbol_section_text(module, symbol).text, whose);
}

// A name in the earlier output may be this very one, which is about to be replaced.
static bool is_free(Unit *unit, Name name, const Output *output, Notes *notes) {
    uint32_t other = table_find(&output->defined, name);
    if (other != NO_INDEX && !output_is_earlier(output, other))
        return name_taken(name, &output->module, other, "OUTPUT", notes);
    other = edit_find_definition(unit, name);
    if (other != NO_INDEX)
        return name_taken(name, &unit->module, other, "INPUT", notes);
    return true;
}

static void rename_all(Unit *unit, Operand operand) {
    uint32_t next = *edit_first_of(unit, operand.name);
    *edit_first_of(unit, operand.name) = NO_INDEX;
    for (uint32_t symbol = next; symbol != NO_INDEX; symbol = next) {
        next = unit->parts[symbol].namesake;
        edit_give_name(unit, symbol, operand.new_name);
    }
    if (unit->entry_card == operand.name)
        unit->entry_card = operand.new_name;
    if (unit->title == operand.name)
        unit->title = operand.new_name;
}

static void rename_one(Unit *unit, Operand operand, const Output *output, Notes *notes) {
    bool is_title = unit->title == operand.name;
    if (!is_title && *edit_first_of(unit, operand.name) == NO_INDEX) {
        edit_no_symbol(unit, operand.name, "SECTION, ENTRY POINT OR REFERENCE", notes);
        return;
    }
    bool is_defined = is_title || edit_find_definition(unit, operand.name) != NO_INDEX;
    if (!is_defined || operand.new_name == operand.name ||
        is_free(unit, operand.new_name, output, notes))
        rename_all(unit, operand);
}

// Only a section can gain or lose its name, and several may have none.
static void rename_blank(Unit *unit, Operand operand, const Output *output, Notes *notes) {
    uint32_t section = edit_find_whole_section(unit, operand.name);
    if (section == NO_INDEX) {
        edit_no_symbol(unit, operand.name, "CONTROL SECTION", notes);
        return;
    }
    if (operand.new_name != NAME_BLANK && !is_free(unit, operand.new_name, output, notes))
        return;
    uint32_t *link = edit_first_of(unit, operand.name);
    while (*link != section)
        link = &unit->parts[*link].namesake;
    *link = unit->parts[section].namesake;
    edit_give_name(unit, section, operand.new_name);
    edit_set_kind(&unit->module.symbols[section]);
}

static void delete_one(Unit *unit, Name name, Notes *notes) {
    uint32_t symbol = edit_find_definition(unit, name);
    if (symbol != NO_INDEX)
        unit->parts[symbol].deleted = true;
    else if (unit->title == name)
        unit->title = 0;
    else
        edit_no_symbol(unit, name, "SECTION OR ENTRY POINT TO DELETE", notes);
}

void edit_rename(Unit *unit, const Statement *statement, const Output *output, Notes *notes) {
    for (size_t i = 0; i < statement->operand_count; i++) {
        Operand operand = statement->operands[i];
        notes_point(notes, statement, operand.at);
        if (operand.name == NAME_BLANK || operand.new_name == NAME_BLANK)
            rename_blank(unit, operand, output, notes);
        else if (operand.new_name)
            rename_one(unit, operand, output, notes);
        else
            delete_one(unit, operand.name, notes);
    }
}
