// The monitor in its own machine, between monitor.c, its tapes and its console.
#pragma once

#include "cms/nucleus/cms.h"
#include "cp/jobs/monitor.h"

typedef struct Monitor {
    Cms *cms;
    JobServer *server;
    unsigned files_read;  // from the input tape that is on the drive
    bool tape_was_absent; // at some time since the monitor began
} Monitor;

// The next file of the input tape, or NULL. At the end of its files the tape is unloaded.
const JobDeck *jobtape_read_deck(Monitor *monitor);
// A JobDiverter: false if there is no output tape for the file, or it cannot be written.
bool jobtape_write(void *monitor, JobFile file);

// Types READY, and answers the user until he types START. False at the end of his input.
bool attendant_await_start(Monitor *monitor);
// The same at the end of the job stream, when it also ends as soon as `has_work` says so.
bool attendant_await_work(Monitor *monitor, bool (*has_work)(void *context), void *context);
