#include "cms/link/tss/reading.h"

#include <inttypes.h>

void reading_accept(Reading *reading, Statement *statement) {
    reading->statements = arena_grow(reading->editor->cms->scratch, reading->statements,
                                     reading->count + 1, sizeof(void *));
    reading->statements[reading->count++] = statement;
    statement->number = source_line_number(reading->source, reading->line_count);
    reading->line_count += statement->line_count;
}

static void list_statement(const Reading *reading, const Statement *statement) {
    for (size_t i = 0; i < statement->line_count; i++) {
        char text[EBCDIC_TEXT_SIZE(STATEMENT_LIMIT)];
        Record line = statement->lines[i];
        ebcdic_to_text(text, line.data, min_size(line.length, STATEMENT_LIMIT));
        listing_line(reading->listing, "%07" PRIu64 " %s",
                     statement->number + reading->source->step * i, text);
    }
}

void reading_report(Reading *reading, bool typed_before) {
    Notes *notes = &reading->editor->notes;
    while (reading->listed < reading->count)
        list_statement(reading, reading->statements[reading->listed++]);
    reading->has_errors |= notes_first_error(notes) != NULL;
    reading->has_lost_input |= notes_lose_input(notes);
    for (size_t i = 0; i < notes->count; i++)
        table_add(&reading->told, note_key(&notes->items[i]), 0);
    if (typed_before)
        notes_list(notes, reading->listing);
    else
        notes_tell(notes, reading->listing,
                   reading->source->records ? reading->source->name.text : NULL);
}

void reading_replace_old_sections(Reading *reading) {
    Editor *editor = reading->editor;
    Notes *notes = &editor->notes;
    if (!editor_start_without_replaced(editor))
        return;
    for (size_t i = 0; i < reading->count && !notes->fatal; i++)
        editor_obey(editor, reading->statements[i]);
    size_t kept = 0;
    for (size_t i = 0; i < notes->count; i++)
        if (table_find(&reading->told, note_key(&notes->items[i])) == NO_INDEX)
            notes->items[kept++] = notes->items[i];
    notes->count = kept;
}

static void note_leftovers(Reading *reading) {
    Source *source = reading->source;
    while (source->taken < source->count) {
        const Statement *statement = source_read(source, source_line_number(source, source->taken));
        if (statement->verb != VERB_NONE && statement->verb != VERB_END) {
            notes_point(&reading->editor->notes, statement, SIZE_MAX);
            notes_add(&reading->editor->notes, NOT_OBEYED,
                      "THE STATEMENT FOLLOWS END, AND IS DROPPED WITH THE REST OF %s",
                      source->name.text);
            return;
        }
    }
}

const Statement *reading_run(Reading *reading) {
    Editor *editor = reading->editor;
    reading->told.arena = editor->cms->scratch;
    while (!editor->notes.fatal) {
        Statement *statement = source_read(
            reading->source, reading->suspect
                                 ? reading->suspect->number
                                 : source_line_number(reading->source, reading->line_count));
        bool ends = statement->verb >= VERB_END && !statement->fault.message;
        if (reading->listing->conversational) {
            conversation_take(reading, statement);
        } else if (!ends) {
            reading_accept(reading, statement);
            editor_obey(editor, statement);
            reading_report(reading, false);
        }
        if (ends && !editor->notes.fatal) {
            if (statement->verb == VERB_END)
                reading_accept(reading, statement);
            note_leftovers(reading);
            return statement;
        }
    }
    return NULL;
}
