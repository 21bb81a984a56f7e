// What happens when attention, the operator or a dropped line comes in the middle of something.
#include "base/bytes.h"
#include "tests/cp/sharing/site.h"
#include "tests/support/program.h"

#include <signal.h>
#include <sys/stat.h>

static void press_attention(Client *client) {
    client_send(client, "\3");
    client_expect(client, "CP\n");
}

// The machine is stopped if a second request is CP's too.
static void assert_stopped_in_cp(Client *client) {
    client_send(client, "Q S370\r\nQ V67\r\n");
    assert_string_equal(client_expect(client, "V67"), "S370 OFF\nV67");
    client_expect(client, "\n");
}

static void start_edit(Client *client) {
    client_send(client, "EDIT NEW DATA\r\nPRECIOUS\r\n\r\nPRINT\r\n");
    client_expect(client, "PRECIOUS");
}

TEST(attention_stops_an_exec_that_holds_the_terminal_even_after_runon) {
    static const char *const loops[][3] = {{"CP SLEEP", "L\r\nLOST", "ASLEEP"},
                                           {"CP LINK DEMO 191 193", "L", "PASSWORD:"}};
    Site site = site_open(*state);
    Client *chief = site.chief;
    client_command(chief, "CP SET RUNON");
    for (size_t i = 0; i < COUNT_OF(loops); i++) {
        client_send(chief, "EDIT L EXEC\r\n&TYPEOUT OFF\r\n-L &CONTINUE\r\n");
        client_type(chief, loops[i][0]);
        client_command(chief, "&GOTO -L\r\n\r\nFILE");
        client_type(chief, loops[i][1]);
        client_expect(chief, loops[i][2]);
        press_attention(chief);
        assert_stopped_in_cp(chief);
        client_command(chief, "IPL CMS");
        client_command(chief, "ERASE L EXEC");
    }
}

TEST(after_runon_cp_listens_whenever_it_has_said_so) {
    Client *chief = site_open(*state).chief;
    client_command(chief, "CP SET RUNON");
    press_attention(chief);
    client_send(chief, "\r\nQ S370\r\n");
    assert_string_equal(client_expect(chief, "OFF\n"), "CP\nS370 OFF\n");
    press_attention(chief);
    client_send(chief, "SLEEP\r\nLOST\r\n");
    client_expect(chief, "ASLEEP");
    press_attention(chief);
    assert_stopped_in_cp(chief);
}

TEST(a_login_that_takes_over_is_told_who_listens) {
    Site site = site_open(*state);
    static const char *const cases[][3] = {
        {"CP LINK DEMO 191 193", "PASSWORD:", "DEMO 191 NOT LINKED: NO PASSWORD WAS GIVEN.\n"},
        {"CP SLEEP\r\nLOST", "ASLEEP", "ASLEEP; ATTENTION (CTRL-C) UNLOCKS THE KEYBOARD.\n"}};
    Client *client = site.chief;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        client_type(client, cases[i][0]);
        client_expect(client, cases[i][1]);
        client = client_connect(*state, site.port);
        client_send(client, "LOGIN OPERATOR HERE\r\nkey\r\n");
        client_expect(client, "RECONNECT");
        assert_lacks(client_expect(client, cases[i][2]), "CP\n");
    }
}

// The EXEC spends nearly all its time in that wait.
TEST(the_operators_line_may_drop_while_he_waits_for_other_machines) {
    Site site = site_open(*state);
    client_send(site.chief, "EDIT L EXEC\r\n-L CP ACNT\r\n&GOTO -L\r\n\r\nFILE\r\nL\r\n");
    for (int round = 0; round < 5; round++) {
        client_expect(site.chief, "WRITTEN.");
        client_drop(site.chief);
        site.chief = client_connect(*state, site.port);
        client_send(site.chief, "LOGIN OPERATOR HERE\r\nkey\r\n");
        client_expect(site.chief, "RECONNECT");
    }
    assert_int_equal(scratch_stop(*state, SIGTERM), 0);
}

TEST(the_interrupt_key_does_not_lead_from_the_batch_monitor_to_debug) {
    Client *chief = site_open(*state).chief;
    client_type(chief, "CP IPL BATCH");
    client_expect(chief, "READY.\n");
    client_send(chief, "EXTERNAL\r\nLISTF\r\n");
    assert_lacks(client_expect(chief, "IPL CMS LEAVES THE MONITOR."), "DEBUG");
}

