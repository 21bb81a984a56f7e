// cp67 bare, and the console and unit record devices under a real channel.
#include "tests/support/program.h"

// An image that runs the channel program at X'200' on a device, and waits with the unit status as
// its address.
#define ON_DEVICE(cuu)                                                   \
    "0000000000000100 @48 00000200 @100 9C000" cuu " 47400110 9D000" cuu \
    " 47200108 D20001270044 82000120 @120 0002000000000000 @200 "

static Outcome bare(Scratch *scratch, const char *source, const char *device, const char *input) {
    program_write_image(scratch, "core.img", source);
    return scratch_run(
        scratch, input,
        WORDS("bare", "core.img", "--storage", "8K", "--save", "saved.img", "--device", device));
}

TEST(an_image_runs_to_its_wait_and_storage_is_saved) {
    Scratch *scratch = *state;
    Outcome outcome = bare(scratch, "0000000000000100 @100 92AB0300 82000110 @110 000200000000BEEF",
                           "009=1052", "");
    assert_int_equal(outcome.status, 0);
    assert_string_equal(outcome.out, "");
    assert_matches(outcome.err, "disabled wait, PSW 00020000 ~00BEEF\n");
    size_t size;
    assert_int_equal((uint8_t)scratch_read(scratch, "saved.img", &size)[0x300], 0xAB);
    assert_int_equal(size, 8192);
}

TEST(system_370_instructions_need_the_flag) {
    Scratch *scratch = *state;
    program_write_image(scratch, "core.img",
                        "0000000000000100 @100 BF1F0001 82000110 @110 000200000000BEEF");
    assert_matches(CP67(scratch, "bare", "core.img", "--s370").err, "disabled wait, PSW ~00BEEF\n");
    assert_matches(CP67(scratch, "bare", "core.img").err,
                   "cp67: endless program interruptions, ~ add --s370\n");
}

TEST(the_console_is_standard_input_and_output) {
    Outcome outcome = bare(
        *state, ON_DEVICE("009") "01000300 60000002 0A000302 60000003 09000302 20000003 @300 '? '",
        "009=1052", "a|b\n");
    assert_string_equal(outcome.out, "? a|b\n");
    assert_matches(outcome.err, "disabled wait, PSW ~0C\n");
}

TEST(a_piped_cent_sign_is_data_and_cancel_is_a_command) {
    const char *echo = ON_DEVICE("009") "0A000300 60000002 09000300 20000002";
    assert_string_equal(bare(*state, echo, "009=1052", "5¢\n").out, "5¢\n");
    Outcome outcome = bare(*state, echo, "009=1052", "!cancel\nab\n");
    assert_string_equal(outcome.out, "");
    assert_matches(outcome.err, "disabled wait, PSW ~0D\n");
}

// pitfall 15
TEST(the_printer_spaces_skips_and_overprints) {
    Scratch *scratch = *state;
    // Skip at the top, A and no space, B and two, space three, C and skip, skip again, D.
    bare(scratch,
         ON_DEVICE("00E") "8B000000 60000001 01000300 60000001 11000301 60000001 1B000000 60000001 "
                          "89000302 60000001 8B000000 60000001 09000303 20000001 @300 'ABCD'",
         "00E=1403:paper.txt", "");
    assert_string_equal(scratch_read(scratch, "paper.txt", NULL), "A\rB\n\n\n\n\nC\n\fD\n");
    assert_matches(
        bare(scratch, ON_DEVICE("00E") "02000300 20000001", "00E=1403:paper.txt", "").err,
        "disabled wait, PSW ~02\n");
}

TEST(the_reader_ends_with_unit_exception_and_the_punch_pads) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "deck", "AB\n");
    assert_matches(
        bare(scratch, ON_DEVICE("00C") "02000300 40000050 02000400 00000050", "00C=2540R:deck", "")
            .err,
        "disabled wait, PSW ~0D\n");
    assert_memory_equal(scratch_read(scratch, "saved.img", NULL) + 0x300, "\xC1\xC2\x40", 3);
    bare(scratch, ON_DEVICE("00D") "41000300 20000001 @300 'A'", "00D=2540P:cards", "");
    size_t size;
    assert_memory_equal(scratch_read(scratch, "cards", &size), "\xC1\x40", 2);
    assert_int_equal(size, 80);
}

// The first card has a PSW and a command that reads the second to X'100'.
static const char boot_deck[] =
    "0000000000000100 02000100 00000050 @50 82000108 @58 0002000000000067 @9F 00";

TEST(it_ipls_from_cards_and_so_does_a_virtual_machine) {
    Scratch *scratch = *state;
    program_write_image(scratch, "boot.text", boot_deck);
    Outcome outcome = CP67(scratch, "bare", "--device", "00C=2540R:boot.text", "--ipl", "00C");
    assert_matches(outcome.err, "disabled wait, PSW ~000067\n");
    assert_int_equal(outcome.status, 0);
    CP67(scratch, "submit", "DEMO", "boot.text");
    assert_matches(CP67(scratch, "run", "--user", "DEMO", "-c", "CP IPL 00C").out,
                   "DISABLED WAIT; PSW = ~000067\nCP ENTERED, REQUEST, PLEASE.\n");
    assert_contains(CMS(scratch, "CP IPL 00C").out, "IPL FROM 00C FAILED");
}

TEST(what_cannot_end_or_start_is_reported) {
    Scratch *scratch = *state;
    assert_contains(bare(scratch, "0000000000000100", "009=1052", "").err,
                    "endless program interruptions");
    assert_contains(bare(scratch, "8002000000000000", "009=1052", "").err,
                    "nothing is left to end");
    assert_contains(bare(scratch, "00", "009=1052", "").err, "too short");
    assert_contains(bare(scratch, "0002000000000000", "190=2314:none.ckd", "").err, "none.ckd");
    assert_int_equal(bare(scratch, "0002000000000000", "00C=3505:deck", "").status, 2);
    assert_int_equal(bare(scratch, "0002000000000000", "F00=1052", "").status, 2);
    assert_int_equal(CP67(scratch, "bare").status, 2);
    assert_contains(CP67(scratch, "bare", "--ipl", "00C").err, "no --device at 00C");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_image_runs_to_its_wait_and_storage_is_saved),
        SCRATCH_TEST(system_370_instructions_need_the_flag),
        SCRATCH_TEST(the_console_is_standard_input_and_output),
        SCRATCH_TEST(a_piped_cent_sign_is_data_and_cancel_is_a_command),
        SCRATCH_TEST(the_printer_spaces_skips_and_overprints),
        SCRATCH_TEST(the_reader_ends_with_unit_exception_and_the_punch_pads),
        SCRATCH_TEST(it_ipls_from_cards_and_so_does_a_virtual_machine),
        SCRATCH_TEST(what_cannot_end_or_start_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
