// From an object module to a PMD and its text, one section at a time.
#include "base/clock.h"
#include "cms/object/tss/pages.h"
#include "cms/object/tss/references.h"
#include "cms/object/tss/survey.h"

typedef struct Encoder {
    const ObjectModule *module;
    Survey survey;
    TssOutput pmd, text, names;
    uint32_t pages;
    uint32_t undeclared; // no pseudo-register from this symbol on has a Q REF yet

    // Of the section in hand.
    Arena *arena;
    uint32_t section;
    Csd csd;
    RefTable table;
} Encoder;

static void add_modifier(Encoder *encoder, RldKind kind, Modifier modifier) {
    Rld *rld = &encoder->csd.rlds[kind];
    rld->items = arena_grow(encoder->arena, rld->items, rld->count + 1, sizeof modifier);
    rld->items[rld->count++] = modifier;
}

static void add_def(Encoder *encoder, DefKind kind, Def def) {
    Csd *csd = &encoder->csd;
    size_t count = csd_def_count(csd);
    csd->defs = arena_grow(encoder->arena, csd->defs, count + 1, sizeof def);
    csd->defs[count] = def;
    csd->def_counts[kind]++;
}

static void add_terms(Encoder *encoder, const Symbol *symbol) {
    uint32_t place = (uint32_t)encoder->pmd.size + csd_value_place(csd_def_count(&encoder->csd));
    for (size_t i = 0; i < symbol->term_count; i++) {
        Term term = encoder->module->terms[symbol->first_term + i];
        add_modifier(encoder, RLD_COMPLEX,
                     (Modifier){place, references_symbol(&encoder->table, term.target, false),
                                term.negative ? MODIFY_SUBTRACT : MODIFY_ADD, PMD_WORD});
    }
}

static void add_defs(Encoder *encoder) {
    static const SymbolKind kinds[DEF_KINDS] = {SYMBOL_LABEL, SYMBOL_ABSOLUTE, SYMBOL_COMPLEX};
    const Symbol *section = &encoder->module->symbols[encoder->section];
    Grouping symbols = encoder->survey.symbols;
    add_def(encoder, DEF_RELOCATABLE,
            (Def){.name = section->kind == SYMBOL_PRIVATE ? NAME_BLANK : section->name});
    for (DefKind kind = 0; kind < DEF_KINDS; kind++) {
        uint32_t origin = kind == DEF_RELOCATABLE ? section->address : 0;
        for (uint32_t i = symbols.first[encoder->section]; i != NO_INDEX; i = symbols.next[i]) {
            const Symbol *symbol = &encoder->module->symbols[i];
            if (symbol->kind != kinds[kind])
                continue;
            if (kind == DEF_COMPLEX)
                add_terms(encoder, symbol);
            add_def(encoder, kind,
                    (Def){symbol->name, symbol->address - origin, symbol->r_offset, 0});
        }
    }
}

static Modification modification_of(const ObjectModule *module, const Relocation *item) {
    if (item->target == NO_INDEX)
        return MODIFY_CXD;
    if (module->symbols[item->target].kind == SYMBOL_PSEUDO)
        return MODIFY_Q;
    return item->kind == RELOCATION_R ? MODIFY_R : item->negative ? MODIFY_SUBTRACT : MODIFY_ADD;
}

static uint32_t ref_of(Encoder *encoder, const Relocation *item) {
    return item->target == NO_INDEX
               ? references_cxd(&encoder->table)
               : references_symbol(&encoder->table, item->target, item->kind == RELOCATION_V);
}

// Pseudo-registers get their offsets in the order of their first mention, which is therefore kept.
static void declare_pseudo_registers(Encoder *encoder, size_t end) {
    for (; encoder->undeclared < end; encoder->undeclared++)
        if (encoder->module->symbols[encoder->undeclared].kind == SYMBOL_PSEUDO)
            references_symbol(&encoder->table, encoder->undeclared, false);
}

static void add_refs(Encoder *encoder) {
    const ObjectModule *module = encoder->module;
    const Survey *survey = &encoder->survey;
    Grouping constants = survey->relocations, symbols = survey->symbols;
    for (uint32_t i = constants.first[encoder->section]; i != NO_INDEX; i = constants.next[i])
        if (modification_of(module, &module->relocations[i]) < MODIFY_Q)
            ref_of(encoder, &module->relocations[i]);
    for (uint32_t i = symbols.first[encoder->section]; i != NO_INDEX; i = symbols.next[i])
        if (!symbol_is_definition(&module->symbols[i]))
            references_symbol(&encoder->table, i, false);
    for (uint32_t i = constants.first[encoder->section]; i != NO_INDEX; i = constants.next[i]) {
        if (modification_of(module, &module->relocations[i]) != MODIFY_Q)
            continue;
        declare_pseudo_registers(encoder, module->relocations[i].target + 1);
        ref_of(encoder, &module->relocations[i]);
    }
    if (survey->numbers[encoder->section] == survey->section_count)
        declare_pseudo_registers(encoder, module->symbol_count);
}

