// The whole path, over real sockets: LOGIN, LOAD, START, attention, XFER, batch, shutdown.
#include "base/bytes.h"
#include "base/hostfile.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <ctype.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

static const char greeting[] =
    "EXECUTION BEGINS...\nHELLO FROM THE MODEL 67.\nTHE SQUARES OF 1 TO 67 ADD UP TO  102510\n";

// Types LOOPING, and then branches to itself until its user starts it at X'0A'.
static const char looper[] = "4110C010 0A23 47F0C006 41F00007 07FE @10 000B0000 'LOOPING'";

static Client *start_demo(Scratch *scratch, unsigned *port) {
    *port = service_start(scratch);
    return client_login(scratch, *port, "DEMO", "DEMO");
}

static void stop(Scratch *scratch) {
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_lacks(scratch_read(scratch, "background.err", NULL), "error: ");
}

static void give_looper(Scratch *scratch) {
    program_write(scratch, "LOOP", looper);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/LOOP.text").status, 0);
}

static void start_looping(Client *client) {
    client_type(client, "LOAD LOOP (XEQ)");
    client_expect(client, "LOOPING\n");
}

TEST(two_users_load_start_exchange_decks_and_use_batch) {
    Scratch *scratch = *state;
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    service_add_user(scratch, "ANN");
    Client *ann = client_connect(scratch, port);
    client_expect(ann, "CP-67");
    client_type(ann, "login ann");
    client_expect(ann, "ENTER PASSWORD:");
    assert_true(ann->echo_hidden);
    assert_matches(client_command(ann, "ANN-secret"),
                   "\nREADY AT ~ ON ~\nCAMBRIDGE MONITOR SYSTEM\nR;");
    assert_false(ann->echo_hidden);
    assert_string_equal(client_command(ann, "CP QUERY USERS"), "03 USERS, 01 DISCONNECTED\nR;");

    client_command(demo, "CP XFER 00D TO ANN");
    client_command(demo, "OFFLINE PUNCHCC HELLO TEXT");
    client_command(demo, "OFFLINE PUNCH HELLO JOB");
    client_expect(ann, "** CARDS XFERED BY DEMO **\n** CARDS XFERED BY DEMO **\n");
    assert_string_equal(client_command(ann, "OFFLINE READ *"),
                        "OFFLINE READ HELLO    TEXT\nOFFLINE READ HELLO    JOB\nR;");

    Client *both[] = {demo, ann};
    for (size_t i = 0; i < 2; i++) {
        assert_string_equal(client_command(both[i], "LOAD HELLO"), "R;");
        assert_contains(client_command(both[i], "START"), greeting);
        client_command(both[i], "CP XFER 00D TO BATCH");
    }
    for (size_t i = 0; i < 2; i++)
        client_type(both[i], "OFFLINE PUNCH HELLO JOB");
    for (size_t i = 0; i < 2; i++) {
        client_expect(both[i], "** CARDS XFERED BY BATCH **\n");
        client_send(both[i], "OFFLINE READ *\r\nPRINTF HELLO LISTING\r\nCP LOGOUT\r\n");
        const char *rest = client_expect_end(both[i]);
        assert_contains(rest, "OFFLINE READ HELLO    LISTING\n");
        assert_contains(rest, greeting);
        assert_contains(rest, "LOGOUT AT ");
    }
    stop(scratch);
}

// Lines that start in lower case are typed. Digits after "T=" or " AT " are times, and may differ.
static void follow_line(Client *client, char *line) {
    if (islower((unsigned char)line[0])) {
        client_type(client, line);
        return;
    }
    char *time = strstr(line, " T=") ? strstr(line, " T=") : strstr(line, " AT ");
    if (time)
        time[3] = 0;
    const char *got = client_expect(client, line);
    if (time)
        client_expect(client, "\n");
    assert_string_equal(got + strspn(got, "\n"), line);
    if (strcmp(line, "ENTER PASSWORD:") == 0)
        client_type(client, "demo");
}

