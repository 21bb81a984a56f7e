// The ways into DEBUG, and what becomes of the program afterwards.
#include "cms/cms.h"
#include "cms/commands/operands.h"
#include "cms/debug/debugger.h"
#include "cms/loader/start.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/handlers.h"
#include "cms/nucleus/s370hint.h"
#include "cms/os/os.h"

#include <inttypes.h>

#define ENTERED "DEBUG   ENTERED"

enum { BAD_OPERAND = 1, NO_TERMINAL = 2, NO_MORE_INPUT = 3 };
enum { SVC_ABEND = 13 };

static Visit begin(Cms *cms, Cause cause) {
    if (!cms->debugger) {
        cms->debugger = arena_new(cms->arena, sizeof *cms->debugger);
        cms->debugger->dump_last = NUCON - 1;
    }
    Visit visit = {.cms = cms,
                   .debugger = cms->debugger,
                   .cause = cause,
                   .here = cms->cpu->psw.address,
                   .channel_words = io_channel_words(cms),
                   .console = io_borrow_console(cms)};
    cms->debugger->is_visited = true;
    cms->debugger->is_passing = false;
    cms->debugger->launch = (Launch){0};
    console_resume_typing(cms);
    stepping_pause(cms);
    return visit;
}

// The key does nothing while DEBUG has the terminal.
static void converse(Visit *visit) {
    Cms *cms = visit->cms;
    conversation_hold(visit);
    guest_take_interrupt_key(cms->guest);
    io_set_channel_words(cms, visit->channel_words);
    if (visit->verdict == GO_ON || visit->verdict == GO_ELSEWHERE)
        io_return_console(cms, &visit->console);
    visit->debugger->is_visited = false;
}

// Returns if the program is to go on from where it was stopped.
static void hold_program(Visit *visit) {
    converse(visit);
    if (visit->verdict == GO_ELSEWHERE)
        os_resume_program(visit->cms);
    if (visit->verdict != GO_ON)
        supervisor_end_command(visit->cms);
}

static void hold_between_instructions(Visit *visit) {
    storage_type_instruction(visit->cms, visit->here, "<- NEXT");
    if (visit->cause == BY_KEY)
        console_type(visit->cms, "TYPE GO TO GO ON, QUIT TO END THE PROGRAM, OR HELP.");
    hold_program(visit);
}

// No interruption has stored these two, and what is left in them would only mislead.
static Visit begin_stop(Cms *cms, Cause cause) {
    cms->cpu->psw.code = cms->cpu->psw.length_code = 0;
    return begin(cms, cause);
}

void entry_at_breakpoint(Cms *cms, unsigned number) {
    Visit visit = begin_stop(cms, BY_STOP);
    console_type(cms, ENTERED);
    console_type(cms, "BREAKPOINT %02u AT %06X", number, visit.here);
    hold_between_instructions(&visit);
}

void entry_after_steps(Cms *cms, bool is_interrupted) {
    Visit visit = begin_stop(cms, is_interrupted ? BY_KEY : BY_STOP);
    if (is_interrupted)
        console_type(cms, ENTERED "...");
    hold_between_instructions(&visit);
}

// ---- The interrupt key

void debug_take_key(Cms *cms) {
    if (cms->setting != AT_TERMINAL)
        return;
    Visit visit = begin(cms, BY_KEY);
    console_type(cms, ENTERED ", EXTERNAL INT.");
    hold_between_instructions(&visit);
}

// The batch monitor has a terminal, but no disks and no commands.
bool debug_claims_key(Cms *cms) {
    return cms->setting == AT_TERMINAL && cms->disks &&
           !(cms->debugger && cms->debugger->is_visited) && !handlers_keep_key(cms) &&
           guest_take_interrupt_key(cms->guest);
}

void debug_answer_key(Cms *cms) {
    Visit visit = begin(cms, BY_KEY_IN_CMS);
    console_type(cms, ENTERED ", EXTERNAL INT.");
    console_type(cms, "TYPE GO TO GO ON, OR HELP.");
    if (os_program_runs(cms))
        hold_program(&visit);
    else
        converse(&visit);
}

