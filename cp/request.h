// A line typed to CP, edited, folded to capitals and cut into words.
#pragma once

#include "cp/typewriter.h"

enum { REQUEST_WORD_LIMIT = 16 };

typedef struct Request {
    TypedLine text;
    const char *words[REQUEST_WORD_LIMIT + 1]; // "" beyond the last
    size_t count;
} Request;

// With `typed`, @ deletes the character before it and the cent sign the line so far.
void request_parse(Request *request, const char *line, bool typed);

// Whether `word` is `name`, or its first `shortest` letters or more.
bool request_abbreviates(const char *word, const char *name, size_t shortest);

// False unless the word is a hexadecimal number of at most `digits` digits.
bool request_hex(const char *word, size_t digits, uint32_t *value);
