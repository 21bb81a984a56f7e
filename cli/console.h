// The parts of `cp67 console`. Each of these two holds the conversation until it ends.
#pragma once

#include "cli/console_tty.h"
#include "net/call.h"

enum { KEY_END = 0x04, KEY_LEAVE = 0x1D }; // Ctrl-D, Ctrl-]

// Copies standard input to the line and the line to standard output. `tty` is NULL unless the input
// is a terminal, which then does its own editing.
void console_copy(Call *call, Tty *tty);

// The same with libedit, on a terminal. False at once, with the reason, if that cannot be used.
bool console_edit(Call *call, Tty *tty, Error *error);
