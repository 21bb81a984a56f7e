// A terminal, as its line sees it. The line (a telnet connection, or standard input and output)
// and CP run on different threads, and meet only in this object's two bounded queues.
#pragma once

#include "base/buffer.h"

typedef struct Terminal Terminal;

enum { TERMINAL_LINE_LIMIT = 1024 }; // bytes in one typed line
enum { TERMINAL_ORIGIN_SIZE = 48 };

typedef struct TerminalLine {
    // Called on CP's threads, with a lock held, when there is output to take, room for input again,
    // or a read that waits. It must only wake the line's own thread.
    void (*wake)(void *context);
    void *context;
    bool local; // the user is on this host
    // Where the line comes from. Lines of one origin share their limits before LOGIN.
    char origin[TERMINAL_ORIGIN_SIZE];
} TerminalLine;

// The terminal lives until both the line and CP have let it go.
Terminal *terminal_create(TerminalLine line);
// The line is gone. `wake` is never called after this returns.
void terminal_hang_up(Terminal *terminal);

// Whether the input queue is below its bound. If not, the line stops reading until it is woken;
// what it has read already it may still pass on.
bool terminal_has_room(Terminal *terminal);
// Whether CP waits for a line and has none.
bool terminal_is_reading(Terminal *terminal);
// Whether CP has finished with the terminal, though output may still wait.
bool terminal_is_closed(Terminal *terminal);

// One typed line without its end, in UTF-8 or Latin-1. A length above TERMINAL_LINE_LIMIT reports
// an overlong line, which is refused with a message: `text` is then not looked at.
void terminal_type(Terminal *terminal, const char *text, size_t length);
void terminal_press_attention(Terminal *terminal);
// No more will be typed, but output is still wanted.
void terminal_end_input(Terminal *terminal);

// Output is UTF-8. Its only control characters are the tab and these.
enum {
    TERMINAL_NEW_LINE = '\n',
    TERMINAL_BELL = '\a',
    TERMINAL_HIDE_INPUT = 0x0E, // a password follows; CP sends the new line after it
    TERMINAL_SHOW_INPUT = 0x0F,
};

// Appends all waiting output. A line that cannot keep up leaves it, and CP waits. Returns false
// once CP has finished with the terminal: the line sends what it has taken, and hangs up.
bool terminal_take_output(Terminal *terminal, Buffer *output);
