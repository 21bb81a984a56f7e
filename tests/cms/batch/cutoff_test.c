// CP ends a job whose system takes no notice of its limits. CMS always does, so the monitor and the
// job's system here are the test's own.
#include "base/clock.h"
#include "cp/bell.h"
#include "cp/jobs/monitor.h"
#include "cp/system.h"
#include "tests/support/scratch.h"

#include <stdio.h>

typedef struct Trial {
    void (*job)(Guest *guest, Arena *arena, void *context);
    bool completed;
    char listing[EBCDIC_TEXT_SIZE(CARD_SIZE)];
    Bell done;
} Trial;

static bool keep_first_line(void *context, JobFile file) {
    ebcdic_to_text(((Trial *)context)->listing, file.records + 2, get16(file.records));
    return true;
}

static void monitor(JobServer *server, void *context) {
    Trial *trial = context;
    jobs_new_deck(server);
    jobs_begin(server, &(JobPlan){.name = "DEAF", .run = trial->job});
    trial->completed = jobs_run(server);
    jobs_end(server, 0, 0, keep_first_line, trial);
}

static void run_monitor(Guest *guest, Arena *arena, void *trial) {
    (void)arena;
    jobs_serve(guest, monitor, trial);
    bell_ring(&((Trial *)trial)->done);
}

static void assert_is_cut_off(Scratch *scratch, Trial trial) {
    NamedSystem named = {.name = "TRIAL", .run = run_monitor, .context = &trial};
    SystemConfig config = {.spool = scratch_path(scratch, "in"),
                           .named = &named,
                           .named_count = 1,
                           .system_disk = pack_create_in_memory(2314, 1, NULL),
                           .single_run = true};
    User user = directory_standard_user("TRIAL");
    snprintf(user.system, sizeof user.system, "%s", named.name);
    user.unit_count = 1;
    bell_init(&trial.done);
    System *system = system_create(&config);
    Error error;
    assert_true(system_start_machine(system, &user, NULL, &error));
    bell_wait(&trial.done, clock_now() + 60 * SECOND);
    system_destroy(system);
    pack_close(config.system_disk);
    bell_destroy(&trial.done);
    assert_false(trial.completed);
    assert_string_equal(trial.listing, " TIME LIMIT EXCEEDED");
}

static void compute_for_ever(Guest *guest, Arena *arena, void *context) {
    (void)arena, (void)context;
    for (;;)
        guest_yield(guest);
}

static void wait_for_ever(Guest *guest, Arena *arena, void *context) {
    (void)arena, (void)context;
    for (;;)
        guest_wait(guest, NEVER);
}

TEST(a_system_that_computes_on_is_cut_off) {
    assert_is_cut_off(*state, (Trial){.job = compute_for_ever});
}

TEST(a_system_that_waits_on_is_cut_off) {
    assert_is_cut_off(*state, (Trial){.job = wait_for_ever});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_system_that_computes_on_is_cut_off),
        SCRATCH_TEST(a_system_that_waits_on_is_cut_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
