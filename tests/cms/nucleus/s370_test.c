// The System/370 option as a user meets it: the ways to turn it on, and the hint that names them.
#include "tests/cms/os/source.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>

#define CHECK "PROGRAM INTERRUPT: ~\n" REGISTERS
#define ICM_HINT \
    "ICM AT ~ = TEST+0000~ IS AN INSTRUCTION OF SYSTEM/370, AND THIS MACHINE IS A SYSTEM/360.\n"
#define FLAG_HINT "TO ALLOW THAT, GIVE cp67 run THE OPTION --s370.\n"

static const char returns_seven[] = "BFFFC006 07FE 00000007";

TEST(run_has_a_flag_and_a_request) {
    Scratch *scratch = *state;
    program_write(scratch, "TEST", returns_seven);
    assert_int_equal(CP67(scratch, "run", "--s370", "--in", "in", "-c", "$ TEST").status, 7);
    assert_int_equal(CP67(scratch, "run", "--370", "--in", "in", "-c", "$ TEST").status, 7);
    assert_int_equal(CMS(scratch, "CP SET 370 ON", GO).status, 7);
    assert_matches(CMS(scratch, "CP SET S370 ON", "CP SET S370 OFF", GO).out,
                   "EXECUTION ~\n" CHECK ICM_HINT FLAG_HINT);
    assert_contains(scratch_run(scratch, "LOAD TEST\nSTART\n", WORDS("run", "--in", "in")).out,
                    "--s370, OR TYPE CP SET S370 ON FIRST.\n");
    assert_contains(CMS(scratch, "CP SET S370").out,
                    "BAD ARGUMENT 02: IT IS MISSING\nUSE: SET S370");
    assert_contains(CMS(scratch, "CP SET 390 ON").out, "BAD ARGUMENT 01: 390 IS NOT AN OPTION\n");
    assert_contains(CMS(scratch, "CP Q SET").out, "S370 OFF\n");
}

TEST(it_outlasts_ipl_but_not_logout) {
    Scratch *scratch = *state;
    program_write(scratch, "TEST", returns_seven);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in").status, 0);
    unsigned port = service_start(scratch);
    Client *demo = client_login(scratch, port, "DEMO", "DEMO");
    client_type(demo, "$ TEST");
    assert_contains(client_expect(demo, "OR HELP.\n"),
                    "TO ALLOW THAT, TYPE CP SET S370 ON AND RUN");
    assert_string_equal(client_command(demo, "CP SET S370 ON"), "E(00256);");
    client_expect(demo, "R; T=");
    assert_contains(client_command(demo, "CP IPL CMS"), "CAMBRIDGE MONITOR SYSTEM");
    assert_contains(client_command(demo, "$ TEST"), "E(00007);");
    client_type(demo, "CP LOGOUT");
    client_expect_end(demo);
    client_close(demo);
    demo = client_login(scratch, port, "DEMO", "DEMO");
    assert_contains(client_command(demo, "CP QUERY S370"), "S370 OFF\n");
    client_close(demo);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

TEST(a_user_may_have_it_from_the_directory) {
    Scratch *scratch = *state;
    assert_int_equal(scratch_run(scratch, "secret\n", WORDS("user", "add", "ANN", "--s370")).status,
                     0);
    assert_contains(CP67(scratch, "user", "list", "ANN").out, "System/370");
    assert_string_equal(CP67(scratch, "run", "--user", "ANN", "-c", "CP QUERY 370").out,
                        "S370 ON\n");
}

TEST(the_hint_names_an_unaligned_operand_and_no_other_fault) {
    PROGRAM(" L 2,1(,12)", "");
    RUN("", 255,
        CHECK
        "L AT 012000 = TEST+000000 HAS ITS OPERAND OFF THE BOUNDARY, AT 012001, ~\n" FLAG_HINT,
        GO);
    PROGRAM(" B 1(,12)", "");
    RUN("", 255, CHECK, GO);
    PROGRAM(" DC X'1C34'", "");
    RUN("", 255, CHECK, GO);
}

// The exit lets the program go on, and it returns with the code.
#define SWALLOWS(code) \
    " LR 4,14; SPIE EXIT,((1,15)); ICM 2,1,0; ICM 2,1,0; LA 15," code "; BR 4;EXIT BR 14"

TEST(a_program_that_takes_the_trap_gets_the_hint_once_if_it_fails) {
    PROGRAM(SWALLOWS("16"), "");
    RUN("", 255, ICM_HINT FLAG_HINT "?CMS: FAIL\n", GO, "FAIL");
    PROGRAM(SWALLOWS("0"), "");
    RUN("", 255, "?CMS: FAIL\n", GO, "FAIL");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(run_has_a_flag_and_a_request),
        SCRATCH_TEST(it_outlasts_ipl_but_not_logout),
        SCRATCH_TEST(a_user_may_have_it_from_the_directory),
        SCRATCH_TEST(the_hint_names_an_unaligned_operand_and_no_other_fault),
        SCRATCH_TEST(a_program_that_takes_the_trap_gets_the_hint_once_if_it_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
