#include "cms/link/tss/notes.h"

#include "cms/object/tss/stored.h"
#include "cpu360/ebcdic.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { WORD_SHOWN = 24 };

static bool is_warning(Message message) {
    static const Message warnings[] = {
        UNRESOLVED,      COMMON_CONFLICT, PROTECTION_RISK, PRIVILEGE_LOST,
        REJECTED_LONGER, SYSLIB_RESOLVES, ENTRY_LOST,      INPUT_HAD_ERRORS,
        ISD_OMITTED,     ODD_CARD,        NOT_OBEYED,      OLD_COPY_KEPT,
        R_VALUE_LOST,    PUBLIC_CONSTANT, STALE_FILE,      NAME_SHADOWED,
    };
    for (size_t i = 0; i < COUNT_OF(warnings); i++)
        if (warnings[i] == message)
            return true;
    return false;
}

void notes_point(Notes *notes, const Statement *statement, size_t at) {
    notes->statement = statement;
    notes->at = at;
}

bool notes_add(Notes *notes, Message message, const char *format, ...) {
    char text[2 * sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t size = strlen(text) + 1;
    notes->items = arena_grow(notes->arena, notes->items, notes->count + 1, sizeof(Note));
    notes->items[notes->count++] = (Note){
        message, memcpy(arena_keep(notes->arena, size), text, size), notes->statement, notes->at};
    notes->fatal |= message == INPUT_TOO_BIG || message == OUTPUT_TOO_BIG;
    return false;
}

void notes_add_syntax(Notes *notes, const Statement *statement) {
    SyntaxFault fault = statement->fault;
    char word[EBCDIC_TEXT_SIZE(WORD_SHOWN)];
    ebcdic_to_text(word, statement->text + fault.at,
                   min_size(statement->length - fault.at, WORD_SHOWN));
    word[strcspn(word, "()-, ")] = '\0';
    notes_point(notes, statement, fault.at);
    if (fault.message == BAD_VERB)
        notes_add(notes, BAD_VERB, "ILLEGAL OPERATION SYMBOL \"%s\": %s", word, fault.cause);
    else if (fault.message == BAD_NAME)
        notes_add(notes, BAD_NAME, "ILLEGAL USE OF NAME %s: %s", word, fault.cause);
    else if (fault.message == BAD_DELIMITER)
        notes_add(notes, BAD_DELIMITER, "ILLEGAL DELIMITER: %s", fault.cause);
    else
        notes_add(notes, TOO_LONG, "STATEMENT IS MORE THAN %d CHARACTERS IN LENGTH: %s",
                  STATEMENT_LIMIT, fault.cause);
}

const Note *notes_first_error(const Notes *notes) {
    for (size_t i = 0; i < notes->count; i++)
        if (!is_warning(notes->items[i].message))
            return &notes->items[i];
    return NULL;
}

static bool loses_input(const Note *note) {
    static const Message losses[] = {IN_SYSLIB,        NO_MODULE,   NO_FORM_1, BAD_NAME,
                                     SECTION_IS_ENTRY, SECOND_MAIN, BAD_INPUT};
    for (size_t i = 0; i < COUNT_OF(losses); i++)
        if (losses[i] == note->message)
            return true;
    return note->statement->fault.message == note->message;
}

bool notes_lose_input(const Notes *notes) {
    for (size_t i = 0; i < notes->count; i++)
        if (loses_input(&notes->items[i]))
            return true;
    return false;
}

Name note_key(const Note *note) {
    uint32_t sum = stored_checksum((TssBytes){(const uint8_t *)note->text, strlen(note->text)});
    return (Name)sum << 32 | (uint32_t)(note->statement->number << 1) | 1;
}

static Error prefix(const Note *note) {
    Error start;
    error_set(&start, "%07" PRIu64 " %c *** %u", note->statement->number,
              is_warning(note->message) ? 'W' : 'E', note->message);
    return start;
}

void notes_tell(Notes *notes, Listing *listing, const char *file) {
    for (size_t i = 0; i < notes->count; i++) {
        const Note *note = &notes->items[i];
        const Statement *statement = note->statement;
        bool shown =
            note->at != SIZE_MAX && !is_warning(note->message) && note->message != BAD_INPUT;
        Error place = {""};
        if (file && shown)
            error_set(&place, " (%s, LINE %u)", file, statement->record);
        cms_poll(listing->cms);
        listing_message(listing, "%s %s.%s", prefix(note).text, note->text, place.text);
        if (shown)
            listing_excerpt(listing, statement->text, statement->length, note->at);
    }
    notes->count = 0;
}

void notes_list(Notes *notes, Listing *listing) {
    for (size_t i = 0; i < notes->count; i++)
        listing_line(listing, "%s %s.", prefix(&notes->items[i]).text, notes->items[i].text);
    notes->count = 0;
}
