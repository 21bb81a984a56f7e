// RENAME, COMBINE and TRAITS, applied to a unit. An operand that is wrong changes nothing.
#pragma once

#include "cms/link/tss/output.h"

void edit_unit(Unit *unit, const Statement *statement, const Output *output, Notes *notes);

// The rest is for edit.c, rename.c and names.c.

void edit_rename(Unit *unit, const Statement *statement, const Output *output, Notes *notes);

void edit_index_names(Unit *unit);
// The start of the list of a name's symbols. The pointer holds until the next call.
uint32_t *edit_first_of(Unit *unit, Name name);
// For a symbol that is in no list.
void edit_give_name(Unit *unit, uint32_t symbol, Name name);

// Each gives NO_INDEX if there is none, or it has been deleted, or its section has. A section is a
// definition too; a whole one is not part of another.
uint32_t edit_find_definition(Unit *unit, Name name);
uint32_t edit_find_section(Unit *unit, Name name);
uint32_t edit_find_whole_section(Unit *unit, Name name);

// With no name, a section is private code or blank common.
void edit_set_kind(Symbol *section);

// Notes that the unit has no such `what`.
bool edit_no_symbol(const Unit *unit, Name name, const char *what, Notes *notes);
