// Standard error: "cp67: " and a message, with its control characters made visible.
#pragma once

#include "base/buffer.h"
#include "base/error.h"

#include <stdarg.h>

enum { LOG_MESSAGE_SIZE = 4 * sizeof(Error) };

void log_line(const char *format, ...) PRINTF_LIKE(1);
void log_list(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
// Appends a message as those two show it, with its line feed.
void log_add_message(Buffer *shown, const char *message);
