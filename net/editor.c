// Line ends, erasing, and the control characters and escape sequences that CP must never see.
#include "net/editor.h"

#include "base/bytes.h"
#include "base/utf8.h"

#include <string.h>

enum { KEY_ESCAPE = 0x1B, KEY_DELETE = 0x7F, LONGEST_CHARACTER = 4 };

static bool is_overlong(const Editor *editor) {
    return editor->length > TERMINAL_LINE_LIMIT;
}

// Bytes that end no UTF-8 character are Latin-1, and go one at a time.
static size_t last_character_size(const Editor *editor) {
    const char *end = editor->text + editor->length;
    for (size_t size = min_size(editor->length, LONGEST_CHARACTER); size; size--) {
        const char *at = end - size;
        utf8_decode(&at, end);
        if (at == end)
            return size;
    }
    return 0;
}

// The controls from X'80' to X'9F' can be told from parts of characters only in a whole line.
static size_t drop_upper_controls(char *text, size_t length) {
    size_t kept = 0;
    for (const char *at = text, *end = text + length; at < end;) {
        const char *start = at;
        uint32_t character = utf8_decode(&at, end);
        if (character >= 0x80 && character < 0xA0)
            continue;
        memmove(text + kept, start, (size_t)(at - start));
        kept += (size_t)(at - start);
    }
    return kept;
}

static void end_line(Editor *editor) {
    size_t length =
        is_overlong(editor) ? editor->length : drop_upper_controls(editor->text, editor->length);
    editor->typing.line(editor->typing.context, editor->text, length);
    explicit_bzero(editor->text, editor->length); // it may have been a password
    editor->length = 0;
}

// The grammar is ECMA-48's; terminals also send their arrow and function keys as ESC O and a
// letter.
static Escape escape_after(Escape escape, uint8_t key) {
    switch (escape) {
    case ESCAPE_BEGUN:
        return key == '[' || key == 'O' ? ESCAPE_PARAMETERS
               : strchr("]P^_", key)    ? ESCAPE_STRING
               : key < '0'              ? ESCAPE_BEGUN
                                        : ESCAPE_NONE;
    case ESCAPE_PARAMETERS:
        return key < '@' || key == '[' ? ESCAPE_PARAMETERS : ESCAPE_NONE;
    default:
        return escape;
    }
}

static void press_graphic(Editor *editor, uint8_t key) {
    if (key > KEY_DELETE && editor->escape != ESCAPE_STRING)
        editor->escape = ESCAPE_NONE;
    if (editor->escape != ESCAPE_NONE)
        editor->escape = escape_after(editor->escape, key);
    else if (!is_overlong(editor))
        editor->text[editor->length++] = (char)key;
}

// A control key also ends any escape sequence, so that a stray ESC cannot swallow a line's end.
static void press_control(Editor *editor, uint8_t key) {
    editor->escape = key == KEY_ESCAPE ? ESCAPE_BEGUN : ESCAPE_NONE;
    switch (key) {
    case '\r':
    case '\n':
        end_line(editor);
        break;
    case '\t':
        press_graphic(editor, key);
        break;
    case KEY_BACKSPACE:
    case KEY_DELETE:
        editor->length -= is_overlong(editor) ? 0 : last_character_size(editor);
        break;
    case KEY_KILL:
        editor->length = 0;
        break;
    case KEY_INTERRUPT:
        editor->length = 0;
        editor->typing.attention(editor->typing.context);
        break;
    default:
        break;
    }
}

void editor_press(Editor *editor, uint8_t key) {
    bool ends_return = editor->after_return && key == '\n';
    editor->after_return = key == '\r';
    if (key >= ' ' && key != KEY_DELETE)
        press_graphic(editor, key);
    else if (!ends_return)
        press_control(editor, key);
}

void editor_finish(Editor *editor) {
    if (editor->length)
        end_line(editor);
}
