// The line of a user who has logged in: when it drops, dies or stalls, and what may travel over it.
#include "base/bytes.h"
#include "base/clock.h"
#include "base/utf8.h"
#include "cpu360/ebcdic.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

static const char *stop(Scratch *scratch) {
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    const char *log = scratch_read(scratch, "background.err", NULL);
    assert_lacks(log, "error: ");
    return log;
}

static void give_demo(Scratch *scratch, const char *path) {
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", path).status, 0);
}

TEST(a_machine_is_logged_out_after_the_grace_and_its_edit_is_kept) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--grace", "200ms"));
    Client *client = client_login(scratch, port, "DEMO", "DEMO");
    client_type(client, "edit a memo#one##input");
    client_expect(client, "EDIT:\nINPUT:\n");
    int64_t start = clock_now();
    client_drop(client);
    service_await_log(scratch, "DEMO has logged out: THE LINE HAS BEEN GONE TOO LONG.");
    assert_true(clock_now() - start >= 200 * MILLISECOND);
    stop(scratch);
    assert_int_equal(CP67(scratch, "run", "--user", "DEMO", "-c", "STATE A $1MEMO").status, 0);
}

// ANN drops after DEMO has come back, so her logout shows that DEMO's time would have been up.
TEST(coming_back_ends_the_grace) {
    Scratch *scratch = *state;
    service_add_user(scratch, "ANN");
    unsigned port = service_start_with(scratch, WORDS("--grace", "500ms"));
    Client *ann = client_login(scratch, port, "ANN", "ANN-secret");
    client_drop(client_login(scratch, port, "DEMO", "DEMO"));
    service_await_log(scratch, "DEMO has lost the line");
    Client *demo = client_login(scratch, port, "DEMO", "DEMO");
    client_drop(ann);
    service_await_log(scratch, "ANN has logged out");
    assert_string_equal(client_command(demo, "STATE HELLO SYSIN"), "R;");
    client_close(demo);
    stop(scratch);
}

// pitfall 8
TEST(a_drop_at_the_password_prompt_frees_the_line_and_leaves_the_machine) {
    Scratch *scratch = *state;
    unsigned port = service_start(scratch);
    Client *client = client_login(scratch, port, "DEMO", "DEMO");
    client_drop(client);
    size_t threads = service_status(scratch, "Threads");
    client_type(client = client_connect(scratch, port), "LOGIN DEMO");
    client_expect(client, "PASSWORD:");
    client_drop(client);
    for (int waited = 0; service_status(scratch, "Threads") > threads; poll(NULL, 0, 5))
        assert_true(waited++ < 10000);
    client = client_login(scratch, port, "DEMO", "DEMO");
    assert_contains(client->text, "RECONNECT AT");
    client_close(client);
    stop(scratch);
}

TEST(only_login_here_with_the_password_takes_a_machine_from_a_live_line) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--password-pause", "1ms"));
    Client *old = client_login(scratch, port, "DEMO", "DEMO");
    Client *new = client_adopt(scratch, socket_connect(port, 9));
    client_send(new, "LOGIN DEMO HERE\nWRONG\nLOGIN DEMO\nDEMO\n");
    client_expect(new, "INCORRECT.\n");
    client_expect(new, "DEMO IS ALREADY LOGGED IN.\nLOGIN DEMO HERE TAKES THE MACHINE OVER.\n");
    client_command(old, "LOAD HELLO");
    assert_contains(client_command(new, "login demo here\nDEMO"), "RECONNECT AT");
    assert_string_equal(client_expect_end(old),
                        "A LOGIN FROM 127.0.0.9 HAS TAKEN YOUR MACHINE OVER; HANGING UP.\n");
    assert_contains(client_command(new, "START"), "HELLO FROM THE MODEL 67.");
    client_type(new, "CP LOGOUT");
    client_expect_end(new);
    new = client_connect(scratch, port);
    assert_contains(client_command(new, "LOGIN DEMO HERE\nDEMO"), "READY AT");
    client_close(new);
    stop(scratch);
}

