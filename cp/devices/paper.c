#include "cp/devices/paper.h"

#include "cp/devices/form.h"
#include "cpu360/ebcdic.h"

#include <string.h>

// The first line has none before it to end.
static void space(Paper *paper, unsigned lines, Buffer *text) {
    for (unsigned i = !paper->line; i < lines; i++)
        buffer_add(text, "\n", 1);
    paper->line = form_line_after(paper->line, lines);
}

static void skip(Paper *paper, unsigned channel, Buffer *text) {
    if (form_hole(channel) <= paper->line) {
        buffer_format(text, "\n\f");
        paper->line = 0;
    }
    space(paper, form_hole(channel) - paper->line, text);
}

static void move(Paper *paper, char control, Buffer *text) {
    static const char skips[] = FORM_SKIPS;
    const char *channel = memchr(skips, control, FORM_CHANNELS);
    if (channel)
        skip(paper, (unsigned)(channel - skips) + 1, text);
    else if (control == '+' && paper->line)
        buffer_add(text, "\r", 1);
    else
        space(paper, control == '-' ? 3 : control == '0' ? 2 : 1, text);
}

void paper_print(Paper *paper, const uint8_t *record, size_t length, Buffer *text) {
    move(paper, (char)ebcdic_to_latin1[record[0]], text);
    size_t start = text->size;
    char *line = (char *)buffer_extend(text, EBCDIC_TEXT_SIZE(length));
    buffer_truncate(text, start + ebcdic_to_text(line, record + 1, length - 1));
}

void paper_finish(const Paper *paper, Buffer *text) {
    if (paper->line)
        buffer_add(text, "\n", 1);
}
