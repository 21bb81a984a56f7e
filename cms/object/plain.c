#include "cms/object/plain.h"

#include <assert.h>

typedef struct Plainer {
    ObjectModule *module;
    NameTable defined; // the module's sections and definitions
    Error *fault;
    uint32_t card;
    bool refused;
} Plainer;

static void refuse(Plainer *plainer, uint32_t card, const char *what, Name name) {
    if (plainer->refused)
        return;
    plainer->refused = true;
    plainer->card = card;
    error_set(plainer->fault, "%s%s, WHICH AN ORDINARY DECK CANNOT EXPRESS", what,
              name_text(name).text);
}

// What a target stands for in this module, or NULL if it is defined elsewhere.
static Symbol *own_symbol(const Plainer *plainer, uint32_t target) {
    Symbol *symbols = plainer->module->symbols;
    assert(symbols);
    if (!symbol_is_section(&symbols[target]))
        target = table_find(&plainer->defined, symbols[target].name);
    return target == NO_INDEX ? NULL : &symbols[target];
}

static uint32_t section_of(const Plainer *plainer, const Symbol *symbol) {
    return symbol_is_section(symbol) ? (uint32_t)(symbol - plainer->module->symbols)
                                     : symbol->section;
}

// As the last of the symbols, and a complex definition like any other.
static void define_title(Plainer *plainer) {
    ObjectModule *module = plainer->module;
    ModuleName title = module->title;
    EntryPoint entry = module_standard_entry(module);
    if (!title.name || table_find(&plainer->defined, title.name) != NO_INDEX ||
        entry.symbol == NO_INDEX || !own_symbol(plainer, entry.symbol))
        return;
    const Symbol *base = &module->symbols[entry.symbol];
    uint32_t index = module_add_symbol(module, (Symbol){.name = title.name,
                                                        .kind = SYMBOL_COMPLEX,
                                                        .address = entry.address - base->address,
                                                        .section = title.r_section,
                                                        .r_offset = title.r_offset,
                                                        .card = base->card});
    module_add_term(module, index, (Term){entry.symbol, false});
    table_add(&plainer->defined, title.name, index);
}

static void convert_r_constant(Plainer *plainer, Relocation *item) {
    ObjectModule *module = plainer->module;
    const Symbol *target = &module->symbols[item->target];
    const Symbol *own = own_symbol(plainer, item->target);
    if (!own && target->kind != SYMBOL_COMMON)
        refuse(plainer, item->card, "AN R-CONSTANT OF THE EXTERNAL NAME ", target->name);
    uint8_t word[sizeof(uint32_t)] = {0};
    if (own) {
        item->target = section_of(plainer, own);
        put32(word, module->symbols[item->target].address + own->r_offset);
    }
    item->kind = RELOCATION_A;
    Text text = {item->section, item->address, item->length, .card = item->card};
    module_add_text(module, text, word + sizeof word - item->length);
}

// The one symbol that a complex definition adds to its value, if that is all it does.
static Symbol *sole_term(const Plainer *plainer, const Symbol *definition) {
    if (definition->term_count != 1)
        return NULL;
    Term term = plainer->module->terms[definition->first_term];
    return term.negative ? NULL : own_symbol(plainer, term.target);
}

// A weak reference defines nothing and asks for nothing.
static void undefine(Symbol *symbol) {
    *symbol = (Symbol){symbol->name, SYMBOL_WEAK, .card = symbol->card};
}

// Follows a chain of complex definitions to its end, and makes a label of each on the way.
static void convert_complex(Plainer *plainer, Symbol *first) {
    Symbol *base = first;
    uint32_t address = 0;
    for (size_t steps = plainer->module->symbol_count;
         steps && base && base->kind == SYMBOL_COMPLEX; steps--) {
        address += base->address;
        base = sole_term(plainer, base);
    }
    bool is_place = base && (symbol_is_section(base) || base->kind == SYMBOL_LABEL);
    if (!is_place)
        refuse(plainer, first->card, "THE COMPLEX DEFINITION OF ", first->name);
    for (Symbol *link = first, *next; link && link->kind == SYMBOL_COMPLEX; link = next) {
        uint32_t addend = link->address;
        next = sole_term(plainer, link);
        if (is_place)
            *link = (Symbol){link->name, SYMBOL_LABEL, base->address + address,
                             .section = section_of(plainer, base), .card = link->card};
        else
            undefine(link);
        address -= addend;
    }
}