// A constant holds an offset from its target, and is text even if no card gave it any.
static void add_constant(Encoder *encoder, SectionPages *pages, const Relocation *item) {
    const ObjectModule *module = encoder->module;
    Modifier modifier = {item->address - module->symbols[item->section].address,
                         ref_of(encoder, item), modification_of(module, item), item->length};
    uint8_t constant[sizeof(uint32_t)];
    pages_get(pages, modifier.place, constant, item->length);
    if (modifier.operation <= MODIFY_SUBTRACT)
        constant_relocate(constant, item->length, !item->negative,
                          module->symbols[item->target].address);
    pages_put(pages, modifier.place, (TssBytes){constant, item->length});
    bool internal =
        modifier.operation < MODIFY_Q &&
        table_find(&encoder->survey.defined, module->symbols[item->target].name) != NO_INDEX;
    add_modifier(encoder, internal ? RLD_INTERNAL : RLD_EXTERNAL, modifier);
}

static void add_text(Encoder *encoder) {
    const ObjectModule *module = encoder->module;
    Grouping texts = encoder->survey.texts, constants = encoder->survey.relocations;
    SectionPages pages = pages_begin(encoder->arena, encoder->csd.length);
    for (uint32_t i = texts.first[encoder->section]; i != NO_INDEX; i = texts.next[i]) {
        const Text *text = &module->texts[i];
        pages_put(&pages, text->address - module->symbols[text->section].address,
                  (TssBytes){module->bytes + text->offset, text->length});
    }
    for (uint32_t i = constants.first[encoder->section]; i != NO_INDEX; i = constants.next[i])
        add_constant(encoder, &pages, &module->relocations[i]);
    pages_write(&pages, &encoder->text, &encoder->csd);
    encoder->pages += encoder->csd.text_pages;
}

// A section whose name is blank, and is no private code, is the contents of blank common.
static uint8_t attributes_of(const Symbol *section) {
    bool common = section->kind == SYMBOL_COMMON ||
                  (section->kind == SYMBOL_SECTION && section->name == NAME_BLANK);
    return section->attributes | (common ? SECTION_COMMON : 0);
}

static RefTable new_table(const Encoder *encoder) {
    return (RefTable){encoder->module, encoder->survey.numbers, .arena = encoder->arena};
}

static bool encode_section(Encoder *encoder, Error *error) {
    const Symbol *section = &encoder->module->symbols[encoder->section];
    encoder->table = new_table(encoder);
    encoder->csd = (Csd){.length = section->length,
                         .first_page = encoder->pages,
                         .version = section->version,
                         .attributes = attributes_of(section)};
    add_defs(encoder);
    add_refs(encoder);
    add_text(encoder);
    encoder->csd.refs = encoder->table.refs;
    pmd_add_names(&encoder->names, &encoder->csd);
    return pmd_write_section(&encoder->pmd, &encoder->csd, error) ||
           error_prefix(error, "SECTION \"%s\"", name_text(section->name).text);
}

static void encode_heading(Encoder *encoder, const TssModule *whole) {
    ObjectModule named = whole->object;
    module_set_name(&named, named.title.name);
    ModuleName title = whole->object.title;
    EntryPoint entry = module_standard_entry(&named);
    PmdHeading heading = {
        .severity = whole->severity,
        .flags = (uint8_t)((whole->flags & ~TSS_HAS_ISD) | (whole->isd.size ? TSS_HAS_ISD : 0)),
        .version = whole->version,
        .entry = {title.name, entry.address,
                  title.r_section == named.title.r_section ? title.r_offset : 0,
                  named.entry.given ? 0 : MARK_ASSUMED}};
    Modifier modifier = {PMD_ENTRY + DEF_VALUE, 0, MODIFY_ADD, PMD_WORD};
    if (entry.given && entry.symbol != NO_INDEX) {
        RefTable table = new_table(encoder);
        references_symbol(&table, entry.symbol, false);
        heading.entry.value -= named.symbols[entry.symbol].address;
        heading.refs = table.refs;
        heading.modifiers = (Rld){&modifier, 1};
    }
    pmd_write_heading(&encoder->pmd, &heading);
    pmd_begin_names(&encoder->names, title.name);
}

static bool encode_all(Encoder *encoder, const TssModule *whole, Error *error) {
    Arena *work = encoder->arena;
    if (!survey_module(encoder->module, work, &encoder->survey, error))
        return false;
    encode_heading(encoder, whole);
    for (; encoder->section < encoder->module->symbol_count; encoder->section++) {
        if (!encoder->survey.numbers[encoder->section])
            continue;
        encoder->arena = arena_child(work);
        if (!encode_section(encoder, error))
            return false;
        arena_destroy(encoder->arena);
        if (encoder->pmd.size + encoder->text.size + encoder->names.size + whole->isd.size >
            TSS_SIZE_LIMIT)
            return error_set(error, "THE MODULE NEEDS MORE THAN THE %d BYTES THAT A FILE HOLDS",
                             TSS_SIZE_LIMIT);
    }
    return true;
}

bool tss_encode(const TssModule *module, Arena *arena, TssImage *image, Error *error) {
    Arena *work = arena_child(arena);
    Encoder encoder = {.module = &module->object,
                       .pmd.arena = arena,
                       .text.arena = arena,
                       .names.arena = arena,
                       .arena = work};
    bool encoded = encode_all(&encoder, module, error);
    *image = (TssImage){tss_written(&encoder.pmd), tss_written(&encoder.text), module->isd,
                        tss_written(&encoder.names)};
    arena_destroy(work);
    return encoded;
}

uint64_t tss_time_stamp(void) {
    enum { MICROSECOND = 1000 };
    return (uint64_t)(clock_read(CLOCK_REALTIME) / MICROSECOND) + TSS_TIME_OF_1970;
}
