#include "cms/link/tss/source.h"

#include "cms/commands/table.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cms/nucleus/scan.h"
#include "cms/object/card.h"

#include <inttypes.h>
#include <stdio.h>

enum { MARK_COLUMN = 72, SEQUENCE_DIGITS = 3 };

static Record plain_line(Arena *arena, const uint8_t *text, size_t length) {
    uint8_t *copy = arena_keep(arena, length + 1);
    for (size_t i = 0; i < length; i++)
        copy[i] = scan_is_space(text[i]) ? EBCDIC_BLANK : ebcdic_upper(text[i]);
    return (Record){copy, ebcdic_trimmed(copy, length)};
}

bool source_open(Source *source, const Found *found, Error *error) {
    Cms *cms = source->cms;
    Deck deck;
    if (!deck_open(cms, found, &deck, error))
        return false;
    source->name = deck.name;
    source->records = arena_new(cms->scratch, found->status.records * sizeof(Record));
    Record record;
    while (source->count < found->status.records &&
           file_read(deck.file, FILE_NEXT, &record) == FS_OK) {
        source->records[source->count++] = plain_line(cms->scratch, record.data, record.length);
        cms_poll(cms);
    }
    deck_close(&deck);
    return source->count == found->status.records ||
           error_set(error, "%s, LINE %zu: %s", deck.name.text, source->count + 1,
                     disks_cause(found->disk).text);
}

bool source_is_stacked(Cms *cms) {
    Line line;
    if (!console_has_stacked(cms) || !console_read(cms, READ_RAW, &line))
        return false;
    console_stack(cms, &line, true);
    Record plain = plain_line(cms->scratch, line.text, line.length);
    Statement statement = {.text = plain.data, .length = plain.length};
    statement_parse(&statement, cms->scratch);
    return statement.verb > VERB_UNKNOWN;
}

uint64_t source_line_number(const Source *source, size_t lines) {
    return source->first + (uint64_t)source->step * lines;
}

// Standard input may not be echoed, so there the prompt ends its own line.
static void prompt(Cms *cms, uint64_t number) {
    if (cms->setting == IN_BATCH || console_has_stacked(cms))
        return;
    char text[sizeof "18446744073709551615 "];
    uint8_t bytes[sizeof text];
    snprintf(text, sizeof text, "%07" PRIu64 "%s", number, cms->input_ends ? "" : " ");
    console_end_line(cms);
    console_write(cms, bytes, ebcdic_from_text(bytes, sizeof bytes, text), cms->input_ends);
}

static bool is_command(Cms *cms, const Line *line) {
    Record plain = plain_line(cms->scratch, line->text, line->length);
    Words words = scan_words(cms->scratch, plain.data, plain.length);
    return words.count && command_row(words.items[0]);
}

bool source_has_typed(const Source *source) {
    Cms *cms = source->cms;
    Line line;
    prompt(cms, source->first);
    return console_read(cms, READ_RAW, &line) && ebcdic_trimmed(line.text, line.length) &&
           console_stack(cms, &line, true) && (source_is_stacked(cms) || !is_command(cms, &line));
}

static bool read_line(Source *source, uint64_t number, Record *record) {
    Cms *cms = source->cms;
    cms_poll(cms);
    if (source->records) {
        if (source->taken == source->count)
            return false;
        *record = source->records[source->taken++];
        return true;
    }
    prompt(cms, number);
    Line line;
    if (!console_read(cms, READ_EDITED | READ_FOLDED, &line))
        return false;
    *record = plain_line(cms->scratch, line.text, line.length);
    return true;
}

static bool holds(Record line, size_t from, char character) {
    return memchr(line.data + from, ebcdic(character), line.length - from);
}

static bool ends_with(Record line, char character) {
    return line.length && line.data[line.length - 1] == ebcdic(character);
}

