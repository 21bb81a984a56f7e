// The 1403 on a channel, and the text that comes of it.
#include "cp/devices/form.h"
#include "cp/devices/paper.h"
#include "cp/devices/unit.h"
#include "tests/cp/devices/bench.h"
#include "tests/support/scratch.h"

#include <stdio.h>

typedef struct Listing {
    ChannelRig rig;
    Paper paper;
    Buffer text;
} Listing;

static bool put(void *context, const uint8_t *record, size_t length) {
    Listing *listing = context;
    paper_print(&listing->paper, record, length, &listing->text);
    return true;
}

static void start(Listing *listing) {
    *listing = (Listing){0};
    device_bench_open(&listing->rig, printer_create((Hopper){.put = put, .context = listing}));
}

static void finish(Listing *listing, const char *wanted) {
    if (wanted)
        assert_string_equal(buffer_text(&listing->text), wanted);
    buffer_free(&listing->text);
    channel_rig_close(&listing->rig);
}

static unsigned give(Listing *listing, unsigned code, const char *text) {
    return device_bench_command(&listing->rig, code, device_bench_put(&listing->rig, text));
}

#define GIVES(code, text, outcome) assert_int_equal(give(&listing, code, text), outcome)
#define DOES(code, text) GIVES(code, text, 0x0C00)

// The number of the line on which the text ends, counting on through the sheets.
static unsigned last_line(const Listing *listing) {
    unsigned line = 1;
    for (const char *next = buffer_text(&listing->text); *next; next++)
        if (*next == '\f')
            line = (line + FORM_LINES - 2) / FORM_LINES * FORM_LINES + 1;
        else
            line += *next == '\n';
    return line;
}

// pitfall 15
TEST(a_full_line_is_one_line_and_no_space_overprints_and_the_top_is_not_skipped_twice) {
    Listing listing;
    start(&listing);
    char full[PRINT_WIDTH + 1] = {0}, wanted[2 * PRINT_WIDTH];
    memset(full, 'X', PRINT_WIDTH);
    DOES(0x8B, "-");
    DOES(0x09, full);
    DOES(0x01, "A");
    DOES(0x89, "_");
    DOES(0x8B, "-");
    DOES(0x01, "B");
    DOES(0x8B, "-");
    DOES(0x09, "C");
    snprintf(wanted, sizeof wanted, "%s\nA\r_\n\fB\n\fC", full);
    finish(&listing, wanted);
}

TEST(channels_12_and_9_are_reported_when_spacing_reaches_them) {
    Listing listing;
    start(&listing);
    for (unsigned line = 2; line <= 2 * FORM_LINES; line++)
        GIVES(0x09, "A", line % 66 == 61 ? 0x0D00 : line % 66 == 63 ? 0x0E01 : 0x0C00);
    DOES(0xDB, "-"); // channel 11 is line 55
    DOES(0x1B, "-");
    DOES(0x13, "-");
    GIVES(0x1B, "-", 0x0F01);
    DOES(0xE3, "-");
    DOES(0x01, "B");
    DOES(0x8B, "-");
    finish(&listing, NULL);
}

TEST(channel_9_does_not_cost_the_line_that_is_chained_to_a_space) {
    Listing listing;
    start(&listing);
    DOES(0xE3, "A"); // channel 12 is line 61
    static const unsigned outcomes[] = {0x0C00, 0x0E01, 0x0C00};
    for (unsigned i = 0; i < COUNT_OF(outcomes); i++) {
        unsigned status =
            device_bench_run(&listing.rig, CCWS({0x0B, 0, CC, 1}, {0x01, RIG_DATA, SLI, 1}));
        assert_int_equal(status | device_bench_sense(&listing.rig), outcomes[i]);
        assert_int_equal(last_line(&listing), 62 + i);
    }
    finish(&listing, NULL);
}

