#include "cms/link/dos/scanner.h"

#include "cms/link/phases/phase.h"

#include <stdarg.h>
#include <stdio.h>

enum { MARGIN = 71, KILO = 1024 };

// Whatever else is wrong with an operand that the margin has cut, that is the cause.
static bool is_cut(const DosScanner *scanner) {
    return scanner->at == MARGIN && scanner->card[MARGIN - 1] != EBCDIC_BLANK &&
           scanner->card[MARGIN] != EBCDIC_BLANK;
}

void scanner_fault(DosScanner *scanner, MessageNumber number, size_t at, const char *format, ...) {
    DosStatement *statement = scanner->statement;
    if (statement->fault)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(statement->cause.text, sizeof statement->cause.text, format, arguments);
    va_end(arguments);
    if (is_cut(scanner)) {
        error_set(&statement->cause, "THE OPERANDS RUN PAST COLUMN %d", MARGIN);
        number = DOS_PAST_MARGIN;
        at = MARGIN;
    }
    statement->fault = number;
    statement->fault_at = at;
}

static char character_at(const DosScanner *scanner, size_t at) {
    return (char)ebcdic_to_latin1[at < MARGIN ? ebcdic_upper(scanner->card[at]) : EBCDIC_BLANK];
}

char scanner_peek(const DosScanner *scanner) {
    return character_at(scanner, scanner->at);
}

bool scanner_skip_blanks(DosScanner *scanner) {
    size_t at = scanner->at;
    while (at < MARGIN && scanner->card[at] == EBCDIC_BLANK)
        at++;
    if (at < MARGIN)
        scanner->at = at;
    return at < MARGIN;
}

bool scanner_accept(DosScanner *scanner, char mark) {
    DosScanner ahead = *scanner;
    if (mark == ',')
        scanner_skip_blanks(&ahead);
    if (scanner_peek(&ahead) != mark)
        return false;
    scanner->at = ahead.at + 1;
    if (mark == ',')
        scanner_skip_blanks(scanner);
    return true;
}

void scanner_expect(DosScanner *scanner, char mark, const char *what) {
    if (!scanner_accept(scanner, mark))
        scanner_fault(scanner, DOS_BAD_DELIMITER, scanner->at, "%s IS NEEDED HERE", what);
}

Name scanner_word(DosScanner *scanner, const char *stops) {
    size_t start = scanner->at;
    while (!strchr(" ,()", scanner_peek(scanner)) && !strchr(stops, scanner_peek(scanner)))
        scanner->at++;
    size_t length = scanner->at - start;
    return length ? name_in_capitals(name_from_bytes(scanner->card + start, length)) : 0;
}

Name scanner_name(DosScanner *scanner, const char *stops, const char *what) {
    size_t start = scanner->at;
    Name name = scanner_word(scanner, stops);
    if (!name)
        scanner_fault(scanner, DOS_NO_OPERAND, start, "%s IS MISSING", what);
    else if (scanner->at - start > NAME_SIZE)
        scanner_fault(scanner, DOS_LONG_NAME, start, "%s HAS AT MOST %d CHARACTERS", what,
                      NAME_SIZE);
    return name;
}

static bool at_hexadecimal(const DosScanner *scanner) {
    return scanner_peek(scanner) == 'X' && character_at(scanner, scanner->at + 1) == '\'';
}

bool scanner_at_number(const DosScanner *scanner) {
    return at_hexadecimal(scanner) || strchr("0123456789", scanner_peek(scanner));
}

int32_t scanner_number(DosScanner *scanner) {
    size_t start = scanner->at;
    bool hexadecimal = at_hexadecimal(scanner);
    scanner->at += hexadecimal ? strlen("X'") : 0;
    size_t first = scanner->at;
    Name digits = scanner_word(scanner, hexadecimal ? "'" : "K+-");
    uint32_t value = 0;
    bool sound = digits && scanner->at - first <= NAME_SIZE &&
                 name_number(digits, hexadecimal ? 16 : 10, &value) &&
                 (!hexadecimal || scanner_accept(scanner, '\''));
    uint64_t scaled = (uint64_t)value * (scanner_accept(scanner, 'K') ? KILO : 1);
    if (sound && scaled < PHASE_ADDRESS_LIMIT)
        return (int32_t)scaled;
    scanner_fault(scanner, DOS_BAD_NUMBER, start,
                  "A NUMBER BELOW 16M IS NEEDED, SUCH AS 4096 OR X'1000'");
    return 0;
}

void scanner_end(DosScanner *scanner) {
    if (scanner_peek(scanner) != ' ' || is_cut(scanner))
        scanner_fault(scanner, DOS_BAD_DELIMITER, scanner->at,
                      "A COMMA, OR A BLANK TO END THE OPERANDS, IS NEEDED HERE");
}
