// cp67 console, on a pseudo-terminal and on files. Where it matters what comes when, the test
// itself is the server.
#include "base/buffer.h"
#include "base/bytes.h"
#include "net/address.h"
#include "tests/support/client.h"
#include "tests/support/pty.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define HIDE "\xFF\xFB\x01"
#define SHOW "\xFF\xFC\x01"
#define READING "\xFF\xEF"
#define UP "\033[A"
#define LEFT "\033[D"

static const char *address_at(Scratch *scratch, unsigned port) {
    char *text = arena_new(scratch->arena, 32);
    snprintf(text, 32, "127.0.0.1:%u", port);
    return text;
}

// A port that refuses until it is made to listen.
static int bind_port(Scratch *scratch, const char **text) {
    Address address = {.v4 = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}}};
    int bound = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(bound, &address.any, sizeof address), 0);
    getsockname(bound, &address.any, &(socklen_t){sizeof address});
    *text = address_at(scratch, address_port(&address));
    return bound;
}

typedef struct Pair {
    Pty *user;
    Client *server;
} Pair;

static Pair connect_pair(Scratch *scratch, const char *type, const char *output) {
    const char *address;
    int listener = bind_port(scratch, &address);
    assert_int_equal(listen(listener, 1), 0);
    Pty *user = pty_start(scratch, type, output, WORDS("console", address));
    assert_int_equal(poll(&(struct pollfd){listener, POLLIN, 0}, 1, 60000), 1);
    Client *server = client_adopt(scratch, accept4(listener, NULL, NULL, SOCK_CLOEXEC));
    close(listener);
    client_send(server, "HELLO\r\n" READING);
    pty_await(user, output ? "leaves.\n" : "HELLO\n|");
    return (Pair){user, server};
}

static void ends_with(Pty *pty, int status) {
    assert_int_equal(pty_wait(pty), status);
    assert_true(pty_is_restored(pty));
    pty_close(pty);
}

static void hang_up(Pair pair) {
    shutdown(pair.server->socket, SHUT_WR);
    ends_with(pair.user, 0);
    client_close(pair.server);
}

static void enter(Pair pair, const char *keys, const char *line) {
    pty_type(pair.user, keys);
    assert_string_equal(client_expect(pair.server, "\n"), line);
    client_send(pair.server, READING);
}

TEST(lines_are_edited_and_recalled_in_utf8_whatever_the_locale) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    enter(pair, "a¬c" LEFT "\177¢\001>\005<\r", ">a¢c<\n");
    enter(pair, "wrong\025one two\027three\r", "one three\n");
    enter(pair, "\r", "\n");
    enter(pair, UP UP "!\r", ">a¢c<!\n");
    enter(pair, "\022thr\r", "one three\n");
    pty_await(pair.user, "HELLO\n>a¢c<\none three\n\n>a¢c<!\n");
    hang_up(pair);
}

TEST(output_goes_above_the_line_that_is_being_typed) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    client_send(pair.server, "A\tB? ");
    pty_await(pair.user, "A       B? |");
    pty_type(pair.user, "a line that is longer than one row of this screen" LEFT LEFT);
    pty_await(pair.user, "scre|en");
    client_send(pair.server, "\r\nNEWS \xC2");
    pty_await(pair.user, "NEWS a line");
    client_send(pair.server, "\xAC\r\n");
    pty_await(pair.user, "HELLO\nA       B?\nNEWS ¬\na line that is longer than one row of th\n"
                         "is scre|en");
    pty_type(pair.user, "\001");
    pty_await(pair.user, "|a line");
    client_send(pair.server, "MORE\r\n");
    pty_await(pair.user, "NEWS ¬\nMORE\n|a line that is longer than one row of th\nis screen");
    enter(pair, "\r", "a line that is longer than one row of this screen\n");

    pty_type(pair.user, "a line that fills its row to the very en");
    pty_await(pair.user, "very en\n|");
    client_send(pair.server, "LAST\r\n");
    pty_await(pair.user, "is screen\nLAST\na line that fills its row to the very en\n|");
    hang_up(pair);
}

TEST(a_dumb_terminal_gets_no_escape_sequence) {
    Pair pair = connect_pair(*state, "dumb", NULL);
    pty_type(pair.user, "half typed");
    pty_await(pair.user, "half typed|");
    client_send(pair.server, "NEWS\r\n");
    pty_await(pair.user, "HELLO\nNEWS\nhalf typed|");
    assert_lacks(pair.user->raw, "\033");
    hang_up(pair);
}

