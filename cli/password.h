// Getting a new password from the person at the host.
#pragma once

#include "base/buffer.h"

// On a terminal it asks twice, with no echo; otherwise it takes one line of standard input.
bool password_ask(const char *id, Buffer *password, Error *error);
