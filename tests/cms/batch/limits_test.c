// What a job may use, and the dump of one that fails.
#include "base/bytes.h"
#include "tests/cms/batch/jobs.h"

#include <signal.h>
#include <string.h>
#include <time.h>

// Starts this channel program, which never ends by itself, and then does `then`.
#define CHANNEL_LOOP(job_card, device, command, then)                                         \
    PROGRAM(job_card, " LA 2,W\n ST 2,72\n SIO X'" device "'\n" then " BR 14\nW CCW " command \
                      ",TEXT,X'60',4\n CCW 8,W,0,1\nTEXT DC C'MORE'\n")

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text += strlen(part))
        count++;
    return count;
}

TEST(lines_are_limited_however_they_are_printed) {
    Scratch *scratch = *state;
    service_start(scratch);
    Outcome own =
        job_from_host(scratch, CHANNEL_LOOP("OWN LINES=50", "00E", "9", " SSM =X'00'\n B *\n"));
    // The listing has three lines before the program's: two cards, and EXECUTION BEGINS.
    assert_int_equal(count_of(own.out, "MORE\n"), 47);
    assert_contains(own.out, "\nOUTPUT LIMIT EXCEEDED\nJOB OWN ENDED ABNORMALLY AT CARD 15\n");
    assert_int_equal(own.status, 255);
    Outcome raised =
        job_from_host(scratch, PROGRAM("MANY LINES=25003", " XPRNT =C' MORE',5\n B P\n"));
    assert_int_equal(count_of(raised.out, "MORE\n"), 25000);
}

TEST(a_deck_past_the_limit_is_not_punched) {
    Scratch *scratch = *state;
    service_start(scratch);
    Outcome outcome = job_from_host(scratch, CHANNEL_LOOP("OWN", "00D", "1", " B *\n"));
    assert_contains(outcome.out, "\nPUNCH LIMIT EXCEEDED. DECK NOT PUNCHED.\nJOB OWN ENDED ABN");
    assert_string_equal(outcome.err, "");
    outcome = job_from_host(scratch, "// JOB FEW CARDS=3\n// DATASET A B\n1\n2\n// PUNCH A B\n"
                                     "// PUNCH A B\n");
    assert_contains(outcome.out, "// PUNCH A B\n// PUNCH A B\nPUNCH LIMIT EXCEEDED.");
    assert_matches(outcome.err, "cp67: the punched cards are in ~/job-2/a.b\n");
}

TEST(time_runs_out_for_loops_waits_and_channel_programs) {
    static const char *const jobs[] = {
        PROGRAM("MASKED TIME=1", " SSM =X'00'\n XC 0(256),0\n B *\n"),
        PROGRAM("NOP TIME=1", " LA 2,N\n ST 2,72\n SIO X'191'\n TIO X'191'\n B *-4\n"
                              "N CCW 3,N,X'60',1\n CCW 8,N,0,1\n"),
        SLEEPER("TIMER TIME=1"),
    };
    Scratch *scratch = *state, *clients[COUNT_OF(jobs)];
    static const char *const machines[] = {"B2", "B3"};
    for (size_t i = 0; i < COUNT_OF(machines); i++)
        CP67(scratch, "user", "add", machines[i], "--batch");
    service_start(scratch);
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        clients[i] = job_start(scratch, jobs[i]);
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        assert_contains(job_finish(scratch, clients[i], 0).out, "\nTIME LIMIT EXCEEDED\n");
    assert_int_equal(job_from_host(scratch, "// JOB NEXT\n").status, 0);
}

// The server is stopped for longer than the job may take, as a busy host might keep it waiting.
TEST(time_that_the_host_takes_away_is_not_counted) {
    Scratch *scratch = *state;
    service_start(scratch);
    Scratch *job = job_start(scratch, PROGRAM("SHORT TIME=1", " STIMER WAIT,BINTVL=T\n SR 15,15\n"
                                                              " BR 14\nT DC F'30'\n"));
    service_await_log(scratch, "starts SHORT");
    kill(scratch->background, SIGSTOP);
    nanosleep(&(struct timespec){1, 100000000}, NULL);
    kill(scratch->background, SIGCONT);
    assert_contains(job_finish(scratch, job, 0).out, "END OF JOB SHORT; HIGHEST RETURN CODE 0\n");
}

