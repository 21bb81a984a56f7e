// A step in the style of OS/360: an EXEC card, its DD cards and their data. It is carried out as
// the monitor's own cards that it stands for.
#include "cms/batch/jcl.h"
#include "cms/batch/job.h"
#include "cms/nucleus/console.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { PARM_LIMIT = 100 };

typedef enum Phase { TRANSLATING, LINKING, GOING } Phase;

typedef struct OsStep {
    Cms *cms;
    Job *job;
    Statement exec;
    const Procedure *procedure;
    size_t end;
    int code;
} OsStep;

typedef struct Dd {
    Statement statement;
    Phase phase;
    const char *name; // without the step's
    bool in_stream;
} Dd;

static void note(OsStep *step, int code) {
    if ((unsigned)code > (unsigned)step->code)
        step->code = code;
}

static void refuse(OsStep *step, size_t card, const char *why) {
    step->job->spoiled = true;
    note(step, console_fail(step->cms, JOB_CARD_ERROR, "INVALID CARD....IGNORED. CARD %zu: %s.",
                            card + 1, why));
}

// Obeys a card of the monitor's own, with the data that starts at `data`.
static void obey(OsStep *step, size_t data, const char *format, ...) PRINTF_LIKE(3);
static void obey(OsStep *step, size_t data, const char *format, ...) {
    Value text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    if (strlen(text.text) > CONTROL_END) {
        refuse(step, step->job->card, "ITS OPTIONS ARE TOO LONG");
        return;
    }
    CardImage card;
    ebcdic_field(card, CARD_SIZE, text.text);
    job_take_card(step->cms, step->job, card);
    step->job->next = data;
    note(step, steps_find(words_at(step->job->words, 0))(step->cms, step->job));
}

// A name with no step before it is for the procedure's first.
static Phase phase_of(const Procedure *procedure, const char *name) {
    if (strncmp(name, "GO.", strlen("GO.")) == 0)
        return GOING;
    if (strncmp(name, "LKED.", strlen("LKED.")) == 0)
        return LINKING;
    return procedure->language ? TRANSLATING : procedure->links ? LINKING : GOING;
}

// Steps through the DD cards; dd->statement starts as the EXEC card.
static bool next_dd(const OsStep *step, Dd *dd) {
    size_t card = dd->statement.end;
    while (card < step->end && cards_role(&step->job->cards, card) != ROLE_JCL)
        card++;
    if (card == step->end)
        return false;
    dd->statement = jcl_statement(&step->job->cards, card);
    const char *name = dd->statement.first.name, *operands = dd->statement.operands;
    dd->phase = phase_of(step->procedure, name);
    dd->name = strchr(name, '.') ? strchr(name, '.') + 1 : name;
    dd->in_stream = jcl_starts_with(operands, "*") || jcl_starts_with(operands, "DATA");
    return true;
}

static bool is_input(const Dd *dd) {
    const char *other = dd->phase == GOING ? "FT05F001" : dd->phase == LINKING ? "SYSLIN" : "";
    return dd->in_stream && (strcmp(dd->name, "SYSIN") == 0 || strcmp(dd->name, other) == 0);
}

// As in OS/360, data with no DD card before it is SYSIN. step->end if there is none.
static size_t find_input(const OsStep *step, Phase phase) {
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);)
        if (dd.phase == phase && is_input(&dd))
            return dd.statement.end;
    bool is_implied = phase == phase_of(step->procedure, "") &&
                      cards_role(&step->job->cards, step->exec.end) == ROLE_DATA;
    return is_implied ? step->exec.end : step->end;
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
    size_t source = find_input(step, TRANSLATING);
    if (source == step->end)
        refuse(step, step->exec.card, "NO //SYSIN DD * WITH THE SOURCE FOLLOWS IT");
    else
        obey(step, source, "// %s (%s", is_fortran ? "FORTRAN" : "ASSEMBLE", options.text);
}

