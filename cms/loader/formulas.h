// Absolute and complex definitions. Each gets its value as soon as all its terms have theirs, which
// may be only after a later USE, or at START if one is a common.
#pragma once

#include "cms/loader/map.h"
#include "cms/loader/program.h"

// Returns its index. Its terms are then added in turn, the section that holds it first.
uint32_t formulas_add(Program *program, Formula formula);
void formulas_add_term(Program *program, uint32_t definition, bool negative);

// False if a term has no value yet.
bool formula_value(const Program *program, const Formula *formula, uint32_t *value);

// Gives their values to all that can have them, and notes them in the map. Returns the newest
// formula of a ring in which each depends on the next, or NULL if there is none.
const Formula *formulas_settle(Program *program, Map *map);
