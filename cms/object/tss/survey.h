// What each CSD of an object module will hold, so that the module need be gone through only once.
#pragma once

#include "cms/object/grouping.h"
#include "cms/object/tss/module.h"

typedef struct Survey {
    uint32_t *numbers; // for each section and common, from 1; for other symbols 0
    uint32_t section_count;
    NameTable defined;
    Grouping texts, relocations;
    // A section's definitions; and the external symbols after it that nothing refers to.
    Grouping symbols;
} Survey;

// False if a part lies outside its section, or in none.
bool survey_module(const ObjectModule *module, Arena *arena, Survey *survey, Error *error);
