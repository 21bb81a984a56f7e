// The operator's controls of the real devices, over telnet.
#include "base/bytes.h"
#include "tests/cp/spool/office.h"

#include <signal.h>
#include <unistd.h>

#define OUTPUT "cp67/output/DEMO"
#define WAITS "PRINTER OUTPUT WAITS FOR 00E, WHICH IS DRAINED.\nR;\n"

static const char spaced_out[] = "one\n\n\ntwo\r___\n\fthree\n";

static Office open_with_listings(Scratch *scratch) {
    scratch_write_text(scratch, "a.listing", " one\n-two\n+___\n1three\n");
    scratch_write_text(scratch, "b.listing", " other\n");
    assert_int_equal(
        CP67(scratch, "disk", "put", "--user", "DEMO", "a.listing", "b.listing").status, 0);
    return office_open(scratch);
}

TEST(drained_output_waits_through_a_crash_until_start) {
    Office office = open_with_listings(*state);
    assert_answer(office.chief, "CP DRAIN 00E",
                  "00E PRINTER FOR PAGES    DRAINED, 00 FILES WAIT\nR;\n");
    assert_answer(office.demo, "OFFLINE PRINT A LISTING", WAITS);
    office_crash(&office);
    assert_contains(office.demo->text, "FILES:- 00 RDR, 01 PRT, 00 PUN\n");
    assert_answer(office.demo, "OFFLINE PRINT B LISTING", WAITS);
    assert_answer(office.demo, "CP Q FILES",
                  "FILES:- 00 RDR, 02 PRT, 00 PUN\nA        LISTING ~ RECORDS FOR PRINTER 00E\n"
                  "B        LISTING       1 RECORDS FOR PRINTER 00E\nR;\n");
    assert_answer(office.demo, "CP PURGE PRT B *", "01 FILES PURGED\nR;\n");
    assert_string_equal(office_list(&office, OUTPUT), "");

    assert_answer(office.chief, "CP START 00E",
                  "00E HAS WRITTEN 01 FILES.\n00E ~ STARTED, 00 FILES WAIT\nR;\n");
    client_expect(office.demo, "PRINTER OUTPUT IS IN output/DEMO/");
    assert_matches(office_list(&office, OUTPUT), "~-a-listing.txt\n");
    assert_string_equal(office_last_output(&office), spaced_out);
    assert_lacks(office_list(&office, "cp67/spool"), "00E");
    office_close(&office);
}

TEST(only_the_device_that_is_drained_stops) {
    Office office = open_with_listings(*state);
    assert_answer(office.chief, "CP DRAIN PUN 01E",
                  "01E ~DRAINED~\n00D ~DRAINED~\n01D ~DRAINED~\nR;\n");
    assert_answer(office.demo, "OFFLINE PRINT A LISTING", "PRINTER OUTPUT IS IN /~\nR;\n");
    assert_answer(office.demo, "OFFLINE PUNCH HELLO JOB", "PUNCH OUTPUT WAITS FOR 00D~\nR;\n");
    assert_answer(office.demo, "CP PURGE PRT", "00 FILES PURGED\nR;\n");
    assert_answer(office.demo, "CP PURGE 00D", "00 FILES PURGED\nR;\n");
    assert_answer(office.demo, "CP PURGE PUN", "01 FILES PURGED\nR;\n");
    assert_answer(office.chief, "CP START",
                  "00E ~STARTED~\n01E ~STARTED~\n~STARTED~\n~STARTED~\nR;\n");
    office_close(&office);
}

TEST(a_start_that_was_cut_short_is_finished_at_the_next_start_up) {
    Office office = open_with_listings(*state);
    client_command(office.chief, "CP DRAIN");
    client_command(office.demo, "OFFLINE PRINT A LISTING");
    assert_int_equal(unlink(scratch_path(*state, "cp67/spool/drained-00E")), 0);
    office_crash(&office);
    assert_string_equal(office_last_output(&office), spaced_out);
    office_close(&office);
}

