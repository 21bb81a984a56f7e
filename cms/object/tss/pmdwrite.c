#include "cms/object/tss/pmd.h"

static void put_def(uint8_t *bytes, const Def *def) {
    put64(bytes, def->name);
    put32(bytes + DEF_VALUE, def->value);
    put32(bytes + DEF_R_OFFSET, def->r_offset);
    bytes[DEF_MARKS] = def->marks;
}

static void write_refs(TssOutput *pmd, const Refs *refs) {
    for (size_t i = 0; i < refs->count; i++) {
        const Ref *ref = &refs->items[i];
        uint8_t *bytes = tss_extend(pmd, REF_SIZE);
        put64(bytes, ref->name);
        bytes[REF_ALIGNMENT] = (uint8_t)ref->alignment;
        put24(bytes + REF_LENGTH, ref->length);
        bytes[REF_MARKS] = ref->marks;
        put24(bytes + REF_SECTION, ref->section);
    }
}

static void put_modifier(uint8_t *bytes, const Modifier *modifier) {
    put16(bytes, modifier->length % 4U * REF_LIMIT + modifier->ref);
    put16(bytes + 2, modifier->operation * MODULE_PAGE_SIZE + modifier->place % MODULE_PAGE_SIZE);
}

void pmd_write_heading(TssOutput *pmd, const PmdHeading *heading) {
    uint8_t *bytes = tss_extend(pmd, PMD_HEADING_SIZE);
    bytes[PMD_SEVERITY] = heading->severity;
    bytes[PMD_FLAGS] = heading->flags;
    put64(bytes + PMD_VERSION, heading->version);
    put16(bytes + PMD_REF_COUNT, (uint32_t)heading->refs.count);
    put16(bytes + PMD_MODIFIER_COUNT, (uint32_t)heading->modifiers.count);
    put_def(bytes + PMD_ENTRY, &heading->entry);
    write_refs(pmd, &heading->refs);
    for (size_t i = 0; i < heading->modifiers.count; i++)
        put_modifier(tss_extend(pmd, PMD_WORD), &heading->modifiers.items[i]);
    put16(pmd->data + PMD_HEADING_LENGTH, (uint32_t)pmd->size);
    put32(pmd->data + PMD_LENGTH, (uint32_t)pmd->size);
}

static bool within(size_t count, size_t limit, const char *what, Error *error) {
    return count <= limit ||
           error_set(error, "IT HAS %zu %s, AND THE LIMIT IS %zu", count, what, limit);
}

static bool write_rld(TssOutput *pmd, const Rld *rld, Error *error) {
    size_t pages = 1;
    for (size_t i = 0; i < rld->count; i++)
        pages = max_size(pages, rld->items[i].place / MODULE_PAGE_SIZE + 1);
    size_t *words = arena_new(pmd->arena, pages * sizeof *words);
    for (size_t i = 0; i < rld->count; i++)
        words[rld->items[i].place / MODULE_PAGE_SIZE]++;
    uint8_t *bytes = tss_extend(pmd, (pages + rld->count) * PMD_WORD);
    // Each page's count gives way to the number of the word for its next modifier.
    for (size_t page = 0, word = pages; page < pages; page++) {
        size_t count = words[page];
        if (!within(count, PMD_COUNT_LIMIT, "MODIFIERS ON ONE PAGE", error))
            return false;
        put16(bytes + page * PMD_WORD, (uint32_t)count);
        put16(bytes + page * PMD_WORD + 2, (uint32_t)((word - page) * PMD_WORD - 2));
        words[page] = word;
        word += count;
    }
    for (const Modifier *item = rld->items; item && item < rld->items + rld->count; item++)
        put_modifier(bytes + words[item->place / MODULE_PAGE_SIZE]++ * PMD_WORD, item);
    arena_free(pmd->arena, words);
    return true;
}

static bool counts_fit(const Csd *csd, Error *error) {
    for (DefKind kind = 0; kind < DEF_KINDS; kind++)
        if (!within(csd->def_counts[kind], PMD_COUNT_LIMIT, "DEFINITIONS OF ONE KIND", error))
            return false;
    return within(csd->refs.q_count, Q_REF_LIMIT, "Q REFERENCES", error) &&
           within(csd->refs.count, REF_LIMIT, "REFERENCES", error);
}

static void put_section_heading(uint8_t *bytes, const Csd *csd) {
    put32(bytes + CSD_SECTION_LENGTH, csd->length);
    put32(bytes + CSD_FIRST_PAGE, csd->first_page);
    put64(bytes + CSD_VERSION, csd->version);
    put16(bytes + CSD_DUMMY_COUNTS,
          (csd->refs.has_cxd ? CSD_HAS_CXD : 0) | (uint32_t)csd->refs.q_count << 1);
    for (size_t kind = 0; kind < DEF_KINDS; kind++)
        put16(bytes + CSD_DEF_COUNTS + 2 * kind, (uint32_t)csd->def_counts[kind]);
    put16(bytes + CSD_REF_COUNT, (uint32_t)csd->refs.count);
    put16(bytes + CSD_ATTRIBUTES, CSD_Q_COUNT_VALID | csd->attributes);
    put16(bytes + CSD_TEXT_PAGES, csd->text_pages);
}

bool pmd_write_section(TssOutput *pmd, const Csd *csd, Error *error) {
    if (!counts_fit(csd, error))
        return false;
    size_t start = pmd->size;
    put_section_heading(tss_extend(pmd, CSD_HEADING_SIZE), csd);
    for (size_t i = 0; i < csd_def_count(csd); i++)
        put_def(tss_extend(pmd, DEF_SIZE), &csd->defs[i]);
    write_refs(pmd, &csd->refs);
    for (RldKind kind = 0; kind < RLD_KINDS; kind++)
        if (!write_rld(pmd, &csd->rlds[kind], error))
            return false;
    for (size_t i = 0; i < pages_spanned(csd->length); i++)
        put16(tss_extend(pmd, sizeof(uint16_t)), csd->page_table[i]);
    tss_pad(pmd, PMD_WORD);
    put32(pmd->data + start + CSD_LENGTH, (uint32_t)(pmd->size - start));
    put32(pmd->data + PMD_LENGTH, (uint32_t)pmd->size);
    return true;
}
