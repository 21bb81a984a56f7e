// cp67: IBM's CP-67/CMS in one program. This runs one host subcommand; subcommands.c lists them.
#include "cli/arguments.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// If a standard stream were left closed, the next file opened would take its number, and messages
// could land in a disk image. The stand-in reads as empty and cannot be written.
static void hold_standard_streams(void) {
    int file;
    do
        file = open("/dev/null", O_RDONLY);
    while (file >= 0 && file <= STDERR_FILENO);
    if (file >= 0)
        close(file);
}

static int finish_output(int status) {
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    cli_fail("cannot write to standard output%s%s", errno ? ": " : "",
             errno ? strerror(errno) : "");
    return status ? status : EXIT_FAILURE;
}

int main(int count, char **words) {
    hold_standard_streams();
    // A closed pipe or a limit on file size is then an error of the write, which can be reported.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Arguments arguments;
    int status;
    const Subcommand *subcommand = arguments_parse(&arguments, count, words, &status);
    if (subcommand)
        status = subcommand->run(&arguments);
    arguments_free(&arguments);
    return finish_output(status);
}
