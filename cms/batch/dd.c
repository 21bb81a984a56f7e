// The DD cards of a step in the style of OS/360.
#include "cms/batch/osstep.h"

#include <stdio.h>
#include <string.h>

typedef struct Dd {
    Statement statement;
    Phase phase;
    CardText name; // without the step's
    bool in_stream, is_concatenated;
} Dd;

// A name with no step before it is for the procedure's first.
static Phase phase_of(const Procedure *procedure, const char *name) {
    if (strncmp(name, "GO.", strlen("GO.")) == 0)
        return GOING;
    if (strncmp(name, "LKED.", strlen("LKED.")) == 0)
        return LINKING;
    return procedure->language ? TRANSLATING : procedure->links ? LINKING : GOING;
}

// Steps through the DD cards; dd->statement starts as the EXEC card. One with no name has that
// of the one before.
static bool next_dd(const OsStep *step, Dd *dd) {
    size_t card = dd->statement.end;
    while (card < step->end && cards_role(&step->job->cards, card) != ROLE_JCL)
        card++;
    if (card == step->end)
        return false;
    dd->statement = jcl_statement(&step->job->cards, card);
    const char *name = dd->statement.first.name, *operands = dd->statement.operands;
    dd->is_concatenated = !*name;
    if (*name) {
        dd->phase = phase_of(step->procedure, name);
        snprintf(dd->name.text, sizeof dd->name.text, "%s",
                 strchr(name, '.') ? strchr(name, '.') + 1 : name);
    }
    dd->in_stream = jcl_starts_with(operands, "*") || jcl_starts_with(operands, "DATA");
    return true;
}

static bool names_input(const Dd *dd) {
    const char *other = dd->phase == GOING ? "FT05F001" : dd->phase == LINKING ? "SYSLIN" : "";
    return strcmp(dd->name.text, "SYSIN") == 0 || strcmp(dd->name.text, other) == 0;
}

// As in OS/360, data with no DD card before it is SYSIN.
size_t dd_find_input(const OsStep *step, Phase phase) {
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);)
        if (dd.phase == phase && dd.in_stream && !dd.is_concatenated && names_input(&dd))
            return dd.statement.end;
    bool is_implied = phase == phase_of(step->procedure, "") &&
                      cards_role(&step->job->cards, step->exec.end) == ROLE_DATA;
    return is_implied ? step->exec.end : step->end;
}

static void define(OsStep *step, const Dd *dd, const char *device) {
    static const char *const keywords[] = {"RECFM", "LRECL", "BLKSIZE"};
    Value dcb, value, line;
    size_t size = (size_t)snprintf(line.text, sizeof line.text, "%.8s %s%s", dd->name.text, device,
                                   dd->is_concatenated ? " CONCAT" : "");
    jcl_keyword(dd->statement.operands, "DCB", &dcb);
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (jcl_keyword(dcb.text, keywords[i], &value))
            size += (size_t)snprintf(line.text + size, sizeof line.text - size, " %s %.8s",
                                     keywords[i], value.text);
    osstep_obey(step, step->end, "// COMMAND FILEDEF %s", line.text);
}

// A data set that is neither in the stream nor SYSOUT is a file on P, called after its DSNAME.
static void define_file(OsStep *step, const Dd *dd, size_t input) {
    const char *operands = dd->statement.operands;
    Value value;
    char device[sizeof(CardText)], numbered[sizeof(CardText)];
    snprintf(numbered, sizeof numbered, "DD%06zu", dd->statement.card - step->job->cards.first + 1);
    const char *name = dd->is_concatenated ? numbered : dd->name.text;
    if (jcl_keyword(operands, "DSNAME", &value) || jcl_keyword(operands, "DSN", &value))
        name = strrchr(value.text, '.') ? strrchr(value.text, '.') + 1
                                        : value.text + strspn(value.text, "&");
    snprintf(device, sizeof device, "DSK FILE %.8s", name);
    if (dd->in_stream && dd->statement.end != input)
        osstep_obey(step, dd->statement.end, "// DATASET FILE %.8s", name);
    if (jcl_keyword(operands, "SYSOUT", &value))
        define(step, dd, strcmp(value.text, "B") == 0 ? "PUN" : "BATCH");
    else if (jcl_starts_with(operands, "DUMMY"))
        define(step, dd, "DUMMY");
    else
        define(step, dd, dd->in_stream && dd->statement.end == input ? "BATCH" : device);
}

void dd_define_files(OsStep *step) {
    size_t input = dd_find_input(step, GOING);
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);)
        if (dd.phase == GOING && *dd.name.text && strcmp(dd.statement.first.operation, "DD") == 0)
            define_file(step, &dd, input);
}

void dd_check_cards(OsStep *step) {
    for (Dd dd = {.statement = step->exec}; next_dd(step, &dd);) {
        if (strcmp(dd.statement.first.operation, "DD") != 0)
            osstep_refuse(step, dd.statement.card, "IT IS NOT JOB, EXEC OR DD");
        else if (dd.statement.is_too_long)
            osstep_refuse(step, dd.statement.card, "ITS OPERANDS ARE TOO LONG");
        else if (!*dd.name.text)
            osstep_refuse(step, dd.statement.card, "IT HAS NO NAME, AND FOLLOWS NO DD CARD");
        else if (dd.is_concatenated && dd.phase != GOING && names_input(&dd))
            osstep_refuse(step, dd.statement.card, "ONLY THE PROGRAM'S INPUT CAN BE CONCATENATED");
    }
}
