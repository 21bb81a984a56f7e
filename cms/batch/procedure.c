// A step in the style of OS/360: an EXEC card, its DD cards and their data. It is carried out as
// the monitor's own cards that it stands for.
#include "cms/batch/osstep.h"
#include "cms/nucleus/console.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { PARM_LIMIT = 100 };

static void note(OsStep *step, int code) {
    job_note_code(step->job, code);
    if ((unsigned)code > (unsigned)step->phase_code)
        step->phase_code = code;
}

void osstep_refuse(OsStep *step, size_t card, const char *why) {
    step->job->spoiled = true;
    note(step, console_fail(step->cms, JOB_CARD_ERROR, "INVALID CARD....IGNORED. CARD %zu: %s.",
                            card + 1, why));
}

void osstep_obey(OsStep *step, size_t data, const char *format, ...) {
    Value text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    if (strlen(text.text) > CONTROL_END) {
        osstep_refuse(step, step->job->card, "ITS OPTIONS ARE TOO LONG");
        return;
    }
    CardImage card;
    ebcdic_field(card, CARD_SIZE, text.text);
    job_take_card(step->cms, step->job, card);
    step->job->next = data;
    note(step, steps_find(words_at(step->job->words, 0))(step->cms, step->job));
}

// The monitor always makes a TEXT file, so the options that say where the object code goes are
// left out.
static void translate(OsStep *step) {
    static const char *const ignored[] = {"DECK", "LOAD", "OBJ", "OBJECT"};
    bool is_fortran = step->procedure->language == IN_FORTRAN;
    Value parm, options = {""};
    if (!jcl_keyword(step->exec.operands, is_fortran ? "PARM.FORT" : "PARM.ASM", &parm))
        jcl_keyword(step->exec.operands, "PARM", &parm);
    char *rest = NULL;
    for (const char *word = strtok_r(parm.text, ", ", &rest); word;
         word = strtok_r(NULL, ", ", &rest)) {
        bool is_ignored = false;
        for (size_t i = 0; i < COUNT_OF(ignored); i++)
            is_ignored |= strcmp(word + (strncmp(word, "NO", 2) ? 0 : 2), ignored[i]) == 0;
        size_t size = strlen(options.text);
        if (!is_ignored)
            snprintf(options.text + size, sizeof options.text - size, "%s ", word);
    }
    size_t source = dd_find_input(step, TRANSLATING);
    if (source == step->end)
        osstep_refuse(step, step->exec.card, "NO //SYSIN DD * WITH THE SOURCE FOLLOWS IT");
    else
        osstep_obey(step, source, "// %s (%s", is_fortran ? "FORTRAN" : "ASSEMBLE", options.text);
}

static void store_decks(OsStep *step) {
    size_t decks = dd_find_input(step, LINKING);
    if (decks != step->end)
        osstep_obey(step, decks, "// TEXT");
}

static void go(OsStep *step) {
    size_t input = dd_find_input(step, GOING);
    dd_define_files(step);
    Value parm;
    bool has_parm =
        jcl_keyword(step->exec.operands, "PARM.GO", &parm) ||
        (!step->procedure->is_cataloged && jcl_keyword(step->exec.operands, "PARM", &parm));
    if (strlen(parm.text) > PARM_LIMIT)
        osstep_refuse(step, step->exec.card, "A PARM HAS AT MOST 100 CHARACTERS");
    if (has_parm || step->procedure->is_cataloged) {
        step->job->next = input;
        note(step, steps_go_with_parm(step->cms, step->job, parm.text));
    } else {
        osstep_obey(step, input, "// GO");
    }
}

static void punch(OsStep *step) {
    osstep_obey(step, step->end, "// PUNCH");
}

static Verdict judge(OsStep *step, const Statement *statement, const char *keyword) {
    Value tests;
    jcl_keyword(statement->operands, keyword, &tests);
    Verdict verdict = cond_judge(tests.text, step->job->results, step->job->result_count);
    if (verdict == COND_INVALID)
        osstep_refuse(step, statement->card,
                      "COND SHOULD BE (code,relation[,step]), OR UP TO 8 SUCH");
    return verdict;
}

// The JOB card's COND holds for every step. COND.part takes the place of the EXEC card's plain one.
static bool is_wanted(OsStep *step, const char *part) {
    Statement job_card = jcl_statement(&step->job->cards, step->job->cards.job_card);
    char keyword[sizeof "COND.LKED"];
    Value tests;
    snprintf(keyword, sizeof keyword, "COND.%s", part);
    bool has_own = jcl_keyword(step->exec.operands, keyword, &tests);
    return judge(step, &job_card, "COND") == COND_RUN &&
           judge(step, &step->exec, has_own ? keyword : "COND") == COND_RUN;
}

static void run_phase(OsStep *step, const char *part, void (*run)(OsStep *step)) {
    Job *job = step->job;
    if (!is_wanted(step, part)) {
        console_type(step->cms, "%s IS NOT RUN, BECAUSE OF COND.", part);
        return;
    }
    step->phase_code = 0;
    run(step);
    job->results =
        arena_grow(step->cms->arena, job->results, job->result_count + 1, sizeof(StepResult));
    job->results[job->result_count++] =
        (StepResult){name_of(step->exec.first.name), name_of(part), step->phase_code};
}

static void run_phases(OsStep *step) {
    const Procedure *procedure = step->procedure;
    dd_check_cards(step);
    if (procedure->language)
        run_phase(step, procedure->language == IN_FORTRAN ? "FORT" : "ASM", translate);
    if (procedure->links)
        run_phase(step, "LKED", store_decks);
    if (procedure->goes)
        run_phase(step, "GO", go);
    if (procedure->punches)
        run_phase(step, "PUNCH", punch);
}

static void refuse_procedure(OsStep *step) {
    enum { NAMES_IN_LINE = 10 };
    osstep_refuse(step, step->exec.card, "THE MONITOR HAS NO SUCH PROCEDURE. IT HAS THESE");
    Value line = {""};
    for (size_t i = 0, size = 0; jcl_procedure_at(i); i++) {
        size += (size_t)snprintf(line.text + size, sizeof line.text - size, " %s",
                                 jcl_procedure_at(i)->name);
        if ((i + 1) % NAMES_IN_LINE == 0 || !jcl_procedure_at(i + 1)) {
            console_type(step->cms, "%s", line.text);
            size = 0;
        }
    }
}

void procedure_run(Cms *cms, Job *job) {
    OsStep step = {cms, job, jcl_statement(&job->cards, job->card), .end = job->card};
    CardRole role = ROLE_JCL;
    for (; role != ROLE_CONTROL && role != ROLE_JOB && role != ROLE_EXEC;
         role = cards_role(&job->cards, ++step.end))
        if (role != ROLE_DATA && role != ROLE_DELIMITER)
            job_list_card(cms, job, step.end);
    step.procedure = jcl_procedure(step.exec.operands);
    if (step.exec.is_too_long)
        osstep_refuse(&step, job->card, "ITS OPERANDS ARE TOO LONG");
    else if (!step.procedure)
        refuse_procedure(&step);
    else
        run_phases(&step);
    job->next = step.end;
}
