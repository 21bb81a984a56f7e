// The monitor in a user's own machine, and its tapes.
#include "base/buffer.h"
#include "cpu360/ebcdic.h"
#include "tests/cms/batch/jobs.h"

#include <glob.h>
#include <signal.h>
#include <string.h>

// In SIMH's format a block is between two words of its length, and a mark is a word of zero. Each
// string is a block, whose cards end with |, or else is "" for a mark.
static void write_tape(Scratch *scratch, const char *path, const char *const *blocks) {
    Buffer tape = {0};
    for (; *blocks; blocks++) {
        Buffer block = {0};
        for (const char *card = *blocks; *card; card += strcspn(card, "|") + 1) {
            char text[CARD_SIZE + 1] = "";
            memcpy(text, card, strcspn(card, "|"));
            size_t size = *text == '?' ? 2 : CARD_SIZE;
            ebcdic_field(buffer_extend(&block, size), size, text);
        }
        const uint8_t length[4] = {(uint8_t)block.size, (uint8_t)(block.size >> 8)};
        buffer_add(&tape, length, sizeof length);
        buffer_add(&tape, buffer_text(&block), block.size);
        buffer_add(&tape, length, block.size ? sizeof length : 0);
        buffer_free(&block);
    }
    scratch_write(scratch, path, tape.data, tape.size);
    buffer_free(&tape);
}

#define TWO_FILES                                                                                 \
    WORDS("// JOB ONE|// DATASET A B|CARD|", "// PUNCH A B|// JOB TWO|", "", "// JOB THREE|", "", \
          "")

TEST(start_runs_the_jobs_on_tape_185_and_writes_186_and_187) {
    Scratch *scratch = *state;
    write_tape(scratch, "in.tap", TWO_FILES);
    Outcome outcome = scratch_run(scratch, "WHAT\nstart\nSTART\n",
                                  WORDS("run", "--tape", "185=in.tap", "--tape", "186=out.aws",
                                        "--tape", "187=cards.tap", "-c", "IPL BATCH"));
    assert_matches(outcome.out,
                   "READY.\nSTART RUNS THE JOBS ~\nREADY.\n// JOB ONE\nEND OF JOB ONE; ~\n"
                   "// JOB TWO\nEND OF JOB TWO; ~\n// JOB THREE\nEND OF JOB THREE; ~\n"
                   "END OF JOB STREAM\nTHERE IS NO JOB ~\nEND OF JOB STREAM\n");
    outcome = CP67(scratch, "run", "--tape", "181=out.aws", "-c", "TAPRINT");
    assert_matches(scratch_read_output(scratch, outcome, NULL),
                   "~// JOB ONE\n// DATASET A B\n// PUNCH A B\nEND OF JOB ONE; ~\n\f// JOB TWO\n~\n"
                   "\f// JOB THREE\n~\n");
    write_tape(scratch, "wanted.tap", WORDS("CARD|", ""));
    size_t size, wanted_size;
    const char *cards = scratch_read(scratch, "cards.tap", &size);
    const char *wanted = scratch_read(scratch, "wanted.tap", &wanted_size);
    assert_int_equal(size, wanted_size);
    assert_memory_equal(cards, wanted, size);
}

TEST(a_file_with_a_bad_block_is_not_run) {
    Scratch *scratch = *state;
    write_tape(scratch, "in.tap", WORDS("// JOB ONE|", "// GO|?|", ""));
    Outcome outcome =
        scratch_run(scratch, "START\n", WORDS("run", "--tape", "185=in.tap", "-c", "IPL BATCH"));
    assert_matches(outcome.out,
                   "READY.\nPERMANENT READ ERROR ON SYSIN. BLOCK 2 ~\nTHERE IS NO JOB ~\n"
                   "END OF JOB STREAM\n");
}

TEST(an_automatic_machine_runs_each_tape_once_and_adds_to_its_listings) {
    Scratch *scratch = *state;
    write_tape(scratch, "in.tap", WORDS("// JOB ONE|", ""));
    CP67(scratch, "user", "tape", "BATCH", "185=in.tap");
    scratch_write_text(scratch, "blank.aws", "");
    CP67(scratch, "user", "tape", "BATCH", "186=blank.aws");
    for (int round = 0; round < 4; round++) {
        if (round == 2) // the same volume, with other jobs
            write_tape(scratch, "cp67/tapes/BATCH.T1.tap", WORDS("// JOB TWO|", ""));
        service_start(scratch);
        Outcome outcome = job_from_host(scratch, "// JOB PEEK\n// COMMAND TAPE SCAN TAP6\n");
        assert_contains(outcome.out, "NO DRIVE AT 186");
        assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    }
    assert_string_equal(job_accounts(scratch),
                        "BATCH,ONE BATCH,PEEK BATCH,PEEK BATCH,TWO BATCH,PEEK BATCH,PEEK ");
    assert_contains(CP67(scratch, "run", "--user", "BATCH", "-c", "TAPRINT TAP6").out,
                    " EOF READ ON TAPE\n EOF READ ON TAPE\n END OF TAPE\n");
}

