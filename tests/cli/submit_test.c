// Host files in by `cp67 submit`, and out again by the punch.
#include "tests/support/scratch.h"

#include <stdio.h>
#include <string.h>

// Reads DEMO's reader, punches a file on a real device, and returns the host file.
static const char *read_and_punch(Scratch *scratch, const char *routing, const char *punching,
                                  size_t *size) {
    Outcome outcome = CP67(scratch, "run", "--user", "DEMO", "-e", "-c", "OFFLINE READ *", "-c",
                           routing, "-c", punching);
    assert_int_equal(outcome.status, 0);
    const char *path = strstr(outcome.out, "cp67/output/DEMO/");
    assert_non_null(path);
    char name[256];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(path, "\n"), path);
    return scratch_read(scratch, name, size);
}

// pitfall 14
TEST(crlf_tabs_and_a_missing_last_line_end_make_ordinary_cards) {
    scratch_write_text(*state, "a.data", "one\r\n\ttwo\r\n\r\nlast");
    assert_int_equal(CP67(*state, "submit", "DEMO", "a.data").status, 0);
    assert_string_equal(read_and_punch(*state, "CP SPOOL PUN ON 01D", "OFFLINE PUNCH A DATA", NULL),
                        "one\n        two\n\nlast\n");
}

// pitfall 14
TEST(a_line_of_81_columns_is_named_and_nothing_is_sent) {
    char text[256];
    snprintf(text, sizeof text, "%080d\n%081d\n", 1, 2);
    scratch_write_text(*state, "good.sysin", " END\n");
    scratch_write_text(*state, "bad.sysin", text);
    Outcome outcome = CP67(*state, "submit", "DEMO", "good.sysin", "bad.sysin");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, "bad.sysin: line 2 is too long");
    assert_string_equal(CP67(*state, "run", "--user", "DEMO", "-c", "CP Q FILES").out,
                        "FILES:- 00 RDR, 00 PRT, 00 PUN\n");
}

// pitfall 14
TEST(a_binary_deck_comes_back_unchanged) {
    uint8_t deck[4 * 80];
    for (size_t i = 0; i < sizeof deck; i++)
        deck[i] = (uint8_t)i;
    scratch_write(*state, "a.data", deck, sizeof deck);
    assert_int_equal(CP67(*state, "submit", "DEMO", "a.data").status, 0);
    size_t size;
    const char *back = read_and_punch(*state, "CP SPOOL PUN OFF", "OFFLINE PUNCH A DATA", &size);
    assert_int_equal(size, sizeof deck);
    assert_memory_equal(back, deck, sizeof deck);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(crlf_tabs_and_a_missing_last_line_end_make_ordinary_cards),
        SCRATCH_TEST(a_line_of_81_columns_is_named_and_nothing_is_sent),
        SCRATCH_TEST(a_binary_deck_comes_back_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
