// Runs commands and programs, and gets back from them however they end.
#include "cms/nucleus/supervisor.h"

#include "cms/checkpoint/checkpoint.h"
#include "cms/cms.h"
#include "cms/debug/debug.h"
#include "cms/edit/edit.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/blip.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/handlers.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/s370hint.h"
#include "cms/os/files/filedef.h"
#include "cms/os/os.h"
#include "cp/jobs/monitor.h"

#include <assert.h>
#include <stdio.h>

enum { CLOSING_TRIES = 1000 };

_Noreturn void supervisor_end_command(Cms *cms) {
    assert(cms->supervisor->abend);
    longjmp(*cms->supervisor->abend, 1);
}

_Noreturn void cms_abend(Cms *cms, const char *format, ...) {
    console_resume_typing(cms);
    va_list arguments;
    va_start(arguments, format);
    console_type_list(cms, format, arguments);
    va_end(arguments);
    supervisor_end_command(cms);
}

// A program's DCBs are closed by ending its command, which then comes back here.
void supervisor_kill(Cms *cms) {
    cms->supervisor->killed = cms->step;
    if (cms->step)
        supervisor_end_command(cms);
    disks_end_command(cms);
    io_ask_cp(cms, "IPL CMS");
}

// A limit, or a cancel.
static void check_for_end_of_job(Cms *cms) {
    bool may_end = cms->setting == IN_BATCH && cms->supervisor->abend;
    const char *why = may_end ? jobs_take_stop(cms->guest) : NULL;
    if (why)
        cms_abend(cms, "%s", why);
}

void cms_poll(Cms *cms) {
    if (guest_yield(cms->guest)) {
        SetAside aside = io_borrow_console(cms);
        if (!aside.working) // attention then comes with the end of the program's read
            io_take_status(cms, CONSOLE_DEVICE);
        io_return_console(cms, &aside);
    }
    console_answer_attention(cms);
    check_for_end_of_job(cms);
    blip_if_due(cms);
}

Nesting supervisor_nesting(const Cms *cms) {
    const struct Supervisor *supervisor = cms->supervisor;
    return (Nesting){cms->scratch, supervisor->depth, supervisor->area_top, supervisor->exec};
}

void supervisor_unwind(Cms *cms, Nesting nesting) {
    cms->scratch = nesting.scratch;
    cms->supervisor->depth = nesting.depth;
    cms->supervisor->area_top = nesting.area_top;
    cms->supervisor->exec = nesting.exec;
}

static bool attempt(Cms *cms, int (*work)(Cms *cms, void *context), void *context, int *code) {
    jmp_buf abend;
    if (setjmp(abend))
        return false;
    cms->supervisor->abend = &abend;
    *code = work(cms, context);
    return true;
}

int supervisor_finally(Cms *cms, int (*work)(Cms *cms, void *context),
                       void (*finish)(Cms *cms, void *context, bool abended), void *context) {
    assert(!cms->step);
    jmp_buf *outer = cms->supervisor->abend;
    int code = ABEND_CODE;
    bool abended = !attempt(cms, work, context, &code);
    cms->supervisor->abend = outer;
    finish(cms, context, abended);
    if (abended)
        supervisor_end_command(cms);
    return code;
}

typedef struct Ending {
    int code;
    bool has_successor; // it is one of several in a command, and did not end abnormally
} Ending;

// I/O that a program has left behind would keep CMS from its disks, and might never end.
static int close_files(Cms *cms, void *context) {
    const Ending *ending = context;
    io_take_status(cms, CONSOLE_DEVICE);
    guest_reset_io(cms->guest);
    if (!ending->has_successor) {
        handlers_end_command(cms);
        console_resume_typing(cms);
    }
    console_end_command(cms);
    debug_end_command(cms);
    s370hint_end_command(cms, ending->code != 0);
    bool kept = os_end_command(cms);
    filedef_end_command(cms);
    kept &= disks_end_command(cms);
    checkpoint_end_command(cms);
    return kept ? 0 : ABEND_CODE;
}

// Closing can fail too, but each attempt forgets something more.
static int close_at_all_costs(Cms *cms, Ending ending, bool *abended) {
    int closing = ABEND_CODE;
    arena_limit(cms->arena, SIZE_MAX, NULL, NULL);
    for (unsigned tries = 0; tries < CLOSING_TRIES && !attempt(cms, close_files, &ending, &closing);
         tries++)
        *abended = true;
    return ending.code ? ending.code : closing;
}

