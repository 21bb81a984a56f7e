#include "cms/object/tss/pmd.h"

typedef struct Reading {
    TssBytes rest; // of the heading, or of one CSD
    Arena *arena;
    Error *error;
} Reading;

static const uint8_t *take(Reading *reading, size_t count, size_t size, const char *what) {
    const uint8_t *bytes = tss_take(&reading->rest, count * size);
    if (!bytes)
        error_set(reading->error, "IT IS TOO SHORT FOR ITS %s", what);
    return bytes;
}

static Def def_at(const uint8_t *bytes) {
    return (Def){get64(bytes), get32(bytes + DEF_VALUE), get32(bytes + DEF_R_OFFSET),
                 bytes[DEF_MARKS]};
}

static Modifier modifier_at(const uint8_t *bytes, size_t page) {
    unsigned left = get16(bytes), right = get16(bytes + 2);
    return (Modifier){.place = (uint32_t)(page * MODULE_PAGE_SIZE + right % MODULE_PAGE_SIZE),
                      .ref = left % REF_LIMIT,
                      .operation = right / MODULE_PAGE_SIZE,
                      .length = (uint8_t)(left < REF_LIMIT ? 4 : left / REF_LIMIT)};
}

static bool is_q_ref(const Refs *refs, size_t number) {
    return number >= refs_ordinary(refs) && number - refs_ordinary(refs) < refs->q_count;
}

static bool read_refs(Reading *reading, Refs *refs) {
    if (refs->q_count + refs->has_cxd > refs->count)
        return error_set(reading->error, "IT HAS MORE Q AND CXD REFS THAN REFS");
    const uint8_t *bytes = take(reading, refs->count, REF_SIZE, "REFS");
    if (!bytes)
        return false;
    refs->items = arena_keep(reading->arena, refs->count * sizeof(Ref));
    for (size_t i = 0; i < refs->count; i++, bytes += REF_SIZE) {
        unsigned alignment = bytes[REF_ALIGNMENT];
        refs->items[i] = (Ref){get64(bytes), bytes[REF_MARKS], get24(bytes + REF_SECTION),
                               alignment, get24(bytes + REF_LENGTH)};
        if (is_q_ref(refs, i) && (!alignment || alignment > 8 || alignment & (alignment - 1)))
            return error_set(reading->error, "Q REF %zu HAS THE ALIGNMENT %u", i, alignment);
    }
    return true;
}

// The first pointer tells how many there are.
static bool read_rld(Reading *reading, Rld *rld) {
    size_t pages = reading->rest.size < PMD_WORD ? 1 : (get16(reading->rest.data + 2) + 2U) / 4;
    const uint8_t *pointers = take(reading, pages = max_size(pages, 1), PMD_WORD, "RLDS");
    if (!pointers)
        return false;
    for (size_t page = 0; page < pages; page++) {
        const uint8_t *pointer = pointers + page * PMD_WORD;
        if (get16(pointer + 2) != (uint16_t)((pages + rld->count - page) * PMD_WORD - 2))
            return error_set(reading->error, "THE POINTER OF PAGE %zu MISSES ITS MODIFIERS", page);
        rld->count += get16(pointer);
    }
    const uint8_t *bytes = take(reading, rld->count, PMD_WORD, "MODIFIERS");
    if (!bytes)
        return false;
    Modifier *next = rld->items = arena_keep(reading->arena, rld->count * sizeof(Modifier));
    for (size_t page = 0; page < pages; page++)
        for (size_t left = get16(pointers + page * PMD_WORD); left--; bytes += PMD_WORD)
            *next++ = modifier_at(bytes, page);
    return true;
}

static bool suits_its_ref(const Modifier *modifier, const Refs *refs) {
    switch (modifier->operation) {
    case MODIFY_ADD:
    case MODIFY_SUBTRACT:
    case MODIFY_R:
        return modifier->ref < refs_ordinary(refs);
    case MODIFY_Q:
        return is_q_ref(refs, modifier->ref);
    case MODIFY_CXD:
        return refs->has_cxd && modifier->ref == refs->count - 1;
    }
    return false;
}

