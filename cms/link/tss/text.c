// Gathers a unit's text by section, and frees it of the addresses at which it was assembled.
#include "cms/link/tss/unit.h"

// As under LOAD, text may go beyond its section. It cannot come before it.
static bool reach(Unit *unit, Text text, Notes *notes) {
    Symbol *section = &unit->module.symbols[text.section];
    Part *part = &unit->parts[text.section];
    if (text.address < section->address)
        return notes_add(notes, BAD_INPUT, "%s: ADDRESS %06X IS BEFORE ITS SECTION, %s",
                         decks_place(unit->deck, text.card).text, text.address,
                         symbol_section_text(&unit->module, text.section).text);
    part->size = (uint32_t)max_size(part->size, text.address - section->address + text.length);
    section->length = (uint32_t)max_size(section->length, part->size);
    return true;
}

static Text text_of_constant(const Relocation *item) {
    return (Text){item->section, item->address, item->length, .card = item->card};
}

static void measure(Unit *unit, Notes *notes) {
    ObjectModule *module = &unit->module;
    size_t texts = 0, relocations = 0;
    for (size_t i = 0; i < module->text_count; i++)
        if (reach(unit, module->texts[i], notes))
            module->texts[texts++] = module->texts[i];
    for (size_t i = 0; i < module->relocation_count; i++)
        if (reach(unit, text_of_constant(&module->relocations[i]), notes))
            module->relocations[relocations++] = module->relocations[i];
    module->text_count = texts;
    module->relocation_count = relocations;
}

static bool make_room(Unit *unit, Notes *notes) {
    const ObjectModule *module = &unit->module;
    uint64_t total = 0;
    for (size_t i = 0; i < module->symbol_count; i++) {
        if (!symbol_is_section(&module->symbols[i]))
            continue;
        total += align_up(module->symbols[i].length, DOUBLEWORD_SIZE);
        if (total > TEXT_LIMIT)
            return notes_add(notes, INPUT_TOO_BIG,
                             "TEXT OF MODULE %s EXCEEDS AVAILABLE VIRTUAL MEMORY. CANNOT CONTINUE: "
                             "THE SECTIONS OF %s NEED 16M OR MORE",
                             name_text(unit->name).text, decks_place(unit->deck, 0).text);
        Part *part = &unit->parts[i];
        part->bytes = arena_new(unit->arena, part->size);
        part->given = arena_new(unit->arena, part->size * sizeof(bool));
    }
    return true;
}

static void store_texts(const Unit *unit, bool final) {
    const ObjectModule *module = &unit->module;
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        const Part *part = &unit->parts[text->section];
        uint32_t at = text->address - module->symbols[text->section].address;
        if (text_is_final(module, text) == final) {
            memcpy(part->bytes + at, module->bytes + text->offset, text->length);
            memset(part->given + at, true, text->length);
        }
    }
}

// Only final patches have been stored, so a constant that is all text is one that they replace.
static bool *replaced_constants(const Unit *unit) {
    const ObjectModule *module = &unit->module;
    bool *replaced = arena_new(unit->arena, module->relocation_count * sizeof(bool));
    store_texts(unit, true);
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        uint32_t at = item->address - module->symbols[item->section].address;
        replaced[i] = !memchr(unit->parts[item->section].given + at, false, item->length);
    }
    return replaced;
}

static void store_all(Unit *unit) {
    ObjectModule *module = &unit->module;
    const bool *replaced = replaced_constants(unit);
    store_texts(unit, false);
    for (size_t i = 0; i < module->relocation_count; i++) {
        Relocation *item = &module->relocations[i];
        const Part *part = &unit->parts[item->section];
        item->address -= module->symbols[item->section].address;
        memset(part->given + item->address, true, item->length);
        if (item->target != NO_INDEX && item->kind != RELOCATION_R)
            constant_relocate(part->bytes + item->address, item->length, !item->negative,
                              module->symbols[item->target].address);
    }
    store_texts(unit, true);
    size_t kept = 0;
    for (size_t i = 0; i < module->relocation_count; i++)
        if (!replaced[i])
            module->relocations[kept++] = module->relocations[i];
    module->relocation_count = kept;
}

static void forget_origins(ObjectModule *module) {
    Symbol *symbols = module->symbols;
    if (module->entry.given)
        module->entry.address -= symbols[module->entry.symbol].address;
    for (size_t i = 0; i < module->symbol_count; i++)
        if (symbols[i].kind == SYMBOL_LABEL)
            symbols[i].address -= symbols[symbols[i].section].address;
    for (size_t i = 0; i < module->symbol_count; i++)
        if (!symbol_is_definition(&symbols[i]))
            symbols[i].address = 0;
}

bool unit_gather_text(Unit *unit, Notes *notes) {
    ObjectModule *module = &unit->module;
    unit->parts = arena_new(unit->arena, module->symbol_count * sizeof(Part));
    for (uint32_t i = 0; i < module->symbol_count; i++) {
        Symbol *symbol = &module->symbols[i];
        unit->parts[i] = (Part){symbol->name, .host = i, .next = NO_INDEX, .last = i};
        if (symbol->kind == SYMBOL_COMMON) {
            symbol->kind = SYMBOL_SECTION;
            symbol->attributes |= SECTION_COMMON;
        }
    }
    measure(unit, notes);
    if (!make_room(unit, notes))
        return false;
    store_all(unit);
    forget_origins(module);
    return true;
}

NameText symbol_section_text(const ObjectModule *module, uint32_t symbol) {
    const Symbol *section = &module->symbols[symbol];
    if (!symbol_is_section(section))
        section = &module->symbols[section->section];
    return symbol_name_text(section->name);
}
