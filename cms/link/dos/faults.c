// Messages. The reader of object cards says what is wrong in words, and the table here gives each
// of its complaints the original's number.
#include "cms/link/dos/editor.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct CardFault {
    CardKind kind;
    MessageNumber number;
    const char *phrase;
} CardFault;

// The first that fits counts.
static const CardFault card_faults[] = {
    {CARD_ESD, DOS_DUPLICATE_ESDID, "ALREADY IN USE"},
    {CARD_ESD, DOS_BAD_OWNER, "IS NOT A SECTION"},
    {CARD_ESD, DOS_NO_OWNER, "NO ESD ITEM"},
    {CARD_ESD, DOS_BAD_ESDID, "ESDID"},
    {CARD_ESD, DOS_BAD_ESD, ""},
    {CARD_TXT, DOS_UNDEFINED_ESDID, "NO ESD ITEM"},
    {CARD_TXT, DOS_BAD_ESDID, "IS NOT A SECTION"},
    {CARD_RLD, DOS_UNDEFINED_ESDID, "NO ESD ITEM"},
    {CARD_RLD, DOS_BAD_RLD_SECTION, "IS NOT A SECTION"},
    {CARD_RLD, DOS_BAD_RLD, ""},
    {CARD_REP, DOS_UNDEFINED_ESDID, "NO ESD ITEM"},
    {CARD_REP, DOS_BAD_NUMBER, "IS NOT HEXADECIMAL"},
    {CARD_REP, DOS_BAD_REP, ""},
    {CARD_END, DOS_UNDEFINED_ESDID, "NO ESD ITEM"},
    {CARD_END, DOS_NO_LENGTH, "SECTION LENGTH"},
};

__attribute__((format(printf, 4, 0))) static void
tell(DosEditor *editor, MessageNumber number, CardPlace place, const char *format, va_list values) {
    Error sentence;
    vsnprintf(sentence.text, sizeof sentence.text, format, values);
    if (place.deck)
        error_prefix(&sentence, "%s", dos_place(place).text);
    if (number)
        listing_message(&editor->listing, "%dI %s.", number, sentence.text);
    else
        listing_message(&editor->listing, "%s.", sentence.text);
}

void dos_error(DosEditor *editor, MessageNumber number, CardPlace place, const char *format, ...) {
    va_list values;
    va_start(values, format);
    tell(editor, number, place, format, values);
    va_end(values);
    editor->errors++;
}

void dos_fail(DosEditor *editor, MessageNumber number, CardPlace place, const char *format, ...) {
    va_list values;
    va_start(values, format);
    tell(editor, number, place, format, values);
    va_end(values);
    editor->errors++;
    editor->failed = editor->ended = true;
}

void dos_warn(DosEditor *editor, CardPlace place, const char *format, ...) {
    va_list values;
    va_start(values, format);
    tell(editor, DOS_NO_FAULT, place, format, values);
    va_end(values);
    editor->warnings++;
}

void dos_show(DosEditor *editor, CardPlace place, size_t at) {
    listing_excerpt(&editor->listing, dos_card(place), CARD_SIZE, at);
}

void dos_statement_fault(DosEditor *editor, CardPlace place, const DosStatement *statement) {
    dos_error(editor, statement->fault, place, "%s", statement->cause.text);
    dos_show(editor, place, statement->fault_at);
}

void dos_card_fault(DosEditor *editor, CardPlace place, const Error *fault) {
    CardKind kind = card_kind(dos_card(place));
    if (kind == CARD_STATEMENT)
        kind = CARD_REP;
    MessageNumber number = DOS_UNKNOWN_CARD;
    for (size_t i = COUNT_OF(card_faults); i-- > 0;)
        if (card_faults[i].kind == kind && strstr(fault->text, card_faults[i].phrase))
            number = card_faults[i].number;
    dos_error(editor, number, place, "%s", fault->text);
}
