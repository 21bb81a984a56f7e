#include "cms/asm/macro/model.h"

#include "cms/asm/macro/call.h"
#include "cms/asm/macro/evaluate.h"

// A statement on its way into the program.
typedef struct Draft {
    Statement statement;
    Span operation;
    Meaning meaning;
    bool is_faulty;
    Statement *kept; // if it is there already
    Error error;     // of a library
} Draft;

// A field starts in its model's column, if there is room.
static void move_to_column(Expander *expander, const Line *line, Span field) {
    size_t column = (size_t)(field.start - line->buffer);
    if (column && !span_is_empty(field))
        while (scratch_add(expander, span_of(" ")) && expander->scratch_used < column)
            continue;
}

// Returns where it starts. After a fault the fields are left as they were written.
static char *add_field(Expander *expander, const Line *line, Span field, Draft *draft) {
    move_to_column(expander, line, field);
    char *start = scratch_top(expander);
    if (draft->is_faulty || !characters_substitute(expander, field)) {
        draft->is_faulty = true;
        scratch_cut(expander, start);
        scratch_add(expander, field);
    }
    return start;
}

static void substitute(Expander *expander, const Line *line, Draft *draft) {
    Statement *statement = &draft->statement;
    char *start = add_field(expander, line, line->statement.name, draft);
    statement->name = fields_of_word(start, scratch_top(expander));
    start = add_field(expander, line, line->operation, draft);
    draft->operation = fields_of_word(start, scratch_top(expander));
    draft->meaning = meaning_of(expander, draft->operation, &draft->error);
    start = add_field(expander, line, line->statement.operands, draft);
    statement->operands =
        fields_of_operands(start, scratch_top(expander), draft->meaning.operation);
    move_to_column(expander, line, line->remarks);
    scratch_add(expander, line->remarks);
    statement->text = (Span){expander->scratch, scratch_top(expander)};
    statement->substituted = true;
    statement->number = 0;
}

static Statement *place(Expander *expander, Draft *draft, StatementKind kind) {
    if (!draft->kept)
        draft->kept = expander_emit(expander, &draft->statement, kind);
    draft->kept->kind = (uint8_t)kind;
    return draft->kept;
}

static bool call(Expander *expander, Line *line, Draft *draft) {
    draft->statement.kind = STATEMENT_CALL;
    Statement *kept = in_open_code(expander) ? place(expander, draft, STATEMENT_CALL)
                                             : expander_keep_statement(expander, &draft->statement);
    if (call_begin(expander, line, kept, draft->meaning.macro))
        return true;
    if (draft->kept)
        draft->kept->kind = STATEMENT_FAULTY;
    else
        expander_emit(expander, kept, STATEMENT_FAULTY);
    return false;
}

static void pass_on(Expander *expander, Draft *draft) {
    Statement *statement = place(expander, draft, STATEMENT_PLAIN);
    statement->operation = draft->meaning.operation;
    if (operation_opens_section(statement->operation))
        expander->section = statement->name;
    expander->ended = statement->operation->kind == OP_END;
}

static bool reject(Expander *expander, Draft *draft) {
    Statement *statement = place(expander, draft, STATEMENT_FAULTY);
    const char *at = statement->text.start + (draft->operation.start - draft->statement.text.start);
    Span operation = {at, at + span_length(draft->operation)};
    expander->current = statement;
    if (draft->is_faulty)
        return false;
    if (draft->meaning.operation)
        return COMPLAIN(expander, at, "THE OPERATION %s CANNOT BE MADE BY SUBSTITUTION",
                        span_text(operation).text);
    if (draft->error.text[0])
        return COMPLAIN(expander, at, "%s", draft->error.text);
    return report_unknown_operation(expander, statement, operation);
}

bool model_generate(Expander *expander, Line *line, Statement *listed) {
    Draft draft;
    draft.statement = line->statement;
    draft.operation = line->operation;
    draft.meaning = line->meaning;
    draft.is_faulty = line_is_faulty(line);
    draft.kept = line->has_variables ? NULL : listed;
    draft.error.text[0] = '\0';
    if (line->has_variables)
        substitute(expander, line, &draft);
    else if (!draft.meaning.settled)
        draft.meaning = meaning_of(expander, draft.operation, &draft.error);
    if (span_at(draft.statement.name, 0) == '/' &&
        seems_job_control(draft.statement.name, draft.operation))
        draft.meaning = (Meaning){0};

    if (expander->given_up)
        return false;
    if (draft.is_faulty || !meaning_is_known(draft.meaning))
        return reject(expander, &draft);
    if (draft.meaning.macro)
        return call(expander, line, &draft);
    if (meaning_is(draft.meaning, OP_MNOTE))
        return note_give(expander, line, place(expander, &draft, STATEMENT_NOTE));
    if (meaning_is_conditional(draft.meaning) ||
        (meaning_is(draft.meaning, OP_REPRO) && !line_is(line, OP_REPRO)))
        return reject(expander, &draft);
    pass_on(expander, &draft);
    return true;
}
