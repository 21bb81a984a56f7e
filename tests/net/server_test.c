// Lines over real sockets on loopback. The test is the client and CP in turn, and turns the loop
// itself, so nothing here races.
#include "net/server.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "cp/typewriter.h"
#include "net/address.h"
#include "tests/support/test.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LINE_LIMIT = 64, FILE_LIMIT = 256, PATIENCE = 20000, FLOOD_LIMIT = 64 << 20 };

typedef struct Call {
    int socket;         // -1 once the client has closed it
    Terminal *terminal; // NULL once CP has
    Buffer heard;
    bool ended; // the server has closed, with no reset
} Call;

typedef struct Exchange {
    uv_loop_t loop;
    Server *server;
    Call calls[LINE_LIMIT];
    size_t count;
} Exchange;

static void on_line(void *context, Terminal *terminal) {
    Exchange *exchange = context;
    exchange->calls[exchange->count - 1].terminal = terminal;
}

// Lets the server work. A loop that has turned too often without the awaited result fails the test.
static void turn(Exchange *exchange, unsigned turns_so_far) {
    assert_true(turns_so_far < PATIENCE);
    uv_run(&exchange->loop, UV_RUN_NOWAIT);
    if (turns_so_far > 10)
        poll(NULL, 0, 1);
}

#define UNTIL(condition)                            \
    for (unsigned turns = 0; !(condition); turns++) \
    turn(*state, turns)

static void cp_closes(Call *call) {
    if (call->terminal)
        typewriter_close(call->terminal);
    call->terminal = NULL;
}

static void client_resets(Call *call) {
    if (call->socket < 0)
        return;
    setsockopt(call->socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
    close(call->socket);
    call->socket = -1;
}

// With FILE_LIMIT files, an eighth may linger.
static int setup(void **state) {
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){FILE_LIMIT, files.rlim_max});
    Exchange *exchange = *state = memory_new(sizeof *exchange);
    Error error;
    uv_loop_init(&exchange->loop);
    exchange->server = server_open(&exchange->loop, "127.0.0.1:0", on_line, exchange, &error);
    return !exchange->server;
}

// Every test also checks that the server leaves nothing on the loop.
static int teardown(void **state) {
    Exchange *exchange = *state;
    for (Call *call = exchange->calls; call < exchange->calls + exchange->count; call++) {
        cp_closes(call);
        client_resets(call);
        buffer_free(&call->heard);
    }
    if (exchange->server)
        server_close(exchange->server);
    uv_run(&exchange->loop, UV_RUN_DEFAULT);
    int status = uv_loop_close(&exchange->loop);
    free(exchange);
    return status;
}

#define LINE_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

static Call *dial(void **state) {
    Exchange *exchange = *state;
    Call *call = &exchange->calls[exchange->count++];
    Address address = {.v4 = {.sin_family = AF_INET,
                              .sin_port = htons((uint16_t)server_port(exchange->server)),
                              .sin_addr.s_addr = htonl(INADDR_LOOPBACK)}};
    call->socket = socket(AF_INET, SOCK_STREAM, 0);
    assert_int_equal(connect(call->socket, &address.any, sizeof address.v4), 0);
    UNTIL(call->terminal);
    return call;
}

static void say(Call *call, const char *text) {
    assert_int_equal(send(call->socket, text, strlen(text), 0), strlen(text));
}

static void print(Call *call, const char *text) {
    typewriter_write(call->terminal, text, strlen(text));
}

// Takes all that has arrived, and returns how much there has been.
static size_t listen_to(Call *call) {
    for (char bytes[16384]; !call->ended;) {
        ssize_t size = recv(call->socket, bytes, sizeof bytes, MSG_DONTWAIT);
        if (size < 0) {
            assert_int_equal(errno, EAGAIN);
            break;
        }
        buffer_add(&call->heard, bytes, (size_t)size);
        call->ended = size == 0;
    }
    return call->heard.size;
}

