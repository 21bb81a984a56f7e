// The user's terminal: typing, reading with line editing, and the stack of waiting input lines.
#pragma once

#include "cms/nucleus/cms.h"

enum { LINE_SIZE = 130 };

// Types one line. console_fail also returns `code`, for `return console_fail(...)`.
void console_type(Cms *cms, const char *format, ...) PRINTF_LIKE(2);
int console_fail(Cms *cms, int code, const char *format, ...) PRINTF_LIKE(3);

// Types EBCDIC as it is, of any length.
void console_write(Cms *cms, const uint8_t *text, size_t length, bool new_line);

typedef struct Line {
    uint8_t text[LINE_SIZE];
    size_t length;
} Line;

enum { READ_RAW = 0, READ_EDITED = 1, READ_FOLDED = 2 };

// Takes a stacked line, or else reads one. False at the end of input: under `cp67 run`, in batch.
bool console_read(Cms *cms, unsigned treatment, Line *line);
