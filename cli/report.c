// How the host commands say what went wrong.
#include "cli/arguments.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// An indented line, such as a card or its caret, continues the message. Any other line feed has
// come from a name, and must not start a line that passes for ours.
__attribute__((format(printf, 1, 0))) static void report(const char *format, va_list arguments) {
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

int cli_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    return EXIT_FAILURE;
}

int cli_misused(const Arguments *arguments, const char *format, ...) {
    va_list values;
    va_start(values, format);
    report(format, values);
    va_end(values);
    if (arguments->subcommand)
        fprintf(stderr, "Usage: cp67 %s %s\nTry 'cp67 %s --help'.\n", arguments->subcommand,
                arguments->usage, arguments->subcommand);
    else
        fprintf(stderr, "Usage: cp67 SUBCOMMAND [OPTION]...\nTry 'cp67 --help'.\n");
    return EXIT_USAGE;
}
