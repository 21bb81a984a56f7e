// Why something failed, as one sentence for a person. A function that can fail takes an Error last
// and returns false or NULL. Each function here returns false, for `return error_set(...)`.
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct Error {
    char text[1024];
} Error;

bool error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Adds ": " and the meaning of errno, which it leaves as it was.
bool error_system(Error *error, const char *format, ...) PRINTF_LIKE(2);

// Puts a place and ": " before the sentence that is there.
bool error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);
