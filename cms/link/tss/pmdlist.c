// Numbers of REFs and counts are decimal; lengths, values, pages and bytes are hexadecimal.
#include "cms/link/tss/pmdlist.h"

#include "cms/link/tss/pmdtable.h"
#include "cms/object/tss/isd.h"
#include "cms/object/tss/pmd.h"

#include <stdio.h>
#include <time.h>

enum { PAGES_ACROSS = 12 };

static void describe_def(const void *items, size_t index, Cell *cells) {
    const Def *def = (const Def *)items + index;
    cells[0] = cell_name(def->name);
    cells[1] = cell_hexadecimal(8, def->value);
    cells[2] = cell_hexadecimal(8, def->r_offset);
}

static void describe_ref(const void *items, size_t index, Cell *cells) {
    const Refs *refs = items;
    const Ref *ref = &refs->items[index];
    bool cxd = refs->has_cxd && index == refs->count - 1;
    cells[0] = cell_decimal(index);
    cells[1] = cxd ? cell_text("(CXD)") : cell_name(ref->name);
    if (ref->section)
        snprintf(cells[1].text, sizeof cells[1].text, "(CS %u)", ref->section);
    if (!cxd) {
        cells[2] = cell_hexadecimal(6, ref->length);
        cells[3] = cell_decimal(ref->alignment);
    }
}

static void describe_modifier(const void *items, size_t index, Cell *cells) {
    static const char *const types[] = {"", "+", "-", "R", "Q", "CXD"};
    const Modifier *modifier = (const Modifier *)items + index;
    cells[0] = cell_decimal(modifier->length);
    cells[1] = cell_decimal(modifier->ref);
    cells[2] = cell_text(types[modifier->operation]);
    cells[3] = cell_hexadecimal(3, modifier->place % MODULE_PAGE_SIZE);
}

// Only COMBINE makes an R displacement, so its row is mostly left out.
static void list_defs(Listing *listing, const Csd *csd) {
    static const char *const kinds[DEF_KINDS] = {"RELOCATABLE", "ABSOLUTE", "COMPLEX"};
    for (size_t kind = 0, from = 0; kind < DEF_KINDS; from += csd->def_counts[kind++]) {
        size_t to = from + csd->def_counts[kind];
        PmdTable table = {{"NAME", "VALUE"}, describe_def, csd->defs};
        for (size_t i = from; i < to; i++)
            if (csd->defs[i].r_offset)
                table.labels[2] = "R DISPL";
        if (from < to)
            listing_line(listing, "  %s DEFINITIONS", kinds[kind]);
        pmdtable_list(listing, table, from, to);
    }
}

static void list_refs(Listing *listing, const Refs *refs) {
    size_t ordinary = refs_ordinary(refs);
    if (ordinary)
        listing_line(listing, "  REFERENCES");
    pmdtable_list(listing, (PmdTable){{"REF #", "NAME"}, describe_ref, refs}, 0, ordinary);
    if (ordinary < refs->count)
        listing_line(listing, "  Q AND CXD REFERENCES");
    pmdtable_list(listing, (PmdTable){{"REF #", "NAME", "LENGTH", "ALIGN"}, describe_ref, refs},
                  ordinary, refs->count);
}

static void list_modifiers(Listing *listing, const Csd *csd, RldKind kind) {
    static const char *const kinds[RLD_KINDS] = {"COMPLEX DEFS", "TEXT (EXTERNAL REFS)",
                                                 "TEXT (INTERNAL REFS)"};
    const Rld *rld = &csd->rlds[kind];
    if (rld->count)
        listing_line(listing, "  MODIFIERS FOR %s", kinds[kind]);
    for (size_t from = 0, to = 0; from < rld->count; from = to) {
        uint32_t page = rld->items[from].place / MODULE_PAGE_SIZE;
        while (to < rld->count && rld->items[to].place / MODULE_PAGE_SIZE == page)
            to++;
        if (kind == RLD_COMPLEX)
            listing_line(listing, "    PAGE %02X  # MODIFIERS %04zu", page, to - from);
        else
            listing_line(listing, "    TEXT PAGE %02X  VIRTUAL PAGE %02X  # MODIFIERS %04zu",
                         csd->page_table[page], page, to - from);
        pmdtable_list(
            listing, (PmdTable){{"LENGTH", "REF #", "TYPE", "BYTE"}, describe_modifier, rld->items},
            from, to);
    }
}

static void list_page_table(Listing *listing, const Csd *csd) {
    size_t pages = pages_spanned(csd->length);
    for (size_t from = 0; from < pages; from += PAGES_ACROSS) {
        char line[PAGES_ACROSS * sizeof " FFFF"] = "";
        for (size_t i = from, used = 0; i < min_size(pages, from + PAGES_ACROSS); i++)
            used += (size_t)snprintf(line + used, sizeof line - used, " %04X", csd->page_table[i]);
        listing_line(listing, "  %-13s%s", from ? "" : "PAGE TABLE", line);
    }
}

typedef struct Phrase {
    char text[64];
} Phrase;

