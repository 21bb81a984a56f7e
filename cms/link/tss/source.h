// Where the statements come from: the file `fn LNK`, or the console. A statement goes on in the
// next line if its line ends with a hyphen or a comma, or has a mark in column 72.
#pragma once

#include "cms/library/deck.h"
#include "cms/link/tss/statement.h"

#define SOURCE_FILETYPE "LNK"

// (Source){cms, first, step} is the console.
typedef struct Source {
    Cms *cms;
    uint32_t first, step; // LINCR
    Record *records;      // of the file, or NULL
    size_t count, taken;
    DeckName name;
} Source;

bool source_open(Source *source, const Found *found, Error *error);

// Whether the next line in the console stack is a statement.
bool source_is_stacked(Cms *cms);

// Prompts for the first line, and leaves it in the stack. False for a null line, for none, and for
// a command of CMS, which a script may have next.
bool source_has_typed(const Source *source);

// The number of the line that follows so many.
uint64_t source_line_number(const Source *source, size_t lines);

// The next statement, parsed, in cms->scratch. The end of the input is an END that has no lines.
Statement *source_read(Source *source, uint64_t number);
