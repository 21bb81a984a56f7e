// cp67 batch.
#include "base/buffer.h"
#include "base/bytes.h"
#include "tests/cms/batch/jobs.h"
#include "tests/support/program.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

TEST(it_prints_each_listing_and_exits_with_the_highest_code) {
    Scratch *scratch = *state;
    service_start(scratch);
    Outcome outcome = job_from_host(scratch, PROGRAM("ONE", " LA 15,12\n BR 14\n") "// JOB TWO\n");
    assert_string_equal(outcome.out,
                        "// JOB ONE\n// ASSEMBLE (NOLIST)\n// GO\nEXECUTION BEGINS...\n"
                        "RETURN CODE 12\nEND OF JOB ONE; HIGHEST RETURN CODE 12\n"
                        "// JOB TWO\nEND OF JOB TWO; HIGHEST RETURN CODE 0\n");
    assert_string_equal(outcome.err, "");
    assert_int_equal(outcome.status, 12);
    assert_int_equal(job_from_host(scratch, PROGRAM("BIG", " LA 15,256\n BR 14\n")).status, 255);
    assert_int_equal(scratch_run(scratch, "no job\n", WORDS("batch", "-")).status, 8);
}

static void assert_fails(Outcome outcome, const char *message) {
    assert_matches(outcome.err, message);
    assert_string_equal(outcome.out, "");
    assert_int_equal(outcome.status, 1);
}

TEST(what_cannot_be_sent_is_an_error) {
    Scratch *scratch = *state;
    assert_int_equal(CP67(scratch, "batch").status, 2);
    assert_fails(CP67(scratch, "batch", "none.job"), "cp67: ~none.job: No such file~\n");
    assert_fails(job_from_host(scratch, ""), "cp67: my.job is empty\n");
    char overlong[128];
    snprintf(overlong, sizeof overlong, "// JOB A\n%081d\n", 0);
    assert_fails(job_from_host(scratch, overlong), "cp67: my.job: line 2 is too long~\n");
    assert_fails(job_from_host(scratch, "// JOB A\n"), "cp67: no server is running on ~\n");
    assert_false(scratch_exists(scratch, "cp67"));
    service_start(scratch);
    scratch_stop(scratch, SIGKILL);
    assert_fails(job_from_host(scratch, "// JOB A\n"), "cp67: no server is running on ~\n");
    CP67(scratch, "user", "remove", "BATCH");
    service_start(scratch);
    assert_fails(job_from_host(scratch, "// JOB A\n"), "cp67: there is no batch machine in ~\n");
    CP67(scratch, "user", "add", "OTHER", "--batch");
    assert_int_equal(job_from_host(scratch, "// JOB A\n").status, 0);
}

TEST(many_at_once_each_get_their_own_once) {
    Scratch *scratch = *state, *jobs[12];
    CP67(scratch, "user", "add", "BATCH2", "--batch");
    CP67(scratch, "user", "add", "BATCH3", "--batch");
    service_start(scratch);
    char text[256];
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        snprintf(text, sizeof text, PROGRAM("SAME", " LA 15,%zu\n BR 14\n"), i + 1);
        jobs[i] = job_start(scratch, text);
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        Outcome outcome = job_finish(scratch, jobs[i], 0);
        snprintf(text, sizeof text, "// JOB SAME\n~\n~\n~\nRETURN CODE %zu\nEND OF JOB ~\n", i + 1);
        assert_matches(outcome.out, text);
        assert_int_equal(outcome.status, i + 1);
    }
}

TEST(ctrl_c_cancels_the_job_running_or_waiting) {
    Scratch *scratch = *state;
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    Scratch *running = job_start(scratch, SLEEPER("LONG") "// JOB NEVER\n");
    service_await_log(scratch, "starts LONG");
    Scratch *waiting = job_start(scratch, "// JOB NEVER\n");
    while (!strstr(client_command(demo, "CP QUERY JOBS"), "01 WAITING"))
        continue;
    Outcome outcome = job_finish(scratch, waiting, SIGINT);
    assert_string_equal(outcome.err, "cp67: job 2 was cancelled\n");
    assert_int_equal(outcome.status, 128 + SIGINT);
    outcome = job_finish(scratch, running, SIGTERM);
    assert_contains(outcome.out, "\nCANCELLED BY ITS SENDER\nJOB LONG ENDED ABNORMALLY");
    assert_int_equal(outcome.status, 128 + SIGTERM);
    assert_contains(client_command(demo, "CP QUERY JOBS"), "00 RUNNING, 00 WAITING");
    assert_lacks(service_await_log(scratch, "LONG"), "NEVER");
    client_close(demo);
}

