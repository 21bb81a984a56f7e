// The control panel at a terminal: attention, a slow line, and looks that leave no mark.
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

#define ATTENTION "\x03"

// Each word from X'20000' to X'FC000' gets its own address, so that no line of it is folded.
#define FILL "9824C018 50202000 8723C004 1BFF 07FE @18 00020000 00000004 000FBFFC"

static Client *start(Scratch *scratch, const char *program) {
    program_write(scratch, "P", program);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in").status, 0);
    return client_login(scratch, service_start(scratch), "DEMO", "DEMO");
}

static void finish(Client *client) {
    client_close(client);
    assert_int_equal(scratch_stop(client->scratch, SIGTERM), 0);
}

TEST(looking_pages_nothing_in_and_sets_no_reference_bit) {
    Outcome outcome = CP67(*state, "run", "--storage", "16M", "-c", "CP ST 20000 1 K20000 0", "-c",
                           "CP Q V", "-c", "CP D 0-END", "-c", "CP DUMP 0-END V0-END", "-c",
                           "CP D K20000-EFFFFF", "-c", "CP Q V");
    const char *before = strstr(outcome.out, "CORE "), *after = strstr(before + 1, "CORE ");
    assert_memory_equal(before, after, strcspn(before, "\n"));
    assert_contains(outcome.out, "\n020000  00000001 ");
    assert_contains(outcome.out, "\n020000 TO EFFFFF KEY = 00\n");
}

// The attention is typed ahead, so the display meets it however fast the line is.
TEST(attention_ends_a_long_display_and_leaves_the_user_in_cp) {
    Client *demo = start(*state, FILL);
    client_command(demo, "$ P");
    client_send(demo, ATTENTION);
    client_expect(demo, "CP\n");
    client_send(demo, "D 20000-END\r\n" ATTENTION);
    assert_lacks(client_expect(demo, "DISPLAY IS CUT SHORT BY ATTENTION.\nCP\n"), "\n0FBFF0 ");
    client_type(demo, "D FBFFC");
    client_expect(demo, "0FBFFC  000FBFFC ");
    client_type(demo, "BEGIN");
    assert_contains(client_command(demo, "CP Q V67"), "V67 OFF\n");
    finish(demo);
}

TEST(a_program_that_displays_for_ever_can_be_stopped) {
    Client *demo = start(*state, "4120C010 41300009 83230008 07FC @10 'D 0-1FFFF'");
    client_type(demo, "$ P");
    client_expect(demo, "SAME AS ABOVE");
    client_send(demo, ATTENTION);
    demo->size = demo->seen = 0;
    client_type(demo, "IPL CMS");
    while (!strstr(client_expect(demo, "\n"), "CAMBRIDGE MONITOR SYSTEM"))
        client_forget(demo);
    finish(demo);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(looking_pages_nothing_in_and_sets_no_reference_bit),
        SCRATCH_TEST(attention_ends_a_long_display_and_leaves_the_user_in_cp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
