// Where a Model 67 differs from a System/370, or where other emulators have gone wrong: the cases
// for which Hercules is no oracle.
#include "tests/cpu360/bed.h"
#include "tests/cpu360/cases.h"

#define CHECK(...) cases_check((Case[]){__VA_ARGS__, {0}})

// pitfall table: unaligned L, LH, STM and CVD, and LD on a word boundary
TEST(operands_keep_their_boundaries) {
    CHECK({"L", "5810 0801", "@801=01", "int=6"}, {"LH", "4810 0803", "@803=01", "int=6"},
          {"STM", "9012 0802", "r1=1", "int=6"}, {"CVD", "4E10 0804", "r1=1", "int=6"},
          {"LD", "6800 0804", "@804=41", "int=6"});
}

// pitfall table: PSW bit 12
TEST(bit_12_is_ascii_and_not_ec_mode) {
    CHECK({"CVD", "4E10 0800", "state=8 r1=7", "@807=7A"},
          {"CVD minus", "4E10 0800", "state=8 r1=FFFFFFF9", "@807=7B"},
          {"UNPK", "F311 0800 0810", "state=8 @810=012A", "@800=51A2"});
}

// pitfall table: ICM, MVCL, STCK, SRP, STCTL and AXR
TEST(system_370_instructions_are_not_there) {
    CHECK({"ICM", "BF1F 0800", "", "int=1"}, {"MVCL", "0E24", "", "int=1"},
          {"STCK", "B205 0800", "", "int=1"}, {"SRP", "F000 0800 0001", "@800=1C", "int=1"},
          {"STCTL", "B600 0800", "", "int=1"}, {"AXR", "3604", "", "int=1"});
}

// pitfall table: STMC, LMC, and LRA with the control registers zero
TEST(the_model_67s_instructions_are) {
    CHECK({"STMC", "B022 0800", "c2=1234", "@800=00001234"},
          {"LMC", "B822 0800", "@800=00001234", "c2=1234"},
          {"LRA", "B110 0123", "@0=00000800 @800=0050 cc=3", "r1=5123 cc=0"});
}

// pitfall table: CVB of +2147483648, and D of the least word by -1
TEST(results_that_do_not_fit_are_divide_exceptions) {
    CHECK({"CVB", "4F10 0800", "@802=02147483648C", "r1=80000000 int=9"},
          {"D", "5D20 0800", "r2=FFFFFFFF r3=80000000 @800=FFFFFFFF", "int=9"},
          {"DR", "1D24", "r2=80000000 r4=FFFFFFFF", "int=9"});
}

// pitfall table: a branch to an odd address
TEST(an_odd_address_fails_when_it_is_fetched) {
    CHECK({"BC", "47F0 0501", "", "int=6 ia=501 ilc=0"});
}

// pitfall table, its notes: the floating point of 1968, and shifts by the word size or more
TEST(guard_digits_halving_and_long_shifts) {
    CHECK({"SDR", "2B02", "f0=4110000000000000 f2=40FFFFFFFFFFFFFF", "f0=3310000000000000 cc=2"},
          {"HDR", "2402", "f2=4110000000000001", "f0=4080000000000008"},
          {"SLA by 32", "8B10 0020", "r1=1", "r1=0 cc=3"},
          {"SLA by 63", "8B10 003F", "r1=0 cc=3", "cc=0"},
          {"SLL by 32", "8910 0020", "r1=1", "r1=0"},
          {"SRA by 33", "8A10 0021", "r1=80000000", "r1=FFFFFFFF cc=1"});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operands_keep_their_boundaries),
        cmocka_unit_test(bit_12_is_ascii_and_not_ec_mode),
        cmocka_unit_test(system_370_instructions_are_not_there),
        cmocka_unit_test(the_model_67s_instructions_are),
        cmocka_unit_test(results_that_do_not_fit_are_divide_exceptions),
        cmocka_unit_test(an_odd_address_fails_when_it_is_fetched),
        cmocka_unit_test(guard_digits_halving_and_long_shifts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
