#include "tests/cms/batch/jobs.h"

#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Outcome job_from_host(Scratch *scratch, const char *text) {
    scratch_write_text(scratch, "my.job", text);
    Outcome outcome = CP67(scratch, "batch", "my.job");
    if (strstr(outcome.err, "the server stopped")) {
        fputs(scratch_read(scratch, "background.err", NULL), stderr);
        fail_msg("%s", outcome.err);
    }
    return outcome;
}

Scratch *job_start(Scratch *scratch, const char *text) {
    void *job;
    assert_int_equal(scratch_setup(&job), 0);
    scratch_write_text(job, "my.job", text);
    scratch_start(job, WORDS("batch", "my.job", "--data", scratch_path(scratch, "cp67")));
    return job;
}

static const char *keep(Scratch *scratch, const char *text) {
    return memcpy(arena_new(scratch->arena, strlen(text) + 1), text, strlen(text) + 1);
}

Outcome job_finish(Scratch *scratch, Scratch *job, int signal_number) {
    Outcome outcome = {.status = scratch_stop(job, signal_number)};
    outcome.out = keep(scratch, scratch_read(job, "background.out", NULL));
    outcome.err = keep(scratch, scratch_read(job, "background.err", NULL));
    void *state = job;
    scratch_teardown(&state);
    return outcome;
}

void job_from_user(Scratch *scratch, const char *id, const char *machine, const char *text) {
    scratch_write_text(scratch, "my.job", text);
    char *xfer = memory_format("CP XFER 00D TO %s", machine);
    Outcome outcome = CP67(scratch, "run", "--user", id, "--in", "my.job", "-e", "-c", xfer, "-c",
                           "OFFLINE PUNCH MY JOB");
    free(xfer);
    assert_string_equal(outcome.err, "");
    assert_int_equal(outcome.status, 0);
}

const char *job_output(Scratch *scratch, const char *id, const char *file) {
    assert_string_equal(
        CP67(scratch, "run", "--user", id, "-c", "OFFLINE READ *", "--out", file).err, "");
    return scratch_read(scratch, file, NULL);
}

void job_change_entry(Scratch *scratch, const char *id, const char *from, const char *to) {
    if (!scratch_exists(scratch, "cp67/directory"))
        CP67(scratch, "user", "list");
    const char *text = scratch_read(scratch, "cp67/directory", NULL);
    char *card = memory_format("\n%-8s USER", id);
    assert_contains(text, card);
    const char *place = strstr(strstr(text, card), from);
    free(card);
    assert_non_null(place);
    char *changed = memory_format("%.*s%s%s", (int)(place - text), text, to, place + strlen(from));
    scratch_write_text(scratch, "cp67/directory", changed);
    free(changed);
}

void job_add_cards(Scratch *scratch, const char *id, const char *cards) {
    char *ending = memory_format("%s *EOU*", cards);
    job_change_entry(scratch, id, "*EOU*", ending);
    free(ending);
}

const char *job_accounts(Scratch *scratch) {
    const char *file = scratch_read(scratch, "cp67/accounting.csv", NULL);
    char *list = arena_new(scratch->arena, strlen(file)), *end = list;
    for (const char *at = file; (at = strstr(at, ",JOB,")); at++) {
        const char *id = at + strlen(",JOB,"), *name = strchr(strchr(id, ',') + 1, ',') + 1;
        end = mempcpy(end, id, strcspn(id, ",") + 1);
        end = mempcpy(end, name, strcspn(name, ","));
        *end++ = ' ';
    }
    return list;
}

void job_limit_files(Scratch *scratch, rlim_t size) {
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
    limit.rlim_cur = size < limit.rlim_max ? size : limit.rlim_max;
    assert_int_equal(prlimit(scratch->background, RLIMIT_FSIZE, &limit, NULL), 0);
}
