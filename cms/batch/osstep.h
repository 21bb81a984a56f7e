// A step in the style of OS/360, as procedure.c and dd.c share it.
#pragma once

#include "cms/batch/jcl.h"
#include "cms/batch/job.h"

typedef enum Phase { TRANSLATING, LINKING, GOING } Phase;

typedef struct OsStep {
    Cms *cms;
    Job *job;
    Statement exec;
    const Procedure *procedure;
    size_t end;
    int phase_code; // the highest of the phase that is running
} OsStep;

// Names a bad card in the listing, and keeps the job's programs from being run.
void osstep_refuse(OsStep *step, size_t card, const char *why);
// Obeys a card of the monitor's own, with the data that starts at `data`.
void osstep_obey(OsStep *step, size_t data, const char *format, ...) PRINTF_LIKE(3);

void dd_check_cards(OsStep *step);
// The first of a phase's input cards, or step->end if it has none.
size_t dd_find_input(const OsStep *step, Phase phase);
// Makes a FILEDEF of each of the program's DD cards.
void dd_define_files(OsStep *step);
