// Telnet lines. One libuv loop serves them all, and each gets a Terminal.
#pragma once

#include "base/error.h"
#include "cp/terminal.h"

#include <uv.h>

typedef struct Server Server;

// Called on the loop for each new line. It takes over CP's side of the terminal and must not block.
typedef void LineHandler(void *context, Terminal *terminal);

// `address` is HOST:PORT, with an IPv6 host in brackets. Port 0 picks a free one. From here on the
// process ignores SIGPIPE.
Server *server_open(uv_loop_t *loop, const char *address, LineHandler *handler, void *context,
                    Error *error);

// Called on the loop, with the same context, when the host has no room for a new line.
typedef void ShortageHandler(void *context, const char *reason);
void server_on_shortage(Server *server, ShortageHandler *handler);

// Whether `address` is HOST:PORT.
bool server_check_address(const char *address, Error *error);

const char *server_host(const Server *server); // numeric, without brackets
unsigned server_port(const Server *server);
bool server_is_loopback(const Server *server);

// Stops listening, and closes each line once its output is sent or a second has passed. The server
// frees itself when its last handle has closed.
void server_close(Server *server);
