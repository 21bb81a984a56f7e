// The listening socket. It is made before libuv is involved, so that a failure leaves nothing on
// the caller's loop. We do our own accepting: out of files, libuv would drop callers in silence,
// and spin for ever once another thread had taken the one that it keeps spare.
#include "net/server.h"

#include "base/memory.h"
#include "net/address.h"
#include "net/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ACCEPTS_IN_A_TURN = 16, REST_MILLISECONDS = 100 };

struct Server {
    uv_poll_t listener;
    uv_timer_t rest;
    int socket, spare; // the spare file is given up to tell a caller that there are no more
    ShortageHandler *on_shortage;
    void *context;
    Lines *lines;
    Address address;
    char host[NI_MAXHOST];
};

// Fills in the port if it was 0. Returns the socket, or -1 with errno set.
static int listen_at(Address *address) {
    int listener = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    socklen_t size = sizeof *address;
    if (listener < 0 ||
        (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
         bind(listener, &address->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
         getsockname(listener, &address->any, &size) == 0))
        return listener;
    close(listener);
    return -1;
}

static void on_connection(uv_poll_t *listener, int status, int events);

static void keep_spare(Server *server) {
    if (server->spare < 0)
        server->spare = fcntl(server->socket, F_DUPFD_CLOEXEC, 0);
}

static void listen_on(uv_timer_t *rest) {
    Server *server = rest->data;
    keep_spare(server);
    uv_poll_start(&server->listener, UV_READABLE, on_connection);
}

// False if even that cannot be done.
static bool turn_away(Server *server) {
    static const char apology[] = "CP-67 CANNOT TAKE ANOTHER LINE: the host is short of files\r\n";
    if (server->spare >= 0)
        close(server->spare);
    server->spare = -1;
    int socket = accept4(server->socket, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (socket >= 0) {
        send(socket, apology, sizeof apology - 1, MSG_NOSIGNAL);
        close(socket);
    }
    keep_spare(server);
    return socket >= 0;
}

static void bear_shortage(Server *server, int cause) {
    if (lines_drop_lingering(server->lines))
        return;
    if (server->on_shortage)
        server->on_shortage(server->context, strerror(cause));
    if (!turn_away(server)) {
        uv_poll_stop(&server->listener);
        uv_timer_start(&server->rest, listen_on, REST_MILLISECONDS, 0);
    }
}

// A few at a time, so that a flood of callers leaves the loop to the lines as well. Only the first
// is known to be there, and accept fails for want of a file before it looks.
static void on_connection(uv_poll_t *listener, int status, int events) {
    (void)status, (void)events;
    Server *server = listener->data;
    for (int i = 0; i < ACCEPTS_IN_A_TURN; i++) {
        Address peer = {0};
        int socket = accept4(server->socket, &peer.any, &(socklen_t){sizeof peer},
                             SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket < 0) {
            if (i == 0 &&
                (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM))
                bear_shortage(server, errno);
            return;
        }
        lines_add(server->lines, socket, &peer);
    }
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
    *server = (Server){
        .socket = listener, .spare = -1, .context = context, .lines = lines, .address = bound};
    getnameinfo(&bound.any, sizeof bound, server->host, sizeof server->host, NULL, 0,
                NI_NUMERICHOST);
    // These cannot fail on a socket that is listening already.
    uv_poll_init(loop, &server->listener, listener);
    uv_timer_init(loop, &server->rest);
    server->listener.data = server->rest.data = server;
    listen_on(&server->rest);
    return server;
}

void server_on_shortage(Server *server, ShortageHandler *handler) {
    server->on_shortage = handler;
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

static void free_server(uv_handle_t *rest) {
    free(rest->data);
}

static void on_listener_closed(uv_handle_t *listener) {
    Server *server = listener->data;
    uv_close((uv_handle_t *)&server->rest, free_server);
}

void server_close(Server *server) {
    lines_close(server->lines);
    uv_timer_stop(&server->rest);
    uv_close((uv_handle_t *)&server->listener, on_listener_closed);
    close(server->socket);
    if (server->spare >= 0)
        close(server->spare);
}