static void hears(void **state, Call *call, const char *text) {
    UNTIL(listen_to(call) >= strlen(text));
    assert_string_equal(buffer_text(&call->heard), text);
    buffer_truncate(&call->heard, 0);
}

static void cp_reads(void **state, Call *call, Input kind, const char *text) {
    TypedLine line;
    Input got = INPUT_NONE;
    UNTIL((got = typewriter_read(call->terminal, line)) != INPUT_NONE);
    assert_int_equal(got, kind);
    assert_string_equal(line, text);
}

// Sends a unit over and over until the server takes no more. Returns how many went whole.
static size_t flood(Exchange *exchange, Call *call, const char *unit) {
    Buffer bytes = {0};
    while (bytes.size < 32768)
        buffer_add(&bytes, unit, strlen(unit));
    size_t sent = 0;
    for (unsigned refusals = 0; refusals < 40; turn(exchange, refusals)) {
        size_t start = sent % bytes.size;
        ssize_t size = send(call->socket, bytes.data + start, bytes.size - start, MSG_DONTWAIT);
        refusals = size < 0 ? refusals + 1 : 0;
        sent += size < 0 ? 0 : (size_t)size;
        assert_true(sent < FLOOD_LIMIT);
    }
    buffer_free(&bytes);
    return sent / strlen(unit);
}

// Prints until CP would have to wait for the client. Returns the number of bytes.
static size_t print_until_stalled(Exchange *exchange, Call *call) {
    char text[8192];
    size_t printed = 0;
    for (unsigned refusals = 0; refusals < 40; turn(exchange, refusals++)) {
        for (; typewriter_has_room(call->terminal); printed += sizeof text, refusals = 0)
            typewriter_write(call->terminal, memset(text, 'x', sizeof text), sizeof text);
        assert_true(printed < FLOOD_LIMIT);
    }
    return printed;
}

// pitfall 2, pitfall 3
TEST(a_client_that_never_negotiates_has_a_conversation) {
    Call *call = dial(state);
    assert_true(typewriter_is_local(call->terminal));
    print(call, "CP-67\nNAME: ");
    hears(state, call, "CP-67\r\nNAME: ");
    say(call, "me\r\n\003");
    cp_reads(state, call, INPUT_LINE, "me");
    cp_reads(state, call, INPUT_ATTENTION, "");
}

TEST(each_line_gets_its_own_output) {
    Exchange *exchange = *state;
    char text[LINE_LIMIT][8];
    for (size_t i = 0; i < LINE_LIMIT; i++)
        dial(state);
    for (size_t i = 0; i < LINE_LIMIT; i++) {
        snprintf(text[i], sizeof text[i], "%zu", i);
        print(&exchange->calls[i], text[i]);
    }
    client_resets(&exchange->calls[0]);
    for (size_t i = 1; i < LINE_LIMIT; i++)
        hears(state, &exchange->calls[i], text[i]);
}

// pitfall 7
TEST(pasted_lines_all_arrive_in_order) {
    Call *call = dial(state);
    Buffer paste = {0};
    for (int i = 0; i < 500; i++)
        buffer_format(&paste, "line %d%s", i, i % 2 ? "\r\n" : "\n");
    say(call, buffer_text(&paste));
    for (int i = 0; i < 500; i++) {
        buffer_truncate(&paste, 0);
        buffer_format(&paste, "line %d", i);
        cp_reads(state, call, INPUT_LINE, buffer_text(&paste));
    }
    buffer_free(&paste);
}

#define CARD "The quick brown fox jumps over the lazy dog, and then it does the same once more."

TEST(a_typist_who_outruns_cp_is_held_back_and_loses_nothing) {
    Call *call = dial(state);
    for (size_t left = flood(*state, call, CARD "\n"); left; left--)
        cp_reads(state, call, INPUT_LINE, CARD);
}

// pitfall 9
TEST(a_client_that_does_not_read_stalls_only_itself_and_can_still_interrupt) {
    Call *stalled = dial(state);
    Call *other = dial(state);
    size_t printed = print_until_stalled(*state, stalled);
    print(other, "fine");
    hears(state, other, "fine");
    say(stalled, "\xFF\xF4");
    cp_reads(state, stalled, INPUT_ATTENTION, "");
    UNTIL(listen_to(stalled) == printed);
    assert_true(typewriter_has_room(stalled->terminal));
}

