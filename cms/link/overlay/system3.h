// The fetch table and the transfer vectors as System/3 had them, before any overlay is loaded.
#pragma once

#include "cms/link/overlay/design.h"

enum { SYSTEM3_ENTRY_SIZE = 7, SYSTEM3_VECTOR_SIZE = 11, SYSTEM3_TABLE_END = 0xFF };

// The entry of overlay n is at index n - 1.
typedef struct System3Entry {
    uint8_t bytes[SYSTEM3_ENTRY_SIZE];
} System3Entry;

System3Entry *system3_table(Arena *arena, const OverlayDesign *design);

typedef struct System3Vector {
    uint8_t bytes[SYSTEM3_VECTOR_SIZE];
} System3Vector;

System3Vector system3_vector(const OverlayDesign *design, const OverlayVector *vector);
