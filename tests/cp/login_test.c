// LOGIN's defences, on a server: wrong passwords, lines that never log in, and a host that runs
// short.
#include "base/bytes.h"
#include "base/clock.h"
#include "cp/login/gate.h"
#include "tests/support/client.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define REFUSAL "USERID OR PASSWORD INCORRECT.\n"

static Client *greeted(Scratch *scratch, unsigned port, unsigned source) {
    Client *client = client_adopt(scratch, socket_connect(port, source));
    client_expect(client, "Type LOGIN and your userid.\n");
    return client;
}

static Client *trying(Scratch *scratch, unsigned port, unsigned source, const char *lines) {
    Client *client = greeted(scratch, port, source);
    client_send(client, lines);
    client_expect(client, "ENTER PASSWORD:\n");
    return client;
}

static const char *stop(Scratch *scratch) {
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    return scratch_read(scratch, "background.err", NULL);
}

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(every_refusal_is_the_same_and_takes_the_pause) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--password-pause", "100ms"));
    const char *const tries[] = {"LOGIN DEMO\nHUNTER1\n", "LOGIN HUNTER2\nHUNTER3\n",
                                 "LOGIN OPERATOR\nHUNTER4\n", "LOGIN BATCH HERE\nHUNTER5\n"};
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        int64_t start = clock_now();
        Client *client = trying(scratch, port, 2, tries[i]);
        assert_string_equal(client_expect(client, "RESTART\n"), REFUSAL "RESTART\n");
        assert_true(clock_now() - start >= 100 * MILLISECOND);
        client_close(client);
    }
    const char *log = stop(scratch);
    assert_contains(log, " LOGIN DEMO from 127.0.0.2 refused: wrong password\n");
    assert_contains(log, " LOGIN from 127.0.0.2 refused: no such user\n");
    assert_contains(log, " LOGIN OPERATOR from 127.0.0.2 refused: not open to LOGIN\n");
    assert_lacks(log, "HUNTER");
}

TEST(hanging_up_or_using_many_lines_does_not_shorten_the_pause) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--password-pause", "100ms"));
    int64_t start = clock_now();
    Client *first = trying(scratch, port, 1, "LOGIN DEMO\nWRONG\n"), *clients[4];
    service_await_log(scratch, "refused");
    client_drop(first);
    for (size_t i = 0; i < COUNT_OF(clients); i++)
        clients[i] = trying(scratch, port, 1, "LOGIN DEMO\nWRONG\n");
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        client_expect(clients[i], REFUSAL);
        client_close(clients[i]);
    }
    assert_true(clock_now() - start >= 500 * MILLISECOND);
    stop(scratch);
}

TEST(a_guesser_keeps_out_neither_the_user_nor_a_shutdown) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--password-pause", "1h"));
    Client *guessers[10];
    for (size_t i = 0; i < COUNT_OF(guessers); i++) {
        guessers[i] = trying(scratch, port, 2, "LOGIN DEMO\nWRONG\n");
        service_await_log(scratch, "refused");
    }
    client_close(client_login(scratch, port, "DEMO", "DEMO"));
    kill(scratch->background, SIGTERM);
    for (size_t i = 0; i < COUNT_OF(guessers); i++)
        assert_string_equal(client_expect_end(guessers[i]), "CP IS SHUTTING DOWN.\n");
    assert_int_equal(scratch_stop(scratch, 0), 0);
    assert_int_equal(count_of(service_await_log(scratch, "refused"), "refused"), 1);
}

TEST(a_line_has_ten_tries) {
    Scratch *scratch = *state;
    Client *client = greeted(scratch, service_start_with(scratch, WORDS("--password-pause=0")), 1);
    for (int i = 0; i < 10; i++)
        client_send(client, "LOGIN DEMO\nWRONG\n");
    client_send(client, "LOGIN DEMO\nDEMO\n");
    const char *answers = client_expect_end(client);
    assert_int_equal(count_of(answers, "ENTER PASSWORD:"), 10);
    assert_contains(answers, REFUSAL "TOO MANY TRIES; HANGING UP.\n");
}

static void ring(void *bell) {
    bell_ring(bell);
}

// No socket is needed to be a caller from elsewhere.
TEST(a_user_of_this_host_only_is_refused_to_others_like_a_stranger) {
    Scratch *scratch = *state;
    assert_int_equal(CP67(scratch, "user", "list").status, 0);
    System *system =
        system_create(&(SystemConfig){.directory = scratch_path(scratch, "cp67/directory"),
                                      .spool = scratch_path(scratch, "cp67/spool"),
                                      .lines.password_pause = 1});
    Bell bell;
    bell_init(&bell);
    Terminal *terminal =
        terminal_create((TerminalLine){.wake = ring, .context = &bell, .origin = "192.0.2.1"});
    terminal_type(terminal, "LOGIN DEMO", 10);
    terminal_type(terminal, "DEMO", 4);
    terminal_end_input(terminal);
    system_connect(system, terminal);
    Buffer output = {0};
    for (; terminal_take_output(terminal, &output); bell_hear(&bell))
        bell_wait(&bell, NEVER);
    assert_contains(buffer_text(&output), REFUSAL);
    buffer_free(&output);
    terminal_hang_up(terminal);
    system_destroy(system);
    bell_destroy(&bell);
}

