// Indexes of a module's parts, chained by the symbol of their section. Parts that are prepended
// from the last to the first stay in their own order.
#pragma once

#include "cms/object/table.h"

#include <string.h>

typedef struct Grouping {
    uint32_t *first, *next; // for each group and for each part; NO_INDEX ends a group
} Grouping;

static inline Grouping grouping_begin(Arena *arena, size_t groups, size_t parts) {
    size_t size = (groups + parts) * sizeof(uint32_t);
    uint32_t *indexes = memset(arena_keep(arena, size), UINT8_MAX, size);
    return (Grouping){indexes, indexes + groups};
}

static inline void grouping_prepend(Grouping *grouping, uint32_t group, size_t part) {
    grouping->next[part] = grouping->first[group];
    grouping->first[group] = (uint32_t)part;
}
