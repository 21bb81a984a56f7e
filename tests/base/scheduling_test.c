// What is asked of the host's scheduler leaves the administrator's settings as they were.
#include "base/haste.h"
#include "base/steering.h"

#include "tests/support/test.h"

#include <sys/resource.h>

TEST(a_steered_thread_runs_on_each_core_and_is_then_free_again) {
    cpu_set_t before, after;
    assert_int_equal(sched_getaffinity(0, sizeof before, &before), 0);
    for (int core = 0; core < CPU_SETSIZE; core++) {
        Steering steering = {0};
        steering_pin(&steering, pthread_self(), core);
        assert_int_equal(steering.pinned, CPU_ISSET((size_t)core, &before) != 0);
        assert_true(!steering.pinned || sched_getcpu() == core);
        steering_release(&steering);
        assert_int_equal(sched_getaffinity(0, sizeof after, &after), 0);
        assert_true(CPU_EQUAL(&before, &after));
    }
}

TEST(haste_keeps_the_nice_value) {
    assert_int_equal(setpriority(PRIO_PROCESS, 0, 19), 0);
    haste_ask(true);
    haste_ask(false);
    assert_int_equal(getpriority(PRIO_PROCESS, 0), 19);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_steered_thread_runs_on_each_core_and_is_then_free_again),
        cmocka_unit_test(haste_keeps_the_nice_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
