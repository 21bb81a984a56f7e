// Every example on DEMO's disk, run by the commands that its own comments give.
#include "base/bytes.h"
#include "tests/support/scratch.h"

#include <stdio.h>

enum { ARGUMENT_LIMIT = 16 };

// A subroutine has no commands, and types nothing. PAGER is run by tests/cp/paging_test.c.
static const struct {
    const char *name, *typed;
} examples[] = {
    {"AVERAGE", "NAME               MARKS       TOTAL     AVERAGE\n"
                "ADA                    3         279          93\n"
                "BLAISE                 4         296          74\n"
                "CHARLES                1          55          55\n"
                "GRACE                  2         192          96\n"},
    {"FRACTION", "1071 OVER 462 IS          51 OVER          22\n"},
    {"GCD", NULL},
    {"HELLO", "HELLO FROM THE MODEL 67.\nTHE SQUARES OF 1 TO 67 ADD UP TO  102510\n"},
    {"INTEREST", "YEAR       BALANCE\n   1       $947.25\n   2       $996.98\n   3     $1,049.32\n"
                 "   4     $1,104.41\n   5     $1,162.39\n"},
    {"NUMBER", "     1  ADA          91 88 100\n     2  BLAISE       72 65 80 79\n"
               "     3  CHARLES      55\n     4  GRACE        98 94\n"},
    {"PAGER", NULL},
    {"POWERS", "           2           4           8          16          32\n"
               "          10         100        1000\n"},
};

static Outcome obey_comments(Scratch *scratch, const char *name) {
    static const char indent[] = "\n*     ";
    char path[32];
    snprintf(path, sizeof path, "%s.sysin", name);
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", path).status, 0);
    const char *arguments[ARGUMENT_LIMIT] = {"run", "--user", "DEMO", "-e"};
    size_t count = 4;
    for (const char *at = scratch_read(scratch, path, NULL); (at = strstr(at, indent));) {
        at += strlen(indent);
        size_t length = strcspn(at, "\n");
        assert_true(count + 2 < ARGUMENT_LIMIT);
        arguments[count++] = "-c";
        arguments[count++] = memcpy(arena_new(scratch->arena, length + 1), at, length);
    }
    return scratch_run(scratch, "", arguments);
}

TEST(each_example_assembles_and_runs) {
    static const char banner[] = "EXECUTION BEGINS...\n";
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        if (!examples[i].typed)
            continue;
        Outcome outcome = obey_comments(*state, examples[i].name);
        char expected[512];
        snprintf(expected, sizeof expected, "%s%s", banner, examples[i].typed);
        assert_string_equal(outcome.out, expected);
        assert_int_equal(outcome.status, 0);
    }
}

TEST(no_example_is_left_out) {
    size_t count = 0;
    for (const char *at = CP67(*state, "disk", "ls", "--user", "DEMO").out;
         (at = strstr(at, " SYSIN ")); at++)
        count++;
    assert_int_equal(count, COUNT_OF(examples));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_example_assembles_and_runs),
        SCRATCH_TEST(no_example_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
