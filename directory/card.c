// Cuts a card into its fields, and shows a bad one with a caret.
#include "directory/card.h"

#include "base/utf8.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NO_BREAK_SPACE = 0xA0, SHOWN_BEFORE = 120, SHOWN_AFTER = 60 };

static bool is_blank(uint32_t character) {
    return character == ' ' || character == '\t' || character == '\f' ||
           character == NO_BREAK_SPACE;
}

static const char *skip_blanks(const char *at, const char *end) {
    for (const char *next = at; at < end && is_blank(utf8_decode(&next, end));)
        at = next;
    return at;
}

// The word that starts at the first character that is not blank. A remark is no word.
static Field word_at(const char *from, const char *end) {
    const char *start = skip_blanks(from, end), *at = start;
    if (start == end || (*start == '*' && start > from))
        return (Field){from, from};
    for (const char *next = at; at < end && *at != ',' && !is_blank(utf8_decode(&next, end));)
        at = next;
    return (Field){start, at};
}

bool card_split_operands(Card *card, Error *error) {
    const char *end = card->line.end;
    Field operand = word_at(card->operation.end, end);
    const char *at = skip_blanks(operand.end, end);
    size_t count = 0;
    for (; at < end && *at == ','; at = skip_blanks(operand.end, end)) {
        if (count + 1 == OPERAND_LIMIT)
            return card_error(card, (Field){at, at}, error, "too many operands");
        card->operands[count++] = operand;
        operand = word_at(at + 1, end);
    }
    card->operands[count] = operand;
    card->operand_count = count + !field_is_empty(operand);
    while (++count < OPERAND_LIMIT)
        card->operands[count] = (Field){operand.end, operand.end};
    return at == end || *at == '*' ||
           card_error(card, (Field){at, at}, error,
                      "a comma must come between operands, and an asterisk before a remark");
}

bool card_split(Card *card, Error *error) {
    const char *end = card->line.end, *start = skip_blanks(card->line.start, end);
    Field first = word_at(start, end), second = word_at(first.end, end);
    card->name = card->operation = (Field){start, start};
    card->operand_count = 0;
    if (start == end || *start == '*') {
        if (field_is(first, "*EOU*") || field_is(first, "*EOD*"))
            card->operation = first;
        return true;
    }
    if (field_is_empty(first))
        return card_error(card, first, error, "a card cannot start with a comma");
    if (field_is(second, "USER"))
        card->name = first;
    card->operation = field_is_empty(card->name) ? first : second;
    return true;
}

Card card_at(const Buffer *text, const char *path, unsigned number) {
    Card card = {.path = path};
    while (card.line.number < number && text_next_line(text, &card.line))
        continue;
    Error unused;
    if (card_split(&card, &unused))
        card_split_operands(&card, &unused);
    return card;
}

// Errors end up in logs, so a password's hash is left out. Returns the end of one that starts here.
static const char *skip_hash(const char *at, const char *end) {
    Field word = *at == '$' ? word_at(at, end) : (Field){at, at};
    return word.end - word.start >= VOLUME_NAME_SIZE ? word.end : at;
}

// Adds the card as it would look on a terminal, and returns the number of columns before `place`.
static size_t show_card(const Card *card, const char *place, Buffer *shown) {
    const char *at = card->line.start, *end = card->line.end;
    while (place - at > SHOWN_BEFORE) {
        const char *next = skip_hash(at, end);
        at = next > at ? next : at + 1;
    }
    if (end - place > SHOWN_AFTER)
        end = place + SHOWN_AFTER;
    size_t columns = 0, before = 0;
    while (at < end) {
        const char *start = at;
        size_t size = shown->size;
        at = skip_hash(start, card->line.end);
        if (at > start)
            buffer_format(shown, "$...");
        else if (utf8_decode(&at, card->line.end) == '\t')
            buffer_format(shown, "%*s", (int)(text_tab_stop(columns + 1) - columns - 1), "");
        else
            text_add_visible(shown, start, at);
        for (; size < shown->size; size++)
            columns += (shown->data[size] & 0xC0) != 0x80;
        if (at <= place)
            before = columns;
    }
    return before;
}

bool card_blame(const Card *card, Field field, Error *error) {
    Buffer shown = {0};
    size_t before = show_card(card, field.start, &shown);
    Error cause = *error;
    error_set(error, "%s:%u: %s\n    %s\n    %*s^", card->path, card->line.number, cause.text,
              buffer_text(&shown), (int)before, "");
    buffer_free(&shown);
    return false;
}

bool card_error(const Card *card, Field field, Error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return card_blame(card, field, error);
}

bool field_is(Field field, const char *word) {
    size_t length = strlen(word);
    return (size_t)(field.end - field.start) == length &&
           strncasecmp(field.start, word, length) == 0;
}

FieldText field_text(Field field) {
    FieldText result;
    size_t length = min_size((size_t)(field.end - field.start), sizeof result.text - 1);
    // A NUL would hide the rest of the field from its checks.
    for (size_t i = 0; i < length; i++)
        result.text[i] = (char)(field.start[i] ? field.start[i] : '?');
    result.text[length] = 0;
    return result;
}

bool field_number(Field field, int base, unsigned limit, unsigned *value) {
    if (field_is_empty(field) || !isxdigit((uint8_t)*field.start))
        return false;
    char *after;
    unsigned long number = strtoul(field.start, &after, base);
    *value = (unsigned)number;
    return after == field.end && number <= limit;
}

bool card_fold_name(const char *text, const char *others, char *name, size_t size) {
    size_t length = strlen(text);
    if (length == 0 || length >= size)
        return false;
    for (size_t i = 0; i < length; i++)
        if (!isalnum((uint8_t)text[i]) && !strchr(others, text[i]))
            return false;
    for (size_t i = 0; i <= length; i++)
        name[i] = (char)toupper((uint8_t)text[i]);
    return true;
}
