#include "tests/cms/object/cards.h"

#include "cpu360/ebcdic.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hex(const char *digits) {
    return digits ? (uint32_t)strtoul(digits, NULL, 16) : 0;
}

size_t hex_to_bytes(uint8_t *bytes, const char *digits) {
    size_t size = 0;
    for (; *(digits += strspn(digits, " ")); digits += 2)
        bytes[size++] = (uint8_t)hex((char[]){digits[0], digits[1], 0});
    return size;
}

const char *bytes_to_hex(Arena *arena, const uint8_t *bytes, size_t size) {
    char *digits = arena_new(arena, 2 * size + 1);
    for (size_t i = 0; i < size; i++)
        snprintf(digits + 2 * i, 3, "%02X", bytes[i]);
    return digits;
}

void cards_add(void *context, const uint8_t *card) {
    Cards *cards = context;
    cards->bytes = arena_grow(cards->arena, cards->bytes, cards->count + 1, CARD_SIZE);
    memcpy(cards->bytes + cards->count++ * CARD_SIZE, card, CARD_SIZE);
}

static size_t punch_symbol(uint8_t *item, char *word) {
    static const char kinds[] = "SD LD ER .. PC CM PR .. .. .. WX";
    const char *kind = strsep(&word, ":"), *name = strsep(&word, ":");
    const char *known = strstr(kinds, kind);
    ebcdic_field(item, 8, name && *name != '-' ? name : "");
    item[8] = (uint8_t)(known ? (known - kinds) / 3 : hex(kind));
    put24(item + 9, hex(strsep(&word, ":")));
    if (word)
        put24(item + 13, hex(strsep(&word, ":")));
    if (word)
        item[12] = (uint8_t)hex(word);
    return 16;
}

static void punch_object(uint8_t *card, char *words) {
    const char *tag = strsep(&words, " ");
    bool esd = strcmp(tag, "ESD") == 0, rld = strcmp(tag, "RLD") == 0;
    card[0] = 0x02;
    ebcdic_field(card + 1, CARD_SIZE - 1, tag);
    size_t size = 0, number = 0;
    for (char *word; (word = strsep(&words, " ")); number++) {
        if (*word == '@')
            hex_to_bytes(card + strtoul(word + 1, NULL, 10) - 1, strchr(word, '=') + 1);
        else if (number == 0 && !rld)
            put16(card + 14, hex(word));
        else if (number == 1 && !rld && !esd)
            put24(card + 5, hex(word));
        else
            put16(card + 10, (uint32_t)(size += esd ? punch_symbol(card + 16 + size, word)
                                                    : hex_to_bytes(card + 16 + size, word)));
    }
}

void cards_punch(Cards *cards, const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 1);
    for (char *rest = text, *line; (line = strsep(&rest, ";"));) {
        uint8_t card[CARD_SIZE];
        line += strspn(line, " ");
        ebcdic_field(card, CARD_SIZE, line + (*line == '\''));
        if (*line == '*')
            card[0] = 0x02;
        else if (*line != '\'')
            punch_object(card, line);
        cards_add(cards, card);
    }
}
