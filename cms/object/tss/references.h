// The reference table of one CSD, while it is made. A symbol's REF is found by its name, so two
// symbols of a name share one.
#pragma once

#include "cms/object/tss/pmd.h"

enum { REF_CLASS_UNNAMED = 4, REF_CLASS_Q = 8, REF_CLASSES };

typedef struct RefTable {
    const ObjectModule *module;
    const uint32_t *numbers; // for each symbol that has a CSD, that CSD's number from 1
    Arena *arena;
    Refs refs;
    NameTable classes[REF_CLASSES]; // a REF's marks are part of its class
} RefTable;

// Each gives a REF's number, and adds the REF if it is new. Ordinary REFs must be added before
// Q REFs, and those before the CXD REF.
uint32_t references_symbol(RefTable *table, uint32_t symbol, bool call);
uint32_t references_cxd(RefTable *table);
