// The open lines of one server: each joins a socket to a Terminal.
#pragma once

#include "net/address.h"
#include "net/server.h"

typedef struct Lines Lines;

// NULL, with errno set, if the loop cannot be given a way to be woken.
Lines *lines_create(uv_loop_t *loop, LineHandler *handler, void *context);

// Takes over a connection.
void lines_add(Lines *lines, int socket, const Address *peer);
// Closes the oldest of those that CP has finished with. False if there is none.
bool lines_drop_lingering(Lines *lines);

// As server_close says. `lines` frees itself after the last one.
void lines_close(Lines *lines);
