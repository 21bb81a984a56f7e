// The control panel at a terminal: attention, a slow line, and looks that leave no mark.
#include "base/clock.h"
#include "cp/system.h"
#include "cp/typewriter.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>
#include <string.h>

#define ATTENTION "\x03"

// Each word from X'20000' to X'FC000' gets its own address, so that no line of it is folded.
#define FILL "9825C018 50202000 8724C004 1BFF 07FE @18 00020000 00000000 00000004 000FBFFC"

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

// A machine with no system, in this process, whose terminal's output is taken only when it is full.
typedef struct SlowLine {
    Scratch *scratch;
    SystemConfig config;
    System *system;
    Terminal *terminal;
} SlowLine;

static void stay_asleep(void *context) {
    (void)context;
}

static void open_line(SlowLine *line, Scratch *scratch) {
    *line =
        (SlowLine){.scratch = scratch, .config = {.spool = scratch->folder, .single_run = true}};
    line->system = system_create(&line->config);
    line->terminal = terminal_create((TerminalLine){.wake = stay_asleep});
    User user = directory_standard_user("ANN");
    user.system[0] = 0;
    user.unit_count = 1;
    assert_int_equal(user.units[0].kind, UNIT_CONSOLE);
    Error error;
    assert_true(system_start_machine(line->system, &user, line->terminal, &error));
}

static void close_line(SlowLine *line) {
    system_shut_down(line->system);
    terminal_hang_up(line->terminal);
    system_destroy(line->system);
}

static void type(SlowLine *line, const char *text) {
    terminal_type(line->terminal, text, strlen(text));
}

// Takes the output once CP has to wait, for the line or for the user.
static const char *take(SlowLine *line) {
    enum { MOST_WAITING = 17 * 1024, PATIENCE = 60000 };
    int waited = 0;
    do {
        assert_true(waited++ < PATIENCE);
        nanosleep(&(struct timespec){.tv_nsec = MILLISECOND}, NULL);
    } while (typewriter_has_room(line->terminal) && !terminal_is_reading(line->terminal));
    Buffer output = {0};
    terminal_take_output(line->terminal, &output);
    assert_true(output.size < MOST_WAITING);
    char *text =
        memcpy(arena_new(line->scratch->arena, output.size + 1), buffer_text(&output), output.size);
    buffer_free(&output);
    return text;
}

static void check_endless_output(Scratch *scratch, const char *const *requests,
                                 const char *sample) {
    SlowLine line;
    open_line(&line, scratch);
    for (; *requests; requests++)
        type(&line, *requests);
    for (int round = 0; round < 5; round++)
        assert_contains(take(&line), sample);
    terminal_press_attention(line.terminal);
    type(&line, "QUERY V67");
    for (int round = 0; !strstr(take(&line), "V67 OFF\n"); round++)
        assert_true(round < 5);
    close_line(&line);
}

TEST(a_trace_waits_for_the_terminal_and_attention_gets_through) {
    check_endless_output(*state, WORDS("ST 400 47F00400", "SET TRACE BRANCH", "B 400"),
                         "000400 47F00400 ");
}

// It fills storage with addresses, and then asks by DIAGNOSE for D 0-FFFFF, again and again.
TEST(so_does_a_program_that_displays_for_ever) {
    check_endless_output(*state,
                         WORDS("ST 400 50202000 87240400 41600500 41700009 83670008 47F00408",
                               "ST S500 C440F060C6C6C6C6C6 G2 1000 0 4 FFFFC", "B 400"),
                         "0  0000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(looking_pages_nothing_in_and_sets_no_reference_bit),
        SCRATCH_TEST(attention_ends_a_long_display_and_leaves_the_user_in_cp),
        SCRATCH_TEST(a_trace_waits_for_the_terminal_and_attention_gets_through),
        SCRATCH_TEST(so_does_a_program_that_displays_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
