// Linking one unit to the output (LINK).
//
//   sections.c   which of its sections are kept
//   join.c       their text, definitions and constants
//   title.c      its entry point and its name
#pragma once

#include "cms/link/tss/output.h"

typedef struct Join {
    Output *output;
    const Unit *unit;
    Notes *notes;
    // For each of the unit's sections, the output's section that has its text; NO_INDEX if it was
    // deleted or rejected. For a definition or a pseudo-register, the output's symbol likewise.
    uint32_t *places;
    bool is_named;       // by an INCLUDE of form 1, and not found by a search
    size_t first_symbol; // of the output, that came from this unit
} Join;

// Leaves out of the earlier output the sections that others replace.
void join_drop_replaced(const Output *output, Unit *unit);

// False if the unit is refused.
bool join_unit(Output *output, const Unit *unit, bool is_named, Notes *notes);

// Adds the sections that are kept, without their contents, and sets their places.
void join_sections(const Join *join);
// What a constant, a term or an entry point is to name in place of one of the unit's symbols.
uint32_t join_target(const Join *join, uint32_t symbol);
void join_duplicate_entry(const Join *join, Name name, uint32_t symbol);
// Comes last.
void join_title(const Join *join);