TEST(term_repeat_and_space_act_on_the_next_file_alone) {
    Office office = open_with_listings(*state);
    client_command(office.chief, "CP DRAIN PRT");
    assert_answer(office.chief, "CP TERM 00E", "NO FILE WAITS FOR 00E.\nE(00012);\n");
    client_command(office.demo, "OFFLINE PRINT B LISTING");
    client_command(office.demo, "OFFLINE PRINT A LISTING");
    assert_answer(office.chief, "CP REPEAT 00E 50", "~02 FILES WAIT; NEXT: REPEAT 50\nR;\n");
    assert_answer(office.chief, "CP TERM 00E",
                  "THROWN AWAY: B LISTING OF DEMO\n~DRAINED, 01 FILES WAIT\nR;\n");
    client_expect(office.demo, "THROWN AWAY BY THE OPERATOR: B LISTING\n");
    client_command(office.chief, "CP REPEAT 00E");
    client_command(office.chief, "CP SPACE 00E");
    assert_answer(office.chief, "CP Q UR 00E",
                  "~; NEXT: REPEAT 1 SPACE\nA        LISTING ~ RECORDS OF DEMO\nR;\n");
    client_command(office.chief, "CP START 00E");
    client_expect(office.demo, "-a-listing.txt\n");
    assert_matches(office_list(&office, OUTPUT), "~-a-listing.txt\n~-a-listing_2.txt\n");
    assert_string_equal(office_last_output(&office), "one\ntwo\r___\nthree\n");

    assert_answer(office.demo, "CP PURGE OUTPUT A LISTING", "02 FILES PURGED\nR;\n");
    client_command(office.chief, "CP REPEAT 00E 2");
    client_command(office.demo, "OFFLINE PRINT A LISTING");
    assert_string_equal(office_last_output(&office), spaced_out);
    client_command(office.demo, "OFFLINE PRINT B LISTING");
    assert_matches(office_list(&office, OUTPUT), "~-a-~\n~-a-~\n~-a-~\n~-b-~\n");
    office_close(&office);
}

TEST(a_file_that_the_host_refuses_goes_on_waiting) {
    Office office = open_with_listings(*state);
    client_command(office.chief, "CP DRAIN 00E");
    client_command(office.demo, "OFFLINE PRINT A LISTING");
    scratch_write_text(*state, OUTPUT, "in the way");
    const char *answer = office_answer(office.chief, "CP START 00E");
    assert_contains(answer, "00E COULD NOT WRITE 01 FILES");
    assert_contains(answer, "STARTED, 01 FILES WAIT\n");
    assert_contains(scratch_read(*state, "background.err", NULL), "DEMO is not a folder");
    assert_int_equal(unlink(scratch_path(*state, OUTPUT)), 0);
    assert_contains(office_answer(office.chief, "CP START 00E"), "HAS WRITTEN 01 FILES");
    assert_string_equal(office_last_output(&office), spaced_out);
    office_close(&office);
}

TEST(others_files_are_for_the_staff) {
    Office office = open_with_listings(*state);
    static const char *const requests[] = {"CP DRAIN",
                                           "CP START",
                                           "CP TERM 00E",
                                           "CP REPEAT 00E",
                                           "CP SPACE 00E",
                                           "CP Q SPOOL ALL",
                                           "CP Q FILES OPERATOR",
                                           "CP Q SENT OPERATOR",
                                           "CP Q OUTPUT BATCH",
                                           "CP Q SPOOL BATCH",
                                           "CP PURGE RDR FOR BATCH",
                                           "CP SET QUOTA FLOOR 0"};
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        assert_answer(office.demo, requests[i], "~ FOR PRIVILEGE CLASS~ IS D.\n~\nE(00004);\n");
    client_command(office.chief, "CP DRAIN 00E");
    client_command(office.chief, "OFFLINE PRINT WELCOME MEMO");
    assert_answer(office.demo, "CP Q UR 00E", "~DRAINED, ~ FILES WAIT\nR;\n");

    client_command(office.demo, "OFFLINE PRINT B LISTING");
    client_command(office.demo, "CP XFER PUN TO *");
    client_command(office.demo, "OFFLINE PUNCH B LISTING");
    assert_contains(office_answer(office.chief, "CP Q SPOOL ALL"),
                    "\nDEMO         1     1     0       1K      1       1K      1\n");
    assert_answer(office.chief, "CP PURGE RDR FOR DEMO", "01 FILES PURGED\nR;\n");
    client_expect(office.demo, "OPERATOR HAS PURGED 01 OF YOUR RDR FILES.\n");
    assert_answer(office.chief, "CP Q FILES DEMO", "FILES:- 00 RDR, 01 PRT, 00 PUN\nB ~\nR;\n");
    office_close(&office);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(drained_output_waits_through_a_crash_until_start),
        SCRATCH_TEST(only_the_device_that_is_drained_stops),
        SCRATCH_TEST(a_start_that_was_cut_short_is_finished_at_the_next_start_up),
        SCRATCH_TEST(term_repeat_and_space_act_on_the_next_file_alone),
        SCRATCH_TEST(a_file_that_the_host_refuses_goes_on_waiting),
        SCRATCH_TEST(others_files_are_for_the_staff),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
