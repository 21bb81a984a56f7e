// Which line is sent away when too many have not logged in.
#include "cp/login/lobby.h"

#include "base/bytes.h"
#include "tests/support/test.h"

#include <string.h>

// Each letter is a caller from an address of that name, and `l` one from 127.0.0.1. Those who have
// been sent away in the end are shown as dots.
static void check(unsigned limit, unsigned origin_limit, const char *callers, const char *left) {
    Lobby *lobby = lobby_create(limit, origin_limit);
    Visitor visitors[32];
    Bell bells[COUNT_OF(visitors)];
    char seen[COUNT_OF(visitors) + 1] = "";
    size_t count = strlen(callers);
    for (size_t i = 0; i < count; i++) {
        const char name[] = {callers[i], 0};
        bell_init(&bells[i]);
        lobby_enter(lobby, &visitors[i], callers[i] == 'l' ? "127.0.0.1" : name, &bells[i]);
        assert_true(lobby_count(lobby) <= limit);
    }
    for (size_t i = 0; i < count; i++) {
        seen[i] = (char)(visitors[i].sent_away ? '.' : callers[i]);
        assert_int_equal(bell_hear(&bells[i]), visitors[i].sent_away);
        lobby_leave(lobby, &visitors[i]);
        bell_destroy(&bells[i]);
    }
    assert_string_equal(seen, left);
    assert_int_equal(lobby_count(lobby), 0);
    lobby_destroy(lobby);
}

TEST(an_address_over_its_limit_loses_its_own_oldest_line) {
    check(10, 2, "abbbb", "a..bb");
    check(10, 1, "abab", "..ab");
}

TEST(a_full_lobby_loses_a_line_of_the_fullest_address) {
    check(5, 4, "abbbcde", "a..bcde");
    check(3, 4, "abcde", "..cde");
}

TEST(this_host_may_fill_the_lobby_but_not_push_others_out) {
    check(8, 2, "llllllll", "llllllll");
    check(8, 4, "allllllllll", "a...lllllll");
    check(8, 2, "llllaabbcc", "llll.a.bcc");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_address_over_its_limit_loses_its_own_oldest_line),
        cmocka_unit_test(a_full_lobby_loses_a_line_of_the_fullest_address),
        cmocka_unit_test(this_host_may_fill_the_lobby_but_not_push_others_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
