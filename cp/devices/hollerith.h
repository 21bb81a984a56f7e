// The holes of a card. Each of the 256 EBCDIC codes has one pattern of them in a column.
#pragma once

#include "base/bytes.h"

// In column binary a column is two bytes, whose low six bits are rows 12 to 3 and rows 4 to 9.
enum { COLUMN_SIZE = 2 };

void hollerith_punch(uint8_t code, uint8_t column[COLUMN_SIZE]);
// False if no code has these holes.
bool hollerith_read(const uint8_t column[COLUMN_SIZE], uint8_t *code);