TEST(a_line_that_does_not_log_in_is_hung_up_wherever_it_waits) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--login-time=0.3", "--password-pause=1h"));
    const char *const lines[] = {"", "HELLO\n", "LOGIN DEMO\n", "LOGIN DEMO\nWRONG\n"};
    Client *clients[COUNT_OF(lines)];
    int64_t start = clock_now();
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        client_send(clients[i] = client_connect(scratch, port), lines[i]);
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_contains(client_expect_end(clients[i]), "\nNO LOGIN IN 0.3 SECONDS; HANGING UP.\n");
        assert_true(clock_now() - start >= 300 * MILLISECOND);
        assert_false(clients[i]->echo_hidden);
    }
}

TEST(idle_lines_make_room_for_one_that_logs_in_and_the_log_is_rationed) {
    Scratch *scratch = *state;
    unsigned port = service_start_with(scratch, WORDS("--waiting", "4", "--waiting-each", "3"));
    Client *slow = greeted(scratch, port, 3), *idle[3 + GATE_LOG_ALLOWANCE + 5];
    for (size_t i = 0; i < COUNT_OF(idle); i++) {
        idle[i] = greeted(scratch, port, 2);
        if (i >= 3)
            assert_string_equal(client_expect_end(idle[i - 3]),
                                "TOO MANY LINES ARE WAITING TO LOG IN; HANGING UP.\n");
    }
    Client *late = client_login(scratch, port, "DEMO", "DEMO");
    assert_contains(client_expect_end(idle[COUNT_OF(idle) - 3]), "TOO MANY LINES");
    client_send(slow, "LOGIN DEMO HERE\nDEMO\n");
    client_expect(slow, "RECONNECT");
    Client *const open[] = {late, slow, idle[COUNT_OF(idle) - 2], idle[COUNT_OF(idle) - 1]};
    for (size_t i = 0; i < COUNT_OF(open); i++)
        client_close(open[i]);
    const char *log = stop(scratch);
    assert_int_equal(count_of(log, "a line from 127.0.0.2 was hung up"), GATE_LOG_ALLOWANCE);
    assert_contains(log, "refusals that were only counted: 6\n");
}

TEST(a_thousand_lines_from_this_host_may_wait_at_once) {
    Scratch *scratch = *state;
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max;
    if (files.rlim_max < 4096 || setrlimit(RLIMIT_NOFILE, &files) != 0)
        skip();
    unsigned port = service_start(scratch);
    int sockets[1000];
    for (size_t i = 0; i < COUNT_OF(sockets); i++)
        sockets[i] = socket_connect(port, 1);
    for (size_t i = 0; i < COUNT_OF(sockets); i++)
        assert_int_equal(poll(&(struct pollfd){sockets[i], POLLIN, 0}, 1, 60000), 1);
    Client *first = client_adopt(scratch, sockets[0]);
    client_command(first, "LOGIN DEMO\nDEMO");
    for (size_t i = 0; i < COUNT_OF(sockets); i++)
        close(sockets[i]);
    assert_lacks(stop(scratch), "hung up");
}

static void limit(Scratch *scratch, __rlimit_resource_t resource, rlim_t most, struct rlimit *old) {
    assert_int_equal(prlimit(scratch->background, resource, NULL, old), 0);
    assert_int_equal(
        prlimit(scratch->background, resource, &(struct rlimit){most, old->rlim_max}, NULL), 0);
}

// Calls until one is turned away, which must cost the oldest idle line its place.
static void outlast_shortage(Scratch *scratch, __rlimit_resource_t resource, const char *reason) {
    unsigned port = service_start(scratch);
    Client *demo = client_login(scratch, port, "DEMO", "DEMO"), *idle = greeted(scratch, port, 1);
    struct rlimit old;
    limit(scratch, resource,
          resource == RLIMIT_AS ? (service_status(scratch, "VmSize") + 900) * 1024 : 32, &old);
    const char *answer = "";
    for (int calls = 0; !strstr(answer, "CANNOT TAKE ANOTHER LINE"); calls++) {
        assert_true(calls < 32);
        answer = client_expect(client_connect(scratch, port), "\n");
    }
    assert_contains(answer, reason);
    assert_contains(client_expect_end(idle), "TOO MANY LINES ARE WAITING");
    assert_string_equal(client_command(demo, "STATE HELLO SYSIN"), "R;");
    limit(scratch, resource, old.rlim_cur, &old);
    client_command(greeted(scratch, port, 1), "LOGIN DEMO HERE\nDEMO");
    service_await_log(scratch, "a line was refused: ");
}

TEST(running_out_of_files_is_survived) {
    outlast_shortage(*state, RLIMIT_NOFILE, "short of files");
}

// The limit on processes does not bind root, so the room for a stack is taken away instead. A
// sanitizer could not live with that.
TEST(running_out_of_threads_is_survived) {
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
    skip();
#endif
    outlast_shortage(*state, RLIMIT_AS, "cannot start a thread");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_refusal_is_the_same_and_takes_the_pause),
        SCRATCH_TEST(hanging_up_or_using_many_lines_does_not_shorten_the_pause),
        SCRATCH_TEST(a_guesser_keeps_out_neither_the_user_nor_a_shutdown),
        SCRATCH_TEST(a_line_has_ten_tries),
        SCRATCH_TEST(a_user_of_this_host_only_is_refused_to_others_like_a_stranger),
        SCRATCH_TEST(a_line_that_does_not_log_in_is_hung_up_wherever_it_waits),
        SCRATCH_TEST(idle_lines_make_room_for_one_that_logs_in_and_the_log_is_rationed),
        SCRATCH_TEST(a_thousand_lines_from_this_host_may_wait_at_once),
        SCRATCH_TEST(running_out_of_files_is_survived),
        SCRATCH_TEST(running_out_of_threads_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
