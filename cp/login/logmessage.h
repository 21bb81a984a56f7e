// The log message, which is typed at LOGIN. It is a text file, so it outlasts a restart, and an
// editor on the host can change it too.
#pragma once

#include "cp/session.h"

enum { LOG_MESSAGE_LINES = 40 };

// *lines is 0 if there is none.
bool log_message_type(Session *session, size_t *lines, Error *error);
bool log_message_add(System *system, const char *line, Error *error);
bool log_message_clear(System *system, Error *error);
