#include "cms/nucleus/freestorage.h"

#include "cms/nucleus/layout.h"
#include "tests/support/test.h"

enum { SIZE = 128 << 10, TOP = SIZE - 2 * PAGE_SIZE, AREA_COUNT = 200 };

typedef struct Area {
    uint32_t address, doublewords;
} Area;

static void mark(bool *used, Area area, bool value) {
    for (uint32_t i = area.address / 8; i < area.address / 8 + area.doublewords; i++) {
        assert_int_not_equal(used[i], value);
        used[i] = value;
    }
}

TEST(areas_never_overlap_and_all_storage_comes_back) {
    Cpu cpu = {.storage = storage_create(SIZE, NULL)};
    Cms cms = {.cpu = &cpu, .arena = arena_create()};
    freestorage_start(&cms);
    bool used[SIZE / 8] = {0};
    Area areas[AREA_COUNT] = {0};
    uint64_t seed = 67;
    for (int step = 0; step < 20000 + AREA_COUNT; step++) {
        bool draining = step >= 20000;
        Area *area = &areas[draining ? (uint32_t)step - 20000 : random_below(&seed, AREA_COUNT)];
        if (area->address) {
            assert_true(freestorage_release(&cms, area->address, area->doublewords));
            assert_false(freestorage_release(&cms, area->address, area->doublewords));
            mark(used, *area, false);
            area->address = 0;
        } else if (!draining) {
            area->doublewords = 1 + random_below(&seed, 120);
            area->address = freestorage_get(&cms, area->doublewords);
            if (!area->address)
                continue;
            assert_in_range(area->address, USER_AREA, TOP - 8 * area->doublewords);
            mark(used, *area, true);
        }
    }
    assert_int_equal(freestorage_bottom(&cms), TOP);
    assert_int_equal(freestorage_get(&cms, (TOP - USER_AREA) / 8 + 1), 0);
    assert_int_equal(freestorage_get(&cms, (TOP - USER_AREA) / 8), USER_AREA);
    arena_destroy(cms.arena);
    storage_destroy(cpu.storage);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(areas_never_overlap_and_all_storage_comes_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
