// Standard error: "cp67: " and a message, with its control characters made visible.
#pragma once

#include "base/error.h"

#include <stdarg.h>

void log_line(const char *format, ...) PRINTF_LIKE(1);
void log_list(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
