#include "cp/dispatcher.h"

#include "tests/support/test.h"

#include <sched.h>
#include <string.h>

typedef struct Runner {
    Dispatcher *dispatcher;
    char *order;
    char name;
    pthread_t thread;
} Runner;

// A capital letter has just read its terminal.
static void *run(void *context) {
    Runner *runner = context;
    Turn turn = {0};
    dispatcher_enter(runner->dispatcher, &turn, runner->name < 'a');
    runner->order[strlen(runner->order)] = runner->name;
    dispatcher_leave(runner->dispatcher, &turn);
    return NULL;
}

TEST(interactive_machines_go_first_and_the_rest_in_turn) {
    Dispatcher dispatcher;
    dispatcher_init(&dispatcher, 1);
    Turn own = {0};
    dispatcher_enter(&dispatcher, &own, false);
    char order[8] = "";
    Runner runners[4];
    for (unsigned i = 0; i < 4; i++) {
        runners[i] = (Runner){&dispatcher, order, "aBcD"[i], 0};
        assert_int_equal(pthread_create(&runners[i].thread, NULL, run, &runners[i]), 0);
        while (dispatcher.waiting <= i)
            sched_yield();
    }
    assert_string_equal(order, "");
    dispatcher_yield(&dispatcher, &own);
    assert_string_equal(order, "BDac");
    dispatcher_leave(&dispatcher, &own);
    for (unsigned i = 0; i < 4; i++)
        pthread_join(runners[i].thread, NULL);
    dispatcher_destroy(&dispatcher);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(interactive_machines_go_first_and_the_rest_in_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
