// From a PMD and its text to an object module.
#include "cms/object/tss/isd.h"
#include "cms/object/tss/pages.h"

#include <stdlib.h>

typedef struct Decoder {
    ObjectModule *module;
    Arena *arena; // for all that is not in the module
    Pmd pmd;
    uint32_t *sections; // the symbol of each CSD; those of its other DEFs follow
    NameTable named, externals, weak, pseudo;
    Error *error;
} Decoder;

static bool is_bare(const Csd *csd) {
    return !csd->text_pages && csd_def_count(csd) == 1 && !csd->rlds[RLD_EXTERNAL].count &&
           !csd->rlds[RLD_INTERNAL].count;
}

static Symbol section_of(const Csd *csd) {
    Symbol symbol = {.name = csd->defs[0].name,
                     .kind = SYMBOL_SECTION,
                     .length = csd->length,
                     .attributes = csd->attributes,
                     .version = csd->version};
    if (csd->attributes & SECTION_COMMON && is_bare(csd)) {
        symbol.kind = SYMBOL_COMMON;
        symbol.attributes &= (uint8_t)~SECTION_COMMON;
    } else if (!(csd->attributes & SECTION_COMMON) && symbol.name == NAME_BLANK) {
        symbol.kind = SYMBOL_PRIVATE;
    }
    return symbol;
}

static uint32_t add_definitions(Decoder *decoder, const Csd *csd) {
    static const SymbolKind kinds[DEF_KINDS] = {SYMBOL_LABEL, SYMBOL_ABSOLUTE, SYMBOL_COMPLEX};
    Symbol own = section_of(csd);
    uint32_t section = module_add_symbol(decoder->module, own);
    if (own.kind != SYMBOL_PRIVATE)
        table_add(&decoder->named, own.name, section);
    const Def *def = csd->defs + 1;
    for (DefKind kind = 0; kind < DEF_KINDS; kind++)
        for (size_t i = kind == DEF_RELOCATABLE; i < csd->def_counts[kind]; i++, def++)
            module_add_symbol(decoder->module, (Symbol){.name = def->name,
                                                        .kind = kinds[kind],
                                                        .address = def->value,
                                                        .section = section,
                                                        .r_offset = def->r_offset});
    return section;
}

static uint32_t enter(Decoder *decoder, NameTable *table, Name name, SymbolKind kind) {
    if (table_add(table, name, (uint32_t)decoder->module->symbol_count))
        module_add_symbol(decoder->module, (Symbol){.name = name, .kind = kind});
    return table_find(table, name);
}

static uint32_t pseudo_register_of(Decoder *decoder, const Ref *ref) {
    uint32_t index = enter(decoder, &decoder->pseudo, ref->name, SYMBOL_PSEUDO);
    Symbol *symbol = &decoder->module->symbols[index];
    symbol->length = (uint32_t)max_size(symbol->length, ref->length);
    symbol->alignment = (uint32_t)max_size(symbol->alignment, ref->alignment);
    return index;
}

static uint32_t symbol_of(Decoder *decoder, const Ref *ref) {
    uint32_t section =
        ref->section ? decoder->sections[ref->section - 1] : table_find(&decoder->named, ref->name);
    if (section != NO_INDEX)
        return section;
    return ref->marks & MARK_WEAK ? enter(decoder, &decoder->weak, ref->name, SYMBOL_WEAK)
                                  : enter(decoder, &decoder->externals, ref->name, SYMBOL_EXTERNAL);
}

// The symbol of each REF, or NULL.
static uint32_t *add_references(Decoder *decoder, const Refs *refs) {
    uint32_t *targets = arena_keep(decoder->arena, (refs->count + 1) * sizeof *targets);
    for (size_t i = 0; i < refs->count; i++) {
        const Ref *ref = &refs->items[i];
        if (i >= refs_ordinary(refs)) {
            targets[i] =
                i < refs->count - refs->has_cxd ? pseudo_register_of(decoder, ref) : NO_INDEX;
        } else if (ref->section <= decoder->pmd.section_count) {
            targets[i] = symbol_of(decoder, ref);
        } else {
            error_set(decoder->error, "REF %zu IS TO CSD %u, WHICH IS NOT THERE", i, ref->section);
            return NULL;
        }
    }
    return targets;
}

static int compare_modifiers(const void *left, const void *right) {
    const Modifier *a = left, *b = right;
    if (a->place != b->place)
        return a->place > b->place ? 1 : -1;
    return a->ref != b->ref ? (int)a->ref - (int)b->ref : (int)a->operation - (int)b->operation;
}

static void add_terms(Decoder *decoder, const Csd *csd, uint32_t section, const uint32_t *targets) {
    Rld rld = csd->rlds[RLD_COMPLEX];
    if (rld.count)
        qsort(rld.items, rld.count, sizeof *rld.items, compare_modifiers);
    for (size_t i = 0; i < rld.count; i++) {
        const Modifier *item = &rld.items[i];
        uint32_t def = (item->place - csd->start - csd_value_place(0)) / DEF_SIZE;
        module_add_term(decoder->module, section + def,
                        (Term){targets[item->ref], item->operation == MODIFY_SUBTRACT});
    }
}

