// The job queue: turns, several machines, QUERY JOBS and CANCEL, quotas, accounts and crashes.
#include "base/bytes.h"
#include "tests/cms/batch/jobs.h"

#include <signal.h>
#include <string.h>

TEST(senders_take_turns_a_job_at_a_time) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", "// JOB A\n// OPERATOR HIS\n// JOB B\n");
    job_from_user(scratch, "DEMO", "BATCH", "// JOB C\n");
    job_from_user(scratch, "DEMO", "BATCH", "// JOB D\n");
    job_from_user(scratch, "OPERATOR", "BATCH", "// JOB X\n// JOB Y\n");
    service_start(scratch);
    service_await_log(scratch, "D has ended");
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_string_equal(job_accounts(scratch),
                        "DEMO,A OPERATOR,X DEMO,B OPERATOR,Y DEMO,C DEMO,D ");
}

TEST(a_record_has_the_jobs_cards_and_lines) {
    Scratch *scratch = *state;
    job_change_entry(scratch, "DEMO", ",DEMO,", ",PHYSICS,");
    job_from_user(scratch, "DEMO", "BATCH", "// JOB A\n// DATASET A B\n1\n2\n3\n// PUNCH A B\n");
    service_start(scratch);
    service_await_log(scratch, "A has ended");
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_matches(strstr(scratch_read(scratch, "cp67/accounting.csv", NULL), "JOB,"),
                   "JOB,DEMO,PHYSICS,A,~,~,~,6,3,4\n~,LOGOUT,BATCH,BATCH,,~,0,0,0\n");
}

TEST(a_machine_that_is_added_serves_the_queue_and_its_own_reader) {
    Scratch *scratch = *state;
    service_start(scratch);
    Scratch *sleeper = job_start(scratch, SLEEPER("LONG"));
    service_await_log(scratch, "BATCH starts LONG");
    job_from_user(scratch, "DEMO", "BATCH", "// JOB ANY\n");
    assert_string_equal(CP67(scratch, "user", "add", "night", "--batch").out,
                        "Added NIGHT, a batch machine of class D, with a disk of 50 cylinders.\n");
    service_await_log(scratch, "NIGHT starts ANY for DEMO");
    job_finish(scratch, sleeper, SIGINT);
    job_from_user(scratch, "DEMO", "NIGHT", SLEEPER("FIRST"));
    job_from_user(scratch, "DEMO", "NIGHT", "// JOB SECOND\n");
    assert_int_equal(job_from_host(scratch, "// JOB LATER\n").status, 0);
    assert_lacks(service_await_log(scratch, "NIGHT starts FIRST"), "SECOND");
}

static const char *ask(Client *client, const char *request) {
    client_command(client, "CP QUERY TIME"); // takes what CP has typed unasked
    return client_command(client, request);
}

TEST(a_user_sees_and_cancels_his_own_and_the_operator_all) {
    Scratch *scratch = *state;
    scratch_run(scratch, "key\n", WORDS("user", "passwd", "OPERATOR"));
    job_from_user(scratch, "DEMO", "BATCH", SLEEPER("LONG") "// JOB NEVER\n");
    job_from_user(scratch, "OPERATOR", "BATCH", SLEEPER("HIS"));
    unsigned port = service_start(scratch);
    Client *demo = client_login(scratch, port, "DEMO", "DEMO");
    Client *chief = client_login(scratch, port, "OPERATOR", "key");
    service_await_log(scratch, "starts LONG");
    client_send(demo,
                "CP XFER 00D TO BATCH\r\nOFFLINE PUNCH HELLO JOB\r\nOFFLINE PUNCH MY JOB\r\n");
    client_expect(demo, "** JOB 4 ACCEPTED BY BATCH **\n");
    client_type(demo, "MARK");
    client_expect(demo, "?CMS: MARK\n");
    assert_matches(client_command(demo, "CP QUERY JOBS"),
                   "JOBS:- 01 RUNNING, 03 WAITING, 01 BATCH MACHINES\n"
                   "  JOB NAME     SENDER    CARDS     TIME\n"
                   "    1 LONG     DEMO         10 00:0~ RUNNING ON BATCH\n"
                   "    3 HELLO    DEMO         23 00:0~ WAITING FOR BATCH\n    4 MY ~\nR;");
    assert_contains(client_command(chief, "CP Q JOBS"), "    2 MY       OPERATOR      9 ");
    assert_contains(client_command(demo, "CP CANCEL 2"), "2 IS NOT A JOB OF YOURS");
    assert_contains(client_command(demo, "CP CANCEL ALL OPERATOR"), "ONLY THE OPERATOR MAY CANCEL");
    assert_string_equal(client_command(demo, "CP CANCEL HELLO"), "JOB 3 CANCELLED\nR;");
    assert_string_equal(client_command(chief, "CP CANCEL 4"), "JOB 4 CANCELLED\nR;");
    client_expect(demo, "** JOB 4 CANCELLED BY OPERATOR **\n");
    assert_contains(client_command(demo, "CP CANCEL ALL"), "JOB 1 CANCELLED\n");
    service_await_log(scratch, "starts HIS");
    assert_contains(ask(demo, "CP CANCEL ALL"), "NO JOBS TO CANCEL\n");
    assert_contains(client_command(demo, "OFFLINE READ *"), "OFFLINE READ LONG     LISTING\nR;");
    assert_contains(client_command(demo, "PRINTF LONG LISTING"), "CANCELLED BY ITS SENDER\n");
    Scratch *host = job_start(scratch, SLEEPER("HOST"));
    client_command(chief, "CP CANCEL 2");
    assert_lacks(service_await_log(scratch, "starts HOST"), "NEVER");
    client_command(chief, "CP CANCEL 5");
    Outcome outcome = job_finish(scratch, host, 0);
    assert_contains(outcome.out, "\nCANCELLED BY OPERATOR\nJOB HOST ENDED ABNORMALLY");
    assert_string_equal(outcome.err, "cp67: job 5 was cancelled by the operator\n");
    assert_int_equal(outcome.status, 255);
    client_close(demo);
    client_close(chief);
}