// Operands may reach column 80 too, but not without a delimiter.
static Record without_sequence(Record line) {
    if (line.length == CARD_SIZE && !holds(line, CARD_SEQUENCE, ',') &&
        !holds(line, CARD_SEQUENCE, '(') &&
        bytes_span(line.data + CARD_SIZE - SEQUENCE_DIGITS, SEQUENCE_DIGITS, ebcdic('0'),
                   ebcdic('9')) == SEQUENCE_DIGITS)
        line.length = ebcdic_trimmed(line.data, CARD_SEQUENCE);
    return line;
}

static Statement parsed(Arena *arena, Record text) {
    Statement statement = {.text = text.data, .length = text.length};
    if (text.length <= 2 * (size_t)STATEMENT_LIMIT)
        statement_parse(&statement, arena);
    else
        statement.verb = VERB_UNKNOWN;
    return statement;
}

// A name's last letter in column 72 is no mark, unless the statement would be wrong with it.
static bool has_mark(Arena *arena, Record text, Record line) {
    return line.length == MARK_COLUMN && !ends_with(line, ',') && !ends_with(line, ')') &&
           (line.data[MARK_COLUMN - 2] == EBCDIC_BLANK || parsed(arena, text).fault.message);
}

// Whether another line follows. If so, its sign is taken off the text, of which `line` is the end.
static bool continues(Arena *arena, Record *text, Record line) {
    bool signed_off = ends_with(line, '-') || has_mark(arena, *text, line);
    if (!signed_off && !ends_with(line, ','))
        return false;
    Record rest = {text->data, text->length - signed_off};
    Statement so_far = parsed(arena, (Record){rest.data, ebcdic_trimmed(rest.data, rest.length)});
    if (so_far.verb == VERB_NONE || (so_far.verb != VERB_UNKNOWN && so_far.has_remark))
        return false;
    *text = rest;
    return true;
}

// The hyphen of `INCLUDE lib-` is part of form 3, if a parenthesis starts the next line.
static bool is_minus_sign(Record text, Record line, Record next) {
    return ends_with(line, '-') && next.length && next.data[0] == ebcdic('(') &&
           !ends_with(text, ' ') && !ends_with(text, '-') && !holds(text, 0, '(') &&
           text.data[0] == ebcdic('I');
}

static Record without_indent(Record line) {
    size_t indent = bytes_span(line.data, line.length, EBCDIC_BLANK, EBCDIC_BLANK);
    return (Record){line.data + indent, line.length - indent};
}

static void add_line(Arena *arena, Statement *statement, Record line) {
    statement->lines = arena_grow(arena, statement->lines, statement->line_count + 1, sizeof line);
    statement->lines[statement->line_count++] = line;
}

// Blanks that only lead up to column 72 count as one.
static size_t joint(Record text) {
    return min_size(text.length, ebcdic_trimmed(text.data, text.length) + 1);
}

Statement *source_read(Source *source, uint64_t number) {
    Arena *arena = source->cms->scratch;
    Statement *statement = arena_keep(arena, sizeof *statement);
    *statement = (Statement){.number = number, .record = (uint32_t)source->taken + 1};
    uint8_t *bytes = arena_new(arena, 1);
    Record text = {bytes, 0}, line = text, next;
    while (read_line(source, number + source->step * statement->line_count, &next)) {
        add_line(arena, statement, next);
        next = without_sequence(next);
        Record piece = without_indent(next);
        size_t at = joint(text) + (text.length && is_minus_sign(text, line, piece));
        bytes = arena_grow(arena, bytes, at + piece.length + 1, 1);
        memcpy(bytes + at, piece.data, piece.length);
        text = (Record){bytes, at + piece.length};
        line = next;
        if (!continues(arena, &text, line))
            break;
    }
    statement->text = bytes;
    statement->length = ebcdic_trimmed(bytes, text.length);
    statement_parse(statement, arena);
    if (!statement->line_count)
        statement->verb = VERB_END;
    return statement;
}
