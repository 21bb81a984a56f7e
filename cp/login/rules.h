// The times and limits of terminal lines, which the host may set. Zero stands for the default.
#pragma once

#include <stdint.h>

// Times are in nanoseconds.
typedef struct LineRules {
    int64_t grace;          // from the dropping of a line to its machine's logout
    int64_t login_time;     // from connecting to having logged in
    int64_t password_pause; // what a wrong password costs
    uint32_t waiting;       // lines that have not logged in
    uint32_t waiting_each;  // of which, from one address
} LineRules;
