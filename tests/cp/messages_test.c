// MSG, and the requests by which a user leaves his machine or lets it rest, over telnet.
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Pair {
    unsigned port;
    Client *demo, *ann;
} Pair;

static Pair log_in_both(Scratch *scratch) {
    service_add_user(scratch, "ANN");
    unsigned port = service_start(scratch);
    return (Pair){port, client_login(scratch, port, "DEMO", "DEMO"),
                  client_login(scratch, port, "ANN", "ANN-secret")};
}

static void give(Scratch *scratch, const char *path) {
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", path).status, 0);
}

TEST(a_message_arrives_as_typed_but_for_controls) {
    Pair pair = log_in_both(*state);
    assert_string_equal(client_command(pair.demo, "CP MSG ANN ANTIDISESTABLISHMENT  (NOW)"), "R;");
    assert_string_equal(client_expect(pair.ann, "\n"), "FROM DEMO: ANTIDISESTABLISHMENT  (NOW)\n");
    client_send(pair.demo, "\3m ann Café x@\xE2\x80\xAE\r\n");
    assert_string_equal(client_expect(pair.ann, "\n"), "FROM DEMO: Café ?\n");
}

// By DIAGNOSE 008: ESC, a new line, CSI and the byte that is telnet's IAC in Latin-1.
TEST(a_program_cannot_send_control_characters) {
    Scratch *scratch = *state;
    program_write(scratch, "P",
                  "4120C010 4130000F 83230008 18F3 07FE 'M ANN A' 27 'B' 15 'C' 3B 'D' DF 'E'");
    give(scratch, "in/P.text");
    Pair pair = log_in_both(scratch);
    client_command(pair.demo, "LOAD P (XEQ)");
    assert_string_equal(client_expect(pair.ann, "\n"), "FROM DEMO: A B C DÿE\n");
}

TEST(the_sender_learns_why_a_message_was_not_sent) {
    Pair pair = log_in_both(*state);
    assert_string_equal(client_command(pair.demo, "CP MSG NOBODY HI"),
                        "NOBODY IS NOT LOGGED IN; NOTHING WAS SENT.\nE(00012);");
    assert_contains(client_command(pair.demo, "CP MSG BATCH HI"), "BATCH IS DISCONNECTED");
    assert_contains(client_command(pair.demo, "CP MSG ANN"), "BAD ARGUMENT 02: IT IS MISSING");
    client_command(pair.ann, "CP SET MSGOFF");
    assert_contains(client_command(pair.ann, "CP Q SET"), "MSG OFF\nWNG ON\n");
    assert_contains(client_command(pair.demo, "CP MSG ANN ONE"), "ANN IS NOT RECEIVING");
    client_command(pair.ann, "CP SET MSG ON");
    client_command(pair.demo, "CP MSG ANN TWO");
    assert_string_equal(client_expect(pair.ann, "\n"), "FROM DEMO: TWO\n");
    assert_contains(client_command(pair.demo, "CP MSG CP HELP"), "YOUR MESSAGE IS IN THE LOG");
    assert_contains(scratch_read(*state, "background.err", NULL),
                    " to the operator FROM DEMO: HELP\n");
}

TEST(a_flood_of_messages_is_refused) {
    scratch_write_text(*state, "in/flood.exec",
                       "&TYPEOUT OFF\n&ERROR &QUIT 7\n-AGAIN CP MSG * AGAIN\n&GOTO -AGAIN\n");
    Outcome outcome = CMS(*state, "FLOOD");
    assert_contains(outcome.out, "FROM RUN: AGAIN\nTOO MANY MESSAGES; THE LIMIT IS 5 A SECOND.\n");
    assert_true(strlen(outcome.out) > 250 * strlen("FROM RUN: AGAIN\n"));
}

TEST(a_sleeper_gets_messages_until_attention) {
    Pair pair = log_in_both(*state);
    client_send(pair.demo, "CP SLEEP\r\nERASE HELLO TEXT\r\n");
    client_expect(pair.demo, "ASLEEP; ");
    client_command(pair.ann, "CP MSG DEMO WAKE UP");
    client_expect(pair.demo, "FROM ANN: WAKE UP\n");
    client_send(pair.demo, "\3");
    client_expect(pair.demo, "CP\n");
    assert_string_equal(client_command(pair.demo, "BEGIN"), "R;");
    assert_string_equal(client_command(pair.demo, "STATE HELLO TEXT"), "R;");
    assert_string_equal(client_command(pair.demo, "CP SLEEP 0"), "R;");
    assert_contains(client_command(pair.demo, "CP SLEEP 86401"), "E(00008);");
}

