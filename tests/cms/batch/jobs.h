// For tests of batch: jobs from the host and from users, and a directory to suit them.
#pragma once

#include "tests/support/client.h"

#include <sys/resource.h>

// `cp67 batch` with this text as its job.
Outcome job_from_host(Scratch *scratch, const char *text);
// The same in the background of a new fixture, which job_finish ends. A signal of 0 sends none.
Scratch *job_start(Scratch *scratch, const char *text);
Outcome job_finish(Scratch *scratch, Scratch *job, int signal_number);

// Punches a deck to a batch machine from `cp67 run`, so the user must not be logged in.
void job_from_user(Scratch *scratch, const char *id, const char *machine, const char *text);
// Reads all that is in his reader, and gives one of the files.
const char *job_output(Scratch *scratch, const char *id, const char *file);
// The accounting file's userids and job names, in order.
const char *job_accounts(Scratch *scratch);
// Lets the server write no file beyond this size, which stands for a full disk.
void job_limit_files(Scratch *scratch, rlim_t size);

// Puts cards at the end of a user's entry in the directory.
void job_add_cards(Scratch *scratch, const char *id, const char *cards);
// Changes the first `from` after the start of his USER card.
void job_change_entry(Scratch *scratch, const char *id, const char *from, const char *to);

// A job that assembles these statements and runs them, with its base in R12.
#define PROGRAM(job_card, statements) \
    "// JOB " job_card "\n// ASSEMBLE (NOLIST)\nP CSECT\n USING P,12\n" statements " END\n// GO\n"
// It ends only when it is stopped, and takes no processor time meanwhile.
#define SLEEPER(job_card) PROGRAM(job_card, " STIMER WAIT,BINTVL=LONG\n B P\nLONG DC F'100000'\n")
