// The lines of the core usage map, and who refers to each. A copy has a line, which is also that of
// the entry with the module's name, and then a line for each other entry.
#pragma once

#include "cms/link/overlay/design.h"
#include "cms/link/overlay/graph.h"

typedef struct CrossReference {
    Graph entries;         // for each module, those other entries, by address
    uint32_t *first_lines; // for each copy
    Graph referrers;       // for each line, modules in their order; one may come twice running
} CrossReference;

CrossReference crossref_make(Arena *arena, const OverlayProgram *program,
                             const OverlayDesign *design);