static void define(OsStep *step, const Dd *dd, const char *device) {
    static const char *const keywords[] = {"RECFM", "LRECL", "BLKSIZE"};
    Value dcb, value, line;
    size_t size = (size_t)snprintf(line.text, sizeof line.text, "%.8s %s", dd->name, device);
    jcl_keyword(dd->statement.operands, "DCB", &dcb);
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (jcl_keyword(dcb.text, keywords[i], &value))
            size += (size_t)snprintf(line.text + size, sizeof line.text - size, " %s %.8s",
                                     keywords[i], value.text);
    obey(step, step->end, "// COMMAND FILEDEF %s", line.text);
}

// A data set that is neither in the stream nor SYSOUT is a file on P, called after its DSNAME.
static void define_file(OsStep *step, const Dd *dd, size_t input) {
    const char *operands = dd->statement.operands;
    Value value;
    char device[sizeof(CardText)];
    const char *name = dd->name;
    if (jcl_keyword(operands, "DSNAME", &value) || jcl_keyword(operands, "DSN", &value))
        name = strrchr(value.text, '.') ? strrchr(value.text, '.') + 1
                                        : value.text + strspn(value.text, "&");
    snprintf(device, sizeof device, "DSK FILE %.8s", name);
    if (dd->in_stream && dd->statement.end != input)
        obey(step, dd->statement.end, "// DATASET FILE %.8s", name);
    if (jcl_keyword(operands, "SYSOUT", &value))
        define(step, dd, strcmp(value.text, "B") == 0 ? "PUN" : "BATCH");
    else if (jcl_starts_with(operands, "DUMMY"))
        define(step, dd, "DUMMY");
    else
        define(step, dd, dd->in_stream && dd->statement.end == input ? "BATCH" : device);
}

static void go(OsStep *step) {
    size_t input = find_input(step, GOING);
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);)
        if (dd.phase == GOING && *dd.name && strcmp(dd.statement.first.operation, "DD") == 0)
            define_file(step, &dd, input);
    Value parm;
    bool has_parm =
        jcl_keyword(step->exec.operands, "PARM.GO", &parm) ||
        (!step->procedure->is_cataloged && jcl_keyword(step->exec.operands, "PARM", &parm));
    if (strlen(parm.text) > PARM_LIMIT)
        refuse(step, step->exec.card, "A PARM HAS AT MOST 100 CHARACTERS");
    if (has_parm || step->procedure->is_cataloged) {
        step->job->next = input;
        note(step, steps_go_with_parm(step->cms, step->job, parm.text));
    } else {
        obey(step, input, "// GO");
    }
}

static void check_dd_cards(OsStep *step) {
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);) {
        if (strcmp(dd.statement.first.operation, "DD") != 0)
            refuse(step, dd.statement.card, "IT IS NOT JOB, EXEC OR DD");
        else if (dd.statement.is_too_long)
            refuse(step, dd.statement.card, "ITS OPERANDS ARE TOO LONG");
        else if (!*dd.name)
            refuse(step, dd.statement.card, "DATA SETS CANNOT BE CONCATENATED");
    }
}

static void run_phases(OsStep *step) {
    const Procedure *procedure = step->procedure;
    check_dd_cards(step);
    if (procedure->language)
        translate(step);
    if (procedure->links && find_input(step, LINKING) != step->end)
        obey(step, find_input(step, LINKING), "// TEXT");
    if (procedure->goes)
        go(step);
    if (procedure->punches)
        obey(step, step->end, "// PUNCH");
}

static void refuse_procedure(OsStep *step) {
    enum { NAMES_IN_LINE = 10 };
    refuse(step, step->exec.card, "THE MONITOR HAS NO SUCH PROCEDURE. IT HAS THESE");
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

int procedure_run(Cms *cms, Job *job) {
    OsStep step = {cms, job, jcl_statement(&job->cards, job->card), .end = job->card};
    CardRole role = ROLE_JCL;
    for (; role != ROLE_CONTROL && role != ROLE_JOB && role != ROLE_EXEC;
         role = cards_role(&job->cards, ++step.end))
        if (role != ROLE_DATA && role != ROLE_DELIMITER)
            job_list_card(cms, job, step.end);
    step.procedure = jcl_procedure(step.exec.operands);
    if (step.exec.is_too_long)
        refuse(&step, job->card, "ITS OPERANDS ARE TOO LONG");
    else if (!step.procedure)
        refuse_procedure(&step);
    else
        run_phases(&step);
    job->next = step.end;
    return step.code;
}
