// A line typed to CP, edited, folded to capitals and cut into words.
#pragma once

#include "cp/typewriter.h"

enum { REQUEST_WORD_LIMIT = 34 };

typedef struct Request {
    TypedLine text, unfolded; // the second is Latin-1, with its blanks and small letters
    const char *words[REQUEST_WORD_LIMIT + 1]; // "" beyond the last
    size_t count;
} Request;

// With `typed`, @ deletes the character before it and the cent sign the line so far.
void request_parse(Request *request, const char *line, bool typed);

// The line from a word on, as it was typed: UTF-8, with no control character.
typedef struct Sentence {
    char text[2 * TERMINAL_LINE_LIMIT + 1];
} Sentence;

Sentence request_sentence(const Request *request, size_t first_word);

// Whether `word` is `name`, or its first `shortest` letters or more.
bool request_abbreviates(const char *word, const char *name, size_t shortest);

// False unless the word is a hexadecimal number of at most `digits` digits.
bool request_hex(const char *word, size_t digits, uint32_t *value);
// The same for a decimal number of at most `limit`.
bool request_decimal(const char *word, uint32_t limit, uint32_t *value);
