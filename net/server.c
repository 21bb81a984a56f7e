// The listening socket. It is made before libuv is involved, so that a failure leaves nothing on
// the caller's loop.
#include "net/server.h"

#include "base/memory.h"
#include "net/address.h"
#include "net/lines.h"

#include <netdb.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

struct Server {
    uv_tcp_t listener;
    Lines *lines;
    Address address;
    char host[NI_MAXHOST];
};

// Fills in the port if it was 0. Returns the socket, or -1 with errno set.
static int listen_at(Address *address) {
    int listener = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    socklen_t size = sizeof *address;
    if (listener < 0 ||
        (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
         bind(listener, &address->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
         getsockname(listener, &address->any, &size) == 0))
        return listener;
    close(listener);
    return -1;
}

static void on_connection(uv_stream_t *listener, int status) {
    if (status == 0)
        lines_accept(((Server *)listener->data)->lines, listener);
}

Server *server_open(uv_loop_t *loop, const char *address, LineHandler *handler, void *context,
                    Error *error) {
    Address bound = {0};
    if (!address_resolve(address, &bound, error))
        return NULL;
    int listener = listen_at(&bound);
    Lines *lines = listener < 0 ? NULL : lines_create(loop, handler, context);
    if (!lines) {
        error_system(error, "cannot listen on %s", address);
        if (listener >= 0)
            close(listener);
        return NULL;
    }
    signal(SIGPIPE, SIG_IGN);
    Server *server = memory_new(sizeof *server);
    server->lines = lines;
    server->address = bound;
    getnameinfo(&bound.any, sizeof bound, server->host, sizeof server->host, NULL, 0,
                NI_NUMERICHOST);
    // These cannot fail on a socket that is listening already.
    uv_tcp_init(loop, &server->listener);
    uv_tcp_open(&server->listener, listener);
    server->listener.data = server;
    uv_listen((uv_stream_t *)&server->listener, SOMAXCONN, on_connection);
    return server;
}

bool server_check_address(const char *address, Error *error) {
    return address_check(address, error);
}

const char *server_host(const Server *server) {
    return server->host;
}

unsigned server_port(const Server *server) {
    return address_port(&server->address);
}

bool server_is_loopback(const Server *server) {
    return address_is_loopback(&server->address);
}

static void free_server(uv_handle_t *listener) {
    free(listener->data);
}

void server_close(Server *server) {
    lines_close(server->lines);
    uv_close((uv_handle_t *)&server->listener, free_server);
}
