// Quotas on a running server.
#include "base/hostfile.h"
#include "cp/spool/service.h"
#include "tests/cp/spool/office.h"
#include "tests/support/program.h"

#include <stdio.h>

#define PUNCH "OFFLINE PUNCH HELLO JOB"
#define PRINT "OFFLINE PRINT WELCOME MEMO"

TEST(a_sender_uses_up_only_his_own_room) {
    Office office = office_open(*state);
    assert_answer(office.chief, "CP SET QUOTA SPOOL 1M 2", "R;\n");
    client_command(office.demo, "CP XFER PUN TO OPERATOR");
    client_command(office.demo, PUNCH);
    client_command(office.demo, PUNCH);
    assert_contains(office_answer(office.demo, PUNCH), "YOUR SPOOL QUOTA IS 1M OR 2 FILES");

    office_crash(&office);
    assert_answer(office.demo, "CP Q SPOOL", "SPOOL  ~ OF 1M, 2 OF 2 FILES\n~\nR;\n");
    assert_answer(office.chief, "CP Q SPOOL", "SPOOL  0K OF 1M, 0 OF 2 FILES\n~\nR;\n");
    assert_answer(office.chief, "OFFLINE READ MINE JOB", "R;\n");
    client_command(office.chief, "CP XFER PUN TO *");
    assert_answer(office.chief, "OFFLINE PUNCH MINE JOB", "R;\n");
    assert_answer(office.demo, "CP Q SPOOL", "SPOOL  ~ OF 1M, 1 OF 2 FILES\n~\nR;\n");
    office_close(&office);
}

TEST(a_listing_is_its_senders_and_comes_though_his_deck_filled_the_quota) {
    Office office = office_open(*state);
    client_command(office.chief, "CP SET QUOTA SPOOL 1M 1");
    client_command(office.demo, "CP XFER PUN TO BATCH");
    client_type(office.demo, PUNCH);
    client_expect(office.demo, "** CARDS XFERED BY BATCH **\n");
    assert_contains(office_answer(office.chief, "CP Q FILES DEMO"), "HELLO    LISTING ");
    assert_answer(office.chief, "CP Q SPOOL BATCH", "SPOOL  0K OF 1M, 0 OF 1 FILES\n~\nR;\n");
    assert_lacks(office_answer(office.chief, "CP Q SPOOL DEMO"), " 0 OF 1 FILES");
    office_close(&office);
}

TEST(removing_output_on_the_host_makes_room_at_once) {
    Office office = office_open(*state);
    scratch_write_text(*state, "cp67/spool/quotas", "OUTPUT 1M 9\r\noutput 1m 2 demo");
    client_command(office.demo, PRINT);
    client_command(office.chief, "CP DRAIN");
    client_command(office.demo, PRINT);
    assert_matches(office_answer(office.demo, PRINT),
                   "~YOUR OUTPUT QUOTA IS 1M OR 2 FILES~\n~ PURGE PRT OR PURGE PUN MAKES~\n~\n~\n");
    hostfile_remove_tree(scratch_path(*state, "cp67/output/DEMO"));
    assert_answer(office.demo, "CP CLOSE PRT", "PRINTER OUTPUT WAITS~\nR;\n");
    office_close(&office);
}

TEST(a_bad_card_is_named_and_changes_nothing) {
    Office office = office_open(*state);
    scratch_write_text(*state, "cp67/spool/quotas", "* mine\nSPOOL 2M 5\nFLOOR 1K\n");
    client_command(office.chief, "CP SET QUOTA SPOOL 1536K 7");
    client_command(office.chief, "CP SET QUOTA OUTPUT 3G 8 DEMO");
    assert_string_equal(scratch_read(*state, "cp67/spool/quotas", NULL),
                        "* mine\nFLOOR 1K\nSPOOL 1536K 7\nOUTPUT 3G 8 DEMO\n");
    const char *quotas = "SPOOL  0K OF 1536K, 0 OF 7 FILES\nOUTPUT 0K OF 3G, 0 OF 8 FILES\nR;\n";
    assert_answer(office.demo, "CP Q SPOOL", quotas);
    assert_contains(office_answer(office.chief, "CP SET QUOTA SPOOL 12 5"),
                    "BAD ARGUMENT 03: 12 IS NOT A SIZE");
    assert_contains(office_answer(office.chief, "CP SET QUOTA SPOOL 1M 5 DEMON"),
                    "BAD ARGUMENT 05: DEMON IS NOT IN THE DIRECTORY");
    scratch_write_text(*state, "cp67/spool/quotas", "SPOOL 9M 9\nOUTPUT 1M MANY\n");
    assert_answer(office.demo, "CP Q SPOOL", quotas);
    assert_contains(scratch_read(*state, "background.err", NULL),
                    "quotas, line 2: MANY IS NOT A NUMBER OF FILES");
    office_close(&office);
}

