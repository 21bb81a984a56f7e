// The open lines of one server: each joins a socket to a Terminal.
#pragma once

#include "net/server.h"

typedef struct Lines Lines;

// NULL, with errno set, if the loop cannot be given a way to be woken.
Lines *lines_create(uv_loop_t *loop, LineHandler *handler, void *context);

// Takes a connection that waits at `listener`.
void lines_accept(Lines *lines, uv_stream_t *listener);

// As server_close says. `lines` frees itself after the last one.
void lines_close(Lines *lines);