TEST(a_disconnected_machine_works_on) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "in/away.exec", "CP DISCONN\nCP MSG ANN STILL HERE\n");
    give(scratch, "in/away.exec");
    Pair pair = log_in_both(scratch);
    client_command(pair.demo, "CP XFER 00D TO ANN");
    client_type(pair.demo, "AWAY");
    assert_contains(client_expect_end(pair.demo), "DISCONNECT AT ");
    client_expect(pair.ann, "FROM DEMO: STILL HERE\n");
    assert_string_equal(client_command(pair.ann, "CP Q NAMES"),
                        "ANN             BATCH    (DSC)  DEMO     (DSC)\nR;");
    Client *back = client_connect(scratch, pair.port);
    client_send(back, "LOGIN DEMO\r\nDEMO\r\nCP Q V\r\n");
    client_expect(back, "RECONNECT AT ");
    client_expect(back, "XFER TO ANN");
    assert_int_equal(CMS(scratch, "CP DISCONN").status, 12);
}

TEST(logout_hold_keeps_the_line) {
    Pair pair = log_in_both(*state);
    client_send(pair.demo, "CP SET MSGOFF\r\nCP LOGOUT HOLD\r\n");
    client_expect(pair.demo, "LOGOUT AT ");
    client_expect(pair.demo, "CP-67 online");
    assert_contains(client_command(pair.demo, "LOGIN DEMO\r\nDEMO"), "READY AT ");
    assert_string_equal(client_command(pair.ann, "CP MSG DEMO HI"), "R;");
}

// The program types, waits until the reader has a file, and types again.
TEST(after_runon_the_machine_runs_while_cp_waits_for_a_request) {
    Scratch *scratch = *state;
    program_write(scratch, "P",
                  "4110C030 0A23 4120000C 4130C050 83230108 4770C006 4110C040 0A23 1BFF 07FE "
                  "@30 000B0000 'WAITING' @40 00080000 'CAME' @6F 00");
    give(scratch, "in/P.text");
    Pair pair = log_in_both(scratch);
    client_send(pair.demo, "CP SET RUNON\r\nLOAD P (XEQ)\r\n");
    client_expect(pair.demo, "WAITING\n");
    client_send(pair.demo, "\3");
    client_expect(pair.demo, "CP\n");
    assert_int_equal(CP67(scratch, "submit", "DEMO", "in/P.text").status, 0);
    client_expect(pair.demo, "CAME\nR;");
    client_type(pair.demo, "Q ANN");
    client_expect(pair.demo, "ANN IS LOGGED IN\n");
    assert_string_equal(client_command(pair.demo, "STATE P TEXT"), "R;");
}

TEST(a_log_that_nobody_reads_stops_nobody) {
    Scratch *scratch = *state;
    assert_int_equal(mkfifo(scratch_path(scratch, "background.err"), 0600), 0);
    int log = open(scratch_path(scratch, "background.err"), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    char request[1024];
    snprintf(request, sizeof request, "M CP %0900d", 0);
    client_send(demo, "\3");
    for (int i = 0; i < 200; i++) {
        client_type(demo, request);
        client_expect(demo, "IN THE LOG.");
    }
    close(log);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_message_arrives_as_typed_but_for_controls),
        SCRATCH_TEST(a_program_cannot_send_control_characters),
        SCRATCH_TEST(the_sender_learns_why_a_message_was_not_sent),
        SCRATCH_TEST(a_flood_of_messages_is_refused),
        SCRATCH_TEST(a_sleeper_gets_messages_until_attention),
        SCRATCH_TEST(a_disconnected_machine_works_on),
        SCRATCH_TEST(logout_hold_keeps_the_line),
        SCRATCH_TEST(after_runon_the_machine_runs_while_cp_waits_for_a_request),
        SCRATCH_TEST(a_log_that_nobody_reads_stops_nobody),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