TEST(a_users_files_and_other_mail_are_safe_from_his_jobs) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "note.data", "MAIL\n");
    CP67(scratch, "submit", "DEMO", "note.data");
    job_from_user(scratch, "DEMO", "*",
                  "// JOB MINE\n// COMMAND LISTF\n// COMMAND FORMAT P ALL\nYES\n");
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_send(demo, "IPL BATCH\r\nSTART\r\n");
    assert_contains(client_expect(demo, "END OF JOB STREAM\n"),
                    "READY.\n// JOB MINE\nEND OF JOB MINE");
    client_command(demo, "IPL CMS");
    assert_contains(client_command(demo, "OFFLINE READ *"),
                    "OFFLINE READ NOTE     DATA\nOFFLINE READ MINE     LISTING\nR;");
    assert_contains(client_command(demo, "PRINTF MINE LISTING"), "FILE NOT FOUND");
    assert_contains(client_command(demo, "LISTF HELLO JOB"), "HELLO    JOB");
    client_close(demo);
}

TEST(a_deck_that_comes_later_is_run_for_its_sender_without_the_users_disks) {
    Scratch *scratch = *state;
    job_add_cards(scratch, "DEMO", " UNIT 192,2314,PRIVATE,0,1\n");
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_send(demo, "IPL BATCH\r\nSTART\r\n");
    client_expect(demo, "END OF JOB STREAM\n");
    job_from_user(scratch, "OPERATOR", "DEMO", "// JOB HIS\n// COMMAND LOGIN 192 T\n");
    assert_contains(client_expect(demo, "END OF JOB STREAM\n"), "// JOB HIS\nEND OF JOB HIS");
    assert_contains(job_output(scratch, "OPERATOR", "his.listing"), "NOT ATTACHED");
    client_close(demo);
}

TEST(the_interrupt_key_cancels_a_job_and_ipl_leaves_its_deck) {
    Scratch *scratch = *state;
    job_from_user(scratch, "DEMO", "*", SLEEPER("ONE") SLEEPER("TWO"));
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_send(demo, "IPL BATCH\r\nSTART\r\n");
    client_expect(demo, "// JOB ONE\n");
    client_send(demo, "\3");
    client_expect(demo, "CP\n");
    client_type(demo, "EXTERNAL");
    client_expect(demo, "JOB ONE ENDED ABNORMALLY");
    client_expect(demo, "// JOB TWO\n");
    client_send(demo, "\3");
    client_expect(demo, "CP\n");
    client_command(demo, "IPL CMS");
    assert_contains(client_command(demo, "OFFLINE READ *"),
                    "OFFLINE READ MY       JOB\nOFFLINE READ ONE      LISTING\nR;");
    assert_contains(client_command(demo, "PRINTF ONE LISTING"), "CANCELLED BY OPERATOR\n");
    client_close(demo);
}

TEST(after_a_crash_a_tape_goes_on_at_the_unfinished_job) {
    Scratch *scratch = *state;
    write_tape(scratch, "in.tap",
               WORDS("// JOB ONE|", "", "// JOB TWO|// JOB LONG|// ASSEMBLE|",
                     "P CSECT| USING P,12| STIMER WAIT,BINTVL=P| END|", "// GO|// JOB LAST|", ""));
    CP67(scratch, "user", "tape", "BATCH", "185=in.tap");
    for (int round = 0; round < 3; round++) {
        service_start(scratch);
        service_await_log(scratch, "tape 185: BATCH starts LONG");
        scratch_stop(scratch, SIGKILL);
    }
    service_start(scratch);
    job_from_host(scratch, "// JOB NEXT\n");
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_string_equal(job_accounts(scratch),
                        "BATCH,ONE BATCH,TWO BATCH,LONG BATCH,LAST BATCH,NEXT ");
}

TEST(a_listing_that_tape_186_cannot_take_goes_to_the_printer) {
    Scratch *scratch = *state;
    // 160K of records, of which the printer's file keeps only the text.
    scratch_write_text(
        scratch, "my.job",
        "// JOB WIDE\n// DATASET T EXEC\n&TYPEOUT OFF\n&LOOP 1 1200\n&PRINT X\n// COMMAND T\n");
    scratch_write_text(scratch, "blank.aws", "");
    CP67(scratch, "user", "tape", "BATCH", "186=blank.aws");
    service_start(scratch);
    job_limit_files(scratch, 20000);
    CP67(scratch, "submit", "BATCH", "my.job");
    assert_contains(service_await_log(scratch, "WIDE has ended"), "MOUNT NEW SYSOUT TAPE.\n");
    glob_t found;
    assert_int_equal(
        glob(scratch_path(scratch, "cp67/output/BATCH/*wide-listing.txt"), 0, NULL, &found), 0);
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(start_runs_the_jobs_on_tape_185_and_writes_186_and_187),
        SCRATCH_TEST(a_file_with_a_bad_block_is_not_run),
        SCRATCH_TEST(an_automatic_machine_runs_each_tape_once_and_adds_to_its_listings),
        SCRATCH_TEST(a_users_files_and_other_mail_are_safe_from_his_jobs),
        SCRATCH_TEST(a_deck_that_comes_later_is_run_for_its_sender_without_the_users_disks),
        SCRATCH_TEST(the_interrupt_key_cancels_a_job_and_ipl_leaves_its_deck),
        SCRATCH_TEST(after_a_crash_a_tape_goes_on_at_the_unfinished_job),
        SCRATCH_TEST(a_listing_that_tape_186_cannot_take_goes_to_the_printer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
