// A server with OPERATOR and DEMO logged in, for the tests of this folder.
#pragma once

#include "tests/support/client.h"

typedef struct Office {
    Scratch *scratch;
    unsigned port;
    Client *chief, *demo;
} Office;

Office office_open(Scratch *scratch);
// Kills the server, and opens the office again.
void office_crash(Office *office);
void office_close(Office *office);

// Types a command, and holds its output to a pattern, leaving out CP's word that cards have come.
#define assert_answer(client, command, pattern) \
    assert_matches(office_answer(client, command), pattern)
const char *office_answer(Client *client, const char *command);

// The names in a folder of the scratch folder, in order, with a line feed after each.
const char *office_list(const Office *office, const char *folder);
// The contents of the last file in DEMO's output folder.
const char *office_last_output(const Office *office);
