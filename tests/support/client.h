// A server on a scratch folder, and telnet users of it, on loopback.
#pragma once

#include "tests/support/scratch.h"

// Starts `cp67 serve` and returns its port. scratch_stop ends it.
unsigned service_start(Scratch *scratch);
unsigned service_start_with(Scratch *scratch, const char *const *options);
// Waits until the server's log holds `text`, and returns all of it.
const char *service_await_log(Scratch *scratch, const char *text);
// A number from the server's /proc/PID/status, such as VmRSS in kilobytes.
size_t service_status(Scratch *scratch, const char *field);
// The password is the userid with "-secret" after it.
void service_add_user(Scratch *scratch, const char *id);

enum { CLIENT_CAPACITY = 1 << 20 };

// What has been received is kept without telnet commands, and with \n for each CR LF.
typedef struct Client {
    Scratch *scratch;
    int socket;
    char *text;
    size_t size, seen;
    int command_state;
    bool echo_hidden, closed;
} Client;

// A connection from 127.0.0.`source`.
int socket_connect(unsigned port, unsigned source);
Client *client_adopt(Scratch *scratch, int socket);
Client *client_connect(Scratch *scratch, unsigned port);
// Connects, logs in and waits for the ready message.
Client *client_login(Scratch *scratch, unsigned port, const char *id, const char *password);
void client_close(Client *client);
// Closes as a line that fails does.
void client_drop(Client *client);

void client_send(Client *client, const char *bytes);
void client_type(Client *client, const char *line);

// Waits for `text`, and returns all that has come since the last wait, up to its end.
const char *client_expect(Client *client, const char *text);
// The same, up to the closing of the line.
const char *client_expect_end(Client *client);
// Types a CMS command; returns its output and the start of its ready message, "R;" or "E(00002);".
const char *client_command(Client *client, const char *line);
