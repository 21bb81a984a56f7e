// Turns keystrokes into lines, for clients that send each key as well as for those that send lines.
#pragma once

#include "cp/terminal.h"

// Where lines and attentions go. `line` is called as terminal_type is.
typedef struct Typing {
    void (*line)(void *context, const char *text, size_t length);
    void (*attention)(void *context);
    void *context;
} Typing;

// How far into an escape sequence the input is.
typedef enum Escape { ESCAPE_NONE, ESCAPE_BEGUN, ESCAPE_PARAMETERS, ESCAPE_STRING } Escape;

// Zero but for `typing` at the start.
typedef struct Editor {
    Typing typing;
    Escape escape;
    bool after_return;
    size_t length; // one above the limit once the line is overlong, which erasing does not undo
    char text[TERMINAL_LINE_LIMIT + 1];
} Editor;

enum { KEY_INTERRUPT = 0x03, KEY_BACKSPACE = 0x08, KEY_KILL = 0x15 }; // Ctrl-C, Ctrl-H, Ctrl-U

void editor_press(Editor *editor, uint8_t key);

// The input is over: passes on a last line that has no end.
void editor_finish(Editor *editor);
