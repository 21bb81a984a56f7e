// ENTRY. A name's V is its value, and its R the origin of the section that holds its definition.
#include "cms/asm/code/coder.h"

#include <stdlib.h>

// Private code that only an EQU or the like has begun is no place for a definition.
static bool can_hold(const Section *section) {
    return section && section_holds_text(section) &&
           (section->length || section->kind != SYMBOL_PRIVATE);
}

// In TSS/360 it is the section in which ENTRY stands. A source for OS/360 puts ENTRY anywhere and
// means nothing by it, so there it is the label's own. NULL if the source has no control section.
static const Section *holder_of(const Coder *coder, const Section *own) {
    if (can_hold(coder->section) && (coder->is_for_tss || !own))
        return coder->section;
    if (own)
        return own;
    for (size_t i = 0; i < coder->program.section_count; i++)
        if (can_hold(coder->program.sections[i]))
            return coder->program.sections[i];
    return coder->first_section;
}

static const Section *term_of(const Coder *coder, const Value *value, size_t index) {
    return coder->program.sections[abs(value->sections[index]) - 1];
}

static bool check_terms(Coder *coder, Span name, const Value *value) {
    for (size_t i = 0; i < value->count; i++) {
        const Section *term = term_of(coder, value, i);
        if (term->kind == SYMBOL_PSEUDO)
            return coder_fault(coder, name.start, "%s IS NOT AN ADDRESS IN A CONTROL SECTION",
                               span_text(name).text);
        if (span_equal(term->name, name))
            return coder_fault(
                coder, name.start, "%s IS %s, SO IT CANNOT BE AN ENTRY POINT", span_text(name).text,
                term->kind == SYMBOL_COMMON ? "A COMMON" : "DEFINED IN ANOTHER DECK");
    }
    return true;
}

static bool define(Coder *coder, Span name, const Value *value) {
    const Section *own = value_section(coder, value);
    const Section *holder = holder_of(coder, own && section_holds_text(own) ? own : NULL);
    if (!holder)
        return coder_fault(coder, name.start, "%s NEEDS A CONTROL SECTION TO BELONG TO",
                           span_text(name).text);
    ObjectModule *module = &coder->program.module;
    Symbol symbol = {.name = span_name(name),
                     .kind = value->count ? SYMBOL_COMPLEX : SYMBOL_ABSOLUTE,
                     .address = (uint32_t)value->number,
                     .section = holder->symbol};
    if (holder == own) {
        symbol.kind = SYMBOL_LABEL;
        symbol.address += holder->origin;
    }
    uint32_t index = module_add_symbol(module, symbol);
    for (size_t i = 0; symbol.kind == SYMBOL_COMPLEX && i < value->count; i++)
        module_add_term(module, index,
                        (Term){term_of(coder, value, i)->symbol, value->sections[i] < 0});
    return true;
}

// The name of a control section is an entry point already.
static bool declare_entry(Coder *coder, Span name) {
    Label *label = label_use(coder, name);
    if (!label)
        return false;
    if (label->is_entry || (label->section && section_holds_text(label->section)))
        return true;
    label->is_entry = true;
    return check_terms(coder, name, &label->value) && define(coder, name, &label->value);
}

// Only TSS/360 has absolute and complex definitions.
static bool survey_entry(Coder *coder, Span name) {
    const Label *label = dictionary_find(&coder->program.labels, name);
    coder->has_tss_entry |= label && label->known && !value_section(coder, &label->value);
    return true;
}

bool do_entry(Coder *coder, Span operands) {
    if (coder->final)
        return linkage_for_each_name(coder, operands, declare_entry);
    return !coder->has_absolute_org || linkage_for_each_name(coder, operands, survey_entry);
}
