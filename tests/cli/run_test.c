// cp67 run, and with it the command loop.
#include "tests/support/program.h"

#include <signal.h>
#include <string.h>
#include <time.h>

// pitfall 11
TEST(commands_give_only_their_own_output_and_the_last_code) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "in/a#b.data", "TEXT\n");
    Outcome outcome = CMS(scratch, "nosuch", "", "* a remark", "p a#b data", "STATE X Y");
    assert_string_equal(outcome.out, "?CMS: NOSUCH\n\nTEXT\n\n");
    assert_string_equal(outcome.err, "");
    assert_int_equal(outcome.status, 1);
    assert_int_equal(CMS(scratch, "NOSUCH").status, 255);
    assert_int_equal(CMS(scratch, "NOSUCH", "STATE A#B DATA").status, 0);
    assert_false(scratch_exists(scratch, "cp67"));
}

TEST(dash_e_stops_at_the_first_error) {
    Outcome outcome =
        CP67(*state, "run", "-e", "-c", "CP Q USERS", "-c", "ERASE X Y", "-c", "NOSUCH");
    assert_string_equal(outcome.out, "01 USERS, 00 DISCONNECTED\n");
    assert_int_equal(outcome.status, 2);
}

TEST(a_script_goes_on_after_ipl_and_ends_at_logout) {
    assert_string_equal(CMS(*state, "CP IPL CMS", "A1", "CP IPL 190", "A2").out,
                        "?CMS: A1\n?CMS: A2\n");
    Outcome outcome = CMS(*state, "LOGOUT", "NOSUCH");
    assert_string_equal(outcome.out, "");
    assert_int_equal(outcome.status, 0);
}

TEST(standard_input_is_a_conversation_with_line_editing) {
    Outcome outcome = scratch_run(
        *state, "\xEF\xBB\xBFstatx@e x y#\r\n   \nwrong\u00a2cp\tq users\nrdbuf\nerase x y",
        WORDS("run"));
    assert_matches(outcome.out, "CAMBRIDGE MONITOR SYSTEM\nR; T=0.~/0.~ ~.~.~\n\nE(00001); "
                                "T=~\n\nCMS\n01 USERS, 00 DISCONNECTED\nR; T=~\n\n"
                                "RDBUF IS A FUNCTION ~\nE(00001); T=~\n\nE(00002); T=~\n\n");
    assert_int_equal(outcome.status, 2);
}

TEST(an_overlong_line_is_refused_whole) {
    Buffer input = {0};
    buffer_format(&input, "A1%128s\nA2%129s\nA3%2000s\nA4\n", "X", "X", "X");
    assert_contains(scratch_run(*state, buffer_text(&input), WORDS("run")).out,
                    "?CMS: A1\nTHAT LINE IS LONGER THAN 130 CHARACTERS, AND IS IGNORED.\nTHAT LINE "
                    "IS LONGER THAN 130 CHARACTERS, AND IS IGNORED.\n?CMS: A4\n");
    buffer_free(&input);
}

TEST(files_go_out_and_a_missing_one_is_an_error) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "in/a.data", "one\n");
    Outcome outcome =
        CP67(scratch, "run", "--in", "in", "-c", "COMBINE B DATA P1 A DATA P1 A DATA P1", "--out",
             "c.data", "--out", "b.data");
    assert_string_equal(scratch_read(scratch, "b.data", NULL), "one\none\n");
    assert_contains(outcome.err, "c.data was not written");
    assert_int_equal(outcome.status, 1);
}

TEST(storage_is_as_asked_and_costs_nothing_until_touched) {
    Scratch *scratch = *state;
    assert_true(
        text_matches(strstr(CP67(scratch, "run", "--storage", "16M", "-c", "CP Q V").out, "CORE"),
                     "CORE 16384K, ~K OF IT PAGED IN\nV67 ON\n"
                     "009 1052 CONSOLE\n00C 2540 READER\n00D 2540 PUNCH\n00E 1403 PRINTER\n0FF "
                     "CLOCK\n190 ~\n191 ~\n"));
    assert_int_equal(CP67(scratch, "run", "--storage", "64K").status, 2);
    assert_int_equal(CP67(scratch, "run", "hello.text").status, 2);
    assert_int_equal(CP67(scratch, "run", "--out", "muchtoolong.data").status, 2);
}

TEST(a_signal_ends_a_loop_and_leaves_the_disk_sound) {
    Scratch *scratch = *state;
    program_write(scratch, "LOOP", "07FF");
    scratch_start(scratch, WORDS("run", "--user", "DEMO", "--in", "in", "-c", "LOAD LOOP (XEQ)"));
    for (int tries = 0; tries < 6000 && !*scratch_read(scratch, "background.out", NULL); tries++)
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 128 + SIGTERM);
    assert_int_equal(CP67(scratch, "disk", "check", "--user", "DEMO").status, 0);
}

TEST(printing_makes_a_data_folder_that_other_commands_accept) {
    assert_contains(CMS(*state, "OFFLINE PRINT WELCOME MEMO").out, "/cp67/output/RUN/");
    assert_contains(CP67(*state, "user", "list").out, "DEMO");
}

TEST(output_that_the_host_refuses_stays_open) {
    scratch_write_text(*state, "cp67", "not a folder");
    assert_matches(CMS(*state, "OFFLINE PRINT WELCOME MEMO", "CP Q FILES", "CP PURGE 00E").out,
                   "PRINTER 00E CANNOT BE CLOSED: ~cp67~\nTHE FILE IS STILL OPEN: CLOSE 00E AGAIN, "
                   "OR PURGE IT.\nFILES:- 00 RDR, 01 PRT, 00 PUN\n01 FILES PURGED\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(commands_give_only_their_own_output_and_the_last_code),
        SCRATCH_TEST(dash_e_stops_at_the_first_error),
        SCRATCH_TEST(a_script_goes_on_after_ipl_and_ends_at_logout),
        SCRATCH_TEST(standard_input_is_a_conversation_with_line_editing),
        SCRATCH_TEST(an_overlong_line_is_refused_whole),
        SCRATCH_TEST(files_go_out_and_a_missing_one_is_an_error),
        SCRATCH_TEST(storage_is_as_asked_and_costs_nothing_until_touched),
        SCRATCH_TEST(a_signal_ends_a_loop_and_leaves_the_disk_sound),
        SCRATCH_TEST(printing_makes_a_data_folder_that_other_commands_accept),
        SCRATCH_TEST(output_that_the_host_refuses_stays_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
