#include "net/wire.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <libtelnet.h> // needs size_t before it

enum { IDLE_SECONDS = 60, PROBE_SECONDS = 10, PROBES = 6 };

static void set_option(int socket, int level, int option, int value) {
    setsockopt(socket, level, option, &value, sizeof value);
}

void wire_tune(int socket) {
    set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, IDLE_SECONDS);
    set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_SECONDS);
    set_option(socket, IPPROTO_TCP, TCP_KEEPCNT, PROBES);
    // Telnet's Synch is urgent data, and a byte taken out of the stream would garble a command.
    set_option(socket, SOL_SOCKET, SO_OOBINLINE, 1);
}

static Expecting expecting_after(Expecting expecting, uint8_t byte) {
    if (expecting == EXPECT_DATA && byte == TELNET_IAC)
        return EXPECT_COMMAND;
    if (expecting == EXPECT_COMMAND && byte == TELNET_SB)
        return EXPECT_NOTHING;
    if (expecting == EXPECT_COMMAND && byte >= TELNET_WILL && byte <= TELNET_DONT)
        return EXPECT_OPTION;
    return EXPECT_DATA;
}

size_t wire_safe_span(Expecting *expecting, const uint8_t *bytes, size_t size) {
    size_t safe = 0;
    while (safe < size && *expecting != EXPECT_NOTHING) {
        *expecting = expecting_after(*expecting, bytes[safe]);
        safe += *expecting != EXPECT_NOTHING;
    }
    return safe;
}
