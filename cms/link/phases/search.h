// Finding a phase by its name.
//
// The libraries are those that GLOBAL DOSLIB has named, in their order. If it has not been given,
// they are one that is preferred, and then all on the disks, of which only one may have the phase.
#pragma once

#include "cms/link/phases/doslib.h"

typedef struct PhaseSearch {
    Cms *cms;
    Arena *arena; // for the phase's text and items
    Name name;
    Name preferred;
    Phase phase; // these two are the result
    Name library;
} PhaseSearch;

// The error of PHASE_ABSENT says where the phase was looked for, or else which library has it.
PhaseFinding search_for_phase(PhaseSearch *search, Error *error);
