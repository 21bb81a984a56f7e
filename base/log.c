#include "base/log.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

// An indented line, such as a card or its caret, continues the message. Any other line feed has
// come from a name, and must not start a line that passes for ours.
void log_add_message(Buffer *shown, const char *message) {
    const char *at = message;
    for (const char *end; (end = strstr(at, "\n  ")); at = end + 1) {
        text_add_visible(shown, at, end);
        buffer_format(shown, "\n");
    }
    text_add_visible(shown, at, at + strlen(at));
    buffer_format(shown, "\n");
}

void log_list(const char *format, va_list arguments) {
    char message[LOG_MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    Buffer shown = {0};
    log_add_message(&shown, message);
    fflush(stdout);
    fprintf(stderr, "cp67: %s", buffer_text(&shown));
    buffer_free(&shown);
}

void log_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_list(format, arguments);
    va_end(arguments);
}