static bool is_on_complex_def(const Modifier *modifier, const Csd *csd) {
    size_t count = csd->def_counts[DEF_COMPLEX];
    uint32_t distance = modifier->place - csd->start - csd_value_place(csd_def_count(csd) - count);
    return modifier->operation <= MODIFY_SUBTRACT && modifier->length == PMD_WORD &&
           distance % DEF_SIZE == 0 && distance / DEF_SIZE < count;
}

static bool check_rld(const Csd *csd, RldKind kind, Error *error) {
    for (size_t i = 0; i < csd->rlds[kind].count; i++) {
        const Modifier *item = &csd->rlds[kind].items[i];
        if (!suits_its_ref(item, &csd->refs))
            return error_set(error, "THE MODIFIER AT %06X HAS OPERATION %u WITH REF %u",
                             item->place, item->operation, item->ref);
        if (kind == RLD_COMPLEX && !is_on_complex_def(item, csd))
            return error_set(error, "THE MODIFIER AT %06X FITS NO COMPLEX DEF", item->place);
        if (kind != RLD_COMPLEX && item->place + item->length > csd->length)
            return error_set(error, "THE MODIFIER AT %06X IS OUTSIDE THE SECTION", item->place);
    }
    return true;
}

static bool read_page_table(Reading *reading, Csd *csd) {
    size_t pages = pages_spanned(csd->length), used = 0;
    const uint8_t *bytes = take(reading, pages + pages % 2, sizeof(uint16_t), "PAGE TABLE");
    if (!bytes)
        return false;
    csd->page_table = arena_keep(reading->arena, pages * sizeof(uint16_t));
    bool *seen = arena_keep(reading->arena, pages);
    for (size_t i = 0; i < pages; i++) {
        uint16_t page = csd->page_table[i] = get16(bytes + i * sizeof page);
        if (page == PAGE_EMPTY)
            continue;
        if (page >= min_size(pages, csd->text_pages) || seen[page])
            return error_set(reading->error, "PAGE %zu CANNOT BE TEXT PAGE %u", i, page);
        seen[page] = true;
        used++;
    }
    return used == csd->text_pages ||
           error_set(reading->error, "ITS PAGE TABLE HAS %zu OF ITS %u TEXT PAGES", used,
                     csd->text_pages);
}

static Csd section_heading_at(const uint8_t *bytes) {
    unsigned attributes = get16(bytes + CSD_ATTRIBUTES);
    unsigned dummies = attributes & CSD_Q_COUNT_VALID ? get16(bytes + CSD_DUMMY_COUNTS) : 0;
    Csd csd = {.size = get32(bytes + CSD_LENGTH),
               .length = get32(bytes + CSD_SECTION_LENGTH),
               .first_page = get32(bytes + CSD_FIRST_PAGE),
               .text_pages = get16(bytes + CSD_TEXT_PAGES),
               .version = get64(bytes + CSD_VERSION),
               .attributes = (uint8_t)(attributes & ~1U),
               .refs = {.count = get16(bytes + CSD_REF_COUNT),
                        .q_count = dummies >> 1 & Q_REF_LIMIT,
                        .has_cxd = dummies & CSD_HAS_CXD}};
    for (size_t kind = 0; kind < DEF_KINDS; kind++)
        csd.def_counts[kind] = get16(bytes + CSD_DEF_COUNTS + 2 * kind);
    return csd;
}

static bool read_defs(Reading *reading, Csd *csd) {
    const uint8_t *bytes = take(reading, csd_def_count(csd), DEF_SIZE, "DEFS");
    if (!bytes)
        return false;
    if (!csd->def_counts[DEF_RELOCATABLE] || def_at(bytes).value)
        return error_set(reading->error, "ITS FIRST DEF IS NOT ITS OWN NAME");
    csd->defs = arena_keep(reading->arena, csd_def_count(csd) * sizeof(Def));
    for (size_t i = 0; i < csd_def_count(csd); i++)
        csd->defs[i] = def_at(bytes + i * DEF_SIZE);
    return true;
}

