// Control sections, dummy sections and commons.
#include "cms/asm/code/coder.h"

Section *section_new(Coder *coder, Span name, SymbolKind kind) {
    Program *program = &coder->program;
    Section *section = arena_keep(coder->arena, sizeof *section);
    *section = (Section){.name = name,
                         .kind = kind,
                         .index = (uint32_t)program->section_count,
                         .symbol = NO_INDEX,
                         .alignment = DOUBLEWORD};
    program->sections =
        arena_grow(coder->arena, program->sections, program->section_count + 1, sizeof(Section *));
    program->sections[program->section_count++] = section;
    return section;
}

bool section_holds_text(const Section *section) {
    return section->kind == SYMBOL_SECTION || section->kind == SYMBOL_PRIVATE;
}

bool section_has_contents(const Section *section) {
    return section_holds_text(section) || section->kind == SYMBOL_COMMON;
}

static Section *begin_pass(Coder *coder, Section *section) {
    if (section->pass != coder->pass)
        section->location = section->length = 0;
    section->pass = coder->pass;
    if (!coder->first_section && section_holds_text(section))
        coder->first_section = section;
    return section;
}

static Section *open_unnamed(Coder *coder, SymbolKind kind) {
    if (kind == SYMBOL_SECTION)
        kind = SYMBOL_PRIVATE;
    if (!coder->unnamed[kind]) {
        coder->unnamed[kind] = section_new(coder, span_of(""), kind);
        coder->unnamed[kind]->dummy = kind == SYMBOL_PSEUDO;
    }
    return begin_pass(coder, coder->unnamed[kind]);
}

Section *section_current(Coder *coder) {
    if (!coder->section)
        coder->section = open_unnamed(coder, SYMBOL_PRIVATE);
    return coder->section;
}

// A DXD cannot be resumed, as the others can.
Section *section_open(Coder *coder, SymbolKind kind, bool dummy) {
    Span name = coder->statement->name;
    const Label *known = dictionary_find(&coder->program.labels, name);
    Section *section = known ? known->section : NULL;
    bool same = section && section->kind == kind && section->dummy == dummy;
    if (same && section->pass == coder->pass && (dummy || kind != SYMBOL_PSEUDO))
        return section;
    if (!span_is_symbol(name) || (known && known->pass == coder->pass)) {
        label_define(coder, name, NULL);
        return NULL;
    }
    if (!dummy)
        linkage_name_fits(coder, name);
    if (!same) {
        section = section_new(coder, name, kind);
        section->dummy = dummy;
    }
    Value start = value_in(section, 0, 1);
    label_define(coder, name, &start)->section = section;
    return begin_pass(coder, section);
}

static bool switch_to(Coder *coder, SymbolKind kind) {
    Section *section = NULL;
    if (!span_is_empty(coder->statement->name))
        section = section_open(coder, kind, kind == SYMBOL_PSEUDO);
    coder->section = section ? section : open_unnamed(coder, kind);
    location_begin(coder, 1, false, 1);
    testran_note(coder, kind == SYMBOL_SECTION  ? TESTRAN_SECTION
                        : kind == SYMBOL_COMMON ? TESTRAN_COMMON
                                                : TESTRAN_DUMMY);
    return true;
}

// A PSECT may be resumed by CSECT, as a macro does with &SYSECT.
bool do_csect(Coder *coder, Span operands) {
    switch_to(coder, SYMBOL_SECTION);
    traits_take(coder, operands);
    return true;
}

bool do_psect(Coder *coder, Span operands) {
    const Label *known = dictionary_find(&coder->program.labels, coder->statement->name);
    bool resumed = known && known->section && known->section->pass == coder->pass;
    coder->is_for_tss = true;
    do_csect(coder, operands);
    Section *section = coder->section;
    if (section->kind == SYMBOL_PRIVATE) // a name that is faulty has been reported
        return false;
    if (resumed && !(section->attributes & SECTION_PSECT))
        return coder_fault(coder, coder->statement->name.start, "%s WAS BEGUN AS A CSECT",
                           span_text(section->name).text);
    section->attributes |= SECTION_PSECT;
    return true;
}

// What follows is remarks.
bool do_dsect(Coder *coder, Span operands) {
    (void)operands;
    return switch_to(coder, SYMBOL_PSEUDO);
}

bool do_com(Coder *coder, Span operands) {
    switch_to(coder, SYMBOL_COMMON);
    traits_take(coder, operands);
    return true;
}

// Private code that only an EQU or the like has begun gives way.
bool do_start(Coder *coder, Span operands) {
    Section *first = coder->first_section;
    bool in_time = !first || (first->kind == SYMBOL_PRIVATE && !first->length);
    if (in_time)
        coder->first_section = NULL;
    int32_t origin = 0;
    bool valid = span_is_absent(operands) ||
                 (operand_number(coder, &operands, "THE ORIGIN", 0, LOCATION_LIMIT - 1, &origin) &&
                  operand_ends(coder, operands));
    switch_to(coder, SYMBOL_SECTION);
    if (!in_time)
        return coder_fault(coder, NULL,
                           "START MUST COME BEFORE ALL CODE; CSECT BEGINS A LATER SECTION");
    if (!coder->final)
        coder->section->origin = align_up((uint32_t)origin, DOUBLEWORD);
    return valid;
}

static void add_symbol(Coder *coder, Section *section, bool for_commons) {
    section->symbol =
        module_add_symbol(&coder->program.module, (Symbol){.name = span_name(section->name),
                                                           .kind = section->kind,
                                                           .address = section->origin,
                                                           .length = section->length,
                                                           .alignment = section->alignment,
                                                           .attributes = section->attributes,
                                                           .for_commons = for_commons});
}

// The names that only the constants in commons have take the last identifiers.
static void add_symbols_for_commons(Coder *coder) {
    for (size_t i = 0; i < coder->common_externals.count; i++)
        linkage_external(coder, coder->common_externals.entries[i].key);
    for (size_t i = 0; i < coder->program.section_count; i++) {
        Section *section = coder->program.sections[i];
        if (section->symbol == NO_INDEX &&
            (!section->dummy || dictionary_find(&coder->common_offsets, section->name)))
            add_symbol(coder, section, true);
    }
}

void sections_place(Coder *coder) {
    Program *program = &coder->program;
    uint64_t next = coder->first_section ? coder->first_section->origin : 0;
    for (size_t i = 0; i < program->section_count; i++) {
        Section *section = program->sections[i];
        if (section_holds_text(section)) {
            section->origin = (uint32_t)min_size(next, LOCATION_LIMIT);
            next += align_up(section->length, DOUBLEWORD);
        }
        if (coder->is_for_tss)
            section->attributes |= section->doubtful_attributes;
        if (!section->dummy || dictionary_find(&coder->offsets, section->name))
            add_symbol(coder, section, false);
    }
    add_symbols_for_commons(coder);
    if (next > LOCATION_LIMIT)
        diagnose(coder->assembly, SEVERITY_FATAL, coder->statement, NULL,
                 "THE SECTIONS TOGETHER GO BEYOND 16M");
    if (program->module.symbol_count > ESD_ID_LIMIT)
        diagnose(coder->assembly, SEVERITY_FATAL, coder->statement, NULL,
                 "A DECK HAS AT MOST %d SECTIONS AND EXTERNAL NAMES", ESD_ID_LIMIT);
}
