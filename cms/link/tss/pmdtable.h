// The tables of the PMD listing. Each has a labelled row for each field, and its items go across.
#pragma once

#include "cms/link/cell.h"
#include "cms/link/listing.h"

enum { ROW_LIMIT = 4 };

typedef struct PmdTable {
    const char *labels[ROW_LIMIT];
    // Gives an item's cells, one for each row.
    void (*describe)(const void *items, size_t index, Cell *cells);
    const void *items;
} PmdTable;

Cell cell_name(Name name);

// The items from `from` up to `to`.
void pmdtable_list(Listing *listing, PmdTable table, size_t from, size_t to);
