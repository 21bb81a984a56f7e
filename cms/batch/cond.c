#include "cms/batch/cond.h"

#include "base/bytes.h"
#include "cms/batch/jcl.h"

#include <stdlib.h>
#include <string.h>

enum { CODE_LIMIT = 4095, TEST_LIMIT = 8 };
enum { LESS = 1, EQUAL = 2, GREATER = 4 };

typedef struct Test {
    int code;
    unsigned outcomes; // of comparing that code with a step's
    Name step, part;   // NAME_BLANK for any
} Test;

static unsigned outcomes_of(const char *relation) {
    static const struct {
        const char *name;
        unsigned outcomes;
    } relations[] = {{"GT", GREATER}, {"GE", GREATER | EQUAL}, {"EQ", EQUAL},
                     {"LT", LESS},    {"LE", LESS | EQUAL},    {"NE", LESS | GREATER}};
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        if (strcmp(relation, relations[i].name) == 0)
            return relations[i].outcomes;
    return 0;
}

// code,relation[,step[.part]]
static bool parse(const char *text, Test *test) {
    Value code, relation, step;
    text = jcl_next_operand(jcl_next_operand(jcl_next_operand(text, &code), &relation), &step);
    char *end, *dot = strchr(step.text, '.');
    if (dot)
        *dot = 0;
    unsigned long number = strtoul(code.text, &end, 10);
    *test = (Test){(int)number, outcomes_of(relation.text), name_of(step.text),
                   dot ? name_of(dot + 1) : NAME_BLANK};
    return *code.text && !*end && number <= CODE_LIMIT && test->outcomes && !*text;
}

static bool holds(Test test, StepResult result) {
    unsigned outcome = test.code < result.code ? LESS : test.code == result.code ? EQUAL : GREATER;
    return (test.outcomes & outcome) && (test.step == NAME_BLANK || test.step == result.step) &&
           (test.part == NAME_BLANK || test.part == result.part);
}

// EVEN and ONLY are for after an ABEND, which here ends the job.
static Verdict judge_one(const char *text, const StepResult *results, size_t count) {
    if (strcmp(text, "EVEN") == 0)
        return COND_RUN;
    if (strcmp(text, "ONLY") == 0)
        return COND_PASS_OVER;
    Test test;
    if (!parse(text, &test))
        return COND_INVALID;
    for (size_t i = 0; i < count; i++)
        if (holds(test, results[i]))
            return COND_PASS_OVER;
    return COND_RUN;
}

// A single test needs no parentheses of its own.
Verdict cond_judge(const char *tests, const StepResult *results, size_t count) {
    if (*tests >= '0' && *tests <= '9')
        return judge_one(tests, results, count);
    Verdict worst = COND_RUN;
    for (size_t number = 1; *tests; number++) {
        Value test;
        tests = jcl_next_operand(tests, &test);
        Verdict verdict = number > TEST_LIMIT ? COND_INVALID : judge_one(test.text, results, count);
        worst = verdict > worst ? verdict : worst;
    }
    return worst;
}
