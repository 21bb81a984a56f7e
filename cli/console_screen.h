// The foot of the screen: the server's unfinished line, which serves as the prompt, and after it
// the line that is being edited. Output is shown by erasing the two, and drawing them again below
// it.
#pragma once

#include "cli/console_libedit.h"

typedef struct Screen {
    Libedit *libedit;
    bool is_editing; // libedit draws the foot; otherwise that is only the prompt
    Buffer prompt;
} Screen;

// Leaves the cursor at the start of the row where the foot began.
void screen_erase(Screen *screen);
void screen_draw(Screen *screen);
// Erases, adds the text, and draws.
void screen_show(Screen *screen, const char *text);
// The console's own line, above the foot.
void screen_remark(Screen *screen, const char *line);
