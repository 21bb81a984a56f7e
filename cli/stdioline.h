// Standard input and output as the line of a terminal, for `run` and `bare`.
#pragma once

#include "cp/terminal.h"

typedef struct StdioLine StdioLine;

typedef struct StdioManners {
    int input, output;      // file descriptors; the input may be -1
    bool read_ahead;        // take input that nobody has asked for yet
    bool ctrl_c_interrupts; // SIGINT is the attention key
    // Optional: whether a line is not for the machine. Attention is then pressed just before it.
    bool (*is_set_apart)(const char *text, size_t length);
} StdioManners;

// From here on SIGINT, SIGTERM and SIGHUP come to stdioline_pump, on the calling thread.
StdioLine *stdioline_open(StdioManners manners, Error *error);
Terminal *stdioline_terminal(StdioLine *line);

// Carries lines both ways. Returns 0 when the other side has closed the terminal, or else the exit
// status for a signal that asks for the end, or for output that cannot be written.
int stdioline_pump(StdioLine *line);

// Hangs up.
void stdioline_close(StdioLine *line);