TEST(answers_that_are_not_read_do_not_pile_up) {
    Call *call = dial(state);
    print_until_stalled(*state, call);
    assert_true(flood(*state, call, "\xFF\xF6") > 0);
    assert_false(typewriter_has_ended(call->terminal));
}

TEST(a_half_close_ends_the_input_and_not_the_output) {
    Call *call = dial(state);
    say(call, "one\ntwo");
    shutdown(call->socket, SHUT_WR);
    cp_reads(state, call, INPUT_LINE, "one");
    cp_reads(state, call, INPUT_LINE, "two");
    cp_reads(state, call, INPUT_END, "");
    print(call, "bye\n");
    cp_closes(call);
    hears(state, call, "bye\r\n");
    UNTIL((listen_to(call), call->ended));
}

TEST(a_reset_hangs_up_even_while_the_line_is_not_being_read) {
    Call *idle = dial(state);
    Call *held_back = dial(state);
    flood(*state, held_back, CARD "\n");
    client_resets(idle);
    client_resets(held_back);
    UNTIL(typewriter_is_spent(idle->terminal) && typewriter_is_spent(held_back->terminal));
    cp_reads(state, idle, INPUT_END, "");
}

TEST(the_last_output_arrives_though_input_is_unread) {
    Call *call = dial(state);
    flood(*state, call, CARD "\n");
    size_t printed = print_until_stalled(*state, call);
    print(call, "LOGOUT\n");
    cp_closes(call);
    UNTIL((listen_to(call), call->ended));
    assert_string_equal(buffer_text(&call->heard) + printed, "LOGOUT\r\n");
}

// libtelnet 3, libtelnet 9
TEST(a_client_that_breaks_the_protocol_is_told_and_dropped) {
    Call *call = dial(state);
    say(call, "\xFF\xFA\x56\xFF\xF0not typed\n");
    cp_reads(state, call, INPUT_END, "");
    UNTIL((listen_to(call), call->ended));
    assert_contains(buffer_text(&call->heard), "PLAIN LINE-MODE CLIENT");
}

TEST(closing_sends_what_it_can_and_waits_for_nobody) {
    Exchange *exchange = *state;
    Call *call = dial(state);
    Call *stalled = dial(state);
    print_until_stalled(exchange, stalled);
    print(call, "SHUTDOWN\n");
    server_close(exchange->server);
    exchange->server = NULL;
    uv_run(&exchange->loop, UV_RUN_DEFAULT);
    hears(state, call, "SHUTDOWN\r\n");
    assert_true(call->ended && typewriter_is_spent(stalled->terminal));
}

TEST(a_port_in_use_is_named) {
    Exchange *exchange = *state;
    assert_true(server_is_loopback(exchange->server));
    char address[32];
    snprintf(address, sizeof address, "%s:%u", server_host(exchange->server),
             server_port(exchange->server));
    Error error;
    assert_null(server_open(&exchange->loop, address, on_line, exchange, &error));
    assert_matches(error.text, "cannot listen on 127.0.0.1:~: Address already in use");
}

// The server's end of the call, or -1 if it has closed that.
static int other_end(const Call *call) {
    Address own = {0};
    getsockname(call->socket, &own.any, &(socklen_t){sizeof own});
    for (int file = 0; file < FILE_LIMIT; file++) {
        Address peer = {0};
        if (getpeername(file, &peer.any, &(socklen_t){sizeof peer}) == 0 &&
            peer.any.sa_family == AF_INET && address_port(&peer) == address_port(&own))
            return file;
    }
    return -1;
}

static int option_of(int socket, int level, int option) {
    int value = 0;
    assert_int_equal(getsockopt(socket, level, option, &value, &(socklen_t){sizeof value}), 0);
    return value;
}

