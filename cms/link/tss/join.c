#include "cms/link/tss/join.h"

// A section that is now part of another, or is gone, is reached by its name.
uint32_t join_target(const Join *join, uint32_t symbol) {
    const Symbol *target = &join->unit->module.symbols[symbol];
    uint32_t place = join->places[symbol];
    if (place != NO_INDEX && join->unit->parts[symbol].host == symbol &&
        !symbol_is_definition(target))
        return place;
    if (symbol_is_section(target)) {
        place = table_find(&join->output->defined, target->name);
        if (place != NO_INDEX && symbol_is_section(&join->output->module.symbols[place]))
            return place;
    }
    return output_refer(join->output, target->name, target->kind != SYMBOL_WEAK);
}

void join_duplicate_entry(const Join *join, Name name, uint32_t symbol) {
    const Output *output = join->output;
    notes_add(join->notes, DUPLICATE_ENTRY,
              "ENTRY NAME %s APPEARS IN BOTH CSECT %s OF OUTPUT MODULE AND CSECT %s OF MODULE %s: "
              "THE FIRST IS KEPT, UNLESS RENAME CHANGES ONE",
              name_text(name).text,
              symbol_section_text(&output->module, table_find(&output->defined, name)).text,
              symbol_section_text(&join->unit->module, symbol).text,
              name_text(join->unit->name).text);
}

// The name of a section that COMBINE has absorbed is a definition too.
static void copy_definition(const Join *join, uint32_t index) {
    const Unit *unit = join->unit;
    Symbol symbol = unit->module.symbols[index];
    bool absorbed = unit->parts[index].host != index;
    if (absorbed)
        symbol = (Symbol){symbol.name, SYMBOL_LABEL, .section = index};
    if (!symbol_is_definition(&symbol) || unit->parts[index].deleted ||
        join->places[symbol.section] == NO_INDEX)
        return;
    if (output_defines(join->output, symbol.name)) {
        join_duplicate_entry(join, symbol.name, index);
        return;
    }
    uint32_t offset = unit->parts[symbol.section].offset;
    symbol.section = join->places[symbol.section];
    symbol.r_offset += offset;
    symbol.address += symbol.kind == SYMBOL_LABEL ? offset : 0;
    uint32_t place = output_define(join->output, symbol);
    if (!absorbed)
        join->places[index] = place;
    for (uint32_t i = 0; i < symbol.term_count; i++) {
        Term term = unit->module.terms[symbol.first_term + i];
        term.target = join_target(join, term.target);
        module_add_term(&join->output->module, place, term);
    }
}

static void copy_text(const Join *join, uint32_t section) {
    const Part *part = &join->unit->parts[section];
    uint32_t place = join->places[section];
    for (uint32_t at = 0, end; place != NO_INDEX && at < part->size; at = end) {
        const bool *change = memchr(part->given + at, !part->given[at], part->size - at);
        end = change ? (uint32_t)(change - part->given) : part->size;
        if (part->given[at])
            module_add_text(&join->output->module,
                            (Text){place, part->offset + at, .length = end - at}, part->bytes + at);
        join->output->origins[place].has_contents = true;
    }
}

// The references that only lost sections used are lost with them.
static void copy_constants(const Join *join) {
    const ObjectModule *module = &join->unit->module;
    bool *used = arena_new(join->unit->arena, module->symbol_count * sizeof *used);
    for (size_t i = 0; i < module->relocation_count; i++) {
        Relocation item = module->relocations[i];
        if (item.target != NO_INDEX)
            used[item.target] = true;
        if (join->places[item.section] == NO_INDEX)
            continue;
        item.address += join->unit->parts[item.section].offset;
        item.section = join->places[item.section];
        item.target = item.target == NO_INDEX ? NO_INDEX : join_target(join, item.target);
        module_add_relocation(&join->output->module, item);
    }
    for (size_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].kind == SYMBOL_EXTERNAL && !used[i])
            output_mention(join->output, module->symbols[i].name);
}

static IsdSection isd_section(const Join *join, uint32_t section) {
    const Part *parts = join->unit->parts;
    IsdSection entry = {.name = join->unit->module.symbols[section].name};
    if (parts[section].next == NO_INDEX && parts[section].original == entry.name)
        return entry;
    for (uint32_t i = section; i != NO_INDEX; i = parts[i].next) {
        entry.parts =
            arena_grow(join->output->arena, entry.parts, entry.part_count + 1, sizeof(IsdPart));
        entry.parts[entry.part_count++] = (IsdPart){parts[i].original, parts[i].offset};
    }
    return entry;
}

// RCTBL and UPISD.
static void add_to_isd(const Join *join) {
    Output *output = join->output;
    const Unit *unit = join->unit;
    IsdInput input = {.name = unit->name, .isd = unit->isd};
    for (uint32_t i = 0; i < unit->module.symbol_count; i++) {
        if (!symbol_is_section(&unit->module.symbols[i]) || unit->parts[i].host != i ||
            join->places[i] == NO_INDEX)
            continue;
        input.sections =
            arena_grow(output->arena, input.sections, input.section_count + 1, sizeof(IsdSection));
        input.sections[input.section_count++] = isd_section(join, i);
    }
    output->inputs =
        arena_grow(output->arena, output->inputs, output->input_count + 1, sizeof input);
    output->inputs[output->input_count++] = input;
}

static void copy_all(const Join *join) {
    const ObjectModule *module = &join->unit->module;
    for (uint32_t i = 0; i < module->symbol_count; i++)
        join->places[i] = module->symbols[i].kind == SYMBOL_PSEUDO
                              ? output_add_pseudo(join->output, module->symbols[i])
                              : NO_INDEX;
    join_sections(join);
    for (uint32_t i = 0; i < module->symbol_count; i++) {
        copy_definition(join, i);
        copy_text(join, i);
    }
    copy_constants(join);
}

bool join_unit(Output *output, const Unit *unit, bool is_named, Notes *notes) {
    if (unit->flags & output->flags & TSS_FORTRAN_MAIN)
        return notes_add(notes, SECOND_MAIN,
                         "FORTRAN MAIN PROGRAM %s CANNOT BE LINKED. THE OUTPUT MODULE CANNOT "
                         "CONTAIN 2 FORTRAN MAIN PROGRAMS",
                         name_text(unit->name).text);
    if (unit->severity)
        notes_add(notes, INPUT_HAD_ERRORS, "MODULE %s PRODUCED WITH LEVEL %u ERRORS",
                  name_text(unit->name).text, unit->severity);
    Join join = {output,   unit,
                 notes,    arena_new(unit->arena, unit->module.symbol_count * sizeof(uint32_t)),
                 is_named, output->module.symbol_count};
    copy_all(&join);
    join_title(&join);
    output->flags |= unit->flags & (TSS_FORTRAN | TSS_FORTRAN_MAIN);
    add_to_isd(&join);
    return output->length <= TEXT_LIMIT ||
           notes_add(
               notes, OUTPUT_TOO_BIG,
               "TEXT OF OUTPUT MODULE EXCEEDS AVAILABLE VIRTUAL MEMORY. CANNOT CONTINUE: WITH "
               "MODULE %s ITS SECTIONS NEED 16M OR MORE",
               name_text(unit->name).text);
}
