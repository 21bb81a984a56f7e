// RENAME, COMBINE and TRAITS, applied to a unit. An operand that is wrong changes nothing.
#include "cms/link/tss/unit.h"

// The start of the list of a name's symbols. It holds until the next call.
static uint32_t *first_of(Unit *unit, Name name) {
    uint32_t count = (uint32_t)unit->names.count;
    if (table_add(&unit->names, name, count)) {
        unit->firsts = arena_grow(unit->arena, unit->firsts, count + 1, sizeof(uint32_t));
        unit->firsts[count] = NO_INDEX;
    }
    uint32_t slot = table_find(&unit->names, name);
    return &unit->firsts[slot];
}

static void give_name(Unit *unit, uint32_t symbol, Name name) {
    uint32_t *first = first_of(unit, name);
    unit->module.symbols[symbol].name = name;
    unit->parts[symbol].namesake = *first;
    *first = symbol;
}

static void index_names(Unit *unit) {
    unit->names.arena = unit->arena;
    for (uint32_t i = (uint32_t)unit->module.symbol_count; i-- > 0;)
        give_name(unit, i, unit->module.symbols[i].name);
}

// The section or the definition of this name, unless it has been deleted, or its section has.
static uint32_t find_definition(Unit *unit, Name name) {
    for (uint32_t i = *first_of(unit, name); i != NO_INDEX; i = unit->parts[i].namesake) {
        const Symbol *symbol = &unit->module.symbols[i];
        uint32_t section = symbol_is_definition(symbol) ? symbol->section : i;
        if (symbol_defines(symbol) && !unit->parts[i].deleted &&
            !unit->parts[unit->parts[section].host].deleted)
            return i;
    }
    return NO_INDEX;
}

static bool no_symbol(const Unit *unit, Name name, const char *what, Notes *notes) {
    return notes_add(notes, NO_SYMBOL,
                     "EXTERNAL SYMBOL %s DOES NOT EXIST: MODULE %s HAS NO SUCH %s",
                     name_text(name).text, name_text(unit->name).text, what);
}

static bool name_taken(Name name, const ObjectModule *module, uint32_t symbol, const char *whose,
                       Notes *notes) {
    return notes_add(notes, NAME_TAKEN,
                     "ENTRY NAME %s ALREADY EXISTS IN CONTROL SECTION %s OF THE %s MODULE",
                     name_text(name).text, symbol_section_text(module, symbol).text, whose);
}

static bool is_free(Unit *unit, Name name, const ObjectModule *output, const NameTable *defined,
                    Notes *notes) {
    uint32_t other = table_find(defined, name);
    if (other != NO_INDEX)
        return name_taken(name, output, other, "OUTPUT", notes);
    other = find_definition(unit, name);
    if (other != NO_INDEX)
        return name_taken(name, &unit->module, other, "INPUT", notes);
    return true;
}

static void rename_all(Unit *unit, Operand operand) {
    uint32_t next = *first_of(unit, operand.name);
    *first_of(unit, operand.name) = NO_INDEX;
    for (uint32_t symbol = next; symbol != NO_INDEX; symbol = next) {
        next = unit->parts[symbol].namesake;
        give_name(unit, symbol, operand.new_name);
    }
    if (unit->entry_card == operand.name)
        unit->entry_card = operand.new_name;
    if (unit->title == operand.name)
        unit->title = operand.new_name;
}

static void rename_one(Unit *unit, Operand operand, const ObjectModule *output,
                       const NameTable *defined, Notes *notes) {
    bool is_title = unit->title == operand.name;
    if (!is_title && *first_of(unit, operand.name) == NO_INDEX) {
        no_symbol(unit, operand.name, "SECTION, ENTRY POINT OR REFERENCE", notes);
        return;
    }
    bool is_defined = is_title || find_definition(unit, operand.name) != NO_INDEX;
    if (!is_defined || operand.new_name == operand.name ||
        is_free(unit, operand.new_name, output, defined, notes))
        rename_all(unit, operand);
}

static void delete_one(Unit *unit, Name name, Notes *notes) {
    uint32_t symbol = find_definition(unit, name);
    if (symbol != NO_INDEX)
        unit->parts[symbol].deleted = true;
    else if (unit->title == name)
        unit->title = 0;
    else
        no_symbol(unit, name, "SECTION OR ENTRY POINT TO DELETE", notes);
}

static uint32_t find_section(Unit *unit, Name name) {
    uint32_t symbol = find_definition(unit, name);
    return symbol != NO_INDEX && symbol_is_section(&unit->module.symbols[symbol]) ? symbol
                                                                                  : NO_INDEX;
}

// The first section may be given more by a later statement. The others must be untouched.
static uint32_t find_to_combine(Unit *unit, Name name, uint32_t host, Notes *notes) {
    uint32_t section = find_section(unit, name);
    if (section == NO_INDEX) {
        no_symbol(unit, name, "CONTROL SECTION", notes);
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
    uint32_t section = find_section(unit, statement->subject.name);
    notes_point(notes, statement, statement->subject.at);
    if (section != NO_INDEX && unit->parts[section].host == section)
        unit->module.symbols[section].attributes = statement->attributes;
    else
        notes_add(notes, BAD_DELIMITER, "ILLEGAL DELIMITER OR NAME: MODULE %s HAS NO SECTION %s",
                  name_text(unit->name).text, name_text(statement->subject.name).text);
}

void unit_edit(Unit *unit, const Statement *statement, const ObjectModule *output,
               const NameTable *defined, Notes *notes) {
    if (!unit->names.arena)
        index_names(unit);
    if (statement->verb == VERB_COMBINE)
        combine(unit, statement, notes);
    if (statement->verb == VERB_TRAITS)
        set_traits(unit, statement, notes);
    for (size_t i = 0; statement->verb == VERB_RENAME && i < statement->operand_count; i++) {
        Operand operand = statement->operands[i];
        notes_point(notes, statement, operand.at);
        if (operand.new_name)
            rename_one(unit, operand, output, defined, notes);
        else
            delete_one(unit, operand.name, notes);
    }
}
