// The COND operand of OS/360's JOB and EXEC cards: a step is passed over if one of its tests holds
// for the return code of an earlier one.
#pragma once

#include "cms/name.h"

#include <stddef.h>

typedef struct StepResult {
    Name step, part; // such as the GO of a cataloged procedure; either may be NAME_BLANK
    int code;
} StepResult;

typedef enum Verdict { COND_RUN, COND_PASS_OVER, COND_INVALID } Verdict;

// `tests` is the operand's value without its outer parentheses.
Verdict cond_judge(const char *tests, const StepResult *results, size_t count);
