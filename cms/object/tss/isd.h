// Internal symbol dictionaries. Each starts with its type (2), its level (2) and its length (4).
//
// What a deck's SYM cards hold is an ISD of type 256 and level 0. The linkage editor's is of type
// 0, the composite ISD: a directory, and then the ISDs of its inputs as they were, each on a word.
//
//   heading          from 8: where the first input ISD that is composite lies, or 0 (4); the
//                    module's name (8); the number of inputs (4)
//   each input       name (8), distance to the next input or 0 (4), distance to its ISD or 0 (4),
//                    the number of its output sections (4)
//   each of those    name (8), the number of its parts (4)
//   each part        the name of an input section (8), its offset in the output section (4)
#pragma once

#include "cms/object/tss/module.h"

typedef struct IsdPart {
    Name name;
    uint32_t offset;
} IsdPart;

// It has no parts if it is untouched, one if it was renamed, and more if it was combined.
typedef struct IsdSection {
    Name name;
    IsdPart *parts;
    size_t part_count;
} IsdSection;

typedef struct IsdInput {
    Name name;
    TssBytes isd; // may be empty
    IsdSection *sections;
    size_t section_count;
} IsdInput;

typedef struct CompositeIsd {
    Name name;
    unsigned level; // isd_compose works it out
    IsdInput *inputs;
    size_t input_count;
} CompositeIsd;

// Empty if the module has no test data.
TssBytes isd_of_deck(const ObjectModule *module, Arena *arena);
TssBytes isd_compose(const CompositeIsd *composite, Arena *arena);

// 0 unless it is composite.
unsigned isd_level(TssBytes isd);
// An ISD of another type has no inputs. The inputs' ISDs point into `isd`.
bool isd_read(TssBytes isd, Arena *arena, CompositeIsd *composite, Error *error);
