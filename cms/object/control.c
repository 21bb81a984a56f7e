#include "cms/object/control.h"

#include <string.h>

static const Field name_field = {"NAME", CARD_DATA, NAME_SIZE};

static void take_name_field(const uint8_t *card, Control *control) {
    if (!field_is_blank(card, name_field))
        control->names[control->name_count++] = get64(card + CARD_DATA);
}

static bool read_slc(const uint8_t *card, Control *control, Error *error) {
    static const Field address = {"ADDRESS", CARD_HEX_ADDRESS, 6};
    take_name_field(card, control);
    if (!field_is_blank(card, address))
        return field_hex(card, address, &control->number, error);
    return control->name_count || field_error(error, address, "AN ADDRESS OR A NAME IS NEEDED");
}

static bool read_ics(const uint8_t *card, Control *control, Error *error) {
    take_name_field(card, control);
    if (!control->name_count)
        return field_error(error, name_field, "A NAME IS NEEDED");
    return field_hex(card, (Field){"LENGTH", ICS_LENGTH, 4}, &control->number, error);
}

// A statement is free in form, up to the sequence columns.
typedef struct Scanner {
    const uint8_t *card;
    size_t at;
} Scanner;

static void skip_blanks(Scanner *scanner) {
    while (scanner->at < CARD_SEQUENCE && scanner->card[scanner->at] == EBCDIC_BLANK)
        scanner->at++;
}

static bool accept(Scanner *scanner, char mark) {
    skip_blanks(scanner);
    bool found = scanner->at < CARD_SEQUENCE && scanner->card[scanner->at] == ebcdic(mark);
    scanner->at += found;
    return found;
}

static Name scan_name(Scanner *scanner) {
    skip_blanks(scanner);
    uint8_t word[CARD_SEQUENCE];
    size_t length = 0;
    while (scanner->at < CARD_SEQUENCE &&
           !strchr(" ,()", ebcdic_to_latin1[scanner->card[scanner->at]]))
        word[length++] = ebcdic_upper(scanner->card[scanner->at++]);
    return name_from_bytes(word, length);
}

static bool expected(const Scanner *scanner, const char *what, Error *error) {
    return field_error(error, (Field){"OPERAND", scanner->at, 1}, "%s IS NEEDED", what);
}

static bool take_name(Scanner *scanner, Control *control, Error *error) {
    size_t start = scanner->at;
    Name name = scan_name(scanner);
    if (name == NAME_BLANK)
        return expected(&(Scanner){scanner->card, start}, "A NAME", error);
    control->names[control->name_count++] = name;
    return true;
}

static bool read_library(Scanner *scanner, Control *control, Error *error) {
    accept(scanner, '*');
    if (!accept(scanner, '('))
        return expected(scanner, "A LIST OF NAMES IN PARENTHESES", error);
    do {
        if (!take_name(scanner, control, error))
            return false;
    } while (accept(scanner, ','));
    return accept(scanner, ')') || expected(scanner, "A CLOSING PARENTHESIS", error);
}

static bool read_statement(const uint8_t *card, Control *control, Error *error) {
    Scanner scanner = {card, 0};
    Name verb = scan_name(&scanner);
    if (name_is(verb, "ENTRY")) {
        control->kind = CONTROL_ENTRY;
        return take_name(&scanner, control, error);
    }
    if (name_is(verb, "LIBRARY")) {
        control->kind = CONTROL_LIBRARY;
        return read_library(&scanner, control, error);
    }
    return true;
}

bool control_read(const uint8_t *card, Control *control, Error *error) {
    *control = (Control){.kind = CONTROL_NONE};
    switch (card_kind(card)) {
    case CARD_SLC:
        control->kind = CONTROL_SLC;
        return read_slc(card, control, error);
    case CARD_ICS:
        control->kind = CONTROL_ICS;
        return read_ics(card, control, error);
    case CARD_LDT:
        control->kind = CONTROL_LDT;
        take_name_field(card, control);
        return true;
    case CARD_STATEMENT:
        return read_statement(card, control, error);
    default:
        return true;
    }
}
