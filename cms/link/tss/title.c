// What a unit's entry point and name become. The first entry point is the output's, unless a
// FORTRAN main program comes later. The name stays a definition, with the V and the R that it had.
#include "cms/link/tss/join.h"

// The unit's own symbols. A deck has no name until now, so TRAITS counts towards its R.
static Values own_values(const Unit *unit) {
    ObjectModule module = unit->module;
    if (!module.title.name)
        module_set_name(&module, unit->name);
    return (Values){module_standard_entry(&module),
                    module.title.name ? module.title.r_section : NO_INDEX, module.title.r_offset};
}

static bool is_lost(const Join *join, uint32_t symbol) {
    return symbol == NO_INDEX || (symbol_is_section(&join->unit->module.symbols[symbol]) &&
                                  join->places[symbol] == NO_INDEX);
}

static bool is_deleted(const Unit *unit, uint32_t symbol) {
    return symbol != NO_INDEX && unit->parts[unit->parts[symbol].host].deleted;
}

// The same in the output.
static Values placed_values(const Join *join, Values own) {
    const Part *parts = join->unit->parts;
    Values values = {own.v, NO_INDEX, 0};
    if (symbol_is_section(&join->unit->module.symbols[own.v.symbol]) &&
        !is_lost(join, own.v.symbol))
        values.v = (EntryPoint){true, join->places[own.v.symbol],
                                own.v.address + parts[own.v.symbol].offset};
    else
        values.v.symbol = join_target(join, own.v.symbol);
    if (!is_lost(join, own.r_section)) {
        values.r_section = join->places[own.r_section];
        values.r_offset = own.r_offset + parts[own.r_section].offset;
    }
    return values;
}

// Whether a unit's entry point is the best so far. As under LOAD, one whose END card names none
// leaves the choice to the next.
static bool leads(const Join *join, Values own) {
    const Output *output = join->output;
    const ObjectModule *module = &join->unit->module;
    if (!own.v.given || join->unit->flags & TSS_FORTRAN_MAIN)
        return own.v.given;
    if (output->entry.v.given || !join->is_named)
        return false;
    return module->entry.given ||
           !(output->assumed.v.given || output->lost_entry ||
             module->symbols[own.v.symbol].attributes & (SECTION_PSECT | SECTION_COMMON));
}

static void take_entry(const Join *join, Values own) {
    Output *output = join->output;
    const Unit *unit = join->unit;
    if (!is_deleted(unit, own.v.symbol))
        *(unit->module.entry.given ? &output->entry : &output->assumed) = placed_values(join, own);
    else if (!output->lost_entry && !own.v.address)
        output->lost_entry = unit->module.symbols[own.v.symbol].name;
}

static void take_entry_card(const Join *join) {
    Name name = join->unit->entry_card;
    if (name) {
        join->output->entry_card = name;
        output_refer(join->output, name, true);
    }
}

// It enters its first section, and has either PSECTs or other sections but not both.
static bool is_relocatable(const Unit *unit, Values own) {
    const Symbol *symbols = unit->module.symbols;
    for (uint32_t i = 0; i < unit->module.symbol_count; i++)
        if (symbol_is_section(&symbols[i]) &&
            (i < own.v.symbol ||
             (symbols[i].attributes ^ symbols[own.v.symbol].attributes) & SECTION_PSECT))
            return false;
    return own.v.symbol == own.r_section;
}

// A deck that duplicates an earlier one loses nothing that it had under LOAD.
static void warn_if_missed(const Join *join, Values own) {
    const Unit *unit = join->unit;
    bool deleted = is_deleted(unit, own.v.symbol) || is_deleted(unit, own.r_section);
    if (unit->is_deck ? deleted && (unit->title || unit->module.entry.given)
                      : deleted || unit->title)
        notes_add(join->notes, ENTRY_LOST,
                  "THE STANDARD ENTRY POINT OF INPUT MODULE %s CANNOT BE SAVED AS AN AUXILIARY "
                  "ENTRY POINT: A SECTION THAT IT NEEDS IS GONE",
                  name_text(unit->name).text);
}

static void keep_title(const Join *join, Values own) {
    Output *output = join->output;
    const Unit *unit = join->unit;
    Title title = {unit->title, placed_values(join, own), is_relocatable(unit, own)};
    if (unit->is_deck && unit->title == unit->name) {
        output->filenames =
            arena_grow(output->arena, output->filenames, output->filename_count + 1, sizeof title);
        output->filenames[output->filename_count++] = title;
    } else if (output_defines(output, title.name)) {
        join_duplicate_entry(join, title.name, own.r_section);
    } else {
        output_define_title(output, title);
    }
}

static bool is_at_entry(const Output *output, uint32_t symbol) {
    EntryPoint place = output_locate(output, (EntryPoint){true, symbol, 0});
    EntryPoint entry =
        output_locate(output, output->entry.v.given ? output->entry.v : output->assumed.v);
    return place.given && entry.given && place.symbol == entry.symbol &&
           place.address == entry.address;
}

// A program is commonly named after its main routine, which can then stand for the module.
static void check_output_name(const Join *join, bool is_main) {
    const Output *output = join->output;
    uint32_t symbol = table_find(&output->defined, output->name);
    if (symbol == NO_INDEX || symbol < join->first_symbol)
        return;
    if (is_main && (symbol_is_section(&output->module.symbols[symbol]) ||
                    join->unit->name == output->name || is_at_entry(output, symbol)))
        return;
    notes_add(join->notes, OUTPUT_NAME_TAKEN,
              "EXTERNAL SYMBOL %s DUPLICATES OUTPUT MODULE NAME: MODULE %s DEFINES IT, AND NOT AS "
              "THE MAIN ROUTINE. RENAME IT, OR GIVE THE OUTPUT ANOTHER NAME",
              name_text(output->name).text, name_text(join->unit->name).text);
}

// It has the section that takes the place of the one with the entry point.
static bool is_successor(const Join *join) {
    const Output *output = join->output;
    uint32_t symbol =
        output->lost_entry ? table_find(&output->defined, output->lost_entry) : NO_INDEX;
    return symbol != NO_INDEX && symbol >= join->first_symbol;
}

void join_title(const Join *join) {
    const Unit *unit = join->unit;
    Values own = own_values(unit);
    bool is_main = leads(join, own);
    if (is_main)
        take_entry(join, own);
    take_entry_card(join);
    is_main |= !join->output->input_count || is_successor(join);
    bool is_replaced = unit->title == join->output->name;
    join->output->displaces |= is_replaced && !is_main;
    if (own.v.given && (is_lost(join, own.v.symbol) || is_lost(join, own.r_section))) {
        if (!is_replaced && !(join->output->replaces && unit->name == join->output->name))
            warn_if_missed(join, own);
    } else if (own.v.given && unit->title && !is_replaced) {
        keep_title(join, own);
    }
    check_output_name(join, is_main);
}
