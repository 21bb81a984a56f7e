// cp67 user machine.
#include "dasd/pack.h"
#include "tests/support/scratch.h"

#define MACHINE(...) CP67(scratch, "user", "machine", "DEMO", __VA_ARGS__)

static size_t one_record(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]) {
    shapes[0] = (RecordShape){.number = 1, .length = model % 100 + head};
    return 1;
}

static void make_pack(Scratch *scratch) {
    Error error;
    assert_true(pack_create_image(scratch_path(scratch, "a.ckd"), 2311, 3, one_record, &error));
}

TEST(the_cards_that_change_are_replaced_and_the_others_stay) {
    Scratch *scratch = *state;
    make_pack(scratch);
    Outcome outcome = MACHINE("--storage", "64K", "--ipl", "130", "--device", "01f=1052",
                              "--device", "130=2311:a.ckd,RO", "--device", "191=none", "--device",
                              "181=2400", "--device", "00F=1403");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.out, "At LOGIN DEMO gets 64K, IPL 130, and these devices:\n");
    assert_contains(outcome.out, "The volume DEMO.191, which was at 191, stays in disks/.\n");
    const char *directory = scratch_read(scratch, "cp67/directory", NULL);
    assert_contains(directory,
                    ",LOCAL\n         CORE  64K\n         IPL   130\n         UNIT  00C,");
    assert_contains(directory, "         UNIT  190,SYSTEM\n"
                               "         UNIT  01F,1052\n"
                               "         UNIT  130,2311,DEMO.D1,0,2,RDONLY\n"
                               "         UNIT  181,2400,DEMO.T1\n"
                               "         UNIT  00F,1403\n"
                               "         *EOU*\nOPERATOR");
    size_t size, copy_size;
    const char *original = scratch_read(scratch, "a.ckd", &size);
    const char *copy = scratch_read(scratch, "cp67/disks/DEMO.D1.ckd", &copy_size);
    assert_int_equal(copy_size, size);
    assert_memory_equal(copy, original, size);
    assert_true(scratch_exists(scratch, "cp67/disks/DEMO.191.ckd"));

    assert_contains(MACHINE("--device", "130=2311", "--ipl", "none").out,
                    "130,2311,DEMO.D2,0,202\n");
    assert_contains(CP67(scratch, "user", "machine", "DEMO").out, "64K, no IPL,");
}

TEST(a_machine_that_could_not_start_is_refused_and_nothing_is_left) {
    Scratch *scratch = *state;
    make_pack(scratch);
    CP67(scratch, "user", "list");
    const char *before = scratch_read(scratch, "cp67/directory", NULL);
    static const char *const wrong[][3] = {
        {"--device", "01F=1052", "CMS needs 128K and its console at 009"},
        {"--storage", "64K", "CMS needs 128K"},
        {"--device", "009=NONE", "would have no console"},
        {"--device", "555=NONE", "DEMO has no device at 555"},
        {"--device", "131=2314:a.ckd", "a.ckd is an image of a 2311, not a 2314"},
        {"--device", "131=2311:none.ckd", "none.ckd"},
        {"--ipl", "00E", "no reader, tape or disk at 00E"},
    };
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        Outcome outcome = MACHINE("--device", "130=2311:a.ckd", wrong[i][0], wrong[i][1]);
        assert_contains(outcome.err, wrong[i][2]);
        assert_int_equal(outcome.status, 1);
        assert_false(scratch_exists(scratch, "cp67/disks/DEMO.D1.ckd"));
    }
    assert_int_equal(MACHINE("--device", "00C=2540R:deck").status, 2);
    assert_int_equal(MACHINE("--device", "180=2400", "--device", "180=2400").status, 2);
    assert_int_equal(MACHINE("--ipl", "BATCH").status, 2);
    assert_int_equal(CP67(scratch, "user", "list", "--ipl", "180").status, 2);
    assert_string_equal(scratch_read(scratch, "cp67/directory", NULL), before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_cards_that_change_are_replaced_and_the_others_stay),
        SCRATCH_TEST(a_machine_that_could_not_start_is_refused_and_nothing_is_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
