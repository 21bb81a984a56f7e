// What a job prints and punches. It is counted here, below any program, and kept until the job has
// ended, so that one which is cut short and run again delivers nothing twice.
#include "cp/jobs/server.h"

#include <stdarg.h>
#include <stdio.h>

// Beyond this, the cards of further files go into the last.
enum { DECK_COUNT_LIMIT = 500 };

static void start(Output *output, const char *name, const char *type, uint32_t allowance) {
    *output = (Output){.allowance = allowance};
    spool_file_init(&output->file, "");
    snprintf(output->name, sizeof output->name, "%s", name);
    snprintf(output->type, sizeof output->type, "%s", type);
}

void output_start(JobServer *server) {
    RunningJob *job = &server->job;
    start(&job->listing, job->plan.name, "LISTING", job->plan.limits.lines);
    start(&job->punch, job->plan.name, "PUNCH", job->plan.limits.cards);
}

void output_free(RunningJob *job) {
    for (size_t at = 0; at < job->decks.size; at += sizeof(Output))
        spool_file_free(&((Output *)(job->decks.data + at))->file);
    buffer_free(&job->decks);
    spool_file_free(&job->listing.file);
    spool_file_free(&job->punch.file);
}

void jobs_list(JobServer *server, const char *format, ...) {
    Error text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    uint8_t line[1 + PRINT_WIDTH] = {EBCDIC_BLANK};
    size_t length = ebcdic_from_text(line + 1, PRINT_WIDTH, text.text);
    spool_file_add(&server->job.listing.file, line, 1 + length);
}

static bool count_and_keep(Output *output, const uint8_t *record, size_t length) {
    if (output->count >= output->allowance || !spool_file_add(&output->file, record, length))
        return false;
    output->count++;
    return true;
}

// A record past a limit is dropped with no error, which the program could only misreport.
static bool print(void *context, const uint8_t *record, size_t length) {
    RunningJob *job = &((JobServer *)context)->job;
    if (!count_and_keep(&job->listing, record, length) && job->vm)
        guard_stop(job, "OUTPUT LIMIT EXCEEDED");
    return true;
}

static bool punch(void *context, const uint8_t *record, size_t length) {
    RunningJob *job = &((JobServer *)context)->job;
    if (!count_and_keep(&job->punch, record, length)) {
        spool_file_free(&job->punch.file);
        spool_file_init(&job->punch.file, "");
        guard_stop(job, "PUNCH LIMIT EXCEEDED. DECK NOT PUNCHED.");
    }
    return true;
}

void output_close_deck(RunningJob *job, const char *name, const char *type) {
    if (!spool_file_count(&job->punch.file) ||
        job->decks.size == (DECK_COUNT_LIMIT - 1) * sizeof(Output))
        return;
    Output deck = job->punch;
    snprintf(deck.name, sizeof deck.name, "%s", name);
    snprintf(deck.type, sizeof deck.type, "%s", type);
    buffer_add(&job->decks, &deck, sizeof deck);
    spool_file_init(&job->punch.file, "");
}

static void close_punch(void *context) {
    output_close_deck(&((JobServer *)context)->job, "", "");
}

// The listing is one file, whatever the program asks.
static void stay_open(void *context) {
    (void)context;
}

static bool always(void *context) {
    (void)context;
    return true;
}

Hopper output_printer(JobServer *server) {
    return (Hopper){.put = print, .close = stay_open, .hides_overflow = always, .context = server};
}

Hopper output_punch(JobServer *server) {
    return (Hopper){.put = punch, .close = close_punch, .context = server};
}
