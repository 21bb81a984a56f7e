// A terminal, as CP sees it; terminal.h is the line's side. Nothing here blocks: whoever listens
// has a bell rung when there is something new.
#pragma once

#include "cp/bell.h"
#include "cp/terminal.h"

void typewriter_listen(Terminal *terminal, Bell *bell);
// CP has finished with the terminal.
void typewriter_close(Terminal *terminal);

bool typewriter_is_local(const Terminal *terminal);
const char *typewriter_origin(const Terminal *terminal);
// Nothing more can be typed, though what was typed ahead may be unread.
bool typewriter_has_ended(Terminal *terminal);
// The line is gone, or a read has met the end of its input.
bool typewriter_is_spent(Terminal *terminal);

// Output is always taken. Whoever could go on for ever first waits until there is room.
bool typewriter_has_room(Terminal *terminal);
// `text` is whole characters. Controls other than those of terminal.h are made visible.
void typewriter_write(Terminal *terminal, const char *text, size_t length);
// The console's alarm: the only way to send TERMINAL_BELL.
void typewriter_ring(Terminal *terminal);
// Types on a line of its own. Control characters are made visible.
void typewriter_say(Terminal *terminal, const char *format, ...) PRINTF_LIKE(2);

typedef enum Input { INPUT_NONE, INPUT_LINE, INPUT_TOO_LONG, INPUT_ATTENTION, INPUT_END } Input;

typedef char TypedLine[TERMINAL_LINE_LIMIT + 1];

// Takes the next line, or the next attention, in the order of typing.
Input typewriter_read(Terminal *terminal, TypedLine line);
// The same, but an attention stays where it is, and gives INPUT_NONE.
Input typewriter_read_line(Terminal *terminal, TypedLine line);
bool typewriter_has_input(Terminal *terminal);
// What has been typed next, or INPUT_NONE. It stays where it is.
Input typewriter_peek(Terminal *terminal);

// Takes an attention ahead of its turn. The lines before it were meant for the virtual machine, and
// are held back until they are either released, ahead of any typed since, or dropped.
bool typewriter_take_attention(Terminal *terminal);
void typewriter_release_held(Terminal *terminal);
void typewriter_drop_held(Terminal *terminal);
