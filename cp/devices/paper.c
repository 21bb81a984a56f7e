#include "cp/devices/paper.h"

#include "cpu360/ebcdic.h"

static const char *motion(uint8_t control) {
    switch (ebcdic_to_latin1[control]) {
    case '+':
        return "\r";
    case '0':
        return "\n\n";
    case '-':
        return "\n\n\n";
    case '1':
        return "\n\f";
    default:
        return "\n";
    }
}

void paper_print(Paper *paper, const uint8_t *record, size_t length, Buffer *text) {
    // The first line has none before it to end, and is at the top of a page already.
    if (paper->started || record[0] != ebcdic('1'))
        buffer_format(text, "%s", motion(record[0]) + !paper->started);
    paper->started = true;
    size_t start = text->size;
    char *line = (char *)buffer_extend(text, EBCDIC_TEXT_SIZE(length));
    buffer_truncate(text, start + ebcdic_to_text(line, record + 1, length - 1));
}

void paper_finish(const Paper *paper, Buffer *text) {
    if (paper->started)
        buffer_add(text, "\n", 1);
}
