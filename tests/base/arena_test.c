#include "base/arena.h"

#include "tests/support/test.h"

static void leave(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static bool fits(Arena *root, Arena *arena, size_t size) {
    jmp_buf escape;
    arena_limit(root, 10000, leave, &escape);
    if (setjmp(escape))
        return false;
    return *(char *)arena_new(arena, size) == 0;
}

TEST(growth_keeps_the_items_and_adds_zeros) {
    Arena *arena = arena_create();
    int *items = NULL;
    for (int i = 0; i < 1000; i++) {
        items = arena_grow(arena, items, (size_t)i + 1, sizeof *items);
        assert_int_equal(items[i], 0);
        items[i] = i + 1;
    }
    for (int i = 0; i < 1000; i++)
        assert_int_equal(items[i], i + 1);
    arena_destroy(arena);
}

TEST(the_limit_covers_children_until_they_are_destroyed) {
    Arena *root = arena_create();
    Arena *child = arena_child(root);
    assert_true(fits(root, arena_child(child), 6000));
    assert_false(fits(root, root, 6000));
    assert_false(fits(root, root, SIZE_MAX));
    arena_destroy(child);
    assert_true(fits(root, root, 6000));
    arena_destroy(root);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(growth_keeps_the_items_and_adds_zeros),
        cmocka_unit_test(the_limit_covers_children_until_they_are_destroyed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
