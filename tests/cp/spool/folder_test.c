#include "cp/spool.h"

#include "tests/support/scratch.h"

#include <stdlib.h>

static void send_one(Scratch *scratch, const char *user, uint8_t byte) {
    SpoolFile file;
    Error error;
    spool_file_init(&file, "ANN");
    assert_true(spool_file_add(&file, &byte, 1));
    assert_true(spool_send(scratch_path(scratch, "spool"), user, &file, &error));
    spool_file_free(&file);
}

TEST(files_come_in_order_and_only_to_their_user) {
    Scratch *scratch = *state;
    const char *folder = scratch_path(scratch, "spool");
    for (uint8_t i = 0; i < 6; i++)
        send_one(scratch, i % 2 ? "BOB" : "BOBBY", i);
    SpoolList list = spool_list(folder, "BOB");
    assert_int_equal(list.count, 3);
    for (size_t i = 0; i < list.count; i++) {
        SpoolFile file;
        Error error;
        assert_true(spool_load(folder, "BOB", list.numbers[i], &file, &error));
        const uint8_t *record;
        size_t position = 0, length;
        assert_true(spool_file_next(&file, &position, &record, &length));
        assert_int_equal(record[0], 2 * i + 1);
        spool_file_free(&file);
    }
    free(list.numbers);
}

// One record, X'07', from ANN, under no name.
static const char stored[] = "CP67SPL1\xC1\xD5\xD5@@@@@@@@@@@@@@@@@@@@@\0\0\0\1\0\0\0\1\0\1\7";

TEST(the_format_is_as_documented_and_a_cut_file_is_set_aside) {
    Scratch *scratch = *state;
    for (size_t size = 0; size < sizeof stored; size++) {
        SpoolFile file;
        Error error;
        bool whole = size == sizeof stored - 1;
        scratch_write(scratch, "BOB.0000000000000000001", stored, size);
        assert_int_equal(spool_load(scratch->folder, "BOB", 1, &file, &error), whole);
        assert_int_equal(scratch_exists(scratch, "BOB.0000000000000000001"), whole);
        if (!whole)
            assert_contains(error.text, "BOB.0000000000000000001.damaged");
        spool_file_free(&file);
    }
}

TEST(a_file_has_a_limit) {
    static const uint8_t record[1 << 15];
    SpoolFile file;
    spool_file_init(&file, "");
    while (spool_file_add(&file, record, sizeof record))
        continue;
    assert_int_equal(spool_file_count(&file), SPOOL_FILE_LIMIT / sizeof record - 1);
    spool_file_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(files_come_in_order_and_only_to_their_user),
        SCRATCH_TEST(the_format_is_as_documented_and_a_cut_file_is_set_aside),
        SCRATCH_TEST(a_file_has_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
