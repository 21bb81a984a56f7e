// One name or number in a table of a listing.
#pragma once

#include "cms/name.h"

typedef struct Cell {
    char text[sizeof(NameText)];
} Cell;

Cell cell_decimal(size_t number);
Cell cell_hexadecimal(int digits, uint32_t number);
Cell cell_text(const char *text);
Cell cell_name_or(Name name, const char *if_blank);
