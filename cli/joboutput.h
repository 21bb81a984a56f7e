// What comes back to `cp67 batch`: listings go to standard output, and punched decks to files.
#pragma once

#include "cli/datafolder.h"
#include "cp/jobs/ticket.h"

typedef struct JobOutput {
    const DataFolder *data;
    const char *folder; // for decks; NULL for one of the job's own in the data folder
    const Ticket *ticket;
    bool failed;           // and that has been reported
    uint64_t last_refused; // of the files that could not be taken
} JobOutput;

// Takes all that has come. False if there was nothing.
bool joboutput_collect(JobOutput *output);
