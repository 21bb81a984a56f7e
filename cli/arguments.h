// The host command line. One parser knows every option; each subcommand says which it takes.
#pragma once

#include "cli/convert.h"

enum { EXIT_USAGE = 2 };

typedef struct Strings {
    const char **items;
    size_t count;
} Strings;

// An option that was not given is NULL, zero or empty.
typedef struct Arguments {
    const char *subcommand;
    Strings operands;
    const char *data, *listen, *user, *image, *save, *ipl;
    Strings inputs, outputs, commands, devices;
    uint32_t storage;
    unsigned cylinder;
    char privilege;
    bool stop_on_error;
    Conversion conversion;
} Arguments;

// Each returns the exit status.
int cli_serve(const Arguments *arguments);
int cli_run(const Arguments *arguments);
int cli_submit(const Arguments *arguments);
int cli_disk(const Arguments *arguments);
int cli_user(const Arguments *arguments);
int cli_bare(const Arguments *arguments);

// Prints "cp67: " and the message on standard error, with control characters made visible, and
// returns EXIT_FAILURE.
int cli_fail(const char *format, ...) PRINTF_LIKE(1);
// The same for a wrong call: adds the subcommand's usage and returns EXIT_USAGE.
int cli_misused(const Arguments *arguments, const char *format, ...) PRINTF_LIKE(2);