// pitfall 16: the data folder is new, and the program needs no other file
TEST(the_readme_shows_a_true_conversation) {
    Scratch *scratch = *state;
    Buffer readme = {0};
    Error error;
    assert_true(hostfile_read("README.md", 1 << 20, &readme, &error));
    char *start = strstr((char *)readme.data, "CP-67 online\n");
    assert_non_null(start);
    *strstr(start, "```") = 0;
    assert_contains(start, "END OF JOB");
    Client *client = client_connect(scratch, service_start(scratch));
    char *rest = NULL;
    for (char *line = strtok_r(start, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        follow_line(client, line);
    buffer_free(&readme);
    client_close(client);
    stop(scratch);
}

TEST(refusals_do_not_tell_who_exists) {
    Scratch *scratch = *state;
    unsigned port = service_start(scratch);
    const char *const tries[] = {"LOGIN DEMO\nWRONG\n", "LOGIN NOBODY\nDEMO\n",
                                 "LOGIN OPERATOR\n\n", "LOGIN BATCH\nBATCH\n"};
    Client *clients[4];
    for (size_t i = 0; i < 4; i++)
        client_send(clients[i] = client_connect(scratch, port), tries[i]);
    for (size_t i = 0; i < 4; i++) {
        client_expect(clients[i], "ENTER PASSWORD:");
        assert_string_equal(client_expect(clients[i], "RESTART\n"),
                            "\nUSERID OR PASSWORD INCORRECT.\nRESTART\n");
    }
    client_type(clients[0], "LOGIN DEMO");
    assert_contains(client_command(clients[0], "DEMO"), "CAMBRIDGE");
    client_send(clients[1], "LOGIN DEMO\nDEMO\n");
    client_expect(clients[1], "DEMO IS ALREADY LOGGED IN.");
    for (size_t i = 0; i < 4; i++)
        client_close(clients[i]);
    stop(scratch);
}

// pitfall 5
TEST(attention_reaches_cp_from_a_tight_loop) {
    Scratch *scratch = *state;
    give_looper(scratch);
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    start_looping(demo);
    const char *const keys[] = {"\x03", "\xFF\xF4", "\xFF\xF3"}; // Ctrl-C, IP, BREAK
    for (size_t i = 0; i < 3; i++) {
        client_send(demo, keys[i]);
        assert_string_equal(client_expect(demo, "CP\n"), "\nCP\n");
        client_type(demo, "Q DEMO");
        client_expect(demo, "DEMO IS LOGGED IN\n");
        client_type(demo, "BEGIN");
    }
    client_send(demo, "\x03");
    assert_contains(client_command(demo, "BEGIN 1200A"), "E(00007);");

    start_looping(demo);
    client_send(demo, "\x03\x03");
    assert_contains(client_command(demo, "kx"), "CAMBRIDGE MONITOR SYSTEM\nR;");
    start_looping(demo);
    client_send(demo, "\x03");
    assert_contains(client_command(demo, "IPL CMS"), "CAMBRIDGE MONITOR SYSTEM\nR;");
    start_looping(demo);
    stop(scratch);
    assert_contains(client_expect_end(demo), "CP IS SHUTTING DOWN.");
}

TEST(lines_typed_before_attention_wait_for_the_machine) {
    Scratch *scratch = *state;
    give_looper(scratch);
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    start_looping(demo);
    client_send(demo, "FIRST\r\nSECOND\r\n\x03"
                      "BEGIN 1200A\r\nTHIRD\r\n");
    assert_matches(client_expect(demo, "THIRD\n"),
                   "\nCP\nE(00007); T=~\n\n?CMS: FIRST\n?CMS: SECOND\n?CMS: THIRD\n");
    start_looping(demo);
    client_send(demo, "DROPPED\r\n\x03\x03KX\r\nMARK\r\n");
    assert_lacks(client_expect(demo, "?CMS: MARK\n"), "DROPPED");
    client_send(demo, "KEPT\r\n\x03\x03RT\r\n");
    client_expect(demo, "?CMS: KEPT\n");
    client_close(demo);
    stop(scratch);
}

TEST(an_endless_exec_yields_to_the_immediate_commands) {
    Scratch *scratch = *state;
    give_looper(scratch);
    scratch_write_text(scratch, "spin.exec",
                       "&TYPEOUT OFF\n&ERROR &CONTINUE\n&PRINT SPINNING\n-AGAIN &1 &2\n"
                       "&GOTO -AGAIN\n");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "spin.exec").status, 0);
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    const char *const spins[] = {"SPIN", "SPIN STATE NOTHING", "SPIN $ LOOP"};
    for (size_t i = 0; i < COUNT_OF(spins); i++) {
        client_type(demo, spins[i]);
        client_expect(demo, i == 2 ? "LOOPING\n" : "SPINNING\n");
        client_send(demo, "\x03\x03KX\r\n");
        client_expect(demo, "CAMBRIDGE MONITOR SYSTEM\nR;");
    }
    client_type(demo, "SPIN &PRINT ABCDEF");
    client_expect(demo, "ABCDEF\n");
    client_send(demo, "\x03\x03ke 3\r\n");
    client_expect(demo, "\nABC\n");
    client_send(demo, "\x03\x03KX\r\n");
    client_expect(demo, "CAMBRIDGE MONITOR SYSTEM\nR;");
    client_close(demo);
    stop(scratch);
}

