// The operator's requests, the log and the accounts, over telnet.
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <string.h>

typedef struct Room {
    Scratch *scratch;
    unsigned port;
    Client *chief, *demo;
} Room;

static Room open_room(Scratch *scratch) {
    assert_int_equal(scratch_run(scratch, "key\n", WORDS("user", "passwd", "OPERATOR")).status, 0);
    Room room = {.scratch = scratch, .port = service_start(scratch)};
    room.chief = client_login(scratch, room.port, "OPERATOR", "key");
    room.demo = client_login(scratch, room.port, "DEMO", "DEMO");
    return room;
}

static const char *log_of(const Room *room) {
    return scratch_read(room->scratch, "background.err", NULL);
}

static void assert_refused(const Room *room, const char *id, const char *why) {
    Client *client = client_connect(room->scratch, room->port);
    char lines[64];
    snprintf(lines, sizeof lines, "LOGIN %s\r\n%s-secret\r\n", id, id);
    client_send(client, lines);
    assert_contains(client_expect(client, "RESTART"), why);
    client_close(client);
}

TEST(an_ordinary_user_is_refused_each_of_them) {
    Room room = open_room(*state);
    static const char *const requests[] = {"CP KILL OPERATOR",
                                           "CP WNG ALL X",
                                           "CP LOGMSG X",
                                           "CP SET LOGMSG X",
                                           "CP SET MAX 1",
                                           "CP ENABLE",
                                           "CP DISABLE",
                                           "CP ACNT",
                                           "CP SHUTDOWN",
                                           "CP MSG ALL X",
                                           "CP DETACH 191 FROM OPERATOR",
                                           NULL};
    for (const char *const *request = requests; *request; request++)
        assert_matches(client_command(room.demo, *request),
                       "~ IS FOR PRIVILEGE CLASS~; YOURS IS D.\n?CP: ~\nE(00004);");
    assert_string_equal(client_command(room.chief, "CP Q MAX"), "NO MAX; 02 ARE LOGGED IN\nR;");
    assert_lacks(log_of(&room), "DEMO requests");
}

TEST(an_administrator_may_warn_but_not_kill) {
    Room room = open_room(*state);
    scratch_run(*state, "key\n", WORDS("user", "add", "ADMIN", "--class", "B"));
    Client *admin = client_login(*state, room.port, "ADMIN", "key");
    assert_contains(client_command(admin, "CP KILL DEMO"), "E(00004);");
    assert_string_equal(client_command(admin, "CP WNG DEMO SOON"), "R;");
    client_expect(room.demo, "WARNING FROM ADMIN: SOON\n");
}

TEST(kill_ends_a_loop_and_keeps_an_edit) {
    Scratch *scratch = *state;
    program_write(scratch, "LOOP", "4110C010 0A23 47F0C006 @10 000B0000 'LOOPING'");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/LOOP.text").status, 0);
    Room room = open_room(scratch);
    client_type(room.demo, "LOAD LOOP (XEQ)");
    client_expect(room.demo, "LOOPING\n");
    assert_string_equal(client_command(room.chief, "CP KILL DEMO"), "DEMO IS LOGGED OUT.\nR;");
    assert_matches(client_expect_end(room.demo),
                   "LOGGED OUT BY THE OPERATOR.\nCONNECT= ~\nLOGOUT AT ~\n");
    assert_contains(client_command(room.chief, "CP KILL DEMO"), "DEMO IS NOT LOGGED IN");

    Client *demo = client_login(scratch, room.port, "DEMO", "DEMO");
    client_send(demo, "EDIT NEW DATA\r\nPRECIOUS\r\n\r\nPRINT\r\n");
    client_expect(demo, "PRECIOUS");
    client_command(room.chief, "CP KILL DEMO");
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", "new.$1data").status, 0);
    assert_string_equal(scratch_read(scratch, "new.$1data", NULL), "PRECIOUS\n");
    assert_contains(log_of(&room), " OPERATOR requests KILL DEMO\n");
    assert_contains(log_of(&room), " DEMO has logged out: LOGGED OUT BY THE OPERATOR.\n");
}

TEST(max_keeps_out_new_users_but_no_operator_and_nobody_who_comes_back) {
    Room room = open_room(*state);
    service_add_user(*state, "ANN");
    assert_string_equal(client_command(room.chief, "CP SET MAX 1"),
                        "MAX 01 USERS; 02 ARE LOGGED IN\nR;");
    assert_refused(&room, "ANN", "MAX NO. OF USERS EXCEEDED");
    client_type(room.demo, "CP DISCONN HOLD");
    client_expect(room.demo, "CP-67 online");
    client_command(room.demo, "LOGIN DEMO\r\nDEMO\r\nSTAT");
    client_type(room.chief, "CP LOGOUT");
    client_expect_end(room.chief);
    room.chief = client_login(*state, room.port, "OPERATOR", "key");
    client_command(room.chief, "CP SET MAX 3");
    client_login(*state, room.port, "ANN", "ANN-secret");
}