static bool read_section(TssBytes pmd, uint32_t start, Arena *arena, Csd *csd, Error *error) {
    Reading reading = {{pmd.data + start, pmd.size - start}, arena, error};
    const uint8_t *heading = take(&reading, 1, CSD_HEADING_SIZE, "HEADING");
    if (!heading)
        return false;
    *csd = section_heading_at(heading);
    csd->start = start;
    if (csd->size < CSD_HEADING_SIZE || csd->size > pmd.size - start)
        return error_set(error, "ITS LENGTH, %u, DOES NOT FIT THE PMD", csd->size);
    if (csd->length > SECTION_SIZE_LIMIT)
        return error_set(error, "THE SECTION'S LENGTH, %u, IS 16M OR MORE", csd->length);
    reading.rest.size = csd->size - CSD_HEADING_SIZE;
    if (!read_defs(&reading, csd) || !read_refs(&reading, &csd->refs))
        return false;
    for (RldKind kind = 0; kind < RLD_KINDS; kind++)
        if (!read_rld(&reading, &csd->rlds[kind]) || !check_rld(csd, kind, error))
            return false;
    return read_page_table(&reading, csd) &&
           (!reading.rest.size || error_set(error, "IT HAS %zu BYTES TOO MANY", reading.rest.size));
}

// The standard entry point is a number, or the value of one REF and a number.
static bool read_heading(Reading *reading, PmdHeading *heading) {
    size_t size = reading->rest.size;
    const uint8_t *bytes = take(reading, 1, PMD_HEADING_SIZE, "FIELDS");
    if (!bytes)
        return false;
    *heading = (PmdHeading){bytes[PMD_SEVERITY],
                            bytes[PMD_FLAGS],
                            get64(bytes + PMD_VERSION),
                            def_at(bytes + PMD_ENTRY),
                            .refs.count = get16(bytes + PMD_REF_COUNT),
                            .modifiers.count = get16(bytes + PMD_MODIFIER_COUNT)};
    if (get32(bytes + PMD_LENGTH) != size)
        return error_set(reading->error, "IT GIVES %u BYTES FOR A PMD OF %zu",
                         get32(bytes + PMD_LENGTH), size);
    if (!read_refs(reading, &heading->refs))
        return false;
    const uint8_t *modifiers = take(reading, heading->modifiers.count, PMD_WORD, "MODIFIERS");
    if (!modifiers)
        return false;
    if (get16(bytes + PMD_HEADING_LENGTH) != size - reading->rest.size)
        return error_set(reading->error, "ITS LENGTH IS NOT THAT OF ITS PARTS");
    if (!heading->modifiers.count)
        return true;
    Modifier *only = heading->modifiers.items = arena_keep(reading->arena, sizeof *only);
    *only = modifier_at(modifiers, 0);
    return (heading->modifiers.count == 1 && only->operation == MODIFY_ADD &&
            only->ref < heading->refs.count && only->length == PMD_WORD &&
            only->place == PMD_ENTRY + DEF_VALUE) ||
           error_set(reading->error, "THE STANDARD ENTRY POINT IS NOT ONE ADDRESS");
}

bool pmd_read(TssBytes bytes, Arena *arena, Pmd *pmd, Error *error) {
    *pmd = (Pmd){0};
    Reading reading = {bytes, arena, error};
    if (!read_heading(&reading, &pmd->heading))
        return error_prefix(error, "PMD HEADING");
    uint32_t pages = 0;
    for (size_t at = bytes.size - reading.rest.size; at < bytes.size;) {
        pmd->sections = arena_grow(arena, pmd->sections, pmd->section_count + 1, sizeof(Csd));
        Csd *csd = &pmd->sections[pmd->section_count++];
        if (!read_section(bytes, (uint32_t)at, arena, csd, error))
            return error_prefix(error, "CSD %zu", pmd->section_count);
        if (csd->first_page != pages)
            return error_set(error, "CSD %zu: ITS TEXT STARTS ON PAGE %u, AND NOT %u",
                             pmd->section_count, csd->first_page, pages);
        pages += csd->text_pages;
        at += csd->size;
    }
    return pmd->section_count || error_set(error, "THE PMD HAS NO CSD");
}
