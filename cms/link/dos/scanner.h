// The words, numbers and marks of a control card. After a fault, what is taken is harmless.
#pragma once

#include "cms/link/dos/statement.h"

typedef struct DosScanner {
    const uint8_t *card;
    size_t at;
    DosStatement *statement; // gets the first fault
} DosScanner;

// Notes a fault at a place on the card, as a sentence without its stop.
void scanner_fault(DosScanner *scanner, MessageNumber number, size_t at, const char *format, ...)
    PRINTF_LIKE(4);

// The next character, as a capital in Latin-1. Past the margin it is a blank.
char scanner_peek(const DosScanner *scanner);
// False if nothing but blanks is left.
bool scanner_skip_blanks(DosScanner *scanner);
// Takes a mark if it is next. A comma may have blanks around it.
bool scanner_accept(DosScanner *scanner, char mark);
void scanner_expect(DosScanner *scanner, char mark, const char *what);

// The characters up to a blank, a comma, a parenthesis or one of `stops`; 0 if there are none.
Name scanner_word(DosScanner *scanner, const char *stops);
// The same, but it must be there, and have no more than eight. `what` is as in "A PHASE NAME".
Name scanner_name(DosScanner *scanner, const char *stops, const char *what);
// A 24-bit number: decimal, perhaps with K after it, or X'hexadecimal'.
int32_t scanner_number(DosScanner *scanner);
bool scanner_at_number(const DosScanner *scanner);

// The operands must end here.
void scanner_end(DosScanner *scanner);
