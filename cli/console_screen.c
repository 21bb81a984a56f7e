#include "cli/console_screen.h"

#include "base/text.h"
#include "base/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

// A longer unfinished line is ended, so that the foot stays on the screen.
enum { USUAL_WIDTH = 80, PROMPT_LIMIT = 640 };

typedef struct Place {
    size_t row, column; // from 0
} Place;

static size_t screen_width(void) {
    struct winsize size = {0};
    return ioctl(STDIN_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col
                                                                          : USUAL_WIDTH;
}

static bool moves_cursor(void) {
    const char *type = getenv("TERM");
    return type && *type && strcmp(type, "dumb") != 0;
}

static size_t tab_width(size_t column) {
    return text_tab_stop(column + 1) - 1 - column;
}

// Where libedit has the cursor after this text. It shows a control character as ^X.
static Place advance(Place place, const char *text, size_t length, size_t width) {
    for (const char *end = text + length; text < end;) {
        uint32_t character = utf8_decode(&text, end);
        int cells = character < ' ' ? 2 : wcwidth((wchar_t)character);
        size_t size = character == '\t' ? tab_width(place.column) : cells < 0 ? 1 : (size_t)cells;
        if (character == '\n' || (character > ' ' && place.column + size > width))
            place = (Place){place.row + 1, 0};
        place.column += character == '\n' ? 0 : size;
        if (place.column >= width)
            place = (Place){place.row + 1, character == '\t' ? 0 : place.column - width};
    }
    return place;
}

static Place after_prompt(const Screen *screen, size_t width) {
    return advance((Place){0}, buffer_text(&screen->prompt), screen->prompt.size, width);
}

void screen_erase(Screen *screen) {
    size_t width = screen_width();
    Buffer line = {0};
    size_t before = screen->is_editing ? libedit_line(screen->libedit, &line) : 0;
    Place start = after_prompt(screen, width);
    Place cursor = advance(start, buffer_text(&line), before, width);
    Place end = advance(start, buffer_text(&line), line.size, width);
    buffer_free(&line);
    if (!end.row && !end.column)
        return;
    if (!moves_cursor() && end.row)
        printf("\n");
    else if (!moves_cursor())
        printf("\r%*s\r", (int)end.column, "");
    else if (cursor.row)
        printf("\r\033[%zuA\033[J", cursor.row);
    else
        printf("\r\033[J");
}

void screen_draw(Screen *screen) {
    if (screen->is_editing) {
        libedit_redraw(screen->libedit);
    } else {
        // A terminal leaves the cursor on a row that is just full, and libedit does not.
        Place end = after_prompt(screen, screen_width());
        printf("%s%s", buffer_text(&screen->prompt), end.row && !end.column ? " \b" : "");
    }
    fflush(stdout);
}

// libedit takes no tab in a prompt.
static void extend_prompt(Screen *screen, const char *text) {
    while (*text && screen->prompt.size < PROMPT_LIMIT) {
        size_t length = *text == '\t' ? 1 : strcspn(text, "\t");
        if (*text == '\t')
            buffer_format(&screen->prompt, "%*s",
                          (int)tab_width(after_prompt(screen, screen_width()).column), "");
        else
            buffer_add(&screen->prompt, text, length);
        text += length;
    }
    if (screen->prompt.size >= PROMPT_LIMIT) {
        printf("%s%s\n", buffer_text(&screen->prompt), text);
        buffer_truncate(&screen->prompt, 0);
    }
}

void screen_show(Screen *screen, const char *text) {
    screen_erase(screen);
    const char *last = strrchr(text, '\n');
    if (last) {
        printf("%s%.*s\n", buffer_text(&screen->prompt), (int)(last - text), text);
        buffer_truncate(&screen->prompt, 0);
    }
    extend_prompt(screen, last ? last + 1 : text);
    screen_draw(screen);
}

void screen_remark(Screen *screen, const char *line) {
    screen_erase(screen);
    printf("%s\n", line);
    screen_draw(screen);
}