int supervisor_protect(Cms *cms, int (*work)(Cms *cms, void *context), void *context,
                       bool *abended) {
    struct Supervisor *supervisor = cms->supervisor;
    jmp_buf *outer = supervisor->abend;
    Cpu before = *cms->cpu;
    Nesting outside = supervisor_nesting(cms);
    Nesting inside = {arena_child(outside.scratch), 0, outside.area_top, outside.exec};
    supervisor_unwind(cms, inside);
    boot_restore(cms);
    boot_limit_workspace(cms);
    int code = ABEND_CODE;
    *abended = !attempt(cms, work, context, &code);
    supervisor_unwind(cms, inside);
    if (*abended) {
        *cms->cpu = before;
        console_drop_stacked(cms);
    }
    code = close_at_all_costs(cms, (Ending){code, outer && !*abended}, abended);
    if (*abended)
        freestorage_give_back_all(cms, OWNER_FREE, OWNER_FREE);
    supervisor->abend = outer;
    arena_destroy(inside.scratch);
    supervisor_unwind(cms, outside);
    if (outer)
        boot_limit_workspace(cms);
    else
        debug_stack_commands(cms);
    if (supervisor->killed && !cms->step)
        supervisor_kill(cms);
    return code;
}

static int rescue_edit(Cms *cms, void *context) {
    (void)context;
    edit_rescue(cms);
    return 0;
}

void supervisor_save_work(void *context, Parting parting) {
    Cms *cms = context;
    int code = 0;
    if (parting == PARTING_CHOSEN)
        edit_mention_loss(cms);
    else
        attempt(cms, rescue_edit, NULL, &code);
    if (parting == PARTING_FORCED)
        attempt(cms, close_files, &(Ending){0}, &code);
}

uint32_t supervisor_reserve(Cms *cms, size_t size) {
    uint32_t address = cms->supervisor->area_top;
    if (size > OS_NUCLEUS - address)
        cms_abend(cms, "THE COMMANDS IN PROGRESS HAVE MORE THAN %d WORDS IN ALL.",
                  (OS_NUCLEUS - CALL_AREAS) / NAME_SIZE);
    cms->supervisor->area_top = align_up(address + (uint32_t)size, 8);
    return address;
}

static Interruption interruption_of(Cms *cms, Gate gate) {
    uint32_t place = EXTERNAL_OLD_PSW + PSW_SIZE * (uint32_t)gate;
    uint64_t bits = cms_get_name(cms, place);
    Psw psw = cpu_old_psw(cms->cpu, place);
    return (Interruption){bits, psw.code, psw.address,
                          (psw.address - 2U * psw.length_code) & ADDRESS_MASK};
}

// A loop means that the program has spoiled the new PSW, so nothing can recover from it.
static void program_check(Cms *cms, bool loop) {
    Interruption check = interruption_of(cms, GATE_PROGRAM);
    if (!loop && os_take_spie_exit(cms, check))
        return;
    char what[128];
    snprintf(what, sizeof what, "PROGRAM INTERRUPT%s: %s EXCEPTION (CODE %X)", loop ? " LOOP" : "",
             cpu_exception_name(check.code), check.code);
    if (loop)
        report_failure(cms, what, check.instruction, check.old_psw);
    os_fail(cms, check, OS_PROGRAM_CHECK + check.code, what);
}

// As in the original this enters CP, where the user can BEGIN at another address.
static void disabled_wait(Cms *cms) {
    uint64_t psw = cpu_current_psw(cms->cpu);
    if (cms->setting != AT_TERMINAL)
        report_failure(cms, "DISABLED WAIT", cms->cpu->psw.address, psw);
    console_type(cms, "DISABLED WAIT; PSW = %08X %08X", (uint32_t)(psw >> 32), (uint32_t)psw);
    guest_stop(cms->guest);
}

void supervisor_run(Cms *cms) {
    unsigned stop = cms->debugger ? debug_run(cms) : guest_run(cms->guest);
    check_for_end_of_job(cms);
    switch (stop) {
    case GUEST_BUSY:
        blip_if_due(cms);
        break;
    case GUEST_WAITING:
        if (!handlers_end_wait(cms))
            guest_wait_for_interruption(cms->guest, os_next_timer(cms));
        break;
    case GUEST_DISABLED_WAIT:
        disabled_wait(cms);
        break;
    case GUEST_PROGRAM_LOOP:
    case GATE_PROGRAM:
        program_check(cms, stop == GUEST_PROGRAM_LOOP);
        break;
    case GATE_RETURN:
        os_return_to_cms(cms);
        break;
    case GATE_SPIE_RETURN:
        os_leave_spie_exit(cms);
        break;
    case GATE_SVC:
        svc_perform(cms, interruption_of(cms, GATE_SVC));
        break;
    case GATE_EXTERNAL:
        handlers_take_external(cms, interruption_of(cms, GATE_EXTERNAL));
        break;
    case GATE_MACHINE_CHECK:
        cpu_load_psw(cms->cpu, interruption_of(cms, GATE_MACHINE_CHECK).old_psw);
        break;
    case GATE_IO:
        handlers_take_io(cms, interruption_of(cms, GATE_IO));
        break;
    default:
        svc_nucleus_routine(cms, (Gate)stop);
    }
}
