// What serve takes and says about its lines. Nothing here listens beyond loopback.
#include "cli/directions.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "cli/duration.h"
#include "tests/support/client.h"

#include <signal.h>

TEST(only_a_server_beyond_loopback_warns) {
    Scratch *scratch = *state;
    service_start(scratch);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_contains(scratch_read(scratch, "background.out", NULL), " cp67 console 127.0.0.1:");
    assert_lacks(scratch_read(scratch, "background.err", NULL), "clear text");

    Buffer directions = {0}, warning = {0};
    directions_write("::", 23, false, &directions, &warning);
    assert_matches(buffer_text(&directions),
                   "listening on [::]:23\n~ telnet localhost 23\n~ cp67 console localhost:23\n");
    assert_matches(buffer_text(&warning), "telnet is clear text~\n~ ssh -L 23:127.0.0.1:23 HOST");
    buffer_free(&directions);
    buffer_free(&warning);
}

static int64_t time_of(const char *text) {
    int64_t time = -1;
    Error error;
    return duration_parse(text, &time, &error) ? time : -1;
}

TEST(times_have_units) {
    assert_int_equal(time_of("90"), 90 * SECOND);
    assert_int_equal(time_of("1.5s"), 1500 * MILLISECOND);
    assert_int_equal(time_of("250ms"), 250 * MILLISECOND);
    assert_int_equal(time_of("15m"), 900 * SECOND);
    assert_int_equal(time_of("2h"), 7200 * SECOND);
    assert_int_equal(time_of("0"), 1);
    const char *const wrong[] = {"",     "m",   "-1",    " 1", "1e3",
                                 "0x10", "inf", "1.2.3", "1d", "10001h"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_int_equal(time_of(wrong[i]), -1);
    Outcome outcome = CP67(*state, "serve", "--listen", "127.0.0.1:0", "--grace", "soon");
    assert_int_equal(outcome.status, 2);
    assert_contains(outcome.err, "--grace 'soon': it must be a time such as");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(only_a_server_beyond_loopback_warns),
        SCRATCH_TEST(times_have_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