TEST(a_password_is_neither_shown_nor_remembered) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    enter(pair, "login me\r", "login me\n");
    client_send(pair.server, HIDE "WORD:");
    pty_await(pair.user, "WORD:|");
    enter(pair, "oops\025sesamé\177e\r", "sesame\n");
    client_send(pair.server, SHOW "\r\nIN\r\n");
    pty_await(pair.user, "WORD:\nIN\n|");
    enter(pair, UP "\r", "login me\n");
    assert_lacks(pair.user->raw, "sesam");

    pty_type(pair.user, "early");
    pty_await(pair.user, "early|");
    client_send(pair.server, HIDE "AGAIN:");
    assert_lacks(pty_await(pair.user, "AGAIN:|"), "early");
    enter(pair, " bird\r", "early bird\n");
    hang_up(pair);
}

TEST(half_a_password_is_dropped_when_it_is_no_longer_wanted) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    client_send(pair.server, HIDE "WORD:");
    pty_await(pair.user, "WORD:|");
    pty_type(pair.user, "sesa");
    while (poll(&(struct pollfd){pair.user->slave, POLLIN, 0}, 1, 0) == 1)
        poll(NULL, 0, 1);
    client_send(pair.server, SHOW "\r\nTOO LATE\r\n");
    pty_await(pair.user, "TOO LATE\n|");
    enter(pair, "next\r", "next\n");
    assert_lacks(pair.user->raw, "sesa");
    hang_up(pair);
}

TEST(a_pasted_login_keeps_its_password_and_its_order) {
    Scratch *scratch = *state;
    service_add_user(scratch, "ANN");
    const char *address = address_at(scratch, service_start(scratch));
    Pty *user = pty_start(scratch, "vt100", NULL, WORDS("console", address));
    pty_await(user, "your userid.\n|");
    Buffer paste = {0}, wanted = {0};
    pty_type(user, "login ann\r\nANN-secret\r\n");
    pty_await(user, "\n\n|");
    for (int i = 0; i < 50; i++) {
        buffer_format(&paste, "x%d\t¬%s", i, i % 3 == 0 ? "\r\n" : i % 3 == 1 ? "\n" : "\r");
        buffer_format(&wanted, "x%-7d¬\n?CMS: X%d\n", i, i);
    }
    pty_type(user, buffer_text(&paste));
    pty_await(user, buffer_text(&wanted));
    assert_lacks(user->raw, "secret");
    pty_type(user, "dropped\003");
    assert_lacks(pty_await(user, "^C\nCP\n|"), "dropped");
    pty_type(user, "logout\r\004");
    pty_await(user, "LOGOUT AT");
    ends_with(user, 0);
    buffer_free(&paste);
    buffer_free(&wanted);
}

TEST(leaving_does_not_wait_for_a_server_that_keeps_silent) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    pty_type(pair.user, "half\035");
    ends_with(pair.user, 0);
    assert_string_equal(client_expect_end(pair.server), "");
    pair = connect_pair(*state, "vt100", NULL);
    pty_type(pair.user, "\004");
    assert_string_equal(client_expect_end(pair.server), "");
    ends_with(pair.user, 0);
}

TEST(the_terminal_is_restored_on_suspending_and_on_every_end) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    pty_type(pair.user, "half");
    pty_await(pair.user, "half|");
    pty_type(pair.user, "\032");
    assert_true(WIFSTOPPED(pty_wait(pair.user)) && pty_is_restored(pair.user));
    pty_await(pair.user, "HELLO\n|");
    kill(pair.user->child, SIGCONT);
    pty_await(pair.user, "HELLO\nhalf|");
    enter(pair, LEFT "\177\r", "haf\n");
    client_drop(pair.server);
    pty_await(pair.user, "cp67: the line to");
    ends_with(pair.user, W_EXITCODE(1, 0));

    const int signals[] = {SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        pair = connect_pair(*state, "vt100", NULL);
        assert_false(pty_is_restored(pair.user));
        kill(pair.user->child, signals[i]);
        ends_with(pair.user, signals[i]);
        client_close(pair.server);
    }
}

TEST(with_output_elsewhere_the_terminal_still_hides_a_password) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "log", "");
    Pair pair = connect_pair(scratch, "vt100", scratch_path(scratch, "log"));
    enter(pair, "shown\r", "shown\n");
    client_send(pair.server, HIDE "WORD:");
    for (int waited = 0; !strstr(scratch_read(scratch, "log", NULL), "WORD:"); poll(NULL, 0, 5))
        assert_true(waited++ < 10000);
    enter(pair, "sesame\r", "sesame\n");
    pty_type(pair.user, "\003");
    client_expect(pair.server, "\003");
    pty_type(pair.user, "\035");
    ends_with(pair.user, 0);
    client_close(pair.server);
    assert_lacks(pair.user->raw, "sesame");
    assert_string_equal(scratch_read(scratch, "log", NULL), "HELLO\nWORD:");
}