TEST(an_edit_is_kept_whatever_the_quota_and_the_floor) {
    Office office = office_open(*state);
    scratch_write_text(*state, "cp67/spool/quotas", "SPOOL 0 0\nFLOOR 999999G\n");
    client_type(office.demo, "edit a script#One##cms release 191 p#p");
    client_expect(office.demo, "One\n");
    office_close(&office);
    assert_contains(CP67(*state, "run", "--user", "DEMO", "-c", "CP Q FILES").out,
                    "A        $1SCRIPT      1 RECORDS FROM DEMO\n");
}

// Punches cards until CARDPH fails, and returns its code.
static const char flood[] = "4110C010 0ACA 12FF 078C 07FE @10 'CARDPH  ' 00[20] @6F 00";

TEST(an_endless_program_is_stopped_at_the_size_of_a_file) {
    program_write(*state, "FLOOD", flood);
    Outcome outcome = CP67(*state, "run", "--user", "DEMO", "--in", "in", "-c", "LOAD FLOOD (XEQ)",
                           "-c", "CP PURGE PUN");
    assert_matches(
        outcome.out,
        "EXECUTION BEGINS...\nPUNCH 00D CAN TAKE NO MORE: A SPOOL FILE "
        "HOLDS AT MOST 32M. CLOSE OR PURGE IT.\nERROR IN CALL TO CARDPH~ = 2\n01 FILES PURGED\n");
}

TEST(the_last_of_the_disk_goes_to_light_users) {
    Scratch *scratch = *state;
    program_write(scratch, "FLOOD", flood);
    CP67(scratch, "user", "list");
    char card[64];
    snprintf(card, sizeof card, "FLOOR %dM\n",
             (int)((spool_free_space(scratch->folder) >> 20) * 7 / 10));
    scratch_write_text(scratch, "cp67/spool/quotas", card);
    assert_matches(CP67(scratch, "run", "--user", "DEMO", "--in", "in", "-c", "LOAD FLOOD (XEQ)",
                        "-c", "CP PURGE PUN", "-c", PRINT)
                       .out,
                   "~\n~ CAN TAKE NO MORE: THE HOST'S DISK IS NEARLY FULL\n~\n01 FILES PURGED\n"
                   "PRINTER OUTPUT IS IN ~\n");
}

static void wake_nobody(void *context) {
    (void)context;
}

static void check_shown(bool local, const char *wanted) {
    Spool spool = {.folder = "/home/ann/cp67/spool"};
    System system = {.spool = &spool};
    Session session = {.system = &system,
                       .terminal = terminal_create((TerminalLine){wake_nobody, .local = local})};
    spool_say(&session, "%s or %s", "/home/ann/cp67/output/BOB/a", "/home/ann/cp67/spool");
    Buffer output = {0};
    terminal_take_output(session.terminal, &output);
    assert_string_equal(buffer_text(&output), wanted);
    buffer_free(&output);
    typewriter_close(session.terminal);
    terminal_hang_up(session.terminal);
}

TEST(a_remote_user_sees_paths_from_the_data_folder_down) {
    check_shown(false, "output/BOB/a or spool\n");
    check_shown(true, "/home/ann/cp67/output/BOB/a or /home/ann/cp67/spool\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_sender_uses_up_only_his_own_room),
        SCRATCH_TEST(a_listing_is_its_senders_and_comes_though_his_deck_filled_the_quota),
        SCRATCH_TEST(removing_output_on_the_host_makes_room_at_once),
        SCRATCH_TEST(a_bad_card_is_named_and_changes_nothing),
        SCRATCH_TEST(an_edit_is_kept_whatever_the_quota_and_the_floor),
        SCRATCH_TEST(an_endless_program_is_stopped_at_the_size_of_a_file),
        SCRATCH_TEST(the_last_of_the_disk_goes_to_light_users),
        cmocka_unit_test(a_remote_user_sees_paths_from_the_data_folder_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
