#include "cp/pager.h"

#include "tests/support/test.h"

TEST(a_page_gets_a_frame_when_touched_and_is_zero_after_release) {
    Pager *pager = pager_create(STORAGE_LIMIT);
    Storage *storage = pager_storage(pager);
    assert_int_equal(pager_frames_in_use(pager), 0);
    assert_true(storage_write(storage, 0xFFFFF, "AB", 2)); // across a segment boundary
    assert_true(storage_write(storage, ADDRESS_MASK, "C", 1));
    assert_int_equal(pager_frames_in_use(pager), 3);
    pager_release(pager, 0xFF000, 0xFF000);
    assert_int_equal(pager_frames_in_use(pager), 2);
    char bytes[2];
    assert_true(storage_read(storage, 0xFFFFF, bytes, 2));
    assert_memory_equal(bytes, "\0B", 2);
    pager_destroy(pager);
}

TEST(every_page_has_a_frame_of_its_own_and_storage_ends) {
    enum { SIZE = 1100 << 10 };
    Pager *pager = pager_create(SIZE);
    Storage *storage = pager_storage(pager);
    for (uint32_t end = SIZE; end; end -= PAGE_SIZE)
        assert_true(storage_write(storage, end - 4, &end, 4));
    for (uint32_t end = SIZE, word = 0; end; end -= PAGE_SIZE) {
        assert_true(storage_read(storage, end - 4, &word, 4));
        assert_int_equal(word, end);
    }
    assert_false(storage_write(storage, SIZE, "X", 1));
    pager_destroy(pager);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_page_gets_a_frame_when_touched_and_is_zero_after_release),
        cmocka_unit_test(every_page_has_a_frame_of_its_own_and_storage_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