// pitfall 2, pitfall 7
TEST(a_paste_arrives_in_order_whatever_ends_its_lines) {
    Scratch *scratch = *state;
    Client *client = client_connect(scratch, service_start(scratch));
    Buffer paste = {0}, wanted = {0};
    buffer_format(&paste, "LOGIN DEMO\r\nDEMO\r\n");
    for (int i = 0; i < 10000; i++) {
        buffer_format(&paste, "X%d %40s%s", i, "", i % 3 == 0 ? "\r\n" : i % 3 == 1 ? "\n" : "\r");
        buffer_add(&paste, "", i % 3 == 2);
        buffer_format(&wanted, "?CMS: X%d\n", i);
    }
    assert_int_equal(send(client->socket, paste.data, paste.size, 0), paste.size);
    shutdown(client->socket, SHUT_WR);
    assert_contains(client_expect_end(client), buffer_text(&wanted));
    buffer_free(&paste);
    buffer_free(&wanted);
    stop(scratch);
}

// pitfall 8
TEST(a_dropped_line_leaves_the_machine_for_the_next_login) {
    Scratch *scratch = *state;
    unsigned port;
    Client *first = start_demo(scratch, &port);
    client_command(first, "LOAD HELLO");
    client_drop(first);
    Client *second = client_connect(scratch, port);
    client_send(second, "LOGIN DEMO\r\nDEMO\r\n");
    assert_matches(client_expect(second, "\n\n"),
                   "CP-67 ~\n~\nENTER PASSWORD:\nRECONNECT AT ~\nR; T=~\n\n");
    assert_contains(client_command(second, "START"), greeting);
    client_close(second);
    stop(scratch);
}

// pitfall 9
TEST(a_user_who_stops_reading_delays_nobody_else) {
    Scratch *scratch = *state;
    program_write(scratch, "FLOOD", "4110C010 0A23 07FC @10 00090000 'FLOOD'");
    CP67(scratch, "disk", "put", "--user", "DEMO", "in/FLOOD.text");
    service_add_user(scratch, "ANN");
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    client_type(demo, "LOAD FLOOD (XEQ)");
    client_expect(demo, "FLOOD\n");
    Client *ann = client_login(scratch, port, "ANN", "ANN-secret");
    assert_string_equal(client_command(ann, "CP Q DEMO"), "DEMO IS LOGGED IN\nR;");
    stop(scratch);
    client_close(demo);
    client_close(ann);
}

// pitfall 10
TEST(reader_files_and_disks_survive_a_kill) {
    Scratch *scratch = *state;
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    client_command(demo, "COMBINE COPY SYSIN P1 HELLO SYSIN P1");
    client_command(demo, "CP XFER 00D TO DEMO");
    client_command(demo, "OFFLINE PUNCH HELLO TEXT");
    scratch_stop(scratch, SIGKILL);
    client_close(demo);

    demo = client_connect(scratch, service_start(scratch));
    client_type(demo, "LOGIN DEMO");
    assert_contains(client_command(demo, "DEMO"), "FILES:- 01 RDR, 00 PRT, 00 PUN\n");
    assert_string_equal(client_command(demo, "STATE COPY SYSIN"), "R;");
    assert_string_equal(client_command(demo, "OFFLINE READ BACK TEXT"), "R;");
    assert_contains(client_command(demo, "LOAD BACK (XEQ)"), greeting);
    client_close(demo);
    stop(scratch);
}