TEST(no_edit_is_lost_without_a_word) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    start_edit(ann);
    press_attention(ann);
    assert_contains(client_command(ann, "IPL CMS"), "YOUR EDIT WAS NOT FILED, AND IS DROPPED.\n");
    assert_contains(client_command(ann, "LISTF NEW"), "E(00002);");

    start_edit(ann);
    press_attention(ann);
    assert_contains(client_command(ann, "RESET\r\nIPL CMS"), "YOUR EDIT IS KEPT AS NEW $1DATA.\n");
    assert_contains(client_command(ann, "PRINTF NEW $1DATA"), "PRECIOUS");
    assert_lacks(client_command(ann, "IPL CMS"), "EDIT");

    start_edit(ann);
    client_command(site.chief, "CP DETACH 191 FROM ANN");
    client_type(ann, "FILE");
    client_expect(ann, "SAY \"CMS LOGIN 191 P\"");
    client_command(site.chief, "CP KILL ANN");
    assert_contains(client_expect_end(ann), "YOUR WORK IS KEPT IN YOUR READER.\n");
}

TEST(a_new_user_does_not_inherit_the_machine_of_one_just_removed) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    client_command(ann, "CP DETACH 191");
    client_command(site.chief, "CP DISABLE ANN");
    assert_int_equal(CP67(*state, "user", "remove", "ANN").status, 0);
    service_add_user(*state, "ANN");
    assert_contains(client_expect_end(ann), "YOUR USERID IS NO LONGER IN THE DIRECTORY.");
    assert_int_equal(CP67(*state, "user", "remove", "ANN").status, 0);
    SAYS(site.chief, "CP ENABLE ANN", "ALL LINES ARE ENABLED; ~ NOT LOGGED IN\nR;");
}

TEST(a_user_may_have_the_name_of_a_topic_of_the_operators) {
    Site site = site_open(*state);
    Client *tape = site_join(&site, "TAPE");
    SAYS(tape, "CP Q TAPE", "TAPE IS LOGGED IN\nR;");
    assert_contains(client_command(tape, "CP Q TAPES"), "E(00004);");
}

TEST(a_machine_that_runs_alone_does_not_pretend_to_operate_the_server) {
    static const char *const requests[] = {
        "CP KILL DEMO",   "CP DISABLE",   "CP ENABLE DEMO",          "CP SET MAX 1", "CP Q LINES",
        "CP DIRECT LOCK", "CP WNG ALL X", "CP DETACH 191 FROM DEMO", "CP MSG ALL X"};
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        assert_string_equal(CP67(*state, "run", "--user", "OPERATOR", "-c", requests[i]).out,
                            "THAT NEEDS A SERVER; THIS MACHINE RUNS ALONE, BY cp67 run.\n");
}

TEST(a_log_message_that_cannot_be_read_is_not_logged_at_each_query) {
    Site site = site_open(*state);
    assert_int_equal(mkdir(scratch_path(*state, "cp67/logmsg"), 0700), 0);
    SAYS(site.chief, "CP Q LOGMSG", "THE LOG MESSAGE CANNOT BE READ.\nE(00012);");
    assert_lacks(site_log(&site), "error:");
}

TEST(words_of_other_systems_get_advice) {
    Client *chief = site_open(*state).chief;
    press_attention(chief);
    client_send(chief, "LOGOFF\r\nDCP 0\r\nATTACH 230 TO SYSTEM AS VOL001\r\n");
    assert_matches(client_expect(chief, "NEEDS NO ATTACH"),
                   "~: LOGOFF\nTRY LOGOUT.\n~: DCP\nCP HAS NO SYSTEM/360 STORAGE~\n~");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(attention_stops_an_exec_that_holds_the_terminal_even_after_runon),
        SCRATCH_TEST(after_runon_cp_listens_whenever_it_has_said_so),
        SCRATCH_TEST(a_login_that_takes_over_is_told_who_listens),
        SCRATCH_TEST(the_operators_line_may_drop_while_he_waits_for_other_machines),
        SCRATCH_TEST(the_interrupt_key_does_not_lead_from_the_batch_monitor_to_debug),
        SCRATCH_TEST(no_edit_is_lost_without_a_word),
        SCRATCH_TEST(a_new_user_does_not_inherit_the_machine_of_one_just_removed),
        SCRATCH_TEST(a_user_may_have_the_name_of_a_topic_of_the_operators),
        SCRATCH_TEST(a_machine_that_runs_alone_does_not_pretend_to_operate_the_server),
        SCRATCH_TEST(a_log_message_that_cannot_be_read_is_not_logged_at_each_query),
        SCRATCH_TEST(words_of_other_systems_get_advice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