static RelocationKind relocation_kind(const Modifier *item, const Ref *ref) {
    switch (item->operation) {
    case MODIFY_R:
        return RELOCATION_R;
    case MODIFY_Q:
        return RELOCATION_Q;
    case MODIFY_CXD:
        return RELOCATION_CXD;
    default:
        return ref->marks & MARK_CALL ? RELOCATION_V : RELOCATION_A;
    }
}

static bool add_contents(Decoder *decoder, size_t number, TssBytes *text) {
    const Csd *csd = &decoder->pmd.sections[number];
    uint32_t section = decoder->sections[number];
    const uint32_t *targets = add_references(decoder, &csd->refs);
    if (!targets)
        return false;
    add_terms(decoder, csd, section, targets);
    for (RldKind kind = RLD_EXTERNAL; kind <= RLD_INTERNAL; kind++) {
        for (size_t i = 0; i < csd->rlds[kind].count; i++) {
            const Modifier *item = &csd->rlds[kind].items[i];
            module_add_relocation(
                decoder->module,
                (Relocation){.target = targets[item->ref],
                             .section = section,
                             .address = item->place,
                             .kind = relocation_kind(item, &csd->refs.items[item->ref]),
                             .length = item->length,
                             .negative = item->operation == MODIFY_SUBTRACT});
        }
    }
    return pages_read(text, csd, decoder->module, section, decoder->error);
}

static bool add_entry(Decoder *decoder) {
    ObjectModule *module = decoder->module;
    const PmdHeading *heading = &decoder->pmd.heading;
    const uint32_t *targets = add_references(decoder, &heading->refs);
    if (!targets)
        return false;
    if (!heading->entry.name)
        return error_set(decoder->error, "THE MODULE HAS NO NAME");
    if (!module_standard_entry(module).given) { // it is all commons, and its R needs a section
        module->symbols[0].kind = SYMBOL_SECTION;
        module->symbols[0].attributes |= SECTION_COMMON;
    }
    module_set_name(module, heading->entry.name);
    module->title.r_offset = heading->entry.r_offset;
    uint32_t symbol = heading->modifiers.count ? targets[heading->modifiers.items->ref] : NO_INDEX;
    if (!(heading->entry.marks & MARK_ASSUMED))
        module->entry = (EntryPoint){true, symbol, heading->entry.value};
    return true;
}

static bool check_names(const Decoder *decoder, TssBytes given) {
    TssOutput names = {.arena = decoder->arena};
    pmd_begin_names(&names, decoder->pmd.heading.entry.name);
    for (size_t i = 0; i < decoder->pmd.section_count; i++)
        pmd_add_names(&names, &decoder->pmd.sections[i]);
    return (given.size == names.size && memcmp(given.data, names.data, names.size) == 0) ||
           error_set(decoder->error, "THE EXTERNAL NAME LIST IS NOT THAT OF THE PMD");
}

static bool check_isd(const Decoder *decoder, TssBytes isd) {
    CompositeIsd composite;
    if (!(decoder->pmd.heading.flags & TSS_HAS_ISD) != !isd.size)
        return error_set(decoder->error, "PMD HEADING: ITS ISD FLAG IS WRONG");
    return !isd.size || isd_read(isd, decoder->arena, &composite, decoder->error);
}

static bool decode(Decoder *decoder, const TssImage *image) {
    if (!pmd_read(image->pmd, decoder->arena, &decoder->pmd, decoder->error))
        return false;
    size_t count = decoder->pmd.section_count;
    decoder->sections = arena_new(decoder->arena, count * sizeof *decoder->sections);
    for (size_t i = 0; i < count; i++)
        decoder->sections[i] = add_definitions(decoder, &decoder->pmd.sections[i]);
    TssBytes text = image->text;
    for (size_t i = 0; i < count; i++)
        if (!add_contents(decoder, i, &text))
            return error_prefix(decoder->error, "CSD %zu", i + 1);
    if (text.size)
        return error_set(decoder->error, "THE TEXT HAS %zu BYTES AFTER ITS LAST PAGE", text.size);
    if (!add_entry(decoder))
        return error_prefix(decoder->error, "PMD HEADING");
    return check_names(decoder, image->names) && check_isd(decoder, image->isd);
}

bool tss_decode(const TssImage *image, Arena *arena, TssModule *module, Error *error) {
    *module = (TssModule){.object = {.arena = arena, .paged = true}, .isd = image->isd};
    Decoder decoder = {.module = &module->object, .arena = arena_child(arena), .error = error};
    decoder.named = decoder.externals = decoder.weak = decoder.pseudo =
        (NameTable){.arena = decoder.arena};
    bool sound = decode(&decoder, image);
    module->severity = decoder.pmd.heading.severity;
    module->flags = decoder.pmd.heading.flags;
    module->version = decoder.pmd.heading.version;
    arena_destroy(decoder.arena);
    return sound;
}