TEST(a_strange_server_cannot_drive_the_terminal) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    client_send(pair.server, "\033]0;x\a\xC2\x9B\r\n\xFF\xFA\x56\xFF\xF0");
    pty_await(pair.user, "HELLO\n\\x1B]0;x\\x07\\x9B\ncp67: the line to");
    ends_with(pair.user, W_EXITCODE(1, 0));
    client_close(pair.server);
}

TEST(a_script_is_typed_whole_and_all_its_answers_are_written) {
    Scratch *scratch = *state;
    unsigned port = service_start(scratch);
    Buffer script = {0}, wanted = {0};
    buffer_format(&script, "\xEF\xBB\xBFlogin demo\r\ndemo\n");
    for (int i = 0; i < 5000; i++) {
        buffer_format(&script, "x%d \xFF%80s\n", i, "");
        buffer_format(&wanted, "?CMS: X%d\n", i);
    }
    buffer_format(&script, "load hello");
    const char *address = address_at(scratch, port);
    Outcome outcome = scratch_run(scratch, buffer_text(&script), WORDS("console", address));
    assert_true(outcome.status == 0 && !*outcome.err);
    assert_contains(outcome.out, buffer_text(&wanted));
    outcome = scratch_run(scratch, "login demo\ndemo\nstart\ncp logout\n",
                          WORDS("console", "127.0.0.1", strchr(address, ':') + 1));
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.out, "ENTER PASSWORD:\nRECONNECT AT");
    assert_contains(outcome.out, "HELLO FROM THE MODEL 67.\n");
    buffer_free(&script);
    buffer_free(&wanted);
}

TEST(failures_and_wrong_calls_are_told_apart) {
    const char *address;
    int bound = bind_port(*state, &address);
    Outcome outcome = CP67(*state, "console", address);
    assert_int_equal(outcome.status, 1);
    assert_matches(outcome.err, "cp67: cannot connect to 127.0.0.1:~: Connection refused; is "
                                "`cp67 serve` running there?\n");
    outcome = CP67(*state, "console", "127.0.0.1:telnet");
    assert_int_equal(outcome.status, 2);
    assert_contains(outcome.err, "is not a number");
    assert_int_equal(CP67(*state, "console", address, "1", "2").status, 2);
    assert_false(scratch_exists(*state, "cp67"));
    close(bound);
}

TEST(a_password_pasted_behind_a_slow_command_stays_unseen) {
    Pair pair = connect_pair(*state, "vt100", NULL);
    enter(pair, "first\r", "first\n");
    pty_type(pair.user, "slow\rlogin\rsecret");
    assert_string_equal(client_expect(pair.server, "\n"), "slow\n");
    assert_lacks(pty_await(pair.user, "cp67: what you typed ahead waits"), "login");
    client_send(pair.server, READING);
    assert_string_equal(client_expect(pair.server, "\n"), "login\n");
    client_send(pair.server, "PASSWORD:\377\373\001" READING);
    pty_await(pair.user, "PASSWORD:|");
    pty_type(pair.user, "\rlater\r");
    assert_string_equal(client_expect(pair.server, "\n"), "secret\n");
    client_send(pair.server, "\377\374\001\r\nBUSY\r\n");
    pty_await(pair.user, "BUSY\ncp67: what you typed ahead waits");
    pty_type(pair.user, "\r");
    assert_string_equal(client_expect(pair.server, "\n"), "later\n");
    assert_lacks(pair.user->raw, "secret");
    hang_up(pair);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(lines_are_edited_and_recalled_in_utf8_whatever_the_locale),
        SCRATCH_TEST(output_goes_above_the_line_that_is_being_typed),
        SCRATCH_TEST(a_dumb_terminal_gets_no_escape_sequence),
        SCRATCH_TEST(a_password_is_neither_shown_nor_remembered),
        SCRATCH_TEST(half_a_password_is_dropped_when_it_is_no_longer_wanted),
        SCRATCH_TEST(a_pasted_login_keeps_its_password_and_its_order),
        SCRATCH_TEST(leaving_does_not_wait_for_a_server_that_keeps_silent),
        SCRATCH_TEST(the_terminal_is_restored_on_suspending_and_on_every_end),
        SCRATCH_TEST(with_output_elsewhere_the_terminal_still_hides_a_password),
        SCRATCH_TEST(a_strange_server_cannot_drive_the_terminal),
        SCRATCH_TEST(a_script_is_typed_whole_and_all_its_answers_are_written),
        SCRATCH_TEST(failures_and_wrong_calls_are_told_apart),
        SCRATCH_TEST(a_password_pasted_behind_a_slow_command_stays_unseen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
