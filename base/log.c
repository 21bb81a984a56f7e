#include "base/log.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

// An indented line, such as a card or its caret, continues the message. Any other line feed has
// come from a name, and must not start a line that passes for ours.
void log_list(const char *format, va_list arguments) {
    char message[4 * sizeof(Error)];
    vsnprintf(message, sizeof message, format, arguments);
    Buffer shown = {0};
    const char *at = message;
    for (const char *end; (end = strstr(at, "\n  ")); at = end + 1) {
        text_add_visible(&shown, at, end);
        buffer_format(&shown, "\n");
    }
    text_add_visible(&shown, at, at + strlen(at));
    fflush(stdout);
    fprintf(stderr, "cp67: %s\n", buffer_text(&shown));
    buffer_free(&shown);
}

void log_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_list(format, arguments);
    va_end(arguments);
}
