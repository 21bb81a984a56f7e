#include "cms/object/module.h"

#include <string.h>

uint32_t module_add_symbol(ObjectModule *module, Symbol symbol) {
    module->symbols =
        arena_grow(module->arena, module->symbols, module->symbol_count + 1, sizeof symbol);
    module->symbols[module->symbol_count] = symbol;
    return (uint32_t)module->symbol_count++;
}

void module_add_text(ObjectModule *module, Text text, const uint8_t *bytes) {
    text.offset = module->byte_count;
    module->bytes = arena_grow(module->arena, module->bytes, text.offset + text.length, 1);
    memcpy(module->bytes + text.offset, bytes, text.length);
    module->byte_count += text.length;
    module->texts = arena_grow(module->arena, module->texts, module->text_count + 1, sizeof text);
    module->texts[module->text_count++] = text;
}

void module_extend_text(ObjectModule *module, Text text, const uint8_t *bytes) {
    module_add_text(module, text, bytes);
    Text *before = module->text_count > 1 ? &module->texts[module->text_count - 2] : NULL;
    if (before && before->section == text.section &&
        before->address + before->length == text.address) {
        before->length += text.length;
        module->text_count--;
    }
}

void module_add_relocation(ObjectModule *module, Relocation relocation) {
    module->relocations = arena_grow(module->arena, module->relocations,
                                     module->relocation_count + 1, sizeof relocation);
    module->relocations[module->relocation_count++] = relocation;
}

void module_add_test_data(ObjectModule *module, const uint8_t *bytes, size_t size) {
    module->test_data = arena_grow(module->arena, module->test_data, module->test_size + size, 1);
    memcpy(module->test_data + module->test_size, bytes, size);
    module->test_size += size;
}

void module_add_term(ObjectModule *module, uint32_t definition, Term term) {
    Symbol *symbol = &module->symbols[definition];
    if (!symbol->term_count++)
        symbol->first_term = (uint32_t)module->term_count;
    module->terms = arena_grow(module->arena, module->terms, module->term_count + 1, sizeof term);
    module->terms[module->term_count++] = term;
}

// The first section that has, of the attributes in `mask`, just those in `wanted`.
static uint32_t first_section(const ObjectModule *module, unsigned mask, unsigned wanted) {
    for (uint32_t i = 0; i < module->symbol_count; i++)
        if (symbol_is_section(&module->symbols[i]) &&
            (module->symbols[i].attributes & mask) == wanted)
            return i;
    return NO_INDEX;
}

static uint32_t first_control_section(const ObjectModule *module) {
    uint32_t section = first_section(module, SECTION_PSECT | SECTION_COMMON, 0);
    return section != NO_INDEX ? section : first_section(module, 0, 0);
}

void module_set_name(ObjectModule *module, Name name) {
    uint32_t section = first_section(module, SECTION_PSECT, SECTION_PSECT);
    if (section == NO_INDEX)
        section = first_control_section(module);
    module->title = section == NO_INDEX ? (ModuleName){0} : (ModuleName){name, section, 0};
}

EntryPoint module_standard_entry(const ObjectModule *module) {
    uint32_t section = module->entry.given ? NO_INDEX : first_control_section(module);
    return section == NO_INDEX ? module->entry
                               : (EntryPoint){true, section, module->symbols[section].address};
}

NameList module_names(const ObjectModule *module) {
    Name *names = arena_new(module->arena, (1 + module->symbol_count) * sizeof *names);
    size_t count = 0;
    if (module->title.name)
        names[count++] = module->title.name;
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        bool named_section =
            symbol->kind == SYMBOL_SECTION && !(symbol->attributes & SECTION_COMMON);
        if ((named_section || symbol_is_definition(symbol)) && symbol->name != module->title.name)
            names[count++] = symbol->name;
    }
    return (NameList){names, count};
}

void constant_relocate(uint8_t *constant, size_t length, bool negative, uint32_t distance) {
    uint8_t word[sizeof(uint32_t)] = {0};
    uint8_t *low = word + sizeof word - length;
    memcpy(low, constant, length);
    put32(word, negative ? get32(word) - distance : get32(word) + distance);
    memcpy(constant, low, length);
}
