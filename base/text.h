// Host text, however it was saved. This is the one place that knows about encodings, byte-order
// marks, line ends and tabs; everything after it sees UTF-8 lines.
#pragma once

#include "base/buffer.h"
#include "base/bytes.h"

typedef enum TextEncoding {
    TEXT_UTF8,
    TEXT_LATIN1, // with the punctuation that Windows adds
    TEXT_UTF16,
    TEXT_UTF32,
} TextEncoding;

// Appends the text as UTF-8, with one line feed after each line, and says what it was. Byte-order
// marks and a final Ctrl-Z go, and an accent is joined to its letter where Latin-1 has the pair.
// Any bytes can be decoded: what is not a character becomes U+FFFD.
TextEncoding text_decode(const uint8_t *data, size_t size, Buffer *text);

// One line of decoded text, without its line feed.
typedef struct TextLine {
    const char *start, *end;
    unsigned number; // from 1
} TextLine;

// Steps to the next line; a zeroed TextLine is before the first.
bool text_next_line(const Buffer *text, TextLine *line);

// The column that a tab in `column` leads to on a terminal. Columns count from 1.
static inline size_t text_tab_stop(size_t column) {
    return (column + 7) / 8 * 8 + 1;
}

static inline bool text_is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

// The characters that reorder the text around them, or end its line.
static inline bool text_is_layout_control(uint32_t character) {
    return character == 0x61C || character == 0x200E || character == 0x200F ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

// How many bytes at the start are ASCII from the blank up, which most text is.
static inline size_t text_plain_span(const uint8_t *bytes, size_t size) {
    return bytes_span(bytes, size, ' ', 0x7F);
}

// Appends text that is safe on a terminal or in a log: a control character is written as \x1B,
// or as \u202E.
void text_add_visible(Buffer *buffer, const char *start, const char *end);
