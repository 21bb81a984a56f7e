// Open addressing with linear probing, never more than half full.
#include "cms/object/table.h"

#include <string.h>

enum { FIRST_SIZE = 16 };

typedef struct TableSlot {
    Name name;
    uint32_t index;
    bool used;
} TableSlot;

// Names differ in few bits, so every bit of the name must reach the low bits of the hash.
static size_t hash(Name name) {
    name = (name ^ name >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    name = (name ^ name >> 29) * UINT64_C(0xBF58476D1CE4E5B9);
    return (size_t)(name ^ name >> 32);
}

static TableSlot *slot_for(const NameTable *table, Name name) {
    size_t mask = table->size - 1, at = hash(name) & mask;
    while (table->slots[at].used && table->slots[at].name != name)
        at = (at + 1) & mask;
    return &table->slots[at];
}

static void grow(NameTable *table) {
    NameTable larger = *table;
    larger.size = max_size(FIRST_SIZE, 2 * table->size);
    larger.slots = arena_new(table->arena, larger.size * sizeof *larger.slots);
    for (size_t i = 0; i < table->size; i++)
        if (table->slots[i].used)
            *slot_for(&larger, table->slots[i].name) = table->slots[i];
    arena_free(table->arena, table->slots);
    *table = larger;
}

uint32_t table_find(const NameTable *table, Name name) {
    if (!table->count)
        return NO_INDEX;
    const TableSlot *slot = slot_for(table, name);
    return slot->used ? slot->index : NO_INDEX;
}

bool table_add(NameTable *table, Name name, uint32_t index) {
    if (2 * table->count >= table->size)
        grow(table);
    TableSlot *slot = slot_for(table, name);
    if (slot->used)
        return false;
    *slot = (TableSlot){name, index, true};
    table->count++;
    return true;
}

NameTable table_copy(const NameTable *table, Arena *arena) {
    NameTable copy = *table;
    copy.arena = arena;
    size_t size = table->size * sizeof *table->slots;
    if (size)
        copy.slots = memcpy(arena_new(arena, size), table->slots, size);
    return copy;
}
