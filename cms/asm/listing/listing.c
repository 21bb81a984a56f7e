// The tables before and after the statements. Entry points follow all other symbols of the module,
// so the identifier of any of those is its index plus one.
#include "cms/asm/listing/statements.h"

#include "cms/asm/code/traits.h"

#include <stdlib.h>

enum { KIND_COLUMN = 10, ID_COLUMN = 14, ADDRESS_COLUMN = 19, LENGTH_COLUMN = 26 };
enum { OWNER_COLUMN = 34, REMARK_COLUMN = 40 };

static const char *kind_letters(SymbolKind kind) {
    static const char *const letters[] = {
        [SYMBOL_SECTION] = "SD", [SYMBOL_LABEL] = "LD",    [SYMBOL_EXTERNAL] = "ER",
        [SYMBOL_PRIVATE] = "PC", [SYMBOL_COMMON] = "CM",   [SYMBOL_PSEUDO] = "XD",
        [SYMBOL_WEAK] = "WX",    [SYMBOL_ABSOLUTE] = "AD", [SYMBOL_COMPLEX] = "CD"};
    return letters[kind];
}

// A section's attributes, or the identifiers that a complex definition adds and subtracts.
static void list_remarks(Page *page, const ObjectModule *module, const Symbol *symbol) {
    size_t column = REMARK_COLUMN;
    for (size_t i = 0; i < COUNT_OF(attribute_names); i++) {
        if (symbol->attributes & attribute_names[i].attribute) {
            page_put(page, column, "%s", attribute_names[i].word);
            column += strlen(attribute_names[i].word) + 1;
        }
    }
    for (size_t i = 0; i < symbol->term_count; i++, column += sizeof "+0000") {
        if (column + sizeof "+0000" > PAGE_WIDTH) {
            page_print(page);
            column = REMARK_COLUMN;
        }
        Term term = module->terms[symbol->first_term + i];
        page_put(page, column, "%c%04X", term.negative ? '-' : '+', term.target + 1);
    }
}

static void list_external_symbols(Page *page, const ObjectModule *module) {
    page_begin_part(page, "EXTERNAL SYMBOL DICTIONARY", "SYMBOL   TYPE  ID   ADDR  LENGTH LD ID");
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        if (symbol->for_commons)
            continue;
        page_put(page, 0, "%s", name_text(symbol->name).text);
        page_put(page, KIND_COLUMN, "%s", kind_letters(symbol->kind));
        if (symbol_is_definition(symbol))
            page_put(page, OWNER_COLUMN, "%04X", symbol->section + 1);
        else
            page_put(page, ID_COLUMN, "%04zX", i + 1);
        if (symbol->kind != SYMBOL_EXTERNAL && symbol->kind != SYMBOL_WEAK) {
            page_put(page, ADDRESS_COLUMN, "%06X", symbol->address);
            if (!symbol_is_definition(symbol))
                page_put(page, LENGTH_COLUMN, "%06X", symbol->length);
        }
        list_remarks(page, module, symbol);
        page_print(page);
    }
}

static void list_relocations(Page *page, const ObjectModule *module) {
    for (size_t i = 0, listed = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        if (module_has_common_at(module, item->section))
            continue;
        if (!listed++)
            page_begin_part(page, "RELOCATION DICTIONARY", " POS.ID   REL.ID   FLAGS   ADDRESS");
        page_put(page, 0, "  %04X     %04X     %02X     %06X", item->section + 1,
                 item->target == NO_INDEX ? 0 : item->target + 1, relocation_flags(item),
                 item->address);
        page_print(page);
    }
}

// In EBCDIC's order, which has the digits last.
static int compare_names(const void *left, const void *right) {
    Span a = ((const DictionaryEntry *)left)->key, b = ((const DictionaryEntry *)right)->key;
    size_t at = 0;
    while (span_at(a, at) && span_at(a, at) == span_at(b, at))
        at++;
    return ebcdic(span_at(a, at)) - ebcdic(span_at(b, at));
}

static void list_label(Page *page, const Program *program, const Label *label) {
    enum { VALUE_COLUMN = 9, REFERENCES_COLUMN = 29, REFERENCE_WIDTH = 6 };
    page_put_span(page, 0, label->name);
    if (span_length(label->name) > NAME_SIZE)
        page_print(page);
    if (label->known)
        page_put(page, VALUE_COLUMN, "%05u %06X %05u", label->value.length,
                 program_address(program, &label->value) & 0xFFFFFF, label->definition);
    else
        page_put(page, VALUE_COLUMN, "****UNDEFINED*****");
    size_t column = REFERENCES_COLUMN;
    for (size_t i = 0; i < label->reference_count; i++, column += REFERENCE_WIDTH) {
        if (column + REFERENCE_WIDTH > PAGE_WIDTH) {
            page_print(page);
            column = REFERENCES_COLUMN;
        }
        page_put(page, column, "%5.4u", label->references[i]);
    }
    page_print(page);
}

static void list_cross_reference(Page *page, const Program *program) {
    size_t count = program->labels.count;
    if (!count)
        return;
    DictionaryEntry *sorted = arena_new(page->assembly->arena, count * sizeof *sorted);
    memcpy(sorted, program->labels.entries, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_names);
    page_begin_part(page, "CROSS-REFERENCE", "SYMBOL    LEN  VALUE  DEFN     REFERENCES");
    for (size_t i = 0; i < count; i++)
        list_label(page, program, sorted[i].value);
}

static void list_diagnostics(Page *page, DiagnosticList diagnostics, const uint32_t *numbers) {
    enum { MESSAGE_COLUMN = 8 };
    page_begin_part(page, "DIAGNOSTICS", "  STMT  MESSAGE");
    size_t flagged = 0;
    for (size_t i = 0; i < diagnostics.count; i++) {
        flagged += !i || numbers[i] != numbers[i - 1];
        page_put(page, 0, "%6u", numbers[i]);
        const Excerpt *excerpt = &diagnostics.items[i].excerpt;
        for (size_t line = 0; line < excerpt->count; line++)
            page_print_text(page, MESSAGE_COLUMN, excerpt->lines[line]);
        page_space(page, 1);
    }
    page_put(page, 0, "%6zu  STATEMENT%s FLAGGED IN THIS ASSEMBLY", flagged,
             flagged == 1 ? "" : "S");
    page_print(page);
    page_put(page, 0, "%6u  WAS HIGHEST SEVERITY CODE", diagnostics_severity(page->assembly));
    page_print(page);
}

void listing_print(const Assembly *assembly, const Program *program, DiagnosticList diagnostics) {
    Page page = page_new(assembly, program->deck_name);
    uint32_t *numbers = arena_new(assembly->arena, diagnostics.count * sizeof *numbers);
    list_external_symbols(&page, &program->module);
    list_statements(&page, program, diagnostics, numbers);
    bool whole = diagnostics_severity(assembly) < SEVERITY_FATAL;
    if (whole)
        list_relocations(&page, &program->module);
    if (whole && assembly->options->cross_reference)
        list_cross_reference(&page, program);
    if (diagnostics.count) {
        list_diagnostics(&page, diagnostics, numbers);
        return;
    }
    page_space(&page, 1);
    page_print_text(&page, 0, "NO STATEMENTS FLAGGED IN THIS ASSEMBLY");
}
