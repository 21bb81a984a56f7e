// The names that a module defines within its sections: labels, absolute and complex definitions,
// and its own. A label is a step of the layout; all else is a formula, and so is a label that has
// to do with one.
#include "cms/loader/formulas.h"
#include "cms/loader/load.h"

static Definition *bound_to(const Load *load, const Unit *unit, size_t symbol) {
    return &load->program->definitions[unit->bindings[symbol].definition];
}

// The terms of its value are still to be added.
static void begin_formula(Load *load, Formula formula, uint32_t holder) {
    Definition *definition = &load->program->definitions[formula.definition];
    formula.repeats = !definition_is_open(definition);
    uint32_t index = formulas_add(load->program, formula);
    formulas_add_term(load->program, holder, false);
    if (!formula.repeats) {
        definition->role = ROLE_LABEL;
        definition->computed = true;
        definition->formula = index;
    }
}

void load_define_label(Load *load, const Unit *unit, size_t index, uint32_t position) {
    const Symbol *symbol = &unit->module.symbols[index];
    Step step = {.kind = STEP_LABEL,
                 .position = position,
                 .definition = unit->bindings[index].definition,
                 .base = unit->bindings[symbol->section].definition,
                 .offset = symbol->address - unit->module.symbols[symbol->section].address,
                 .r_offset = symbol->r_offset};
    Definition *label = bound_to(load, unit, index);
    if (label->computed || bound_to(load, unit, symbol->section)->computed) {
        begin_formula(load,
                      (Formula){step.definition, position, step.offset, .r_offset = step.r_offset},
                      step.base);
        formulas_add_term(load->program, step.base, false);
        return;
    }
    if (definition_is_open(label))
        label->role = ROLE_LABEL;
    load_add_step(load, step);
}

void load_define_formula(Load *load, const Unit *unit, size_t index) {
    const Symbol *symbol = &unit->module.symbols[index];
    Formula formula = {unit->bindings[index].definition, symbol->card, symbol->address,
                       .r_offset = symbol->r_offset};
    begin_formula(load, formula, unit->bindings[symbol->section].definition);
    for (size_t i = 0; i < symbol->term_count; i++) {
        Term term = unit->module.terms[symbol->first_term + i];
        formulas_add_term(load->program, unit->bindings[term.target].definition, term.negative);
    }
}

// It gives way to anything else of that name.
void load_define_title(Load *load, const Unit *unit, uint32_t definition) {
    const ObjectModule *module = &unit->module;
    EntryPoint entry = module_standard_entry(module);
    if (load->program->definitions[definition].role != ROLE_REFERENCE || entry.symbol == NO_INDEX ||
        unit->bindings[entry.symbol].definition == definition)
        return;
    Formula formula = {definition, load->position,
                       entry.address - module->symbols[entry.symbol].address,
                       module->title.r_offset, .lowest_section = NO_INDEX};
    for (size_t i = module->symbol_count; i-- > 0;)
        if (symbol_is_section(&module->symbols[i]) && !unit->bindings[i].duplicate)
            formula.lowest_section = unit->bindings[i].definition;
    formula.is_title = formula.lowest_section != NO_INDEX;
    begin_formula(load, formula, unit->bindings[module->title.r_section].definition);
    formulas_add_term(load->program, unit->bindings[entry.symbol].definition, false);
}
