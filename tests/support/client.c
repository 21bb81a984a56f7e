#include "tests/support/client.h"

#include "base/bytes.h"
#include "base/clock.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Far longer than anything takes; it only keeps a failure from hanging.
enum { PATIENCE_MILLISECONDS = 60000 };
enum { IAC = 255, DONT = 254, WONT = 252, WILL = 251, OPTION_ECHO = 1 };

unsigned service_start(Scratch *scratch) {
    return service_start_with(scratch, (const char *const[]){NULL});
}

unsigned service_start_with(Scratch *scratch, const char *const *options) {
    static const char announcement[] = "listening on 127.0.0.1:";
    const char *words[16] = {"serve", "--listen", "127.0.0.1:0"};
    for (size_t count = 3; *options; count++) {
        assert_true(count + 1 < COUNT_OF(words));
        words[count] = *options++;
    }
    scratch_start(scratch, words);
    for (int waited = 0; waited < PATIENCE_MILLISECONDS; waited += 5) {
        const char *out = scratch_read(scratch, "background.out", NULL);
        if (strncmp(out, announcement, strlen(announcement)) == 0 && strchr(out, '\n'))
            return (unsigned)strtoul(out + strlen(announcement), NULL, 10);
        nanosleep(&(struct timespec){.tv_nsec = 5 * MILLISECOND}, NULL);
    }
    fail_msg("the server did not start: %s", scratch_read(scratch, "background.err", NULL));
    return 0;
}

const char *service_await_log(Scratch *scratch, const char *text) {
    for (int waited = 0; waited < PATIENCE_MILLISECONDS; waited += 10) {
        const char *log = scratch_read(scratch, "background.err", NULL);
        if (strstr(log, text))
            return log;
        nanosleep(&(struct timespec){.tv_nsec = 10 * MILLISECOND}, NULL);
    }
    fail_msg("\"%s\" is not in the log:\n%s", text, scratch_read(scratch, "background.err", NULL));
    return "";
}

size_t service_status(Scratch *scratch, const char *field) {
    char path[32], line[256];
    snprintf(path, sizeof path, "/proc/%d/status", (int)scratch->background);
    FILE *status = fopen(path, "re");
    assert_non_null(status);
    size_t value = 0;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, field, strlen(field)) == 0)
            value = strtoul(line + strlen(field) + 1, NULL, 10);
    fclose(status);
    assert_true(value > 0);
    return value;
}

void service_add_user(Scratch *scratch, const char *id) {
    char password[32];
    snprintf(password, sizeof password, "%s-secret\n", id);
    assert_int_equal(scratch_run(scratch, password, WORDS("user", "add", id)).status, 0);
}

int socket_connect(unsigned port, unsigned source) {
    int made = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct sockaddr_in from = {.sin_family = AF_INET,
                               .sin_addr = {htonl(INADDR_LOOPBACK - 1 + (uint8_t)source)}};
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    assert_true(made >= 0 &&
                (source == 1 || bind(made, (struct sockaddr *)&from, sizeof from) == 0));
    assert_int_equal(connect(made, (struct sockaddr *)&address, sizeof address), 0);
    setsockopt(made, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    return made;
}

Client *client_adopt(Scratch *scratch, int socket) {
    Client *client = arena_new(scratch->arena, sizeof *client);
    client->scratch = scratch;
    client->text = arena_new(scratch->arena, CLIENT_CAPACITY);
    client->socket = socket;
    return client;
}

Client *client_connect(Scratch *scratch, unsigned port) {
    return client_adopt(scratch, socket_connect(port, 1));
}

Client *client_login(Scratch *scratch, unsigned port, const char *id, const char *password) {
    Client *client = client_connect(scratch, port);
    client_send(client, "LOGIN ");
    client_type(client, id);
    client_command(client, password);
    return client;
}

void client_close(Client *client) {
    close(client->socket);
}

void client_drop(Client *client) {
    setsockopt(client->socket, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0},
               sizeof(struct linger));
    client_close(client);
}

void client_send(Client *client, const char *bytes) {
    assert_int_equal(send(client->socket, bytes, strlen(bytes), MSG_NOSIGNAL), strlen(bytes));
}

void client_type(Client *client, const char *line) {
    client_send(client, line);
    client_send(client, "\r\n");
}

static void take_byte(Client *client, uint8_t byte) {
    int state = client->command_state;
    client->command_state = 0;
    if (state == IAC) {
        client->command_state = byte >= WILL && byte <= DONT ? byte : 0;
    } else if (state >= WILL) {
        if (byte == OPTION_ECHO && state <= WONT)
            client->echo_hidden = state == WILL;
    } else if (byte == IAC || byte == '\r') {
        client->command_state = byte;
    } else {
        assert_int_equal(byte == '\n', state == '\r');
        assert_true(client->size + 1 < CLIENT_CAPACITY);
        client->text[client->size++] = (char)byte;
    }
}

static void receive(Client *client, const char *awaited) {
    struct pollfd watched = {client->socket, POLLIN, 0};
    if (client->closed || poll(&watched, 1, PATIENCE_MILLISECONDS) != 1) {
        fprintf(stderr, "%s\n%s", client->text,
                scratch_read(client->scratch, "background.err", NULL));
        fail_msg("\"%s\" never came", awaited);
    }
    uint8_t bytes[4096];
    ssize_t got = read(client->socket, bytes, sizeof bytes);
    client->closed = got <= 0;
    for (ssize_t i = 0; i < got; i++)
        take_byte(client, bytes[i]);
}

static char *take_text(Client *client, size_t end) {
    size_t length = end - client->seen;
    char *text =
        memcpy(arena_new(client->scratch->arena, length + 1), client->text + client->seen, length);
    client->seen = end;
    return text;
}

static char *take_through(Client *client, const char *text) {
    const char *found;
    while (!(found = strstr(client->text + client->seen, text)))
        receive(client, text);
    return take_text(client, (size_t)(found - client->text) + strlen(text));
}

const char *client_expect(Client *client, const char *text) {
    return take_through(client, text);
}

const char *client_expect_end(Client *client) {
    while (!client->closed)
        receive(client, "the end");
    client_close(client);
    return take_text(client, client->size);
}

const char *client_command(Client *client, const char *line) {
    client_type(client, line);
    char *answer = take_through(client, "; T=");
    take_through(client, "\n\n");
    answer[strlen(answer) - strlen(" T=")] = 0;
    return answer;
}
