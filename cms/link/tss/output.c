#include "cms/link/tss/output.h"

enum { CHAIN_LIMIT = 100 }; // of complex definitions, each made of the next

Output output_create(Arena *arena, Name name) {
    return (Output){arena,
                    name,
                    tss_time_stamp(),
                    .module = {.arena = arena},
                    .defined = {arena},
                    .pseudo = {arena},
                    .referred = {arena},
                    .linked = {arena},
                    .replaced = {arena}};
}

bool output_is_earlier(const Output *output, uint32_t symbol) {
    const Symbol *known = &output->module.symbols[symbol];
    return output->origins[symbol_is_section(known) ? symbol : known->section].module ==
           output->name;
}

uint32_t output_define(Output *output, Symbol symbol) {
    symbol.term_count = symbol.card = 0;
    uint32_t index = module_add_symbol(&output->module, symbol);
    output->origins = arena_grow(output->arena, output->origins, index + 1, sizeof(Origin));
    if (symbol.kind != SYMBOL_PRIVATE)
        table_add(&output->defined, symbol.name, index);
    if (symbol_is_section(&symbol))
        output->length += symbol.length;
    else
        output->origins[symbol.section].has_contents = true;
    return index;
}

void output_define_title(Output *output, Title title) {
    Values values = title.values;
    uint32_t index = output_define(
        output,
        (Symbol){title.name, title.relocatable ? SYMBOL_LABEL : SYMBOL_COMPLEX, values.v.address,
                 .section = values.r_section, .r_offset = values.r_offset});
    if (!title.relocatable)
        module_add_term(&output->module, index, (Term){values.v.symbol, false});
}

void output_lengthen(Output *output, uint32_t section, uint32_t length) {
    Symbol *symbol = &output->module.symbols[section];
    if (length > symbol->length) {
        output->length += length - symbol->length;
        symbol->length = length;
    }
}

static void enqueue(Output *output, Queue *queue, const Reference *reference) {
    queue->items = arena_grow(output->arena, queue->items, queue->count + 1, sizeof(uint32_t));
    queue->items[queue->count++] = (uint32_t)(reference - output->references);
}

static Reference *enter(Output *output, Name name, bool strong) {
    if (table_add(&output->referred, name, (uint32_t)output->reference_count)) {
        output->references = arena_grow(output->arena, output->references,
                                        output->reference_count + 1, sizeof(Reference));
        output->references[output->reference_count++] = (Reference){name, .symbol = NO_INDEX};
    }
    Reference *reference = &output->references[table_find(&output->referred, name)];
    if (strong && !reference->strong)
        enqueue(output, &output->strong, reference);
    reference->strong |= strong;
    return reference;
}

static void want_if_due(Output *output, Reference *reference) {
    if (reference->wanted || !reference->strong || reference->symbol == NO_INDEX)
        return;
    reference->wanted = true;
    output->module.symbols[reference->symbol].kind = SYMBOL_EXTERNAL;
    enqueue(output, &output->wanted, reference);
}

void output_mention(Output *output, Name name) {
    want_if_due(output, enter(output, name, true));
}

uint32_t output_refer(Output *output, Name name, bool strong) {
    Reference *reference = enter(output, name, strong);
    if (reference->symbol == NO_INDEX)
        reference->symbol =
            module_add_symbol(&output->module, (Symbol){.name = name, .kind = SYMBOL_WEAK});
    want_if_due(output, reference);
    return reference->symbol;
}

const Reference *output_reference(const Output *output, Name name) {
    uint32_t index = table_find(&output->referred, name);
    return index == NO_INDEX ? NULL : &output->references[index];
}

uint32_t output_add_pseudo(Output *output, Symbol symbol) {
    if (table_add(&output->pseudo, symbol.name, (uint32_t)output->module.symbol_count))
        return module_add_symbol(&output->module, symbol);
    uint32_t index = table_find(&output->pseudo, symbol.name);
    Symbol *known = &output->module.symbols[index];
    known->length = (uint32_t)max_size(known->length, symbol.length);
    known->alignment = (uint32_t)max_size(known->alignment, symbol.alignment);
    return index;
}

EntryPoint output_locate(const Output *output, EntryPoint place) {
    const ObjectModule *module = &output->module;
    for (int step = 0; step < CHAIN_LIMIT && place.given && place.symbol != NO_INDEX; step++) {
        const Symbol *symbol = &module->symbols[place.symbol];
        if (symbol_is_section(symbol))
            return place;
        place.address += symbol->address;
        if (symbol_is_reference(symbol))
            place.symbol = table_find(&output->defined, symbol->name);
        else if (symbol->kind == SYMBOL_LABEL)
            place.symbol = symbol->section;
        else if (symbol->term_count == 1 && !module->terms[symbol->first_term].negative)
            place.symbol = module->terms[symbol->first_term].target;
        else
            break;
    }
    return (EntryPoint){0};
}