TEST(a_job_gets_no_more_than_its_sender_may_have) {
    Scratch *scratch = *state;
    job_change_entry(scratch, "DEMO", "1024K", "256K");
    job_change_entry(scratch, "OPERATOR", "1024K", "4096K");
    static const char job[] =
        PROGRAM("SIZE TIME=5000 LINES=X CARDS=99999999999", " L 15,X'104'\n SRL 15,10\n BR 14\n");
    job_from_user(scratch, "DEMO", "BATCH", job);
    job_from_user(scratch, "OPERATOR", "BATCH", job);
    service_start(scratch);
    service_await_log(scratch, "job 1: SIZE has ended with code 256");
    service_await_log(scratch, "job 2: SIZE has ended with code 1024");
    assert_contains(job_output(scratch, "DEMO", "size.listing"),
                    " TIME=5000 IS MORE THAN YOU MAY HAVE, SO THE LIMIT IS 1200 SECONDS.\n"
                    " LINES=X IS NOT A NUMBER, SO THE LIMIT IS 20000.\n"
                    " CARDS=99999999999 IS MORE THAN YOU MAY HAVE, SO THE LIMIT IS 100000.\n");
    assert_lacks(job_output(scratch, "OPERATOR", "size.listing"), "TIME=5000 IS");
}

TEST(a_sender_with_too_little_storage_is_told) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", "// JOB SMALL\n");
    job_change_entry(scratch, "DEMO", "1024K", "64K");
    service_start(scratch);
    service_await_log(scratch, "SMALL has ended");
    job_change_entry(scratch, "DEMO", "64K", "1024K");
    assert_contains(job_output(scratch, "DEMO", "small.listing"),
                    "A JOB NEEDS 128K OF STORAGE, AND DEMO MAY HAVE ONLY 64K.\n");
}

TEST(a_program_check_is_dumped_beyond_the_line_limit) {
    Scratch *scratch = *state;
    service_start(scratch);
    Outcome outcome = job_from_host(
        scratch, PROGRAM("BAD LINES=10", " LA 7,X'ABC'\n LE 2,=E'1'\n DC H'0'\n DC C'MY DATA'\n"));
    assert_contains(outcome.out, "\fPROGRAM INTERRUPT DURING USER EXECUTION\n\n"
                                 " PSW           FF040001    4001200A\n");
    assert_contains(outcome.out, "    00000ABC\n REGS 8-15");
    assert_contains(outcome.out, "0000000000000000        4110000000000000");
    assert_contains(outcome.out,
                    "\nLOADED PROGRAM 012000-01201F\n012000   41700ABC 7820C018 0000D4E8");
    assert_contains(outcome.out, "MY DATA");
    assert_lacks(outcome.out, "LIMIT");
    assert_int_equal(outcome.status, 255);
}

TEST(other_failures_are_dumped_if_they_ask_and_a_dump_has_an_end) {
    Scratch *scratch = *state;
    service_start(scratch);
    assert_lacks(job_from_host(scratch, PROGRAM("PLAIN", " ABEND 12\n")).out, "REGS 0-7");
    Outcome outcome =
        job_from_host(scratch, PROGRAM("BIG", " L 3,=F'400000'\n GETMAIN R,LV=(3)\nL LA 4,0(3,1)\n"
                                              " S 4,=F'4'\n ST 3,0(4)\n S 3,=F'32'\n BP L\n"
                                              " ABEND 12,DUMP\n"));
    assert_contains(outcome.out, "SYSTEM ABEND");
    assert_contains(outcome.out,
                    "\nTHE DUMP IS TOO LONG, AND ENDS HERE.\nJOB BIG ENDED ABNORMALLY");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(lines_are_limited_however_they_are_printed),
        SCRATCH_TEST(a_deck_past_the_limit_is_not_punched),
        SCRATCH_TEST(time_runs_out_for_loops_waits_and_channel_programs),
        SCRATCH_TEST(time_that_the_host_takes_away_is_not_counted),
        SCRATCH_TEST(a_job_gets_no_more_than_its_sender_may_have),
        SCRATCH_TEST(a_sender_with_too_little_storage_is_told),
        SCRATCH_TEST(a_program_check_is_dumped_beyond_the_line_limit),
        SCRATCH_TEST(other_failures_are_dumped_if_they_ask_and_a_dump_has_an_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