TEST(a_server_that_stops_is_an_error_and_the_job_is_kept) {
    Scratch *scratch = *state;
    service_start(scratch);
    Scratch *job = job_start(scratch, "// JOB FIRST\n" SLEEPER("CUT TIME=1"));
    service_await_log(scratch, "starts CUT");
    scratch_stop(scratch, SIGKILL);
    Outcome outcome = job_finish(scratch, job, 0);
    assert_matches(outcome.out, "// JOB FIRST\nEND OF JOB FIRST~\n");
    assert_matches(outcome.err,
                   "cp67: the server stopped before the job had ended. ~/output/BATCH\n");
    assert_int_equal(outcome.status, 1);
    service_start(scratch);
    assert_lacks(service_await_log(scratch, "CUT has ended"), "FIRST");
    glob_t listings;
    assert_int_equal(
        glob(scratch_path(scratch, "cp67/output/BATCH/*-cut-listing.txt"), 0, NULL, &listings), 0);
    globfree(&listings);
}

TEST(a_job_may_be_saved_in_any_way_and_have_any_name) {
    static const char wide[] = "\xFF\xFE/\0/\0 \0j\0o\0b\0 \0a\0\r\0\n\0";
    Scratch *scratch = *state;
    service_start(scratch);
    scratch_write(scratch, "My first job.txt", wide, sizeof wide - 1);
    scratch_write_text(scratch, "dos", "\xEF\xBB\xBF//\tJOB A\r\n\x1A");
    scratch_write_text(scratch, "mac.jcl", "\r// JOB A");
    static const char *const paths[] = {"My first job.txt", "dos", "mac.jcl"};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_matches(CP67(scratch, "batch", paths[i]).out, "// ~JOB A\nEND OF JOB A; ~ CODE 0\n");
}

TEST(object_decks_go_in_and_come_back) {
    Scratch *scratch = *state;
    service_start(scratch);
    Buffer deck = {0}, job = {0};
    // Its text has the bytes of CR, LF and Ctrl-Z.
    program_add_cards(&deck, "NINE", "41F00009 07FE 0D0A1A 0A 2F2F20");
    buffer_format(&job, "// JOB MIXED\r\n// TEXT NINE\r\n");
    buffer_add(&job, deck.data, deck.size);
    buffer_format(&job, "// GO\r\n// PUNCH\r\n// PUNCH\r\n");
    scratch_write(scratch, "mixed.job", job.data, job.size);
    Outcome outcome = CP67(scratch, "batch", "mixed.job", "--punch", "decks");
    assert_int_equal(outcome.status, 9);
    assert_string_equal(outcome.err, "cp67: the punched cards are in decks/nine.text\n"
                                     "cp67: the punched cards are in decks/nine.text.2\n");
    size_t size;
    const char *punched = scratch_read(scratch, "decks/nine.text", &size);
    assert_int_equal(size, deck.size);
    assert_memory_equal(punched, deck.data, size);
    // Cards that cannot go where they should are kept all the same.
    assert_contains(CP67(scratch, "batch", "mixed.job", "--punch", "mixed.job/x").err,
                    "/output/BATCH/job-2/nine.text\n");
    scratch_write(scratch, "cut.job", job.data, 100);
    assert_fails(CP67(scratch, "batch", "cut.job"), "cp67: cut.job ends in the middle of card 3\n");
    buffer_free(&deck);
    buffer_free(&job);
}

TEST(a_deck_may_be_longer_than_a_cms_file) {
    Scratch *scratch = *state;
    service_start(scratch);
    Buffer deck = {0};
    buffer_format(&deck, "// JOB LONG\n");
    memset(buffer_extend(&deck, 199999), '\n', 199999);
    assert_contains(job_from_host(scratch, buffer_text(&deck)).out, "HIGHEST RETURN CODE 0\n");
    buffer_format(&deck, "ONE MORE\n");
    assert_fails(job_from_host(scratch, buffer_text(&deck)),
                 "cp67: my.job: a deck has at most 200000 cards\n");
    buffer_free(&deck);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(it_prints_each_listing_and_exits_with_the_highest_code),
        SCRATCH_TEST(what_cannot_be_sent_is_an_error),
        SCRATCH_TEST(many_at_once_each_get_their_own_once),
        SCRATCH_TEST(ctrl_c_cancels_the_job_running_or_waiting),
        SCRATCH_TEST(a_server_that_stops_is_an_error_and_the_job_is_kept),
        SCRATCH_TEST(a_job_may_be_saved_in_any_way_and_have_any_name),
        SCRATCH_TEST(object_decks_go_in_and_come_back),
        SCRATCH_TEST(a_deck_may_be_longer_than_a_cms_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
