// The host's disk is full when a job's output is due.
#include "tests/cms/batch/jobs.h"

#include <signal.h>
#include <string.h>

// Some 150K of listing, and 160K of cards.
#define BULKY                                                                      \
    PROGRAM("BULKY\n// COMMAND FILEDEF XPNCH PUN",                                 \
            " LA 4,2000\nL XPRNT C,74\n XPNCH C,80\n BCT 4,L\n SR 15,15\n BR 14\n" \
            "C DC C' ',79C'X'\n")

static void assert_has_all_lines(const char *text) {
    size_t count = 0;
    for (const char *at = text; (at = strstr(at, "XXX\n")); at++)
        count++;
    assert_int_equal(count, 2000);
}

TEST(a_users_output_waits_for_room_and_comes_whole) {
    Scratch *scratch = *state;
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    job_limit_files(scratch, 20000);
    job_from_user(scratch, "OPERATOR", "BATCH", BULKY);
    service_await_log(scratch, "starts BULKY");
    service_await_log(scratch, "File too large");
    assert_contains(client_command(demo, "CP QUERY JOBS"), "01 RUNNING");
    job_limit_files(scratch, RLIM_INFINITY);
    service_await_log(scratch, "BULKY has ended");
    assert_has_all_lines(job_output(scratch, "OPERATOR", "bulky.listing"));
    assert_has_all_lines(job_output(scratch, "OPERATOR", "bulky.punch"));
    client_close(demo);
}

TEST(so_does_that_for_cp67_batch) {
    Scratch *scratch = *state;
    service_start(scratch);
    job_limit_files(scratch, 20000);
    Scratch *job = job_start(scratch, BULKY);
    service_await_log(scratch, "job 1 waits to deliver its output");
    job_limit_files(scratch, RLIM_INFINITY);
    Outcome outcome = job_finish(scratch, job, 0);
    assert_has_all_lines(outcome.out);
    assert_int_equal(outcome.status, 0);
}

TEST(a_cancel_frees_the_machine_that_waits) {
    Scratch *scratch = *state;
    service_start(scratch);
    job_limit_files(scratch, 20000);
    Scratch *job = job_start(scratch, BULKY);
    service_await_log(scratch, "job 1 waits to deliver its output");
    assert_int_equal(job_finish(scratch, job, SIGINT).status, 128 + SIGINT);
    assert_int_equal(job_from_host(scratch, "// JOB NEXT\n").status, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_users_output_waits_for_room_and_comes_whole),
        SCRATCH_TEST(so_does_that_for_cp67_batch),
        SCRATCH_TEST(a_cancel_frees_the_machine_that_waits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
