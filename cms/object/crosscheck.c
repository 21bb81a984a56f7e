// Finishes a module that has been read: identifiers become indexes, a section that came with no
// length gets one, and the parts that do not fit the rest are complained of and left out.
#include "cms/object/extension.h"

#include <stdarg.h>
#include <stdio.h>

static const Field id_field = {"ESDID", CARD_ID, 2};

PRINTF_LIKE(4)
static bool complain(const Reader *reader, uint32_t card, Field field, const char *format, ...) {
    Error cause, fault;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    field_error(&fault, field, "%s", cause.text);
    reader->complain(reader->context, card, &fault);
    return false;
}

// Each of these two replaces an identifier by its index.
static bool find_symbol(const Reader *reader, uint32_t card, Field field, uint32_t *id) {
    uint32_t index = table_find(&reader->identifiers, *id);
    if (index == NO_INDEX)
        return complain(reader, card, field, "NO ESD ITEM HAS THE NUMBER %u", *id);
    *id = index;
    return true;
}

static bool find_section(const Reader *reader, uint32_t card, Field field, uint32_t *id) {
    if (!find_symbol(reader, card, field, id))
        return false;
    const Symbol *symbol = &reader->module.symbols[*id];
    return symbol_is_section(symbol) ||
           complain(reader, card, field, "\"%s\" IS NOT A SECTION", name_text(symbol->name).text);
}

// False if the part must be left out.
static bool check_bounds(const Reader *reader, uint32_t card, Field field, uint32_t index,
                         uint32_t address, uint32_t length) {
    const Symbol *section = &reader->module.symbols[index];
    uint32_t end = section->address + section->length;
    if (address >= section->address && address + length <= end)
        return true;
    Error fault;
    field_error(&fault, field, "%u BYTES AT %06X ARE OUTSIDE \"%s\", %06X TO %06X", length, address,
                name_text(section->name).text, section->address, end);
    (reader->warn ? reader->warn : reader->complain)(reader->context, card, &fault);
    return reader->warn;
}

static bool check_term(const Reader *reader, uint32_t card, Term *term) {
    static const Field field = {"TERM'S ESDID", CARD_DATA, CARD_DATA_SIZE};
    if (!find_symbol(reader, card, field, &term->target))
        return false;
    const Symbol *target = &reader->module.symbols[term->target];
    return target->kind != SYMBOL_PSEUDO ||
           complain(reader, card, field, "\"%s\" IS A PSEUDO-REGISTER",
                    name_text(target->name).text);
}

static bool check_definition(const Reader *reader, Symbol *symbol) {
    static const Field owner = {"ENTRY POINT'S ESDID", CARD_DATA, ESD_DATA_SIZE};
    for (size_t i = 0; i < symbol->term_count; i++)
        if (!check_term(reader, symbol->card, &reader->module.terms[symbol->first_term + i]))
            return false;
    uint32_t index = table_find(&reader->identifiers, symbol->section);
    if (reader->labels_in_commons && !reader->extended && index != NO_INDEX &&
        reader->module.symbols[index].kind == SYMBOL_COMMON)
        return find_symbol(reader, symbol->card, owner, &symbol->section);
    return find_section(reader, symbol->card, extension_defines(symbol) ? id_field : owner,
                        &symbol->section);
}

// Those who hold on to indexes need them stable, so a faulty definition is not removed: it becomes
// a weak reference, which defines nothing and asks for nothing.
static void check_definitions(Reader *reader) {
    for (size_t i = 0; i < reader->module.symbol_count; i++) {
        Symbol *symbol = &reader->module.symbols[i];
        if (symbol_is_definition(symbol) && !check_definition(reader, symbol))
            *symbol = (Symbol){.name = symbol->name, .kind = SYMBOL_WEAK, .card = symbol->card};
    }
    ModuleName *title = &reader->module.title;
    if (!title->name || !find_section(reader, reader->title_card, id_field, &title->r_section))
        *title = (ModuleName){0};
}

static void give_traits(const Reader *reader, Symbol traits) {
    uint32_t index = table_find(&reader->identifiers, traits.section);
    bool common = index != NO_INDEX && reader->module.symbols[index].kind == SYMBOL_COMMON;
    if (!common && !find_section(reader, traits.card, id_field, &traits.section))
        return;
    Symbol *section = &reader->module.symbols[index];
    section->attributes = traits.attributes;
    section->version = traits.version;
    if (!common && traits.attributes & SECTION_COMMON)
        section->kind = SYMBOL_SECTION;
}

static void fill_commons(Reader *reader) {
    const ObjectModule *module = &reader->module;
    for (size_t i = 0; reader->text_in_commons && i < module->text_count; i++) {
        uint32_t index = table_find(&reader->identifiers, module->texts[i].section);
        if (index != NO_INDEX && module->symbols[index].kind == SYMBOL_COMMON) {
            module->symbols[index].kind = SYMBOL_SECTION;
            module->symbols[index].attributes |= SECTION_COMMON;
            reader->relocatable = true;
        }
    }
}

