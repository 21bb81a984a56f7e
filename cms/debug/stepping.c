// Runs a program for DEBUG: at full speed up to a breakpoint, or one instruction at a time. What
// CMS does for a program, from an SVC or a gate to its return, is no step.
#include "cms/debug/debugger.h"
#include "cms/nucleus/unitrecord.h"
#include "cpu360/observer.h"

static bool is_stepping(const Stepping *stepping) {
    return stepping->trace || stepping->steps_left || stepping->is_due;
}

static void interrupt(Stepping *stepping) {
    stepping->is_due = stepping->is_interrupted = true;
    stepping->trace = NO_TRACE;
}

// A second attention gets the usual answer, in case the program is not reached.
bool debug_claims_attention(Cms *cms) {
    Debugger *debugger = cms->debugger;
    if (!debugger || !cms->step || debugger->is_visited || !is_stepping(&debugger->stepping) ||
        debugger->stepping.is_interrupted)
        return false;
    interrupt(&debugger->stepping);
    return true;
}

void stepping_pause(Cms *cms) {
    Stepping *stepping = &cms->debugger->stepping;
    bool has_printed = stepping->has_printed;
    *stepping = (Stepping){.trace = stepping->trace_stays ? stepping->trace : NO_TRACE,
                           .trace_stays = stepping->trace_stays,
                           .has_run = stepping->has_run};
    if (has_printed)
        unitrecord_close(cms, PRINTER_DEVICE, name_of("DEBUG"), name_of("TRACE"));
}

// TRACE ON waits for a program.
void stepping_end(Cms *cms) {
    Stepping *stepping = &cms->debugger->stepping;
    stepping->trace_stays = stepping->trace_stays && !stepping->has_run;
    stepping->has_run = false;
    stepping_pause(cms);
}

// ---- The trace

// The line starts with a blank, for the printer.
static void show_line(Cms *cms, const char *line) {
    Stepping *stepping = &cms->debugger->stepping;
    if (stepping->trace != TRACE_PRINTED) {
        console_type(cms, "%s", line + 1);
        return;
    }
    stepping->has_printed = true;
    UnitResult result = unitrecord_print_string(cms, line);
    if (result != UNIT_OK) {
        console_type(cms, "THE TRACE IS ENDED: %s.", unitrecord_cause(PRINTER_DEVICE, result).text);
        interrupt(stepping);
    }
}

// Changes that would pass the printer's width go on further lines.
static void show(Cms *cms, const char *start, const char *changes) {
    enum { ROOM = PRINT_LINE_SIZE - 1 - REMARK_COLUMN };
    ChannelWords words = io_channel_words(cms);
    SetAside aside = io_borrow_console(cms);
    do {
        int length = (int)min_size(strlen(changes), ROOM);
        while (changes[length] && changes[length] != ' ')
            length--;
        Snippet line = {0};
        snippet_add(&line, " %-*s%.*s", length ? REMARK_COLUMN : 0, start, length, changes);
        show_line(cms, line.text);
        start = "";
        changes += length;
    } while (*changes);
    io_return_console(cms, &aside);
    io_set_channel_words(cms, words);
}

static void show_instruction(Cms *cms, const Observation *observation) {
    Snippet changes = {0};
    if (observation->instruction.opcode == EX_OPCODE)
        snippet_add(&changes, " (%s)", disassembler_statement(&observation->performed).text);
    observer_add_changes(&changes, observation, cms->cpu);
    show(cms,
         storage_instruction_line(cms, observation->before.psw.address, &observation->instruction)
             .text,
         changes.text);
}

static void show_work_of_cms(Cms *cms) {
    Stepping *stepping = &cms->debugger->stepping;
    Snippet changes = {0};
    if (stepping->has_shown)
        observer_add_registers(&changes, &stepping->left, cms->cpu);
    stepping->has_shown = false;
    if (changes.length)
        show(cms, "(CMS)", changes.text);
}

// ---- Running

static bool is_passing(const Cms *cms) {
    return cms->debugger->is_passing && cms->debugger->passed == cms->cpu->psw.address;
}

static unsigned step_program(Cms *cms) {
    Stepping *stepping = &cms->debugger->stepping;
    bool is_shown = stepping->trace || stepping->steps_left == 1, passes = is_passing(cms);
    Observation observation;
    if (is_shown)
        observer_begin(&observation, cms->cpu);
    unsigned stop = guest_step(cms->guest);
    if (stop != GUEST_STEPPED)
        return stop;
    if (passes)
        cms->debugger->is_passing = false;
    if (stepping->steps_left && !--stepping->steps_left)
        stepping->is_due = true;
    stepping->has_run = true;
    if (is_shown && observation.fetched) {
        stepping->has_shown = true;
        stepping->left = *cms->cpu;
        show_instruction(cms, &observation);
    }
    return GUEST_BUSY;
}

static unsigned step(Cms *cms) {
    Stepping *stepping = &cms->debugger->stepping;
    ChannelWords words = io_channel_words(cms);
    cms_poll(cms);
    io_set_channel_words(cms, words);
    const Psw *psw = &cms->cpu->psw;
    bool waits = psw->state & PSW_WAIT;
    if (waits ? !stepping->is_interrupted : location_is_in_cms(psw->address)) {
        unsigned stop = guest_step(cms->guest);
        return stop == GUEST_STEPPED ? GUEST_BUSY : stop;
    }
    show_work_of_cms(cms);
    if (!waits && !is_passing(cms) && breakpoints_take(cms))
        return GUEST_BUSY;
    if (!stepping->is_due)
        return step_program(cms);
    entry_after_steps(cms, stepping->is_interrupted);
    return GUEST_BUSY;
}

static void complete_launch(Cms *cms) {
    Launch *launch = &cms->debugger->launch;
    Cpu *cpu = cms->cpu;
    for (size_t i = 0; i < COUNT_OF(cpu->gpr); i++)
        if (launch->registers_set >> i & 1)
            cpu->gpr[i] = launch->cpu.gpr[i];
    memcpy(cpu->fpr, launch->cpu.fpr, sizeof cpu->fpr);
    cpu->psw = launch->cpu.psw;
    launch->is_due = false;
}

unsigned debug_run(Cms *cms) {
    if (cms->debugger->launch.is_due)
        complete_launch(cms);
    if (is_stepping(&cms->debugger->stepping) || is_passing(cms))
        return step(cms);
    unsigned stop = guest_run(cms->guest);
    if (stop != GUEST_AT_STOP)
        return stop;
    if (!is_passing(cms))
        breakpoints_take(cms);
    return GUEST_BUSY;
}
