// One character of UTF-8 at a time.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Writes one to four bytes and returns their number.
size_t utf8_encode(char *text, uint32_t character);

// Takes one character from *text, which is before `end`. A byte that starts no well-formed
// sequence is taken alone, as Latin-1.
uint32_t utf8_decode(const char **text, const char *end);

// Whether the text starts with a sequence whose other bytes have yet to come.
bool utf8_is_cut_short(const char *text, const char *end);

bool utf8_is_ascii(const uint8_t *bytes, size_t size);
