// The 1052 on a channel, with a terminal behind it.
#include "cp/devices/keyboard.h"
#include "cpu360/channel_aside.h"
#include "tests/cp/devices/bench.h"

typedef struct Console {
    ChannelRig rig;
    Terminal *terminal;
    Device *keyboard;
} Console;

static void stay_asleep(void *context) {
    (void)context;
}

static void start(Console *console) {
    console->terminal = terminal_create((TerminalLine){.wake = stay_asleep});
    console->keyboard = keyboard_create(false);
    keyboard_connect(console->keyboard, console->terminal);
    device_bench_open(&console->rig, console->keyboard);
}

static void finish(Console *console, const char *typed) {
    Buffer output = {0};
    terminal_take_output(console->terminal, &output);
    assert_string_equal(buffer_text(&output), typed);
    buffer_free(&output);
    channel_rig_close(&console->rig);
    typewriter_close(console->terminal);
    terminal_hang_up(console->terminal);
}

static void start_read(Console *console) {
    channel_rig_load(&console->rig, CCWS({0x0A, RIG_DATA, SLI, 10}));
    assert_int_equal(channels_start_io(console->rig.channels, BENCH_ADDRESS), 0);
}

// The status and the count of the next interruption, or 0.
static unsigned interruption(Console *console) {
    channels_work(console->rig.channels);
    if (!channels_pending(console->rig.channels))
        return 0;
    channels_take_interruption(console->rig.channels, 0x80);
    Csw csw = device_bench_csw(&console->rig);
    return status_of(csw) << 8 | csw.count;
}

#define TYPE(text) terminal_type(console.terminal, text, strlen(text))
#define GIVES(code, text, outcome) \
    assert_int_equal(              \
        device_bench_command(&console.rig, code, device_bench_put(&console.rig, text)), outcome)
#define INTERRUPTS(outcome) assert_int_equal(interruption(&console), outcome)

TEST(it_types_with_and_without_a_return_and_rings) {
    Console console;
    start(&console);
    GIVES(0x01, "A", 0x0C00);
    GIVES(0x09, "b", 0x0C00);
    GIVES(0x0B, "-", 0x0C00);
    GIVES(0x02, "-", 0x0280);
    GIVES(COMMAND_NOP, "-", 0x0C00);
    typewriter_say(console.terminal, "CP");
    finish(&console, "Ab\n\aCP\n");
}

// pitfall 6
TEST(halting_a_read_sets_code_1_and_raises_no_attention) {
    Console console;
    start(&console);
    start_read(&console);
    INTERRUPTS(0);
    assert_int_equal(channels_halt_io(console.rig.channels, BENCH_ADDRESS), 1);
    assert_int_equal(status_of(device_bench_csw(&console.rig)), 0);
    INTERRUPTS(0x0C000A);
    INTERRUPTS(0);
    TYPE("ABC");
    start_read(&console);
    INTERRUPTS(0x0C0007);
    finish(&console, "");
}

TEST(request_is_attention_alone_or_with_the_end_of_a_read) {
    Console console;
    start(&console);
    keyboard_request(console.keyboard);
    INTERRUPTS(0x800000);
    start_read(&console);
    keyboard_request(console.keyboard);
    INTERRUPTS(0);
    TYPE("");
    INTERRUPTS(0x8C000A);
    INTERRUPTS(0);
    finish(&console, "");
}

TEST(each_line_that_nobody_reads_presses_request_once) {
    Console console;
    start(&console);
    assert_false(keyboard_request_for_line(console.keyboard));
    start_read(&console);
    TYPE("A");
    TYPE("BB");
    TYPE("CCC");
    terminal_press_attention(console.terminal);
    assert_false(keyboard_request_for_line(console.keyboard));
    INTERRUPTS(0x0C0009);
    for (unsigned length = 2; length <= 3; length++) {
        assert_true(keyboard_request_for_line(console.keyboard));
        INTERRUPTS(0x800000);
        assert_false(keyboard_request_for_line(console.keyboard));
        start_read(&console);
        INTERRUPTS(0x0C000A - length);
    }
    assert_false(keyboard_request_for_line(console.keyboard));
    finish(&console, "");
}

TEST(cancel_is_unit_exception) {
    Console console;
    start(&console);
    TYPE("AB¢");
    start_read(&console);
    INTERRUPTS(0x0C0007);
    keyboard_allow_cancel(console.keyboard, true);
    TYPE("AB¢");
    start_read(&console);
    INTERRUPTS(0x0D0008);
    TYPE("A¢B");
    start_read(&console);
    INTERRUPTS(0x0C0007);
    finish(&console, "");
}

TEST(a_read_or_its_ending_can_be_set_aside) {
    Console console;
    start(&console);
    start_read(&console);
    for (unsigned ended = 0; ended <= 1; ended++) {
        SetAside aside = channels_set_aside(console.rig.channels, BENCH_ADDRESS);
        INTERRUPTS(0);
        GIVES(0x01, "-", 0x0C00);
        channels_take_back(console.rig.channels, BENCH_ADDRESS, &aside);
        if (!ended)
            TYPE("ABCD");
        channels_work(console.rig.channels);
    }
    INTERRUPTS(0x0C0006);
    finish(&console, "--");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_types_with_and_without_a_return_and_rings),
        cmocka_unit_test(halting_a_read_sets_code_1_and_raises_no_attention),
        cmocka_unit_test(request_is_attention_alone_or_with_the_end_of_a_read),
        cmocka_unit_test(each_line_that_nobody_reads_presses_request_once),
        cmocka_unit_test(cancel_is_unit_exception),
        cmocka_unit_test(a_read_or_its_ending_can_be_set_aside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
