// How the host commands say what went wrong.
#include "cli/arguments.h"

#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int cli_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    log_list(format, arguments);
    va_end(arguments);
    return EXIT_FAILURE;
}

int cli_misused(const Arguments *arguments, const char *format, ...) {
    va_list values;
    va_start(values, format);
    log_list(format, values);
    va_end(values);
    if (arguments->subcommand)
        fprintf(stderr, "Usage: cp67 %s %s\nTry 'cp67 %s --help'.\n", arguments->subcommand,
                arguments->usage, arguments->subcommand);
    else
        fprintf(stderr, "Usage: cp67 SUBCOMMAND [OPTION]...\nTry 'cp67 --help'.\n");
    return EXIT_USAGE;
}
