#include "cms/object/tss/survey.h"

#include "cms/object/tss/pmd.h"

static bool check_place(const ObjectModule *module, Text place, const char *what, Error *error) {
    if (place.section == NO_INDEX)
        return error_set(error, "%s AT %06X IS IN NO SECTION", what, place.address);
    const Symbol *section = &module->symbols[place.section];
    uint32_t offset = place.address - section->address;
    return (offset <= section->length && place.length <= section->length - offset) ||
           error_set(error, "%s AT %06X IS OUTSIDE THE SECTION \"%s\"", what, place.address,
                     name_text(section->name).text);
}

static bool group_texts(const ObjectModule *module, Grouping *grouping, Error *error) {
    for (size_t i = module->text_count; i--;) {
        if (!check_place(module, module->texts[i], "THE TEXT", error))
            return false;
        grouping_prepend(grouping, module->texts[i].section, i);
    }
    return true;
}

static bool group_relocations(const ObjectModule *module, Grouping *grouping, Error *error) {
    for (size_t i = module->relocation_count; i--;) {
        const Relocation *item = &module->relocations[i];
        Text place = {.section = item->section, .address = item->address, .length = item->length};
        if (!check_place(module, place, "THE CONSTANT", error))
            return false;
        bool dummy =
            item->target == NO_INDEX || module->symbols[item->target].kind == SYMBOL_PSEUDO;
        if (dummy && item->negative)
            return error_set(error, "THE CONSTANT AT %06X IN \"%s\" SUBTRACTS A Q OR CXD VALUE",
                             item->address, name_text(module->symbols[item->section].name).text);
        grouping_prepend(grouping, item->section, i);
    }
    return true;
}

static bool check_address(const ObjectModule *module, uint32_t target, Error *error) {
    return target == NO_INDEX || module->symbols[target].kind != SYMBOL_PSEUDO ||
           error_set(error, "AN ENTRY POINT LIES IN THE PSEUDO-REGISTER \"%s\"",
                     name_text(module->symbols[target].name).text);
}

static bool check_entry_points(const ObjectModule *module, Error *error) {
    for (size_t i = 0; i < module->symbol_count; i++)
        for (size_t j = 0; j < module->symbols[i].term_count; j++)
            if (!check_address(module, module->terms[module->symbols[i].first_term + j].target,
                               error))
                return false;
    return !module->entry.given || check_address(module, module->entry.symbol, error);
}

static bool *find_referenced(const ObjectModule *module, Arena *arena) {
    bool *referenced = arena_new(arena, module->symbol_count);
    for (size_t i = 0; i < module->relocation_count; i++)
        if (module->relocations[i].target != NO_INDEX)
            referenced[module->relocations[i].target] = true;
    for (size_t i = 0; i < module->symbol_count; i++)
        for (size_t j = 0; j < module->symbols[i].term_count; j++)
            referenced[module->terms[module->symbols[i].first_term + j].target] = true;
    if (module->entry.given && module->entry.symbol != NO_INDEX)
        referenced[module->entry.symbol] = true;
    return referenced;
}

static void group_symbols(const ObjectModule *module, Arena *arena, Survey *survey) {
    const bool *referenced = find_referenced(module, arena);
    uint32_t *sections = arena_new(arena, (survey->section_count + 1) * sizeof *sections);
    for (uint32_t i = 0; i < module->symbol_count; i++)
        sections[survey->numbers[i]] = i;
    size_t before = survey->section_count;
    for (size_t i = module->symbol_count; i--;) {
        const Symbol *symbol = &module->symbols[i];
        if (survey->numbers[i])
            before--;
        else if (symbol_is_definition(symbol))
            grouping_prepend(&survey->symbols, symbol->section, i);
        else if (symbol->kind != SYMBOL_PSEUDO && !referenced[i])
            grouping_prepend(&survey->symbols, sections[max_size(before, 1)], i);
    }
}

static bool number_sections(const ObjectModule *module, Survey *survey, Error *error) {
    for (uint32_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        if (symbol_is_section(symbol) || symbol->kind == SYMBOL_COMMON)
            survey->numbers[i] = ++survey->section_count;
        if (survey->numbers[i] || symbol_is_definition(symbol))
            table_add(&survey->defined, symbol->name, i);
        if (symbol->length > SECTION_SIZE_LIMIT)
            return error_set(error, "\"%s\" HAS %u BYTES, AND THE LIMIT IS %d",
                             name_text(symbol->name).text, symbol->length, SECTION_SIZE_LIMIT);
    }
    return (survey->section_count && module->title.name) ||
           error_set(error, "THE MODULE HAS NO CONTROL SECTION");
}

bool survey_module(const ObjectModule *module, Arena *arena, Survey *survey, Error *error) {
    size_t symbols = module->symbol_count;
    *survey = (Survey){.numbers = arena_new(arena, symbols * sizeof(uint32_t)),
                       .defined = {.arena = arena},
                       .texts = grouping_begin(arena, symbols, module->text_count),
                       .relocations = grouping_begin(arena, symbols, module->relocation_count),
                       .symbols = grouping_begin(arena, symbols, symbols)};
    if (!number_sections(module, survey, error) || !check_entry_points(module, error))
        return false;
    group_symbols(module, arena, survey);
    return group_texts(module, &survey->texts, error) &&
           group_relocations(module, &survey->relocations, error);
}
