// A server with an operator, for the tests of disks that come and go and of the live directory.
#pragma once

#include "tests/support/client.h"

typedef struct Site {
    Scratch *scratch;
    unsigned port;
    Client *chief; // OPERATOR
} Site;

Site site_open(Scratch *scratch);
// Adds a user with the password of service_add_user, and logs him in; or only logs him in.
Client *site_join(const Site *site, const char *id);
Client *site_login(const Site *site, const char *id);
void site_logout(Client *client);

// Types a CMS command that asks for passwords, and gives each once its input is hidden. Returns all
// of its output, as client_command does.
const char *site_answer(Client *client, const char *command, const char *const *answers);
#define ANSWER(client, command, ...) site_answer(client, command, WORDS(__VA_ARGS__))
#define SAYS(client, command, pattern) assert_matches(client_command(client, command), pattern)

// Replaces the first `old` of the directory in place, as an editor does.
void site_edit(Scratch *scratch, const char *old, const char *new_text);
const char *site_log(const Site *site);
void site_await_log(const Site *site, const char *text);
// Puts a file of one line on a user's 191, from the host.
void site_put(Scratch *scratch, const char *id, const char *name, const char *line);
