// What a source and a listing call the attributes of a section.
#pragma once

#include "cms/object/module.h"

static const struct {
    const char *word;
    SectionAttribute attribute;
} attribute_names[] = {
    {"PSECT", SECTION_PSECT},       {"READONLY", SECTION_READ_ONLY}, {"PUBLIC", SECTION_PUBLIC},
    {"PRVLGD", SECTION_PRIVILEGED}, {"VARIABLE", SECTION_VARIABLE},  {"SYSTEM", SECTION_SYSTEM},
};