static void convert_definition(Plainer *plainer, Symbol *symbol) {
    if (symbol->kind == SYMBOL_COMPLEX)
        convert_complex(plainer, symbol);
    if (symbol->kind == SYMBOL_ABSOLUTE) {
        refuse(plainer, symbol->card, "THE ABSOLUTE DEFINITION OF ", symbol->name);
        undefine(symbol);
    }
}

// Says of each section whether something lies in it. A common's address must be 0, too.
static bool *sections_in_use(const ObjectModule *module) {
    bool *used = arena_new(module->arena, module->symbol_count * sizeof *used);
    for (size_t i = 0; i < module->text_count; i++)
        if (module->texts[i].section != NO_INDEX)
            used[module->texts[i].section] = true;
    for (size_t i = 0; i < module->relocation_count; i++)
        used[module->relocations[i].section] = true;
    for (size_t i = 0; i < module->symbol_count; i++) {
        used[i] |= module->symbols[i].address != 0;
        if (symbol_is_definition(&module->symbols[i]))
            used[module->symbols[i].section] = true;
    }
    if (module->title.name)
        used[module->title.r_section] = true;
    return used;
}

void module_reduce_commons(ObjectModule *module) {
    bool *used = NULL;
    for (size_t i = 0; i < module->symbol_count; i++) {
        if (!(module->symbols[i].attributes & SECTION_COMMON))
            continue;
        if (!used)
            used = sections_in_use(module);
        if (!used[i])
            module->symbols[i].kind = SYMBOL_COMMON;
    }
    arena_free(module->arena, used);
}

// With no entry point a program starts at its first text, which a PSECT's or a common's must not
// be.
static void put_code_first(ObjectModule *module) {
    Text *data = arena_new(module->arena, module->text_count * sizeof *data);
    size_t code_count = 0, data_count = 0;
    for (size_t i = 0; i < module->text_count; i++) {
        Text text = module->texts[i];
        if (text.section != NO_INDEX &&
            module->symbols[text.section].attributes & (SECTION_PSECT | SECTION_COMMON))
            data[data_count++] = text;
        else
            module->texts[code_count++] = text;
    }
    for (size_t i = 0; i < data_count; i++)
        module->texts[code_count + i] = data[i];
    arena_free(module->arena, data);
}

static void convert_section(Plainer *plainer, Symbol *symbol) {
    if (symbol->kind == SYMBOL_SECTION && symbol->name == NAME_BLANK) {
        refuse(plainer, symbol->card, "TEXT IN BLANK COMMON", NAME_BLANK);
        symbol->kind = SYMBOL_PRIVATE;
    }
    symbol->version = symbol->r_offset = symbol->attributes = 0;
}

// The R-constants come first, while the definitions still have their R values.
bool module_make_plain(ObjectModule *module, uint32_t *card, Error *fault) {
    if (module_is_plain(module))
        return true;
    Plainer plainer = {module, {.arena = module->arena}, .fault = fault};
    module_reduce_commons(module);
    for (uint32_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].kind == SYMBOL_SECTION || symbol_is_definition(&module->symbols[i]))
            table_add(&plainer.defined, module->symbols[i].name, i);
    define_title(&plainer);
    for (size_t i = 0; i < module->relocation_count; i++)
        if (module->relocations[i].kind == RELOCATION_R)
            convert_r_constant(&plainer, &module->relocations[i]);
    for (size_t i = 0; i < module->symbol_count; i++)
        convert_definition(&plainer, &module->symbols[i]);
    put_code_first(module);
    for (size_t i = 0; i < module->symbol_count; i++)
        convert_section(&plainer, &module->symbols[i]);
    arena_free(module->arena, plainer.defined.slots);
    module->term_count = 0;
    module->title = (ModuleName){0};
    module->paged = false;
    *card = plainer.card;
    return !plainer.refused;
}

bool module_is_plain(const ObjectModule *module) {
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        if (symbol->kind > SYMBOL_WEAK || symbol->attributes || symbol->version || symbol->r_offset)
            return false;
    }
    for (size_t i = 0; i < module->relocation_count; i++)
        if (module->relocations[i].kind == RELOCATION_R)
            return false;
    return !module->title.name && !module->paged;
}
