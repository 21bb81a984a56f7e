// The values of a statement's operands. Each function tells its own fault, and then returns false.
#pragma once

#include "cms/link/olink/statement.h"

// Whether every value is a name.
bool values_are_names(Olink *link, const Parameter *parameter);

// For the rest there must be just one.
bool value_name(Olink *link, const Parameter *parameter, Word *name);
bool value_number(Olink *link, const Parameter *parameter, uint32_t most, uint32_t *number);
// X'hhhh', or the digits alone.
bool value_address(Olink *link, const Parameter *parameter, uint32_t *address);
// Bytes, or K or M. Before a number of K, System/3's Q, H or T adds one, two or three quarters.
bool value_size(Olink *link, const Parameter *parameter, uint32_t *size);
// One of `choices`, such as "YES, NO"; gives its position there.
bool value_choice(Olink *link, const Parameter *parameter, const char *choices, size_t *choice);

// The names or the bits of System/3's attributes. An unknown name gets a warning.
uint32_t values_attributes(Olink *link, const Parameter *parameter);