TEST(disable_stops_login_until_enable) {
    Room room = open_room(*state);
    service_add_user(*state, "ANN");
    assert_string_equal(client_command(room.chief, "CP DISABLE"),
                        "ALL LINES ARE DISABLED; 02 IN USE, 00 NOT LOGGED IN\nR;");
    assert_refused(&room, "ANN", "THE OPERATOR HAS DISABLED THE LINES");
    assert_string_equal(client_command(room.demo, "CP Q DEMO"), "DEMO IS LOGGED IN\nR;");
    client_command(room.chief, "CP DISABLE ANN");
    assert_contains(client_command(room.chief, "CP ENABLE ALL"), "ANN IS DISABLED\n");
    assert_refused(&room, "ANN", "THE OPERATOR HAS DISABLED YOUR USERID.");
    assert_contains(client_command(room.chief, "CP DISABLE NOBODY"), "E(00008);");
    assert_contains(client_command(room.chief, "CP DISABLE OPERATOR"), "E(00008);");
    client_command(room.chief, "CP ENABLE ANN");
    assert_contains(client_command(room.chief, "CP DISABLE (REMOTE)"), "REMOTE LINES ARE DIS");
    client_login(*state, room.port, "ANN", "ANN-secret");
}

TEST(the_log_message_is_typed_at_login_and_outlasts_a_restart) {
    Scratch *scratch = *state;
    Room room = open_room(scratch);
    assert_string_equal(client_command(room.demo, "CP Q LOGMSG"), "THERE IS NO LOG MESSAGE.\nR;");
    client_send(room.chief, "\3set logmsg Closed  on Sunday\r\nlogmsg Ça va\r\nshutdown\r\n");
    assert_contains(client_expect_end(room.demo), "CP IS SHUTTING DOWN.");
    assert_int_equal(scratch_stop(scratch, 0), 0);

    Client *client = client_connect(scratch, service_start(scratch));
    assert_contains(client_command(client, "LOGIN OPERATOR\r\nkey"),
                    "\nClosed  on Sunday\nÇa va\nREADY AT ");
    scratch_write_text(scratch, "cp67/logmsg",
                       "\xEF\xBB\xBF"
                       "a\tb\r\n\x1B[2J");
    assert_string_equal(client_command(client, "CP Q L"), "a       b\n\\x1B[2J\nR;");
    for (int line = 3; line <= 40; line++)
        assert_string_equal(client_command(client, "CP LOGMSG MORE"), "R;");
    assert_contains(client_command(client, "CP LOGMSG MORE"), "40 lines already\nE(00012);");
    client_command(client, "CP SET LOGMSG NULL");
    assert_false(scratch_exists(scratch, "cp67/logmsg"));
}

// pitfall 13
TEST(the_operator_of_a_headless_server_shuts_it_down_by_telnet) {
    Room room = open_room(*state);
    client_type(room.chief, "CP SHUTDOWN");
    assert_matches(client_expect_end(room.chief),
                   "CP IS SHUTTING DOWN.\nCONNECT= ~\nLOGOUT AT ~\n");
    assert_contains(client_expect_end(room.demo), "CP IS SHUTTING DOWN.");
    assert_int_equal(scratch_stop(*state, 0), 0);
    assert_contains(log_of(&room), " OPERATOR requests SHUTDOWN\n");
}

TEST(each_record_has_what_was_used_since_the_last) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "in/three.data", "1\n2\n3\n");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/three.data").status, 0);
    Room room = open_room(scratch);
    client_command(room.demo, "CP XFER 00D TO *");
    client_command(room.demo, "OFFLINE PUNCH THREE DATA");
    assert_string_equal(client_command(room.chief, "CP ACNT"),
                        "ACCOUNTING RECORDS FOR 03 USERS ARE WRITTEN.\nR;");
    client_send(room.demo, "OFFLINE READ *\r\nCP LOGOUT\r\n");
    client_expect_end(room.demo);
    const char *records = scratch_read(scratch, "cp67/accounting.csv", NULL);
    assert_matches(records, "time,event,userid,account,job,connect,~\n~\n~\n~\n"
                            "~-~-~ ~:~:~,LOGOUT,DEMO,DEMO,,~.~,~.~,~.~,3,0,0\n");
    const char *demo = strstr(records, ",ACNT,DEMO,DEMO,,");
    assert_non_null(demo);
    assert_memory_equal(strchr(demo, '\n') - strlen(",0,3,0"), ",0,3,0", strlen(",0,3,0"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_ordinary_user_is_refused_each_of_them),
        SCRATCH_TEST(an_administrator_may_warn_but_not_kill),
        SCRATCH_TEST(kill_ends_a_loop_and_keeps_an_edit),
        SCRATCH_TEST(max_keeps_out_new_users_but_no_operator_and_nobody_who_comes_back),
        SCRATCH_TEST(disable_stops_login_until_enable),
        SCRATCH_TEST(the_log_message_is_typed_at_login_and_outlasts_a_restart),
        SCRATCH_TEST(the_operator_of_a_headless_server_shuts_it_down_by_telnet),
        SCRATCH_TEST(each_record_has_what_was_used_since_the_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