TEST(a_peer_that_has_gone_is_looked_for_within_two_minutes) {
    int socket = other_end(dial(state));
    assert_true(option_of(socket, SOL_SOCKET, SO_KEEPALIVE));
    int probing =
        option_of(socket, IPPROTO_TCP, TCP_KEEPINTVL) * option_of(socket, IPPROTO_TCP, TCP_KEEPCNT);
    assert_true(option_of(socket, IPPROTO_TCP, TCP_KEEPIDLE) + probing <= 120);
}

// libtelnet 6
TEST(a_synch_leaves_the_stream_whole) {
    Call *call = dial(state);
    assert_int_equal(send(call->socket, "\xFF\xF4\xFF", 3, MSG_OOB), 3);
    say(call, "\xF2next\r\n");
    cp_reads(state, call, INPUT_ATTENTION, "");
    cp_reads(state, call, INPUT_LINE, "next");
}

TEST(a_read_is_marked_once_and_after_its_prompt) {
    Call *call = dial(state);
    TypedLine line;
    say(call, "\xFF\xFD\x19");
    hears(state, call, "\xFF\xFB\x19");
    for (int round = 0; round < 2; round++) {
        print(call, "NAME:");
        assert_int_equal(typewriter_read(call->terminal, line), INPUT_NONE);
        hears(state, call, "NAME:\xFF\xEF");
        print(call, "NEWS");
        hears(state, call, "NEWS");
        say(call, "me\n");
        cp_reads(state, call, INPUT_LINE, "me");
    }
}

TEST(finished_lines_that_are_kept_open_are_limited_though_one_takes_no_output) {
    Call *stalled = dial(state);
    print_until_stalled(*state, stalled);
    cp_closes(stalled);
    Call *last = NULL;
    for (size_t i = 0; i < FILE_LIMIT / 8; i++) {
        assert_true(other_end(stalled) >= 0);
        cp_closes(last = dial(state));
        UNTIL((listen_to(last), last->ended));
    }
    UNTIL(other_end(stalled) < 0);
}

TEST(output_has_no_control_that_a_terminal_would_obey) {
    Call *call = dial(state);
    print(call, "a\033[2J\a\r\b\x7F\xC2\x9B\x9D\xFF\xE2\x80"
                "\xAE\xE2\x81"
                "\xA6\t¬\n");
    hears(state, call, "a\\x1B[2J\\x07\\x0D\\x08\\x7F\\x9B\\x9Dÿ\\u202E\\u2066\t¬\r\n");
    typewriter_say(call->terminal, "b\n\x0E\x0F");
    hears(state, call, "b\\x0A\\x0E\\x0F\r\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        LINE_TEST(a_client_that_never_negotiates_has_a_conversation),
        LINE_TEST(each_line_gets_its_own_output),
        LINE_TEST(pasted_lines_all_arrive_in_order),
        LINE_TEST(a_typist_who_outruns_cp_is_held_back_and_loses_nothing),
        LINE_TEST(a_client_that_does_not_read_stalls_only_itself_and_can_still_interrupt),
        LINE_TEST(answers_that_are_not_read_do_not_pile_up),
        LINE_TEST(a_half_close_ends_the_input_and_not_the_output),
        LINE_TEST(a_reset_hangs_up_even_while_the_line_is_not_being_read),
        LINE_TEST(the_last_output_arrives_though_input_is_unread),
        LINE_TEST(a_client_that_breaks_the_protocol_is_told_and_dropped),
        LINE_TEST(closing_sends_what_it_can_and_waits_for_nobody),
        LINE_TEST(a_port_in_use_is_named),
        LINE_TEST(a_peer_that_has_gone_is_looked_for_within_two_minutes),
        LINE_TEST(a_synch_leaves_the_stream_whole),
        LINE_TEST(a_read_is_marked_once_and_after_its_prompt),
        LINE_TEST(finished_lines_that_are_kept_open_are_limited_though_one_takes_no_output),
        LINE_TEST(output_has_no_control_that_a_terminal_would_obey),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