static void place_texts(Reader *reader) {
    ObjectModule *module = &reader->module;
    size_t kept = 0;
    for (size_t i = 0; i < module->text_count; i++) {
        Text text = module->texts[i];
        if (!reader->relocatable)
            text.section = NO_INDEX;
        if (!reader->relocatable || find_section(reader, text.card, id_field, &text.section))
            module->texts[kept++] = text;
    }
    module->text_count = kept;
}

// The END card's length is for a section of length zero: the first with text, or else the last.
static Symbol *unmeasured_section(const ObjectModule *module) {
    for (size_t i = 0; i < module->text_count; i++)
        if (module->symbols[module->texts[i].section].length == 0)
            return &module->symbols[module->texts[i].section];
    for (size_t i = module->symbol_count; i-- > 0;)
        if (symbol_is_section(&module->symbols[i]) && module->symbols[i].length == 0)
            return &module->symbols[i];
    return NULL;
}

// A section that no card gives a length reaches to the end of its text.
static void measure_sections(Reader *reader) {
    ObjectModule *module = &reader->module;
    Symbol *unmeasured = unmeasured_section(module);
    if (!unmeasured)
        return;
    unmeasured->length = reader->end_length;
    uint32_t *ends = arena_new(reader->arena, module->symbol_count * sizeof *ends);
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        ends[text->section] = (uint32_t)max_size(ends[text->section], text->address + text->length);
    }
    for (size_t i = 0; i < module->symbol_count; i++) {
        Symbol *symbol = &module->symbols[i];
        if (symbol->length == 0 && ends[i] > symbol->address)
            symbol->length = ends[i] - symbol->address;
    }
    arena_free(reader->arena, ends);
}

static void check_texts(Reader *reader) {
    static const Field field = {"ADDRESS", CARD_ADDRESS, 3};
    ObjectModule *module = &reader->module;
    size_t kept = 0;
    for (size_t i = 0; i < module->text_count; i++) {
        Text text = module->texts[i];
        if (text.patch ||
            check_bounds(reader, text.card, field, text.section, text.address, text.length))
            module->texts[kept++] = text;
    }
    module->text_count = kept;
}

static bool check_relocation(const Reader *reader, Relocation *item) {
    static const Field target = {"RELOCATION ESDID", CARD_DATA, CARD_DATA_SIZE},
                       position = {"POSITION ESDID", CARD_DATA, CARD_DATA_SIZE},
                       address = {"CONSTANT'S ADDRESS", CARD_DATA, CARD_DATA_SIZE};
    if (reader->extended && item->kind == RELOCATION_R)
        item->negative = false;
    else
        item->kind &= RLD_KIND_MASK;
    if (item->kind == RELOCATION_CXD)
        item->target = NO_INDEX;
    else if (!find_symbol(reader, item->card, target, &item->target))
        return false;
    return find_section(reader, item->card, position, &item->section) &&
           check_bounds(reader, item->card, address, item->section, item->address, item->length);
}

// An absolute module's relocations are ignored.
static void check_relocations(Reader *reader) {
    ObjectModule *module = &reader->module;
    size_t kept = 0;
    for (size_t i = 0; reader->relocatable && i < module->relocation_count; i++) {
        Relocation item = module->relocations[i];
        if (check_relocation(reader, &item))
            module->relocations[kept++] = item;
    }
    module->relocation_count = kept;
}

static void check_entry(Reader *reader) {
    EntryPoint *entry = &reader->module.entry;
    if (reader->end_name) {
        Symbol named = {.name = reader->end_name, .kind = SYMBOL_EXTERNAL, .card = reader->card};
        *entry = (EntryPoint){true, module_add_symbol(&reader->module, named), 0};
    } else if (!reader->relocatable) {
        entry->symbol = NO_INDEX;
    } else if (entry->given && find_symbol(reader, reader->card, id_field, &entry->symbol)) {
        entry->given = !symbol_is_section(&reader->module.symbols[entry->symbol]) ||
                       check_bounds(reader, reader->card, (Field){"ENTRY ADDRESS", CARD_ADDRESS, 3},
                                    entry->symbol, entry->address, 0);
    } else {
        entry->given = false;
    }
}

ObjectModule reader_finish(Reader *reader) {
    fill_commons(reader);
    check_definitions(reader);
    for (size_t i = 0; i < reader->trait_count; i++)
        give_traits(reader, reader->traits[i]);
    place_texts(reader);
    if (reader->relocatable) {
        measure_sections(reader);
        check_texts(reader);
    }
    check_relocations(reader);
    check_entry(reader);
    ObjectModule module = reader->module;
    module.arena = reader->arena;
    arena_free(reader->arena, reader->identifiers.slots);
    arena_free(reader->arena, reader->traits);
    *reader = (Reader){.arena = reader->arena,
                       .complain = reader->complain,
                       .warn = reader->warn,
                       .keeps_test_data = reader->keeps_test_data,
                       .labels_in_commons = reader->labels_in_commons,
                       .text_in_commons = reader->text_in_commons,
                       .context = reader->context};
    return module;
}
