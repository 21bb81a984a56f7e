// A hash table from names, or any other 64-bit keys, to indexes into the caller's own array.
#pragma once

#include "base/arena.h"
#include "cms/name.h"

#define NO_INDEX UINT32_MAX

// (NameTable){.arena = arena} is empty.
typedef struct NameTable {
    Arena *arena;
    struct TableSlot *slots;
    size_t size, count;
} NameTable;

// NO_INDEX if the name is not there.
uint32_t table_find(const NameTable *table, Name name);

// False if the name is there already; it then keeps the index that it has.
bool table_add(NameTable *table, Name name, uint32_t index);

NameTable table_copy(const NameTable *table, Arena *arena);
