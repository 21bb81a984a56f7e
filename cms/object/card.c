#include "cms/object/card.h"

#include "cms/name.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { TAG_SIZE = CARD_HEAD_SIZE - 1 };

static const char tags[][TAG_SIZE + 1] = {
    [CARD_ESD] = "ESD", [CARD_TXT] = "TXT", [CARD_RLD] = "RLD", [CARD_REP] = "REP",
    [CARD_END] = "END", [CARD_SYM] = "SYM", [CARD_SLC] = "SLC", [CARD_ICS] = "ICS",
    [CARD_LDT] = "LDT", [CARD_TSS] = "TSS",
};

static bool is_plain_text(const uint8_t *card) {
    for (size_t i = 0; i < CARD_SEQUENCE; i++)
        if (card[i] != EBCDIC_BLANK && !ebcdic_is_graphic(card[i]))
            return false;
    return true;
}

CardKind card_object_kind(const uint8_t *head) {
    if (head[0] != CARD_MARK)
        return CARD_UNKNOWN;
    uint8_t tag[TAG_SIZE];
    for (size_t i = 0; i < TAG_SIZE; i++)
        tag[i] = ebcdic_to_latin1[head[1 + i]];
    for (size_t kind = 0; kind < COUNT_OF(tags); kind++)
        if (memcmp(tag, tags[kind], TAG_SIZE) == 0)
            return (CardKind)kind;
    return CARD_UNKNOWN;
}

CardKind card_kind(const uint8_t *card) {
    return is_plain_text(card) ? CARD_STATEMENT : card_object_kind(card);
}

void card_begin(uint8_t *card, CardKind kind) {
    card[0] = CARD_MARK;
    ebcdic_field(card + 1, CARD_SIZE - 1, tags[kind]);
}

bool field_is_blank(const uint8_t *card, Field field) {
    return ebcdic_trimmed(card + field.offset, field.size) == 0;
}

bool field_error(Error *error, Field field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    if (field.size == 1)
        return error_prefix(error, "%s (COLUMN %zu)", field.name, field.offset + 1);
    return error_prefix(error, "%s (COLUMNS %zu-%zu)", field.name, field.offset + 1,
                        field.offset + field.size);
}

bool field_hex(const uint8_t *card, Field field, uint32_t *value, Error *error) {
    const uint8_t *start = card + field.offset, *end = start + field.size;
    while (start < end && *start == EBCDIC_BLANK)
        start++;
    Name digits = name_from_bytes(start, (size_t)(end - start));
    if (name_number(digits, 16, value))
        return true;
    return field_error(error, field, "\"%s\" IS NOT HEXADECIMAL", name_text(digits).text);
}
