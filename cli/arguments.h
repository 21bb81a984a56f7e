// The host command line. One parser knows every option; each subcommand says which it takes.
#pragma once

#include "cli/convert.h"
#include "cp/login/rules.h"

enum { EXIT_USAGE = 2 };

typedef struct Strings {
    const char **items;
    size_t count;
} Strings;

// An option that was not given is NULL, zero or empty.
typedef struct Arguments {
    const char *subcommand;
    const char *usage; // what follows the subcommand's name in a right call
    Strings operands;
    const char *data, *listen, *user, *image, *save, *ipl, *punch;
    Strings inputs, outputs, commands, devices, disks, tapes;
    uint32_t storage;
    unsigned cylinder;
    char privilege;
    bool stop_on_error, s370, batch, v67;
    Conversion conversion;
    LineRules lines;
} Arguments;

typedef struct Subcommand {
    const char *name;
    int (*run)(const Arguments *arguments);
    const char *options; // their long names, each between blanks
    const char *summary, *usage, *description, *examples;
} Subcommand;

// Ends with a NULL name.
extern const Subcommand subcommands[];

// Reads the command line, and returns the subcommand to run. NULL means that all is done, with
// *status: help or the version has been printed, or what is wrong with the call.
const Subcommand *arguments_parse(Arguments *arguments, int count, char **words, int *status);
void arguments_free(Arguments *arguments);

// Each returns the exit status.
int cli_serve(const Arguments *arguments);
int cli_console(const Arguments *arguments);
int cli_run(const Arguments *arguments);
int cli_submit(const Arguments *arguments);
int cli_batch(const Arguments *arguments);
int cli_disk(const Arguments *arguments);
int cli_user(const Arguments *arguments);
int cli_bare(const Arguments *arguments);

// Prints "cp67: " and the message on standard error, with control characters made visible, and
// returns EXIT_FAILURE.
int cli_fail(const char *format, ...) PRINTF_LIKE(1);
// The same for a wrong call: adds the subcommand's usage and returns EXIT_USAGE.
int cli_misused(const Arguments *arguments, const char *format, ...) PRINTF_LIKE(2);
