// A program that does its own console I/O, and is stopped between the SIO and the interruption.
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>

// With I/O masked, it starts the channel program at X'60', passes P+1A and spins there while R5 is
// not zero. Then it waits. Its own handler returns the residual count.
#define OWN_IO(ccws)                                                          \
    "8000C048 D207C0500078 D2070078C040 D2030048C04C 9C000009 1255 4770C01A " \
    "@20 8200C058 48F00046 D2070078C050 07FE "                                \
    "@40 00000000 00[24] 01000000 00[60] @58 FF020000 00000000 " ccws

static const char writer[] = OWN_IO("09[70] 20000003 @70 'OWN'");
static const char reader[] = OWN_IO("01[70] 60000003 0A[70] 2000000A @70 'WHO' @80 00");

static Outcome converse(Scratch *scratch, const char *source, const char *input) {
    program_write(scratch, "P", source);
    return scratch_run(scratch, input, WORDS("run", "--in", "in"));
}

TEST(a_breakpoint_keeps_the_end_of_a_write) {
    Outcome outcome = converse(*state, writer, "LOAD P\nDEBUG\nBREAK 1 1201A\nGO P\nREGS\nGO\n");
    assert_contains(outcome.out, "OWN\nDEBUG   ENTERED\nBREAKPOINT 01");
    assert_int_equal(outcome.status, 0);
    assert_lacks(outcome.out, "ENABLED WAIT");
}

static Client *started(Scratch *scratch, const char *requests) {
    program_write(scratch, "P", reader);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/P.text").status, 0);
    Client *client = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    assert_string_equal(client_command(client, "LOAD P"), "R;");
    client_type(client, requests);
    client_expect(client, "WHO");
    return client;
}

static void answer(Scratch *scratch, Client *client) {
    client_type(client, "ALICE");
    client_expect(client, "E(00005);");
    client_close(client);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

TEST(a_read_waits_for_debug_and_goes_on_under_a_trace) {
    Client *client = started(*state, "DEBUG#BREAK 1 1201A#GO P");
    client_expect(client, "<- NEXT\n");
    client_type(client, "TRACE");
    client_expect(client, "LPSW");
    answer(*state, client);
}

TEST(a_read_outlasts_attention_and_the_interrupt_key) {
    Client *client = started(*state, "DEBUG#SET GPR 5 1#GO P");
    client_send(client, "\3");
    client_expect(client, "CP\n");
    client_send(client, "BEGIN\r\n\3");
    client_expect(client, "CP\n");
    client_type(client, "EXTERNAL");
    client_expect(client, "HELP.\n");
    client_type(client, "SET GPR 5 0#GO");
    answer(*state, client);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_breakpoint_keeps_the_end_of_a_write),
        SCRATCH_TEST(a_read_waits_for_debug_and_goes_on_under_a_trace),
        SCRATCH_TEST(a_read_outlasts_attention_and_the_interrupt_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
