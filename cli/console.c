// cp67 console: a terminal for a running server, for people who have no telnet.
#include "cli/console.h"

#include "base/log.h"
#include "base/memory.h"
#include "cli/arguments.h"
#include "net/address.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// HOST:PORT, or a host alone, or a host and a port as telnet takes them.
static char *address_of(const Strings *operands) {
    if (!operands->count)
        return memory_format("%s", ADDRESS_DEFAULT);
    const char *host = operands->items[0], *colon = strchr(host, ':');
    const char *port = operands->count > 1 ? operands->items[1] : ADDRESS_DEFAULT_PORT;
    if (host[0] != '[' && colon != strrchr(host, ':'))
        return memory_format("[%s]:%s", host, port);
    if (operands->count == 1 && colon && host[strlen(host) - 1] != ']')
        return memory_format("%s", host);
    return memory_format("%s:%s", host, port);
}

static bool converse_on_terminal(Call *call, const char *address, Error *error) {
    Tty tty;
    if (!tty_open(&tty, error))
        return false;
    log_line("connected to %s. Ctrl-C is attention, and Ctrl-D leaves.", address);
    if (!isatty(STDOUT_FILENO)) {
        console_copy(call, &tty);
    } else if (!console_edit(call, &tty, error)) {
        log_line("there is no history: %s", error->text);
        console_copy(call, &tty);
    }
    tty_close(&tty);
    if (!call->has_failed)
        log_line("the line is closed.");
    return true;
}

static int converse(const char *address) {
    Call call;
    Error error;
    if (!call_open(&call, address, &error))
        return cli_fail("%s", error.text);
    int status = EXIT_SUCCESS;
    if (!isatty(STDIN_FILENO))
        console_copy(&call, NULL);
    else if (!converse_on_terminal(&call, address, &error))
        status = cli_fail("%s", error.text);
    if (call.has_failed)
        status = cli_fail("the line to %s has failed: %s", address, call.failure.text);
    call_close(&call);
    return status;
}

int cli_console(const Arguments *arguments) {
    if (arguments->operands.count > 2)
        return cli_misused(arguments, "console takes one address, but was also given %s",
                           arguments->operands.items[2]);
    char *address = address_of(&arguments->operands);
    Error error;
    int status = address_check(address, &error) ? converse(address)
                                                : cli_misused(arguments, "%s", error.text);
    free(address);
    return status;
}
