// What stands between strangers and the system: the lobby for their lines, the throttle for their
// passwords, and a ration of the log for what they cause to be written there.
#pragma once

#include "cp/login/lobby.h"
#include "cp/login/throttle.h"
#include "cp/system.h"

enum { GATE_LOG_ALLOWANCE = 20 }; // lines in a minute

typedef struct Gate {
    Lobby *lobby;
    Throttle *throttle; // NULL in a single run
    pthread_mutex_t log_lock;
    int64_t minute_end;
    unsigned logged;
    size_t unlogged;
} Gate;

// Gives the system its gate, and its line rules their defaults.
void gate_open(System *system, unsigned cores);
void gate_close(System *system);

// As journal_line, but beyond the allowance the lines are only counted.
void gate_log(System *system, const char *format, ...) PRINTF_LIKE(2);

// Tells a new line why it gets no session and closes it, and makes room for the next.
void gate_turn_away(System *system, Terminal *terminal, const char *reason);
