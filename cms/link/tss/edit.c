// COMBINE and TRAITS.
#include "cms/link/tss/edit.h"

// The first section may be given more by a later statement. The others must be untouched.
static uint32_t find_to_combine(Unit *unit, Name name, uint32_t host, Notes *notes) {
    uint32_t section = edit_find_section(unit, name);
    if (section == NO_INDEX) {
        edit_no_symbol(unit, name, "CONTROL SECTION", notes);
        return NO_INDEX;
    }
    const Part *part = &unit->parts[section];
    if (part->host == section && section != host && (host == NO_INDEX || part->next == NO_INDEX))
        return section;
    notes_add(notes, ALREADY_COMBINED, "CONTROL SECTION %s HAS ALREADY BEEN COMBINED",
              name_text(name).text);
    return NO_INDEX;
}

static void append(Unit *unit, uint32_t host, uint32_t section, Notes *notes) {
    Symbol *whole = &unit->module.symbols[host];
    const Symbol *piece = &unit->module.symbols[section];
    if (whole->attributes != piece->attributes) {
        notes_add(notes, ATTRIBUTES_DIFFER,
                  "CONTROL SECTION %s AND %s TO BE COMBINED DO NOT HAVE IDENTICAL ATTRIBUTES: "
                  "TRAITS CAN MAKE THEM ALIKE",
                  name_text(whole->name).text, name_text(piece->name).text);
        return;
    }
    Part *parts = unit->parts;
    parts[section].host = host;
    parts[section].offset = align_up(whole->length, DOUBLEWORD_SIZE);
    parts[parts[host].last].next = section;
    parts[host].last = section;
    whole->length = parts[section].offset + piece->length;
    whole->version = 0;
}

static void combine(Unit *unit, const Statement *statement, Notes *notes) {
    uint32_t host = NO_INDEX;
    for (size_t i = 0; i < statement->operand_count && (!i || host != NO_INDEX); i++) {
        notes_point(notes, statement, statement->operands[i].at);
        uint32_t section = find_to_combine(unit, statement->operands[i].name, host, notes);
        if (!i)
            host = section;
        else if (section != NO_INDEX)
            append(unit, host, section, notes);
    }
}

static void set_traits(Unit *unit, const Statement *statement, Notes *notes) {
    uint32_t section = edit_find_whole_section(unit, statement->subject.name);
    notes_point(notes, statement, statement->subject.at);
    if (section == NO_INDEX) {
        notes_add(notes, BAD_DELIMITER, "ILLEGAL DELIMITER OR NAME: MODULE %s HAS NO SECTION %s",
                  name_text(unit->name).text, symbol_name_text(statement->subject.name).text);
        return;
    }
    unit->module.symbols[section].attributes = statement->attributes;
    edit_set_kind(&unit->module.symbols[section]);
}

void edit_unit(Unit *unit, const Statement *statement, const Output *output, Notes *notes) {
    if (!unit->names.arena)
        edit_index_names(unit);
    if (statement->verb == VERB_RENAME)
        edit_rename(unit, statement, output, notes);
    else if (statement->verb == VERB_COMBINE)
        combine(unit, statement, notes);
    else
        set_traits(unit, statement, notes);
}