// Types until the server takes no more, which it does only when the machine has stalled.
static void type_until_refused(Client *client, const char *line) {
    Buffer lines = {0};
    while (lines.size < 65536)
        buffer_format(&lines, "%s", line);
    for (size_t sent = 0; poll(&(struct pollfd){client->socket, POLLOUT, 0}, 1, 200) == 1;) {
        size_t start = sent % lines.size;
        ssize_t size = send(client->socket, lines.data + start, lines.size - start, MSG_DONTWAIT);
        assert_true(size > 0 || errno == EAGAIN);
        sent += size > 0 ? (size_t)size : 0;
        assert_true(sent < 256 << 20);
    }
    buffer_free(&lines);
}

// pitfall 9
TEST(a_line_that_is_not_read_holds_up_no_takeover_no_other_user_and_no_shutdown) {
    Scratch *scratch = *state;
    service_add_user(scratch, "ANN");
    unsigned port = service_start(scratch);
    Client *ann = client_login(scratch, port, "ANN", "ANN-secret");
    Client *stalled[4] = {client_connect(scratch, port)};
    const char *const floods[] = {"X\n", "HELP EDIT\n", "\003HELP\nBEGIN\n", "\003D 0-FFFF\nB\n"};
    size_t before = service_status(scratch, "VmRSS");
    for (size_t i = 0; i < COUNT_OF(stalled); i++) {
        if (i) {
            client_send(stalled[i] = client_connect(scratch, port), "LOGIN DEMO HERE\nDEMO\n");
            client_expect(stalled[i], " AT ");
        }
        type_until_refused(stalled[i], floods[i]);
        assert_string_equal(client_command(ann, "STATE NO FILE"), "E(00001);");
    }
    size_t after = service_status(scratch, "VmRSS");
#if !defined __SANITIZE_ADDRESS__ && !defined __SANITIZE_THREAD__
    assert_true(after < before + 8192);
#endif
    (void)before, (void)after;
    stop(scratch);
    for (size_t i = 0; i < COUNT_OF(stalled); i++)
        client_close(stalled[i]);
    client_close(ann);
}

static void assert_harmless(const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        const char *start = text;
        uint32_t character = utf8_decode(&text, end);
        assert_true(character < 0x80 || text - start > 1);
        assert_true(character == '\n' || character == '\t' ||
                    (character >= ' ' && character < 0x7F) ||
                    (character >= 0xA0 && character <= 0xFF) || character == 0x332);
    }
}

