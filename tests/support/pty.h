// cp67 on a pseudo-terminal, and the screen that its user would see.
#pragma once

#include "tests/support/scratch.h"

#include <termios.h>

enum { PTY_ROWS = 200, PTY_COLUMNS = 40 };

// The screen does not scroll, and knows the sequences that libedit sends to a VT100.
typedef struct Pty {
    Scratch *scratch;
    int master, slave;
    pid_t child;
    struct termios original;
    uint32_t cells[PTY_ROWS][PTY_COLUMNS];
    size_t row, column;
    char raw[1 << 18]; // all that has been written
    size_t size, interpreted;
} Pty;

// The program has a process group of its own. Its standard output is `output`, or else the
// terminal.
Pty *pty_start(Scratch *scratch, const char *type, const char *output,
               const char *const *arguments);
void pty_type(Pty *pty, const char *keys);

// Waits until the screen holds `text`, and returns it all: rows without their trailing blanks, and
// a | at the cursor.
const char *pty_await(Pty *pty, const char *text);
// Waits until the program has ended or stopped, and returns waitpid's status.
int pty_wait(Pty *pty);
bool pty_is_restored(const Pty *pty);
void pty_close(Pty *pty);
