#include "cli/directions.h"

#include <string.h>

static void add_address(Buffer *text, const char *host, unsigned port) {
    buffer_format(text, strchr(host, ':') ? "[%s]:%u\n" : "%s:%u\n", host, port);
}

void directions_write(const char *host, unsigned port, bool is_loopback, Buffer *directions,
                      Buffer *warning) {
    bool any = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0;
    const char *name = any ? "localhost" : host;
    buffer_format(directions, "listening on ");
    add_address(directions, host, port);
    buffer_format(directions, "To connect:  telnet %s %u\nOr with:     cp67 console ", name, port);
    add_address(directions, name, port);
    if (!is_loopback)
        buffer_format(
            warning,
            "telnet is clear text; passwords and files can be read on the network\n"
            "  Safer: listen on 127.0.0.1, and have users run ssh -L %u:127.0.0.1:%u HOST",
            port, port);
}
