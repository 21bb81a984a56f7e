#include "tests/cpu360/bed.h"

// A loop of five rounds, each of which adds to R2, rewrites that LA to add 16, and meets a gate.
TEST(a_program_goes_on_when_its_decoded_code_has_been_freed) {
    Bed bed = bed_create(BED_SIZE, true);
    bed_set(&bed, "r3=5");
    bed_load(&bed, "4122 0001 9210 0403 A000 0001 4630 0400");
    unsigned rounds = 0;
    for (; bed_run(&bed).code == 1; rounds++)
        machine_forget_code(bed.machine);
    assert_int_equal(rounds, 5);
    assert_int_equal(bed.cpu->gpr[2], 1 + 4 * 16);
    bed_destroy(&bed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_program_goes_on_when_its_decoded_code_has_been_freed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
