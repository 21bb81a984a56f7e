// Reading: from the stack, the terminal or a job's cards; line editing; and what follows attention.
#include "cms/debug/debug.h"
#include "cms/debug/svctrace.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/consolestate.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/settings.h"
#include "cms/nucleus/supervisor.h"
#include "cpu360/ebcdic.h"

#include <string.h>

enum { USUAL_WIDTH = 72 };

static void delete_characters(const Settings *settings, Line *line) {
    size_t length = 0;
    for (size_t i = 0; i < line->length; i++) {
        if (line->text[i] == settings->delete_character)
            length -= length > 0;
        else if (line->text[i] == settings->delete_line)
            length = 0;
        else
            line->text[length++] = line->text[i];
    }
    line->length = length;
}

static void stack_what_follows_line_end(Cms *cms, Line *line) {
    int line_end = cms->settings->line_end;
    const uint8_t *end =
        line_end == NO_CHARACTER ? NULL : memchr(line->text, line_end, line->length);
    if (!end)
        return;
    size_t length = (size_t)(end - line->text);
    Line rest = {.length = line->length - length - 1};
    memcpy(rest.text, end + 1, rest.length);
    console_stack(cms, &rest, true);
    line->length = length;
}

// True if the last line in DEBUG has had another after a #, which is then the answer to this read.
static bool read_in_debug(Cms *cms, Line *line) {
    bool had_stacked = console_has_stacked(cms);
    debug_answer_key(cms);
    return !had_stacked && console_unstack(cms, line);
}

// A line that is too long is refused whole, never cut.
static bool read_terminal(Cms *cms, Line *line) {
    for (;;) {
        Csw csw = {0};
        bool for_key;
        if (!io_read_console(cms, LINE_BUFFER, LINE_SIZE + 1, &csw, &for_key) ||
            csw.unit_status & UNIT_EXCEPTION)
            return false;
        if (for_key && read_in_debug(cms, line))
            return true;
        if (for_key)
            continue;
        line->length = LINE_SIZE + 1U - csw.count;
        if (line->length <= LINE_SIZE && !(csw.unit_status & UNIT_CHECK))
            break;
        if (cms->setting != AT_TERMINAL)
            cms_abend(cms, "AN INPUT LINE IS LONGER THAN %d CHARACTERS.", LINE_SIZE);
        console_type(cms, "THAT LINE IS LONGER THAN %d CHARACTERS, AND IS IGNORED.", LINE_SIZE);
    }
    cms_fetch(cms, LINE_BUFFER, line->text, line->length);
    cms->console->mid_line = false;
    return true;
}

static bool read_job_card(Cms *cms, Line *line) {
    const uint8_t *card = cms->next_job_card(cms->job);
    if (card) {
        line->length = ebcdic_trimmed(card, CARD_SIZE);
        memcpy(line->text, card, line->length);
    }
    return card != NULL;
}

bool console_obey_immediate(Cms *cms, Words words) {
    uint32_t width = 0;
    bool has_width =
        name_is(words_at(words, 0), "KE") && name_number(words_at(words, 1), 10, &width);
    Name command = words.count == 1U + has_width ? words.items[0] : NAME_BLANK;
    if (name_is(command, "KE"))
        cms->console->width = width ? width : USUAL_WIDTH;
    else if (name_is(command, "KX"))
        supervisor_kill(cms);
    else if (name_is(command, "KT") || name_is(command, "RT"))
        cms->console->silenced = name_is(command, "KT");
    else if (name_is(command, "KO"))
        svctrace_stop(cms);
    else
        return false;
    return true;
}

static bool obey_immediate(Cms *cms, Line line) {
    delete_characters(cms->settings, &line);
    ebcdic_fold(line.text, line.length);
    Words words = scan_words(cms->scratch, line.text, line.length);
    return console_obey_immediate(cms, words);
}

// A line that comes with attention is the answer to that attention.
static bool read_unstacked(Cms *cms, Line *line) {
    if (cms->setting == IN_BATCH)
        return read_job_card(cms, line);
    console_forget_immediates(cms);
    for (bool interrupted = true; interrupted;) {
        if (!read_terminal(cms, line))
            return false;
        interrupted = cms->console->attention;
        cms->console->attention = false;
        interrupted = interrupted && obey_immediate(cms, *line);
    }
    return true;
}

bool console_read(Cms *cms, unsigned treatment, Line *line) {
    line->length = 0;
    if (!console_unstack(cms, line) && !read_unstacked(cms, line))
        return false;
    // Cards cannot be corrected as they are typed, so their characters all stand for themselves.
    if (treatment & READ_EDITED && cms->setting != IN_BATCH) {
        delete_characters(cms->settings, line);
        if (!(treatment & READ_WHOLE))
            stack_what_follows_line_end(cms, line);
    }
    for (size_t i = 0; i < line->length && treatment & (READ_FOLDED | READ_TRANSLATED); i++) {
        uint8_t translated = cms->settings->input[line->text[i]];
        if (treatment & READ_FOLDED || translated != ebcdic_upper(line->text[i]))
            line->text[i] = translated;
    }
    return true;
}

void console_read_for_program(Cms *cms, unsigned treatment, Line *line) {
    bool again = cms->console->at_end;
    cms->console->at_end = !console_read(cms, treatment, line);
    if (again && cms->console->at_end)
        cms_abend(cms, "THE PROGRAM READS ON AFTER THE END OF ITS INPUT.");
}

void console_note_attention(Cms *cms) {
    cms->console->attention = cms->setting != IN_BATCH; // where nobody could answer it
}

void console_answer_attention(Cms *cms) {
    if (!cms->console->attention)
        return;
    cms->console->attention = false;
    if (debug_claims_attention(cms))
        return;
    Line line;
    SetAside aside = io_borrow_console(cms);
    bool answered = read_terminal(cms, &line);
    io_return_console(cms, &aside);
    cms->console->attention = false;
    if (answered && line.length && !obey_immediate(cms, line))
        console_stack(cms, &line, false);
}
