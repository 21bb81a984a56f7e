// ED and EDMK. How much of the source they need shows only as they go, so the result is made aside
// and stored at the end.
#include "cpu360/interpreter/packed.h"

enum { DIGIT_SELECTOR = 0x20, SIGNIFICANCE_STARTER = 0x21, FIELD_SEPARATOR = 0x22 };
enum { LONGEST_PATTERN = 256, NO_DIGIT = 16 };

typedef struct Editor {
    uint32_t source;
    unsigned waiting; // the right digit of the last source byte, or NO_DIGIT
    bool significant;
    bool nonzero; // in the current field
    uint8_t fill, zone;
    int mark; // the last place at which a digit began significance, or -1
} Editor;

// The result byte for a digit selector or a significance starter.
INLINE uint8_t edit_digit(Engine *engine, const Op *op, Editor *editor, uint8_t pattern,
                          int place) {
    unsigned digit = editor->waiting;
    bool plus_follows = false;
    editor->waiting = NO_DIGIT;
    if (digit == NO_DIGIT) {
        unsigned byte = fetch_byte(engine, op, editor->source++);
        digit = byte >> 4;
        if (UNLIKELY(is_sign(digit)))
            engine_fault(engine, op, EXCEPTION_DATA);
        if (is_sign(byte & 15))
            plus_follows = !is_minus(byte & 15);
        else
            editor->waiting = byte & 15;
    }
    bool shown = editor->significant || digit;
    if (shown && !editor->significant)
        editor->mark = place;
    editor->nonzero |= digit != 0;
    editor->significant = (shown || pattern == SIGNIFICANCE_STARTER) && !plus_follows;
    return shown ? (uint8_t)(editor->zone | digit) : editor->fill;
}

// Returns the mark.
static OUT_OF_LINE int edit(Engine *engine, const Op *op, uint32_t first, uint32_t second) {
    uint32_t length = charged_length(engine, op);
    uint8_t result[LONGEST_PATTERN];
    const uint8_t *pattern = readable(engine, op, first);
    if (UNLIKELY(!in_one_block(first, length))) {
        field_fetch(engine, op, first, result, length);
        pattern = result;
    }
    Editor editor = {second, NO_DIGIT, .fill = *pattern, .zone = preferred_zone(engine),
                     .mark = -1};
    for (int place = 0; place < (int)length; place++) {
        uint8_t byte = pattern[place];
        if (byte == DIGIT_SELECTOR || byte == SIGNIFICANCE_STARTER) {
            result[place] = edit_digit(engine, op, &editor, byte, place);
            continue;
        }
        if (byte == FIELD_SEPARATOR)
            editor.significant = editor.nonzero = false;
        result[place] = editor.significant ? byte : editor.fill;
    }
    field_store(engine, op, first, result, length);
    CC = !editor.nonzero ? 0 : editor.significant ? 1 : 2;
    return editor.mark;
}

SS(ED) {
    edit(engine, op, first, second);
}

SS(EDMK) {
    int mark = edit(engine, op, first, second);
    if (mark >= 0)
        mark_address(engine, first + (uint32_t)mark);
}
