// One job: the cards from a JOB card up to the next.
#pragma once

#include "cms/batch/cards.h"
#include "cms/batch/cond.h"
#include "cms/nucleus/call.h"

enum { JOB_CARD_ERROR = 8 };

// It belongs to the monitor, and so outlasts the machine that runs it.
typedef struct Job {
    JobCards cards;
    Name name;
    JobLimits limits;
    bool s370, v67;
    size_t next;   // card to be read
    size_t card;   // the control card being obeyed
    CardImage own; // that card in capitals, or the monitor's own that it stands for
    Words words;   // what follows its //
    int highest_code;
    bool completed;
    bool spoiled; // an input could not be stored or translated, so GO is suppressed
    Name *texts;  // the decks of // TEXT, // ASSEMBLE and // FORTRAN, in order
    size_t text_count;
    StepResult *results; // of its steps in the style of OS/360
    size_t result_count;
} Job;

// In the monitor's machine: reads the JOB card; and lists it, with all else that comes before the
// first step. Listing is false if the job is not to be run.
void heading_read(Job *job);
bool heading_list(Job *job, JobServer *server);

// In the job's machine: loads CMS, and obeys the job's cards. Each context is the Job.
void job_run(Guest *guest, Arena *arena, void *context);

// The next card, unless it is a control card or /*.
const uint8_t *job_next_data(void *context);
void job_skip_data(Job *job);
// Whether any of those that are to come is not blank.
bool job_has_data(Job *job);
// Puts a control card in the listing.
void job_list_card(Cms *cms, const Job *job, size_t index);
// Makes this the card that is being obeyed.
void job_take_card(Cms *cms, Job *job, const uint8_t *card);
void job_note_code(Job *job, int code);

// Each returns a return code.
typedef int Step(Cms *cms, Job *job);
Step *steps_find(Name verb);
// As // GO, but the program gets the PARM list of OS/360 unless `parm` is NULL.
int steps_go_with_parm(Cms *cms, Job *job, const char *parm);
// An EXEC card, with the DD cards and the data that follow it. It notes its own return codes.
void procedure_run(Cms *cms, Job *job);

// For Cms.job_failed.
void dump_job(Cms *cms, uint64_t psw, bool is_program_check);
