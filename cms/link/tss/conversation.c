// Correcting statements as they are typed. An INCLUDE that fails may have linked some of its
// modules, so the output is then made again from the statements that stand.
#include "cms/link/tss/reading.h"
#include "cms/nucleus/console.h"

#include <inttypes.h>

static void rebuild(const Reading *reading) {
    Editor *editor = reading->editor;
    editor_start(editor, editor->output.name);
    for (size_t i = 0; i < reading->count; i++)
        editor_obey(editor, reading->statements[i]);
    editor->notes.count = 0;
}

static void let_stand(Reading *reading, Statement **held, bool typed_before) {
    if (!*held)
        return;
    reading_accept(reading, *held);
    editor_obey(reading->editor, *held);
    const Note *error = notes_first_error(&reading->editor->notes);
    const Statement *wrong = error ? error->statement : NULL;
    reading_report(reading, typed_before);
    if (wrong)
        console_type(reading->editor->cms, "THE ERROR IN LINE %07" PRIu64 " STANDS.",
                     wrong->number);
    *held = NULL;
}

static void let_all_stand(Reading *reading) {
    let_stand(reading, &reading->faulty, true);
    let_stand(reading, &reading->include, !reading->stack_changed);
    reading->suspect = NULL;
}

// Puts a statement in the place of the suspect, among those that stand.
static void replace_suspect(Reading *reading, Statement replacement) {
    size_t index = reading->count - 1;
    while (reading->statements[index] != reading->suspect)
        index--;
    replacement.number = reading->suspect->number;
    *reading->statements[index] = replacement;
    reading->suspect = NULL;
    reading->stack_changed = true;
}

static void withdraw(Reading *reading) {
    if (reading->faulty) {
        reading->faulty = NULL;
    } else if (reading->suspect) {
        replace_suspect(reading, (Statement){0});
        rebuild(reading);
    } else {
        reading->include = NULL;
    }
}

// A word that is alone on its line may have been meant for END.
static bool may_mean_end(const Statement *faulty) {
    return faulty->verb >= VERB_END || (faulty->verb == VERB_UNKNOWN && !faulty->has_remark);
}

static void ask_again(const Reading *reading, const Statement *statement) {
    Cms *cms = reading->editor->cms;
    Listing unlisted = {cms, .conversational = true};
    notes_tell(&reading->editor->notes, &unlisted, NULL);
    console_type(cms, "ENTER LINE %07" PRIu64 " AGAIN%s. A NULL LINE%s LETS IT STAND; * DROPS IT.",
                 statement->number, statement == reading->suspect ? ", AND THEN THE INCLUDE" : "",
                 may_mean_end(statement) ? "" : " OR END");
}

// A line that waits in the console stack was written before the error was seen.
static bool can_be_corrected(const Reading *reading) {
    return !console_has_stacked(reading->editor->cms);
}

static void try_include(Reading *reading, Statement *statement) {
    Editor *editor = reading->editor;
    reading->include = NULL;
    reading->suspect = NULL;
    statement->number = source_line_number(reading->source, reading->line_count);
    editor_obey(editor, statement);
    const Note *error = notes_first_error(&editor->notes);
    if (!error || editor->notes.fatal || !can_be_corrected(reading)) {
        reading_accept(reading, statement);
        reading_report(reading, false);
        return;
    }
    reading->include = statement;
    reading->suspect = error->statement == statement ? NULL : error->statement;
    reading->stack_changed = false;
    ask_again(reading, error->statement);
    if (!statement->fault.message)
        rebuild(reading);
}

static void take_faulty(Reading *reading, Statement *statement) {
    if (!can_be_corrected(reading)) {
        reading_accept(reading, statement);
        editor_obey(reading->editor, statement);
        reading_report(reading, false);
        return;
    }
    editor_obey(reading->editor, statement);
    reading->faulty = statement;
    ask_again(reading, statement);
}

static void take_stacked(Reading *reading, Statement *statement) {
    reading->stack_changed = true;
    if (reading->suspect) {
        replace_suspect(reading, *statement);
        return;
    }
    reading_accept(reading, statement);
    editor_obey(reading->editor, statement);
}

static bool corrects(const Statement *statement, const Statement *faulty) {
    return statement->verb != VERB_END || statement->fault.message ||
           (statement->line_count && may_mean_end(faulty));
}

static void take_comment(Reading *reading, Statement *statement) {
    bool holds = reading->faulty || reading->include;
    if (!statement->length)
        let_all_stand(reading);
    else if (holds && statement->length == 1)
        withdraw(reading);
    else
        reading_accept(reading, statement);
}

void conversation_take(Reading *reading, Statement *statement) {
    if (statement->verb == VERB_NONE) {
        take_comment(reading, statement);
        return;
    }
    if (reading->faulty && corrects(statement, reading->faulty))
        reading->faulty = NULL;
    let_stand(reading, &reading->faulty, true);
    if (statement->verb == VERB_INCLUDE) {
        try_include(reading, statement);
    } else if (statement->fault.message) {
        take_faulty(reading, statement);
    } else if (statement_is_stacked(statement)) {
        take_stacked(reading, statement);
    } else if (statement->verb == VERB_END) {
        let_all_stand(reading);
    }
}
