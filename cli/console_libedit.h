// libedit, set up for the console. It is loaded only when it is wanted: with the three libraries
// that it brings, it would add a tenth to the time of every short `cp67 run`.
#pragma once

#include "base/buffer.h"

#include <wchar.h>

typedef struct Libedit Libedit;

// What the editor asks of its user.
typedef struct EditHost {
    // Waits for a key. False abandons the line.
    bool (*key)(void *context, wchar_t *key);
    const char *(*prompt)(void *context);
    void *context;
} EditHost;

// From here on the terminal passes every key as it is, and echoes none. Text is UTF-8.
Libedit *libedit_open(EditHost host, Error *error);
void libedit_close(Libedit *libedit);

// Shows the prompt and edits a line. NULL if it was abandoned, and after Ctrl-D.
const char *libedit_read(Libedit *libedit);
void libedit_remember(Libedit *libedit, const char *line, size_t length);

// Appends the line so far, and returns how many of its bytes are before the cursor.
size_t libedit_line(Libedit *libedit, Buffer *text);
// Shows the prompt and the line again, from the start of an empty row.
void libedit_redraw(Libedit *libedit);
void libedit_resize(Libedit *libedit);
