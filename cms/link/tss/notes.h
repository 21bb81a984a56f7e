// The linkage editor's messages (ERROR). They are noted while a statement is obeyed, and told
// afterwards, when it is known whether the statement stands.
#pragma once

#include "cms/link/listing.h"
#include "cms/link/tss/statement.h"

// The values are the messages' numbers. The original's end with ISD_OMITTED.
typedef enum Message {
    IN_SYSLIB = 1,
    NO_MODULE,
    BAD_VERB,
    DUPLICATE_ENTRY,
    NAME_TAKEN,
    NO_SYMBOL,
    UNRESOLVED,
    ATTRIBUTES_DIFFER,
    NO_FORM_1,
    BAD_NAME,
    BAD_DELIMITER,
    INPUT_TOO_BIG,
    OUTPUT_TOO_BIG,
    SECTION_IS_ENTRY,
    COMMON_CONFLICT,
    PROTECTION_RISK,
    PRIVILEGE_LOST,
    REJECTED_LONGER,
    SYSLIB_RESOLVES,
    OUTPUT_NAME_TAKEN,
    ALREADY_COMBINED,
    SECOND_MAIN,
    TOO_LONG,
    ENTRY_LOST,
    INPUT_HAD_ERRORS,
    ISD_OMITTED,
    BAD_INPUT,
    ODD_CARD,
    NOT_OBEYED,
    OLD_COPY_KEPT,
    NO_DECK,
    NOT_STORED,
    R_VALUE_LOST,
    OLD_OUTPUT_SPARED,
    PUBLIC_CONSTANT,
    STALE_FILE,
    NAME_SHADOWED,
} Message;

typedef struct Note {
    Message message;
    const char *text;
    const Statement *statement;
    size_t at;
} Note;

// (Notes){arena} is empty.
typedef struct Notes {
    Arena *arena;
    const Statement *statement; // what the next note is about
    size_t at;                  // and where in it, or SIZE_MAX
    Note *items;
    size_t count;
    bool fatal; // the editor cannot go on
} Notes;

void notes_point(Notes *notes, const Statement *statement, size_t at);
// The sentence has no full stop. Returns false.
bool notes_add(Notes *notes, Message message, const char *format, ...) PRINTF_LIKE(3);
// Notes the fault that the parser found in a statement.
void notes_add_syntax(Notes *notes, const Statement *statement);

// NULL if all are warnings.
const Note *notes_first_error(const Notes *notes);

// Whether an error may have left out an input, or part of one.
bool notes_lose_input(const Notes *notes);
// For tables: the same for two notes that say the same of one line.
Name note_key(const Note *note);

// Each empties the notes. `file` names the file of the statements, and may be NULL.
void notes_tell(Notes *notes, Listing *listing, const char *file);
// For messages that have been typed before.
void notes_list(Notes *notes, Listing *listing);
