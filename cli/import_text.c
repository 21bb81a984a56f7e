// Lines of host text as CMS records: code page 037, tabs, and the choice between F and V.
#include "cli/import.h"

#include "base/text.h"
#include "base/utf8.h"
#include "cms/fs/volume.h"
#include "cpu360/ebcdic.h"

#include <ctype.h>
#include <string.h>

enum { CONTINUATION_COLUMN = 72, SEQUENCE_SIZE = 8, SEQUENCE_DIGITS = 4, FORTRAN_MARK_COLUMN = 6 };
enum { NOT_SIGN = 0xAC, STOP_LIMIT = 16 };

typedef enum TabStyle { TERMINAL, ASSEMBLER, FORTRAN, COBOL, PLI, EXEC, LOADER } TabStyle;

// These are the editor's, except that COBOL's lead to its areas A and B.
static const uint8_t tab_stops[][STOP_LIMIT] = {
    [ASSEMBLER] = {10, 16, 31, 36, 41, 46, 51, 56},
    [FORTRAN] = {7, 10, 15, 20, 25, 30},
    [COBOL] = {8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60},
    [PLI] = {2, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60},
    [EXEC] = {5, 8, 17, 27, 31},
    [LOADER] = {7, 17, 31, 36},
};

// Every card type has stops of its own.
static TabStyle style_of(Name type) {
    static const struct {
        const char *type;
        TabStyle style;
    } card_types[] = {
        {"SYSIN", ASSEMBLER}, {"ASSEMBLE", ASSEMBLER}, {"ASP360", ASSEMBLER}, {"MACRO", ASSEMBLER},
        {"COPY", ASSEMBLER},  {"UPDATE", ASSEMBLER},   {"MACLIB", ASSEMBLER}, {"JOB", ASSEMBLER},
        {"FORTRAN", FORTRAN}, {"COBOL", COBOL},        {"PLI", PLI},          {"EXEC", EXEC},
        {"TEXT", LOADER},     {"TXTLIB", LOADER},      {"REPS", LOADER},
    };
    for (size_t i = 0; i < COUNT_OF(card_types); i++)
        if (name_is(type, card_types[i].type))
            return card_types[i].style;
    return TERMINAL;
}

bool import_is_card_type(Name type) {
    return style_of(type) != TERMINAL;
}

// A tool that packs blanks into tabs means a terminal's stops, and makes up the rest with blanks.
// A typist's tab is followed by a word.
static bool was_packed(const Buffer *text) {
    size_t tabbed = 0, packed = 0;
    for (TextLine line = {0}; text_next_line(text, &line);) {
        size_t length = (size_t)(line.end - line.start);
        tabbed += memchr(line.start, '\t', length) != NULL;
        packed += memmem(line.start, length, "\t ", 2) != NULL;
    }
    return 2 * packed > tabbed;
}

// Whether all that is left of a line is a continuation mark, and perhaps a sequence field.
static bool is_continuation(const char *rest) {
    size_t length = strcspn(rest, " \t\n");
    const char *after = rest + length + strspn(rest + length, " \t");
    return *after == '\n' &&
           (length == 1 || (length == 1 + SEQUENCE_SIZE && isdigit((uint8_t)rest[SEQUENCE_SIZE])));
}

// Where a tab in `column` leads, with `rest` after it. Past the last stop it is one blank.
static size_t tab_stop(TabStyle style, size_t column, const char *rest) {
    if (style == TERMINAL)
        return text_tab_stop(column);
    if (style == FORTRAN && column == 1 && *rest >= '1' && *rest <= '9')
        return FORTRAN_MARK_COLUMN;
    for (const uint8_t *stop = tab_stops[style]; *stop; stop++)
        if (*stop > column)
            return *stop;
    if (style == ASSEMBLER && column < CONTINUATION_COLUMN && is_continuation(rest))
        return CONTINUATION_COLUMN;
    return column + 1;
}

// In a full card with its sequence number every column is taken, so a tab is just a character.
static bool is_card_image(const TextLine *line) {
    return line->end - line->start == CARD_SIZE &&
           strspn(line->end - SEQUENCE_DIGITS, "0123456789") == SEQUENCE_DIGITS;
}

// Makes one line's EBCDIC, without trailing blanks, and stops once it is too long for any record.
static bool encode_line(const Import *import, const TextLine *line, TabStyle style,
                        Buffer *record) {
    const char *end = line->end;
    while (end > line->start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    buffer_truncate(record, 0);
    size_t column = 1;
    for (const char *at = line->start; at < end && record->size <= FS_LENGTH_LIMIT; column++) {
        const char *start = at;
        uint32_t character = utf8_decode(&at, end);
        if (character == '\t' && !is_card_image(line)) {
            size_t blanks = tab_stop(style, record->size + 1, at) - record->size - 1;
            memset(buffer_extend(record, blanks), EBCDIC_BLANK, blanks);
            continue;
        }
        if (character && character == import->conversion->not_sign)
            character = NOT_SIGN;
        if (character > UINT8_MAX)
            return error_set(import->error, "line %u, column %zu: %.*s (U+%04X) is not in EBCDIC",
                             line->number, column, (int)(at - start), start, character);
        buffer_add(record, &ebcdic_from_latin1[character], 1);
    }
    return true;
}

static bool too_long(const Import *import, const TextLine *line, size_t length, size_t limit) {
    if (length > FS_LENGTH_LIMIT)
        return error_set(import->error, "line %u is longer than any CMS record (%d characters)",
                         line->number, FS_LENGTH_LIMIT);
    bool tabs = memchr(line->start, '\t', (size_t)(line->end - line->start));
    return error_set(import->error, "line %u is too long: %zu columns%s, and a %s holds %zu",
                     line->number, length, tabs ? " with its tabs expanded" : "",
                     limit == CARD_SIZE ? "card" : "record", limit);
}

// Encodes every line, which must be no longer than `limit`. With `longest` it only measures.
static bool encode_lines(const Import *import, const Buffer *text, size_t limit, size_t *longest) {
    TabStyle style = was_packed(text) ? TERMINAL : style_of(import->dataset->type);
    Buffer record = {0};
    bool done = true;
    for (TextLine line = {0}; done && text_next_line(text, &line);) {
        done = encode_line(import, &line, style, &record) &&
               (record.size <= limit || too_long(import, &line, record.size, limit));
        if (longest)
            *longest = max_size(*longest, record.size);
        else if (done)
            done = import_record(import, record.data, record.size);
    }
    buffer_free(&record);
    return done;
}

static bool import_lines(const Import *import, const Buffer *text) {
    Dataset *dataset = import->dataset;
    char format = import->conversion->format;
    size_t limit = import->conversion->record_length;
    if (!format && !limit && !import_is_card_type(dataset->type)) {
        size_t longest = 0;
        if (!encode_lines(import, text, FS_LENGTH_LIMIT, &longest))
            return false;
        format = longest > CARD_SIZE ? 'V' : 'F';
    }
    if (!limit)
        limit = format == 'V' ? FS_LENGTH_LIMIT : CARD_SIZE;
    dataset->format = format == 'V' ? 'V' : 'F';
    dataset->record_length = format == 'V' ? 0 : (uint32_t)limit;
    return encode_lines(import, text, limit, NULL);
}

bool import_text(const Import *import) {
    Buffer text = {0};
    text_decode(import->data, import->size, &text);
    bool done = import_lines(import, &text);
    buffer_free(&text);
    return done;
}