// ---- Failures

static void type_abend(Cms *cms, uint32_t instruction) {
    enum { CODE_BITS = 12, CODE_MASK = 0xFFF };
    uint32_t system = cms->cpu->gpr[1] >> CODE_BITS & CODE_MASK;
    Snippet code = {0};
    if (system)
        snippet_add(&code, "S%03X", system);
    else
        snippet_add(&code, "%04u", cms->cpu->gpr[1] & CODE_MASK);
    console_type(cms, "AT 'ABEND' VIA SVC %03d FROM %06X CODE = %s", SVC_ABEND, instruction,
                 code.text);
}

void debug_take_failure(Cms *cms, uint32_t instruction, uint64_t old_psw) {
    if (cms->setting != AT_TERMINAL || !os_program_runs(cms) || !old_psw)
        return;
    bool is_check = old_psw == cms_get_name(cms, PROGRAM_OLD_PSW);
    cpu_load_psw(cms->cpu, old_psw);
    Visit visit = begin(cms, is_check ? BY_CHECK : BY_ABEND);
    visit.here = instruction;
    s370hint_end_command(cms, true);
    if (!is_check && cms->cpu->psw.code == SVC_ABEND)
        type_abend(cms, instruction);
    console_type(cms, "%s", is_check ? ENTERED : ENTERED "...");
    if (is_check)
        console_type(cms, "PROGRAM INT.   PSW = %016" PRIX64, old_psw);
    storage_type_instruction(cms, visit.here, "<- FAILED");
    console_type(cms, "TYPE QUIT OR A CMS COMMAND TO END THE PROGRAM, OR HELP.");
    converse(&visit);
    if (visit.verdict == GO_ON || visit.verdict == GO_ELSEWHERE)
        os_resume_program(cms);
}

// ---- The command

static Visit begin_command(Cms *cms) {
    Visit visit = begin(cms, BY_COMMAND);
    console_type(cms, ENTERED "...");
    console_type(cms, "TYPE RETURN TO LEAVE, OR HELP.");
    return visit;
}

// 0 if nothing is loaded.
static uint32_t entry_point(Cms *cms) {
    return cms_get(cms, NUCON_START_ADDRESS, 4) & ADDRESS_MASK;
}

static int launch(Cms *cms, const Cpu *state) {
    int code = entry_point(cms) ? start_complete(cms) : 0;
    if (code)
        return code;
    cms->debugger->launch.is_due = true;
    cms->debugger->launch.cpu = *state;
    return call_program(cms, state->psw.address, call_make_list(cms, (Words){0}));
}

// The PSW is the one that START would give the loaded program.
static int debug_before_program(Cms *cms) {
    Cpu before = *cms->cpu;
    cms->cpu->psw =
        (Psw){.system_mask = ALL_ENABLED, .state = PSW_MACHINE_CHECK, .address = entry_point(cms)};
    Visit visit = begin_command(cms);
    converse(&visit);
    Cpu state = *cms->cpu;
    *cms->cpu = before;
    if (visit.verdict == GO_ELSEWHERE)
        return launch(cms, &state);
    return visit.verdict == INPUT_ENDED ? NO_MORE_INPUT : 0;
}

int command_debug(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    if (!operands_end(&operands))
        return operands_refuse(&operands, BAD_OPERAND, NULL);
    if (cms->setting != AT_TERMINAL)
        return console_fail(cms, NO_TERMINAL, "DEBUG NEEDS A TERMINAL, AND THERE IS NONE %s.",
                            cms->setting == IN_BATCH ? "IN BATCH" : "UNDER cp67 run -c");
    if (!os_program_runs(cms))
        return debug_before_program(cms);
    Visit visit = begin_command(cms);
    hold_program(&visit);
    return 0;
}

void debug_end_command(Cms *cms) {
    if (!cms->debugger)
        return;
    cms->debugger->is_visited = cms->debugger->is_passing = cms->debugger->launch.is_due = false;
    cms->debugger->aside.count = 0;
    stepping_end(cms);
}
