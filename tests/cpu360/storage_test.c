// Storage from outside the processor, paging under it, and the bound on decoded code.
#include "cpu360/blocks.h"
#include "cpu360/interpreter/engine.h"
#include "tests/cpu360/bed.h"

TEST(an_access_is_whole_or_nothing) {
    for (int paged = 0; paged < 2; paged++) {
        Bed bed = bed_create(BED_SIZE, paged);
        uint8_t data[3 * PAGE_SIZE], back[sizeof data];
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = (uint8_t)(i % 251 + 1);
        assert_true(storage_write(bed.storage, 0x1FFF, data, sizeof data));
        assert_true(storage_read(bed.storage, 0x1FFF, back, sizeof back));
        assert_memory_equal(data, back, sizeof data);

        assert_false(storage_write(bed.storage, BED_SIZE - 4, data, 5));
        assert_false(storage_write(bed.storage, UINT32_MAX, data, 2));
        assert_false(storage_read(bed.storage, 1, back, SIZE_MAX));
        assert_int_equal(bed_word(&bed, BED_SIZE - 4), 0);
        assert_true(storage_read(bed.storage, BED_SIZE, back, 0));
        bed_destroy(&bed);
    }
}

TEST(a_keyed_access_stops_where_it_must_and_is_recorded) {
    Bed bed = bed_create(BED_SIZE, false);
    uint8_t data[2 * BLOCK_SIZE] = {0};
    bed_set(&bed, "k1000=30 k1800=40 k2000=48");
    assert_int_equal(storage_write_keyed(bed.storage, 3, 0x17FE, data, 9), 2);
    assert_int_equal(storage_read_keyed(bed.storage, 3, 0x17FE, data, sizeof data), 2 + BLOCK_SIZE);
    assert_int_equal(storage_write_keyed(bed.storage, 0, BED_SIZE - 3, data, 9), 3);
    assert_int_equal(storage_key(bed.storage, 0x1000), 0x30 | KEY_REFERENCED | KEY_CHANGED);
    assert_int_equal(storage_key(bed.storage, 0x1800), 0x40 | KEY_REFERENCED);
    assert_int_equal(storage_key(bed.storage, 0x2000), 0x48);
    bed_destroy(&bed);
}

TEST(resetting_the_keys_takes_back_what_they_allowed) {
    Bed bed = bed_create(BED_SIZE, false);
    bed_set(&bed, "key=3 k800=30");
    bed_load(&bed, "9201 0800");
    assert_int_equal(bed_run(&bed).code, 0);
    storage_reset_keys(bed.storage);
    bed_set(&bed, "ia=400");
    assert_int_equal(bed_run(&bed).code, PROGRAM_OLD_PSW);
    bed_destroy(&bed);
}

TEST(the_owner_may_store_into_code) {
    Bed bed = bed_create(BED_SIZE, false);
    bed_load(&bed, "4110 0001");
    bed_run(&bed);
    bed_set(&bed, "ia=400 @403=02");
    bed_run(&bed);
    assert_int_equal(bed.cpu->gpr[1], 2);
    bed_destroy(&bed);
}

TEST(frames_are_asked_for_only_when_touched) {
    Bed bed = bed_create(STORAGE_LIMIT, true);
    bed_set(&bed, "r2=ABCFFE");
    bed_load(&bed, "D203 2000 0400");
    assert_int_equal(bed_frames(&bed), 1);
    bed_run(&bed);
    assert_int_equal(bed_frames(&bed), 3);
    assert_int_equal(bed_word(&bed, 0xABCFFE), 0xD2032000);
    bed_destroy(&bed);
}

TEST(a_forgotten_page_loses_its_data_and_its_code) {
    static const char *const modes[] = {"r2=9000", "dat r2=4000"};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        Bed bed = bed_create(BED_SIZE, true);
        bed_set(&bed, modes[i]);
        bed_set(&bed, "@9000=1A1307FE");
        bed_load(&bed, "9601 2800 4340 2000 05E2");
        assert_int_equal(bed_run(&bed).code, 0);
        assert_int_equal(bed.cpu->gpr[4], 0x1A);

        bed_release_page(&bed, 0x9000);
        bed_set(&bed, "ia=400");
        assert_int_equal(bed_run(&bed).code, PROGRAM_OLD_PSW);
        assert_int_equal(bed.cpu->gpr[4], 0);
        assert_int_equal(bed_word(&bed, 0x9800), 0x01000000);
        bed_destroy(&bed);
    }
}

// Each block adds one and goes to the next; the last starts again, twice.
TEST(a_program_may_be_larger_than_the_decoded_code) {
    enum { BLOCKS = CODE_LIMIT + 8 };
    static const uint8_t step[] = {0x41, 0x11, 0, 1, 0x41, 0x22, 0x08, 0, 0x07, 0xF2};
    static const uint8_t back[] = {0x46, 0x30, 0x04, 0, GATE_OPCODE, 0, 0, 0};
    Bed bed = bed_create(2 * CODE_LIMIT * BLOCK_SIZE, true);
    for (uint32_t block = 1; block <= BLOCKS; block++)
        storage_write(bed.storage, block * BLOCK_SIZE, step, sizeof step);
    storage_write(bed.storage, (BLOCKS + 1) * BLOCK_SIZE, back, sizeof back);
    bed_set(&bed, "r3=3");
    bed_load(&bed, "4120 0800 07F2");
    assert_int_equal(bed_run(&bed).code, 0);
    assert_int_equal(bed.cpu->gpr[1], 3 * BLOCKS);
    bed_destroy(&bed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_access_is_whole_or_nothing),
        cmocka_unit_test(a_keyed_access_stops_where_it_must_and_is_recorded),
        cmocka_unit_test(resetting_the_keys_takes_back_what_they_allowed),
        cmocka_unit_test(the_owner_may_store_into_code),
        cmocka_unit_test(frames_are_asked_for_only_when_touched),
        cmocka_unit_test(a_forgotten_page_loses_its_data_and_its_code),
        cmocka_unit_test(a_program_may_be_larger_than_the_decoded_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
