// The communication region: what DOS tells a program of its job and its storage.
#pragma once

#include "cms/nucleus/cms.h"

enum {
    REGION_DATE = 0,        // mm/dd/yy
    REGION_USER_BYTES = 12, // and the switches (UPSI), up to the job's name
    REGION_JOB = 24,
    REGION_AREA_END = 32,    // these three are the addresses of last bytes
    REGION_PHASE_END = 36,   // of the phase that was loaded last
    REGION_PROGRAM_END = 40, // of the highest that has been or may be
};

void region_note_phase(Cms *cms, uint32_t address, uint32_t length);
