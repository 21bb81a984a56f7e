#include "cms/object/tss/references.h"

static void add(RefTable *table, Ref ref) {
    Refs *refs = &table->refs;
    refs->items = arena_grow(table->arena, refs->items, refs->count + 1, sizeof ref);
    refs->items[refs->count++] = ref;
}

static uint32_t enter(RefTable *table, size_t class, Name key, Ref ref) {
    NameTable *names = &table->classes[class];
    names->arena = table->arena;
    if (table_add(names, key, (uint32_t)table->refs.count))
        add(table, ref);
    return table_find(names, key);
}

static uint32_t enter_pseudo_register(RefTable *table, const Symbol *symbol) {
    uint32_t number = enter(table, REF_CLASS_Q, symbol->name, (Ref){.name = symbol->name});
    Ref *ref = &table->refs.items[number];
    ref->length = (uint32_t)max_size(ref->length, symbol->length);
    ref->alignment = (uint32_t)max_size(max_size(ref->alignment, symbol->alignment), 1);
    table->refs.q_count = table->classes[REF_CLASS_Q].count;
    return number;
}

uint32_t references_symbol(RefTable *table, uint32_t symbol, bool call) {
    const Symbol *target = &table->module->symbols[symbol];
    uint8_t marks = (call ? MARK_CALL : 0) | (target->kind == SYMBOL_WEAK ? MARK_WEAK : 0);
    if (target->kind == SYMBOL_PSEUDO)
        return enter_pseudo_register(table, target);
    if (target->kind == SYMBOL_PRIVATE)
        return enter(table, REF_CLASS_UNNAMED + (size_t)marks, symbol,
                     (Ref){NAME_BLANK, marks, .section = table->numbers[symbol]});
    return enter(table, marks, target->name, (Ref){target->name, .marks = marks});
}

uint32_t references_cxd(RefTable *table) {
    if (!table->refs.has_cxd)
        add(table, (Ref){0});
    table->refs.has_cxd = true;
    return (uint32_t)table->refs.count - 1;
}