// pitfall 10: a second opener is refused
TEST(host_commands_work_beside_a_running_server) {
    Scratch *scratch = *state;
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    scratch_write_text(scratch, "a.data", "OFFLINE READ NOT CONTROL\nSECOND\n");
    scratch_write_text(scratch, "b.data", "B\n");
    assert_int_equal(CP67(scratch, "submit", "demo", "a.data", "b.data").status, 0);
    client_expect(demo, "** CARDS XFERED BY THE HOST **\n");
    assert_string_equal(client_command(demo, "O R *"),
                        "OFFLINE READ A        DATA\nOFFLINE READ B        DATA\nR;");
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", "in/a.data").status, 0);
    assert_string_equal(scratch_read(scratch, "in/a.data", NULL),
                        "OFFLINE READ NOT CONTROL\nSECOND\n");

    assert_int_equal(CP67(scratch, "run", "--user", "DEMO", "-c", "LISTF").status, 1);
    Outcome second = CP67(scratch, "serve", "--listen", "127.0.0.1:0");
    assert_int_equal(second.status, 1);
    assert_contains(second.err, "another server is using");
    client_close(demo);
    assert_int_equal(scratch_stop(scratch, SIGINT), 0);
}

TEST(cms_logout_enters_cp_and_cp_logout_frees_the_userid) {
    Scratch *scratch = *state;
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    client_type(demo, "LOGOUT");
    client_expect(demo, "CP ENTERED, REQUEST, PLEASE.\n");
    client_send(demo, "\r\nLISTF\r\nIPL OTHER\r\nLOGOUT\r\n");
    assert_matches(client_expect_end(demo),
                   "CP\nINVALID CP REQUEST: LISTF\nHELP LISTS ~\nBAD ARGUMENT 01: OTHER IS NEITHER "
                   "~\nUSE: ~\n~\n"
                   "CONNECT= 00:00:~ VIRTCPU= 000:~ TOTCPU= 000:~\nLOGOUT AT ~\n");
    demo = client_login(scratch, port, "DEMO", "DEMO");
    assert_contains(demo->text, "READY AT");
    client_close(demo);
    stop(scratch);
}

TEST(attention_typed_ahead_of_an_ipl_is_not_overlooked) {
    Scratch *scratch = *state;
    Client *demo = client_connect(scratch, service_start(scratch));
    client_send(demo, "LOGIN DEMO\r\nDEMO\r\n\x03");
    client_expect(demo, "\nCP\n");
    client_send(demo, "IPL CMS\r\n\x03");
    client_expect(demo, "\nCP\n");
    client_close(demo);
    stop(scratch);
}

TEST(hanging_up_after_cms_logout_ends_the_machine) {
    Scratch *scratch = *state;
    unsigned port;
    Client *demo = start_demo(scratch, &port);
    client_send(demo, "LOGOUT\r\nBEGIN\r\nMARK\r\nLOGOUT\r\n");
    shutdown(demo->socket, SHUT_WR);
    const char *rest = client_expect_end(demo);
    assert_contains(rest, "?CMS: MARK\n");
    assert_contains(rest, "LOGOUT AT ");
    assert_int_equal(CP67(scratch, "disk", "rm", "--user", "DEMO", "hello.job").status, 0);
    stop(scratch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(two_users_load_start_exchange_decks_and_use_batch),
        SCRATCH_TEST(the_readme_shows_a_true_conversation),
        SCRATCH_TEST(refusals_do_not_tell_who_exists),
        SCRATCH_TEST(attention_reaches_cp_from_a_tight_loop),
        SCRATCH_TEST(lines_typed_before_attention_wait_for_the_machine),
        SCRATCH_TEST(an_endless_exec_yields_to_the_immediate_commands),
        SCRATCH_TEST(a_paste_arrives_in_order_whatever_ends_its_lines),
        SCRATCH_TEST(a_dropped_line_leaves_the_machine_for_the_next_login),
        SCRATCH_TEST(a_user_who_stops_reading_delays_nobody_else),
        SCRATCH_TEST(reader_files_and_disks_survive_a_kill),
        SCRATCH_TEST(host_commands_work_beside_a_running_server),
        SCRATCH_TEST(cms_logout_enters_cp_and_cp_logout_frees_the_userid),
        SCRATCH_TEST(attention_typed_ahead_of_an_ipl_is_not_overlooked),
        SCRATCH_TEST(hanging_up_after_cms_logout_ends_the_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