// The carriage is followed here a line at a time.
TEST(each_line_is_where_the_carriage_was) {
    static const unsigned holes[] = {0, 1, 7, 13, 19, 25, 31, 37, 43, 63, 49, 55, 61};
    uint64_t seed = 1403;
    Listing listing;
    start(&listing);
    bool has_printed = false;
    for (unsigned i = 0, line = 1; i < 3000; i++) {
        bool writes = random_below(&seed, 2), skips = !random_below(&seed, 4);
        unsigned motion = skips ? 1 + random_below(&seed, 12) : random_below(&seed, 4);
        give(&listing, (skips ? 0x80U : 0) | motion << 3 | (writes ? 1 : 3), "A");
        if (writes)
            assert_int_equal(last_line(&listing), line);
        has_printed |= writes;
        line += skips ? has_printed : motion;
        while (skips && line % 66 != holes[motion])
            line++;
        has_printed &= !motion;
    }
    finish(&listing, NULL);
}

TEST(other_commands_are_rejected) {
    static const uint8_t rejected[] = {0x02, 0x05, 0x07, 0x21, 0x2B, 0x81, 0x83, 0xE9, 0xF3, 0xFB};
    Listing listing;
    start(&listing);
    for (size_t i = 0; i < sizeof rejected; i++)
        GIVES(rejected[i], "A", 0x0280);
    finish(&listing, "");
}

static void load_train(Listing *listing, unsigned code) {
    unsigned count = device_bench_put(&listing->rig, "ABC123");
    assert_int_equal(
        device_bench_run(&listing->rig, CCWS({0xEB, 0, CC, 1}, {code, RIG_DATA, SLI, count})),
        0x0C00);
}

TEST(the_train_prints_what_it_has_been_loaded_with) {
    Listing listing;
    start(&listing);
    DOES(0x09, "a Z");
    load_train(&listing, 0xFB);
    DOES(0x09, "A 1");
    GIVES(0x09, "aZB", 0x0E08);
    DOES(0x73, "-");
    DOES(0x09, "aZC");
    DOES(0x7B, "-");
    load_train(&listing, 0xF3);
    DOES(0x09, "abC");
    GIVES(0x09, "z1", 0x0E08);
    channels_reset(listing.rig.channels);
    DOES(0x09, "z");
    finish(&listing, "a Z\nA 1\n  B\n  C\nABC\n 1\nz");
}

// pitfall 20
TEST(a_chained_no_operation_of_count_1_needs_no_sli) {
    Listing listing;
    start(&listing);
    device_bench_put(&listing.rig, "A");
    assert_int_equal(device_bench_run(&listing.rig, CCWS({COMMAND_NOP, 0, CC, 1}, {0x0B, 0, CC, 1},
                                                         {0x09, RIG_DATA, SLI, 1})),
                     0x0C00);
    finish(&listing, "\nA");
}

TEST(cms_prints_across_the_foot_of_the_page) {
    Scratch *scratch = *state;
    Buffer text = {0};
    for (unsigned i = 0; i < 3 * FORM_LINES; i++)
        buffer_format(&text, " LINE\n");
    scratch_write_text(scratch, "in/a.listing", buffer_text(&text));
    buffer_free(&text);
    Outcome outcome = CMS(scratch, "OFFLINE PRINTCC A LISTING");
    assert_int_equal(outcome.status, 0);
    unsigned count = 0;
    for (const char *at = scratch_read_output(scratch, outcome, NULL); (at = strstr(at, "LINE"));
         at++)
        count++;
    assert_int_equal(count, 3 * FORM_LINES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_full_line_is_one_line_and_no_space_overprints_and_the_top_is_not_skipped_twice),
        cmocka_unit_test(channels_12_and_9_are_reported_when_spacing_reaches_them),
        cmocka_unit_test(channel_9_does_not_cost_the_line_that_is_chained_to_a_space),
        cmocka_unit_test(each_line_is_where_the_carriage_was),
        cmocka_unit_test(other_commands_are_rejected),
        cmocka_unit_test(the_train_prints_what_it_has_been_loaded_with),
        cmocka_unit_test(a_chained_no_operation_of_count_1_needs_no_sli),
        SCRATCH_TEST(cms_prints_across_the_foot_of_the_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
