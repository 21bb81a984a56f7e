#include "cp/spool/forms.h"

#include "base/hostfile.h"
#include "cp/devices/paper.h"
#include "cpu360/ebcdic.h"

enum { NOWHERE = -1 };

typedef struct Press {
    Form form;
    bool single_spaced;
    int descriptor;
    Paper paper;
    Buffer line, pending;
    size_t written;
} Press;

Form form_for(Form wanted, const SpoolFile *file) {
    const uint8_t *card;
    for (size_t position = 0, length;
         wanted == FORM_CARD_TEXT && spool_file_next(file, &position, &card, &length);)
        if (ebcdic_graphic_span(card, length) < length)
            wanted = FORM_CARDS;
    return wanted;
}

const char *form_suffix(Form form) {
    static const char *const suffixes[] = {[FORM_PAGES] = "txt",
                                           [FORM_LISTING] = "listing",
                                           [FORM_CARDS] = "cards",
                                           [FORM_CARD_TEXT] = "txt"};
    return suffixes[form];
}

static void add_text_line(Buffer *text, const uint8_t *record, size_t length) {
    size_t start = text->size;
    char *line = (char *)buffer_extend(text, EBCDIC_TEXT_SIZE(length));
    buffer_truncate(text, start + ebcdic_to_text(line, record, length));
    buffer_add(text, "\n", 1);
}

static void add_record(Press *press, const uint8_t *record, size_t length) {
    if (press->single_spaced && length && record[0] != ebcdic('+')) {
        buffer_truncate(&press->line, 0);
        buffer_add(&press->line, record, length);
        press->line.data[0] = EBCDIC_BLANK;
        record = press->line.data;
    }
    if (press->form == FORM_CARDS)
        buffer_add(&press->pending, record, length);
    else if (press->form != FORM_PAGES)
        add_text_line(&press->pending, record,
                      press->form == FORM_LISTING ? length : ebcdic_trimmed(record, length));
    else if (length)
        paper_print(&press->paper, record, length, &press->pending);
}

static bool flush(Press *press) {
    bool done = press->descriptor == NOWHERE ||
                hostfile_write_at(press->descriptor, press->pending.data, press->pending.size,
                                  (off_t)press->written);
    press->written += press->pending.size;
    buffer_truncate(&press->pending, 0);
    return done;
}

static bool run(Press *press, const SpoolFile *file) {
    bool done = true;
    size_t position = 0, length;
    for (const uint8_t *record; done && spool_file_next(file, &position, &record, &length);) {
        add_record(press, record, length);
        done = press->pending.size < SPOOL_MEMORY || flush(press);
    }
    paper_finish(&press->paper, &press->pending);
    done = done && position == spool_file_size(file) && flush(press);
    buffer_free(&press->line);
    buffer_free(&press->pending);
    return done;
}

size_t form_measure(Form form, const SpoolFile *file) {
    Press press = {.form = form, .descriptor = NOWHERE};
    run(&press, file);
    return press.written;
}

bool form_write(Form form, bool single_spaced, const SpoolFile *file, int descriptor) {
    return run(&(Press){.form = form, .single_spaced = single_spaced, .descriptor = descriptor},
               file);
}
