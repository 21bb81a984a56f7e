// How a task ends abnormally: by ABEND, by a program check, or because a service has refused.
#include "cms/debug/debug.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/calls.h"
#include "cms/os/supervisor/dump.h"
#include "cms/os/supervisor/step.h"

#include <stdio.h>

enum { CODE_MASK = 0xFFF };

typedef struct CodeText {
    char text[sizeof "ABEND U4095"];
} CodeText;

static CodeText code_text(uint32_t completion) {
    uint32_t system_code = completion >> SYSTEM_CODE_SHIFT & CODE_MASK;
    CodeText code;
    if (system_code)
        snprintf(code.text, sizeof code.text, "ABEND S%03X", system_code);
    else
        snprintf(code.text, sizeof code.text, "ABEND U%04u", completion & CODE_MASK);
    return code;
}

// An OS program takes the first word of its list for an address, and in CMS's list that is text.
static bool has_misread_its_list(Cms *cms, const Failure *failure) {
    enum { BASE_AT = 2 };
    unsigned code = (failure->completion >> SYSTEM_CODE_SHIFT & CODE_MASK) - OS_PROGRAM_CHECK;
    uint32_t list = cms->step->cms_list, instruction = failure->place.instruction;
    if (!list || (code != EXCEPTION_ADDRESSING && code != EXCEPTION_SPECIFICATION) ||
        !cms_contains(cms, instruction, BASE_AT + 1))
        return false;
    uint32_t base = cms_get(cms, instruction + BASE_AT, 1) >> 4;
    return base && ((cms->cpu->gpr[base] ^ cms_get(cms, list, 4)) & ADDRESS_MASK) == 0;
}

static void report(Cms *cms, const Failure *failure) {
    const Task *task = running_task(cms);
    console_resume_typing(cms);
    if (task->mother && task->request)
        console_type(cms, "IN THE SUBTASK THAT RUNS %s:", name_text(task->request->name).text);
    if (failure->cause)
        console_type(cms, "%s.", failure->cause);
    if (failure->place.old_psw)
        report_state(cms, failure->what, failure->place.instruction, failure->place.old_psw);
    else
        console_type(cms, "%s", failure->what);
    if (has_misread_its_list(cms, failure))
        console_type(cms, "IF THE PROGRAM EXPECTS THE PARM LIST OF OS/360, RUN IT BY OSRUN *.");
}

static bool is_program_check(const Failure *failure) {
    return (failure->completion >> SYSTEM_CODE_SHIFT & CODE_MASK) >> 4 == OS_PROGRAM_CHECK >> 4;
}

bool os_program_runs(const Cms *cms) {
    if (!cms->step || !cms->step->level)
        return false;
    for (const Task *task = cms->step->tasks; task; task = task->next)
        if (task->state == TASK_ENDING)
            return false;
    return true;
}

_Noreturn void os_resume_program(Cms *cms) {
    dispatch_end_wait(cms, running_task(cms)->request);
    level_resume(cms);
}

// Nothing can recover before the program has begun, or while a task's files are being closed.
static _Noreturn void fail(Cms *cms, Failure failure) {
    Task *task = running_task(cms);
    bool recoverable = os_program_runs(cms);
    uint32_t flags = failure.completion >> 24;
    if (recoverable)
        stae_recover(cms, &failure);
    report(cms, &failure);
    if (recoverable && flags & ABEND_DUMP)
        dump_after_abend(cms, &failure);
    if (!recoverable || !task->mother || flags & ABEND_STEP) {
        if (cms->job_failed && failure.place.old_psw && flags & ABEND_DUMP)
            cms->job_failed(cms, failure.place.old_psw, is_program_check(&failure));
        debug_take_failure(cms, failure.place.instruction, failure.place.old_psw);
        supervisor_end_command(cms);
    }
    task_end(cms, task, failure.completion, true);
    level_resume(cms);
}

static uint32_t system_completion(unsigned code) {
    return (uint32_t)ABEND_DUMP << 24 | code << SYSTEM_CODE_SHIFT;
}

_Noreturn void os_fail(Cms *cms, Interruption place, unsigned code, const char *what) {
    cpu_load_psw(cms->cpu, place.old_psw);
    fail(cms, (Failure){system_completion(code), place, what, NULL});
}

_Noreturn void os_abend(Cms *cms, unsigned code, const char *format, ...) {
    Error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    uint32_t completion = system_completion(code);
    CodeText what = code_text(completion);
    fail(cms, (Failure){completion, cms->step->call, what.text, cause.text});
}

void os_abend_call(Cms *cms) {
    uint32_t completion = cms->cpu->gpr[1];
    CodeText what = code_text(completion);
    fail(cms, (Failure){completion, cms->step->call, what.text, NULL});
}