TEST(jobs_wait_while_their_sender_has_no_room_and_others_go_on) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", "// JOB A\n// JOB B\n// JOB C\n// JOB D\n");
    scratch_write_text(scratch, "cp67/spool/quotas", "SPOOL 1M 1 DEMO\n");
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    service_await_log(scratch, "B has ended");
    assert_int_equal(job_from_host(scratch, "// JOB OTHER\n").status, 0);
    assert_lacks(service_await_log(scratch, "OTHER"), "starts C");
    assert_contains(ask(demo, "CP QUERY JOBS"), " HELD BY QUOTA\n");
    client_command(demo, "OFFLINE READ *");
    service_await_log(scratch, "C has ended");
    client_close(demo);
}

TEST(decks_that_fill_the_quota_leave_room_for_the_listing) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH",
                  "// JOB A\n// DATASET A B\nX\n// PUNCH A B\n// PUNCH A B\n// PUNCH A B\n");
    scratch_write_text(scratch, "cp67/spool/quotas", "SPOOL 1M 1 DEMO\n");
    service_start(scratch);
    service_await_log(scratch, "A has ended");
    assert_contains(job_output(scratch, "DEMO", "a.listing"),
                    " THERE IS NO ROOM IN THE SPOOL FOR A B. DECK NOT PUNCHED.\n");
}

TEST(a_removed_users_job_is_not_run) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", "// JOB GONE\n// COMMAND LISTF\n");
    CP67(scratch, "user", "remove", "DEMO");
    service_start(scratch);
    service_await_log(scratch, "GONE has ended with code 256");
}

TEST(after_a_crash_the_unfinished_job_is_run_again_but_not_for_ever) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "BATCH", "// JOB DONE\n" SLEEPER("CRASH") "// JOB LAST\n");
    // An orderly stop is not held against the job.
    static const int signals[] = {SIGKILL, SIGTERM, SIGKILL, SIGTERM, SIGKILL};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        service_start(scratch);
        assert_lacks(service_await_log(scratch, "job 1: BATCH starts CRASH"), "CRASH has ended");
        scratch_stop(scratch, signals[i]);
    }
    service_start(scratch);
    service_await_log(scratch, "LAST has ended");
    assert_string_equal(CP67(scratch, "run", "--user", "DEMO", "-c", "OFFLINE READ *").out,
                        "OFFLINE READ DONE     LISTING\nOFFLINE READ CRASH    LISTING\n"
                        "OFFLINE READ LAST     LISTING\n");
    assert_contains(job_output(scratch, "DEMO", "crash.listing"),
                    "HAS FAILED 3 TIMES DURING THIS JOB");
    job_from_user(scratch, "DEMO", "BATCH", "// JOB NEW\n");
    service_await_log(scratch, "job 2: NEW has ended");
}

TEST(a_damaged_deck_does_not_block_the_queue) {
    Scratch *scratch = *state;
    CP67(scratch, "user", "list");
    scratch_write_text(scratch, "cp67/spool/BATCH.0000000000000000001", "CP67SPL1 and no more");
    service_start(scratch);
    assert_int_equal(job_from_host(scratch, "// JOB NEXT\n").status, 0);
    assert_true(scratch_exists(scratch, "cp67/spool/BATCH.0000000000000000001.damaged"));
}

TEST(a_batch_machine_never_gets_a_listing_to_run) {
    Scratch *scratch = *state;
    CP67(scratch, "user", "add", "NIGHT", "--batch");
    job_from_user(scratch, "NIGHT", "BATCH", "// JOB A\n// JOB B\n");
    scratch_write_text(scratch, "cp67/spool/quotas", "OUTPUT 1M 1 NIGHT\n");
    service_start(scratch);
    service_await_log(scratch, "B has ended");
    job_from_host(scratch, "// JOB LAST\n");
    service_await_log(scratch, "job 2: LAST has ended");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(senders_take_turns_a_job_at_a_time),
        SCRATCH_TEST(a_record_has_the_jobs_cards_and_lines),
        SCRATCH_TEST(a_machine_that_is_added_serves_the_queue_and_its_own_reader),
        SCRATCH_TEST(a_user_sees_and_cancels_his_own_and_the_operator_all),
        SCRATCH_TEST(jobs_wait_while_their_sender_has_no_room_and_others_go_on),
        SCRATCH_TEST(decks_that_fill_the_quota_leave_room_for_the_listing),
        SCRATCH_TEST(a_removed_users_job_is_not_run),
        SCRATCH_TEST(after_a_crash_the_unfinished_job_is_run_again_but_not_for_ever),
        SCRATCH_TEST(a_damaged_deck_does_not_block_the_queue),
        SCRATCH_TEST(a_batch_machine_never_gets_a_listing_to_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
