// Jobs that send jobs.
#include "tests/cms/batch/jobs.h"

#include <signal.h>
#include <string.h>

// Punches the cards of `// DATASET NEXT JOB`, which have X/ in place of //, to a user.
#define SEND_TO(id)                                                                \
    "// COMMAND EDIT NEXT JOB\nCHANGE ?X/?//? *\nFILE\n// CP XFER 00D TO " id "\n" \
    "// PUNCH NEXT JOB\n"
#define FIRST_SENDS_SECOND_TO(id) "// JOB FIRST\n// DATASET NEXT JOB\nX/ JOB SECOND\n" SEND_TO(id)

// A job that sends itself: its program punches its data twice, as a deck and as that deck's data.
#define BREEDER(slashes, id)                                                                  \
    slashes " JOB BREED\n" slashes " CP XFER 00D TO " id "\n" slashes                         \
            " COMMAND FILEDEF XPNCH PUN\n" slashes " ASSEMBLE (NOLIST)\n" SELF_COPIER slashes \
            " GO\n"
#define SELF_COPIER                                                                        \
    "P CSECT\n USING P,12\n LR 11,14\n LA 4,C\nR XREAD 0(4)\n BNZ D\n LA 4,80(4)\n B R\n"  \
    "D LA 5,C\nA MVC W,0(5)\n CLC W(2),=C'X/'\n BNE *+8\n MVI W,C'/'\n XPNCH W,80\n"       \
    " LA 5,80(5)\n CR 5,4\n BL A\n LA 5,C\nB XPNCH 0(5),80\n LA 5,80(5)\n CR 5,4\n BL B\n" \
    " SR 15,15\n BR 11\n LTORG\nW DS CL80\nC DS 40CL80\n END\n"
#define BREEDS_AT(id) BREEDER("//", id) BREEDER("X/", id)

static size_t count_in(const char *text, const char *wanted) {
    size_t count = 0;
    for (const char *at = text; (at = strstr(at, wanted)); at++)
        count++;
    return count;
}

TEST(a_follow_up_is_the_first_senders) {
    Scratch *scratch = *state;
    CP67(scratch, "user", "add", "NIGHT", "--batch");
    job_from_user(scratch, "DEMO", "BATCH", FIRST_SENDS_SECOND_TO("NIGHT"));
    service_start(scratch);
    assert_contains(service_await_log(scratch, "SECOND has ended"), "NIGHT starts SECOND for DEMO");
    assert_contains(job_output(scratch, "DEMO", "second.listing"), "END OF JOB SECOND");
    assert_int_equal(job_from_host(scratch, FIRST_SENDS_SECOND_TO("BATCH")).status, 0);
    service_await_log(scratch, "starts SECOND for the host");
    assert_contains(job_from_host(scratch, "// JOB L\n// CP XFER PRT NIGHT\n").out,
                    "BAD ARGUMENT 02: NIGHT IS A BATCH MACHINE, WHICH TAKES ONLY CARDS");
}

TEST(a_job_that_sends_itself_stops_after_30_more) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", BREEDS_AT("BATCH"));
    service_start(scratch);
    service_await_log(scratch, "job 31: BREED has ended");
    job_from_host(scratch, "// JOB LAST\n");
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_int_equal(count_in(job_accounts(scratch), "DEMO,BREED"), 31);
    assert_contains(job_output(scratch, "DEMO", "breed.listing"),
                    "A CHAIN HAS AT MOST 30 DECKS AFTER ITS FIRST. DECK NOT PUNCHED.");
}

TEST(so_does_one_at_an_attended_machine) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "*", BREEDS_AT("*"));
    Outcome outcome =
        scratch_run(scratch, "START\n", WORDS("run", "--user", "DEMO", "-c", "IPL BATCH"));
    assert_int_equal(count_in(outcome.out, "END OF JOB BREED"), 31);
}

TEST(a_follow_up_deck_sends_only_one_more) {
    Scratch *scratch = *state;
    job_from_user(
        scratch, "DEMO", "BATCH",
        "// JOB FIRST\n// DATASET NEXT JOB\n"
        "X/ JOB A\nX/ DATASET A B\nCARD\nX/ CP XFER 00D TO BATCH\nX/ PUNCH A B\n"
        "X/ JOB B\nX/ DATASET A B\nCARD\nX/ CP XFER 00D TO BATCH\nX/ PUNCH A B\n" SEND_TO("BATCH"));
    service_start(scratch);
    service_await_log(scratch, "job 3: NONAME has ended");
    assert_contains(job_output(scratch, "DEMO", "b.listing"),
                    "THE JOBS OF A DECK THAT CAME FROM A JOB MAY SEND 1 TO BATCH.");
}

TEST(a_cancelled_job_sends_none) {
    Scratch *scratch = *state;
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    Scratch *job = job_start(scratch, SLEEPER("FIRST\n// DATASET NEXT JOB\nX/ JOB SECOND\n" SEND_TO(
                                          "BATCH") "// CP MSG DEMO SENT"));
    client_expect(demo, "SENT\n");
    assert_contains(job_finish(scratch, job, SIGINT).out, "A JOB THAT IS CANCELLED SENDS NO JOBS.");
    client_close(demo);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_follow_up_is_the_first_senders),
        SCRATCH_TEST(a_job_that_sends_itself_stops_after_30_more),
        SCRATCH_TEST(so_does_one_at_an_attended_machine),
        SCRATCH_TEST(a_follow_up_deck_sends_only_one_more),
        SCRATCH_TEST(a_cancelled_job_sends_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
