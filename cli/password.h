// Getting a new password from the person at the host.
#pragma once

#include "base/buffer.h"

// On a terminal it asks twice, with no echo; otherwise it takes one line of standard input.
// The question is "New password for " and `whose`.
bool password_ask(const char *whose, Buffer *password, Error *error);
