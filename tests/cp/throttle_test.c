// The throttle, with a clock that the test turns.
#include "cp/login/throttle.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/memory.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>

enum { GUESS_LIMIT = 1000 };
#define START (1000 * SECOND)

// Like its thread, a guess asks only when its bell has rung or its deadline has come.
typedef struct Guess {
    Attempt attempt;
    Bell bell;
    int64_t deadline, checked_at;
    bool is_wrong;
} Guess;

typedef struct Bench {
    Throttle *throttle;
    int64_t now;
    Guess guesses[GUESS_LIMIT];
    size_t count;
} Bench;

static int setup(void **state) {
    Bench *bench = *state = memory_new(sizeof *bench);
    bench->throttle = throttle_create(2, SECOND, 67);
    bench->now = START;
    return 0;
}

static int teardown(void **state) {
    Bench *bench = *state;
    throttle_destroy(bench->throttle);
    free(bench);
    return 0;
}

#define BENCH_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

static Guess *guess(Bench *bench, unsigned origin, unsigned user, bool is_wrong) {
    Guess *made = &bench->guesses[bench->count++];
    char address[16], id[16];
    snprintf(address, sizeof address, "192.0.2.%u", origin);
    snprintf(id, sizeof id, "USER%u", user);
    bell_init(&made->bell);
    made->is_wrong = is_wrong;
    throttle_join(bench->throttle, &made->attempt, address, id, &made->bell);
    return made;
}

static bool has_turn(Bench *bench, Guess *each) {
    return throttle_has_turn(bench->throttle, &each->attempt, bench->now, &each->deadline);
}

static bool step(Bench *bench, Guess *each) {
    if (each->checked_at || !(bell_hear(&each->bell) || each->deadline <= bench->now))
        return false;
    if (has_turn(bench, each)) {
        each->checked_at = bench->now;
        throttle_leave(bench->throttle, &each->attempt, each->is_wrong, bench->now);
    }
    return true;
}

// Returns how many have been checked so far.
static size_t run_for(Bench *bench, int64_t time) {
    for (int64_t end = bench->now + time;; bench->now += SECOND / 2) {
        for (bool stirred = true; stirred;) {
            stirred = false;
            for (size_t i = 0; i < bench->count; i++)
                stirred |= step(bench, &bench->guesses[i]);
        }
        if (bench->now >= end)
            break;
    }
    size_t checked = 0;
    for (size_t i = 0; i < bench->count; i++)
        checked += bench->guesses[i].checked_at != 0;
    return checked;
}

// Of those that start together, both may be checked before either is known to be wrong.
static void assert_rate(Bench *bench, size_t allowance) {
    assert_in_range(run_for(bench, 0), allowance, allowance + 1);
    assert_in_range(run_for(bench, 30 * SECOND), allowance + 29, allowance + 31);
    assert_int_equal(run_for(bench, 100 * SECOND), bench->count);
}

TEST(parallel_guesses_at_one_userid_are_checked_one_in_a_pause) {
    for (unsigned i = 0; i < 100; i++)
        guess(*state, 1, 1, true);
    assert_rate(*state, 1);
}

TEST(so_are_guesses_from_many_addresses_after_an_allowance) {
    for (unsigned i = 0; i < 100; i++)
        guess(*state, i, 1, true);
    assert_rate(*state, THROTTLE_USERID_ALLOWANCE);
}

TEST(and_guesses_at_many_userids) {
    for (unsigned i = 0; i < 100; i++)
        guess(*state, 1, i, true);
    assert_rate(*state, THROTTLE_ORIGIN_ALLOWANCE);
}

TEST(a_right_password_waits_out_the_pause_too_and_costs_nothing) {
    guess(*state, 1, 1, true);
    run_for(*state, 0);
    Guess *first = guess(*state, 1, 1, false), *second = guess(*state, 1, 1, false);
    run_for(*state, 5 * SECOND);
    assert_int_equal(first->checked_at, START + SECOND);
    assert_int_equal(second->checked_at, START + SECOND);
}

static void assert_waits_one_pause(Bench *bench, unsigned origin) {
    assert_true(run_for(bench, 10 * SECOND) < 100);
    int64_t asked = bench->now;
    Guess *owner = guess(bench, origin, 1, false);
    run_for(bench, SECOND);
    assert_in_range(owner->checked_at, asked, asked + SECOND);
}

TEST(the_owner_waits_one_pause_behind_a_backlog_from_his_own_address) {
    for (unsigned i = 0; i < 300; i++)
        guess(*state, 1, i % 2 ? 1 : 100 + i, true);
    assert_waits_one_pause(*state, 1);
}

TEST(and_behind_one_from_many_addresses) {
    for (unsigned i = 0; i < 300; i++)
        guess(*state, i / 2, 1, true);
    assert_waits_one_pause(*state, 999);
}

TEST(others_do_not_wait_at_all) {
    for (unsigned i = 0; i < 100; i++)
        guess(*state, 1, 1, true);
    run_for(*state, 0);
    Guess *neighbour = guess(*state, 1, 2, false), *elsewhere = guess(*state, 2, 1, false);
    run_for(*state, 0);
    assert_true(neighbour->checked_at == START && elsewhere->checked_at == START);
}

TEST(a_burst_is_checked_in_order_and_only_so_many_at_once) {
    Bench *bench = *state;
    for (unsigned i = 0; i < GUESS_LIMIT; i++)
        guess(bench, 1, i, false);
    for (size_t i = 0; i + 2 < GUESS_LIMIT; i++) {
        Guess *each = &bench->guesses[i];
        assert_true(has_turn(bench, each) && has_turn(bench, each + 1));
        assert_false(has_turn(bench, each + 2));
        throttle_leave(bench->throttle, &each->attempt, false, bench->now);
        assert_true(bell_hear(&each[2].bell));
    }
}

TEST(those_who_give_up_leave_nobody_waiting_for_ever) {
    Bench *bench = *state;
    guess(bench, 1, 1, true);
    run_for(bench, 0);
    Guess *quitter = guess(bench, 1, 1, true), *stayer = guess(bench, 1, 1, true);
    run_for(bench, 0);
    throttle_leave(bench->throttle, &quitter->attempt, false, quitter->checked_at = bench->now);
    run_for(bench, 2 * SECOND);
    assert_int_equal(stayer->checked_at, START + SECOND);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(parallel_guesses_at_one_userid_are_checked_one_in_a_pause),
        BENCH_TEST(so_are_guesses_from_many_addresses_after_an_allowance),
        BENCH_TEST(and_guesses_at_many_userids),
        BENCH_TEST(a_right_password_waits_out_the_pause_too_and_costs_nothing),
        BENCH_TEST(the_owner_waits_one_pause_behind_a_backlog_from_his_own_address),
        BENCH_TEST(and_behind_one_from_many_addresses),
        BENCH_TEST(others_do_not_wait_at_all),
        BENCH_TEST(a_burst_is_checked_in_order_and_only_so_many_at_once),
        BENCH_TEST(those_who_give_up_leave_nobody_waiting_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