// In EBCDIC, these are ESC, CSI, BEL, CR, SO, the letter whose Latin-1 is IAC, DEL and NL. They are
// sent as messages to a user and to the log, and as the name of a deck that holds every byte.
TEST(no_control_reaches_another_user_or_the_log) {
    Scratch *scratch = *state;
    uint8_t cards[5][CARD_SIZE];
    for (size_t i = 0; i < sizeof cards; i++)
        cards[i / CARD_SIZE][i % CARD_SIZE] = (uint8_t)i;
    ebcdic_field(cards[0], CARD_SIZE, "OFFLINE READ      ........ DATA     P1");
    memcpy(cards[0] + 18, (const uint8_t[]){0x27, 0x3B, 0x2F, 0x0D, 0x0E, 0xDF, 0x07, 0x15}, 8);
    scratch_write(scratch, "all.data", cards, sizeof cards);
    assert_int_equal(CP67(scratch, "disk", "put", "--binary", "--user", "DEMO", "all.data").status,
                     0);
    program_write(scratch, "P",
                  "4110C020 0ACA 4110C050 0ACA 1BFF 07FE"
                  "@20 'CP      MSG     ANN     ' 273B2F0D0EDF0715 FFFFFFFF FFFFFFFF"
                  "@50 'CP      MSG     CP      ' 273B2F0D0EDF0715 FFFFFFFF FFFFFFFF");
    give_demo(scratch, "in/P.text");
    service_add_user(scratch, "ANN");
    unsigned port = service_start_with(scratch, WORDS("--password-pause", "1ms"));
    Client *ann = client_login(scratch, port, "ANN", "ANN-secret");
    Client *demo = client_connect(scratch, port);
    client_send(demo, "LOGIN \xE2\x80\xAE\xE2\x80\xAC\xC2\x9B\033c\nX\n");
    client_command(demo, "LOGIN DEMO\nDEMO");
    client_command(demo, "CP MSG ANN \xE2\x80\xAE\xE2\x80\xAC\xC2\x9B\033[2J\xFF\xFF\xF4"
                         "END");
    client_expect(ann, "END\n");
    client_command(demo, "CP XFER 00D TO ANN");
    for (int i = 0; i < 2; i++)
        client_command(demo, "OFFLINE PUNCH ALL DATA");
    client_command(demo, "LOAD P (XEQ");
    client_send(ann, "CP Q FILES\nOFFLINE READ ALL DATA\nPRINTF ALL DATA\nOFFLINE READ *\nLISTF\n"
                     "CP LOGOUT\n");
    const char *seen = client_expect_end(ann);
    assert_contains(seen, "FROM DEMO: ");
    assert_contains(seen, "ABCDEFGHI");
    assert_harmless(ann->text);
    assert_false(ann->echo_hidden);
    client_close(demo);
    const char *log = stop(scratch);
    assert_contains(log, "ÿ");
    assert_harmless(log);
}

// pitfall 1
TEST(every_printable_character_survives_the_terminal_an_edit_and_export) {
    Scratch *scratch = *state;
    for (unsigned code = 0; code < 256; code++)
        assert_int_equal(ebcdic_from_latin1[ebcdic_to_latin1[code]], code);
    Buffer text = {0};
    buffer_format(&text, "¬¢");
    for (char character = ' '; character < 0x7F; character++)
        buffer_add(&text, &character, 1);
    buffer_format(&text, "\n");
    scratch_write_text(scratch, "a.script", buffer_text(&text));
    give_demo(scratch, "a.script");
    Client *client = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    assert_contains(client_command(client, "edit a script#n#c /ABC/|¬[]!/#c /|¬[]!/ABC/#file"),
                    buffer_text(&text));
    client_close(client);
    stop(scratch);
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", "in/a.script").status, 0);
    assert_string_equal(scratch_read(scratch, "in/a.script", NULL), buffer_text(&text));
    buffer_free(&text);
}

// pitfall 4: a client that offers its type, and is refused, goes on in line mode.
// pitfall 11: the server's standard input is /dev/null.
TEST(a_3270_client_gets_line_mode_from_a_server_that_has_no_input) {
    Scratch *scratch = *state;
    Client *client = client_connect(scratch, service_start(scratch));
    client_send(client, "\xFF\xFB\x18\xFF\xFB\x28\xFF\xFB\x1F\xFF\xFD\x03");
    assert_contains(client_command(client, "LOGIN DEMO\r\nDEMO"), "CAMBRIDGE MONITOR SYSTEM\nR;");
    client_close(client);
    stop(scratch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_machine_is_logged_out_after_the_grace_and_its_edit_is_kept),
        SCRATCH_TEST(coming_back_ends_the_grace),
        SCRATCH_TEST(a_drop_at_the_password_prompt_frees_the_line_and_leaves_the_machine),
        SCRATCH_TEST(only_login_here_with_the_password_takes_a_machine_from_a_live_line),
        SCRATCH_TEST(a_line_that_is_not_read_holds_up_no_takeover_no_other_user_and_no_shutdown),
        SCRATCH_TEST(no_control_reaches_another_user_or_the_log),
        SCRATCH_TEST(every_printable_character_survives_the_terminal_an_edit_and_export),
        SCRATCH_TEST(a_3270_client_gets_line_mode_from_a_server_that_has_no_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
