#include "cp/dispatcher.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "tests/support/test.h"

#include <sched.h>
#include <string.h>

// A dispatcher with one core, and the order in which machines have had it.
typedef struct Rig {
    Dispatcher dispatcher;
    Turn own;
    char order[8];
    atomic_uint done;
} Rig;

typedef struct Runner {
    Rig *rig;
    char name; // a capital letter has just read its terminal
    Turn turn;
    pthread_t thread;
} Runner;

static void *run(void *context) {
    Runner *runner = context;
    Rig *rig = runner->rig;
    dispatcher_enter(&rig->dispatcher, &runner->turn, runner->name < 'a');
    rig->order[rig->done++] = runner->name;
    dispatcher_leave(&rig->dispatcher, &runner->turn);
    return NULL;
}

static void take_the_core(Rig *rig, bool interactive) {
    *rig = (Rig){0};
    dispatcher_init(&rig->dispatcher, 1);
    dispatcher_enter(&rig->dispatcher, &rig->own, interactive);
}

// Returns when it is in a queue or has run.
static void arrive(Rig *rig, Runner *runner, char name, int64_t had) {
    *runner = (Runner){.rig = rig, .name = name, .turn.had = had};
    unsigned before = rig->dispatcher.waiting + rig->done;
    assert_int_equal(pthread_create(&runner->thread, NULL, run, runner), 0);
    for (unsigned now = before; now == before; sched_yield()) {
        pthread_mutex_lock(&rig->dispatcher.lock);
        now = rig->dispatcher.waiting + rig->done;
        pthread_mutex_unlock(&rig->dispatcher.lock);
    }
}

static void finish(Rig *rig, Runner *runners, size_t count) {
    dispatcher_leave(&rig->dispatcher, &rig->own);
    for (size_t i = 0; i < count; i++)
        pthread_join(runners[i].thread, NULL);
    dispatcher_destroy(&rig->dispatcher);
}

static void compute(int64_t time) {
    for (int64_t end = clock_thread_time() + time; clock_thread_time() < end;)
        continue;
}

TEST(interactive_machines_go_first_and_the_rest_in_turn) {
    Rig rig;
    Runner runners[4];
    take_the_core(&rig, true);
    for (size_t i = 0; i < COUNT_OF(runners); i++)
        arrive(&rig, &runners[i], "aBcD"[i], 0);
    assert_int_equal(rig.done, 0);
    finish(&rig, runners, COUNT_OF(runners));
    assert_string_equal(rig.order, "BDac");
}

TEST(an_interactive_machine_does_not_wait_for_one_that_never_yields) {
    Rig rig;
    Runner runner;
    take_the_core(&rig, false);
    arrive(&rig, &runner, 'A', 0);
    assert_int_equal(rig.done, 1);
    finish(&rig, &runner, 1);
}

TEST(whoever_has_had_least_goes_next_and_typing_does_not_help_the_greedy) {
    Rig rig;
    Runner runners[3];
    take_the_core(&rig, false);
    arrive(&rig, &runners[0], 'A', 3000 * SECOND);
    arrive(&rig, &runners[1], 'b', 2000 * SECOND);
    arrive(&rig, &runners[2], 'c', 1000 * SECOND);
    finish(&rig, runners, COUNT_OF(runners));
    assert_string_equal(rig.order, "cbA");
}

TEST(a_machine_that_computes_is_no_longer_interactive_and_makes_way) {
    Rig rig;
    Runner runner;
    take_the_core(&rig, true);
    arrive(&rig, &runner, 'a', 0);
    while (!rig.done)
        dispatcher_yield(&rig.dispatcher, &rig.own);
    assert_false(rig.own.interactive);
    finish(&rig, &runner, 1);
}

// Each unit of work at a fiftieth of the usual share is charged as fifty.
TEST(time_that_others_wanted_is_charged_by_the_share) {
    Rig rig;
    Runner runner;
    take_the_core(&rig, false);
    rig.own.favour = -49;
    arrive(&rig, &runner, 'a', 0);
    int64_t calm = rig.dispatcher.calm - rig.own.start.calm;
    compute(calm + 10 * MILLISECOND);
    finish(&rig, &runner, 1);
    assert_true(rig.own.had >= 500 * MILLISECOND);
}

TEST(time_that_nobody_wanted_leaves_no_debt) {
    Rig rig;
    take_the_core(&rig, false);
    rig.own.favour = -49;
    compute(50 * MILLISECOND);
    dispatcher_leave(&rig.dispatcher, &rig.own);
    dispatcher_enter(&rig.dispatcher, &rig.own, true);
    assert_true(rig.own.interactive);
    finish(&rig, NULL, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(interactive_machines_go_first_and_the_rest_in_turn),
        cmocka_unit_test(an_interactive_machine_does_not_wait_for_one_that_never_yields),
        cmocka_unit_test(whoever_has_had_least_goes_next_and_typing_does_not_help_the_greedy),
        cmocka_unit_test(a_machine_that_computes_is_no_longer_interactive_and_makes_way),
        cmocka_unit_test(time_that_others_wanted_is_charged_by_the_share),
        cmocka_unit_test(time_that_nobody_wanted_leaves_no_debt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
