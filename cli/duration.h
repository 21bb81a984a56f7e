// Lengths of time on the command line.
#pragma once

#include "base/error.h"

#include <stdint.h>

// A number of seconds, or one with a unit: 500ms, 1.5s, 15m, 2h. Zero becomes one nanosecond, so
// that it differs from an option that was not given.
bool duration_parse(const char *text, int64_t *nanoseconds, Error *error);