static Phrase time_phrase(uint64_t microseconds) {
    Phrase phrase = {"NONE"};
    time_t time = (time_t)(microseconds / 1000000) - (time_t)(TSS_TIME_OF_1970 / 1000000);
    struct tm local;
    if (microseconds && localtime_r(&time, &local))
        snprintf(phrase.text, sizeof phrase.text, "%02d/%02d/%02d %02d:%02d:%02d", local.tm_mon + 1,
                 local.tm_mday, local.tm_year % 100, local.tm_hour, local.tm_min, local.tm_sec);
    return phrase;
}

static Phrase attribute_phrase(unsigned attributes) {
    static const struct {
        SectionAttribute bit;
        const char *word;
    } words[] = {{SECTION_READ_ONLY, ",READONLY"}, {SECTION_PUBLIC, ",PUBLIC"},
                 {SECTION_PSECT, ",PROTO"},        {SECTION_COMMON, ",COM"},
                 {SECTION_PRIVILEGED, ",PRVLGD"},  {SECTION_SYSTEM, ",SYSTEM"}};
    Phrase phrase;
    size_t used = (size_t)snprintf(phrase.text, sizeof phrase.text, "%s",
                                   attributes & SECTION_VARIABLE ? "VARIABLE" : "FIXED");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (attributes & words[i].bit)
            used += (size_t)snprintf(phrase.text + used, sizeof phrase.text - used, "%s",
                                     words[i].word);
    return phrase;
}

static void list_section(Listing *listing, const Csd *csd, size_t number) {
    const char *type = csd->attributes & SECTION_COMMON  ? "COMMON"
                       : csd->attributes & SECTION_PSECT ? "PSECT"
                                                         : "CSECT";
    listing_blank(listing);
    listing_line(listing, "CONTROL SECTION NUMBER %zu  NAME %s  TYPE %s", number,
                 cell_name(csd->defs[0].name).text, type);
    listing_line(listing, "  ATTRIBUTES %s  VERSION %s", attribute_phrase(csd->attributes).text,
                 time_phrase(csd->version).text);
    listing_line(listing, "  CSD LENGTH %06X  TEXT LENGTH %06X  TEXT PAGES %u", csd->size,
                 csd->length, csd->text_pages);
    list_defs(listing, csd);
    list_refs(listing, &csd->refs);
    for (RldKind kind = 0; kind < RLD_KINDS; kind++)
        list_modifiers(listing, csd, kind);
    list_page_table(listing, csd);
}

static void list_heading(Listing *listing, const Pmd *pmd, size_t size) {
    const PmdHeading *heading = &pmd->heading;
    const Csd *last = &pmd->sections[pmd->section_count - 1];
    listing_line(listing, "MODULE NAME %s  LENGTH %06zX  DIAG SEVERITY %u",
                 name_text(heading->entry.name).text, size, heading->severity);
    listing_line(listing, "  VERSION %s  TEXT PAGES %u",
                 heading->flags & TSS_TIME_STAMP ? time_phrase(heading->version).text
                                                 : name_text(heading->version).text,
                 last->first_page + last->text_pages);
    Cell base[ROW_LIMIT] = {0};
    if (heading->modifiers.count)
        describe_ref(&heading->refs, heading->modifiers.items->ref, base);
    listing_line(listing, "  STANDARD ENTRY POINT %s%s%06X", base[1].text,
                 heading->modifiers.count ? " + " : "", heading->entry.value);
}

static void list_input(Listing *listing, const IsdInput *input) {
    if (input->isd.size)
        listing_line(listing, "  INPUT MODULE %s  ISD LEVEL %u  LENGTH %06zX",
                     cell_name(input->name).text, isd_level(input->isd), input->isd.size);
    else
        listing_line(listing, "  INPUT MODULE %s  NO ISD", cell_name(input->name).text);
    for (size_t i = 0; i < input->section_count; i++) {
        const IsdSection *section = &input->sections[i];
        Cell name = cell_name(section->name);
        if (!section->part_count)
            listing_line(listing, "      %s", name.text);
        for (size_t j = 0; j < section->part_count; j++)
            listing_line(listing, "      %-10sHAS %-10sAT %06X", j ? "" : name.text,
                         cell_name(section->parts[j].name).text, section->parts[j].offset);
    }
}

static void list_isd(Listing *listing, const CompositeIsd *isd, size_t size) {
    listing_blank(listing);
    listing_line(listing, "ISD LEVEL %u  LENGTH %06zX  INPUT MODULES %zu", isd->level, size,
                 isd->input_count);
    for (size_t i = 0; i < isd->input_count; i++)
        list_input(listing, &isd->inputs[i]);
}

void pmdlist_write(Listing *listing, const TssImage *image) {
    Arena *arena = arena_child(listing->cms->scratch);
    Pmd pmd;
    CompositeIsd isd;
    Error error;
    if (pmd_read(image->pmd, arena, &pmd, &error)) {
        list_heading(listing, &pmd, image->pmd.size);
        for (size_t i = 0; i < pmd.section_count; i++)
            list_section(listing, &pmd.sections[i], i + 1);
    } else {
        listing_message(listing, "THE PMD CANNOT BE LISTED: %s.", error.text);
    }
    if (image->isd.size && isd_read(image->isd, arena, &isd, &error))
        list_isd(listing, &isd, image->isd.size);
    arena_destroy(arena);
}
