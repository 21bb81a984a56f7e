// Takes statements up to END, and lists those that stand (INANAL).
//
// In a conversation a statement that fails is held, and changes nothing. What comes next replaces
// it, withdraws it, or lets it stand as it would in a file; only then is its error recorded.
#pragma once

#include "cms/link/tss/editor.h"
#include "cms/link/tss/source.h"

// Set the first fields, up to `listing`, and zero the rest.
typedef struct Reading {
    Editor *editor;
    Source *source;
    Listing *listing;

    Statement **statements; // those that stand
    size_t count, line_count, listed;
    bool has_errors, has_lost_input;
    NameTable told; // the notes, by note_key

    Statement *faulty;        // held: one that is wrong in itself, and is no INCLUDE
    Statement *include;       // held: an INCLUDE
    const Statement *suspect; // the stacked statement that made that fail
    bool stack_changed;       // since it failed
} Reading;

// Returns the END or the QUIT; or NULL if the editor cannot go on.
const Statement *reading_run(Reading *reading);

// If inputs are to replace sections of the earlier output, obeys the statements again without those
// sections. Only what has not been told is noted.
void reading_replace_old_sections(Reading *reading);

// Makes a statement one of those that stand.
void reading_accept(Reading *reading, Statement *statement);
// Lists the statements so far, and tells the editor's notes, unless they were typed before.
void reading_report(Reading *reading, bool typed_before);

// In conversation.c. Takes one statement that was typed; of an END, it only settles what is held.
void conversation_take(Reading *reading, Statement *statement);
