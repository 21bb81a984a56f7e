#include "base/utf8.h"

#include <string.h>

static size_t encoded_size(uint32_t character) {
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

size_t utf8_encode(char *text, uint32_t character) {
    static const uint8_t leads[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    size_t size = encoded_size(character);
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        text[i] = (char)(0x80 | (character & 0x3F));
    text[0] = (char)(leads[size] | character);
    return size;
}

static size_t announced_size(uint8_t lead) {
    return lead < 0xC0 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

bool utf8_is_cut_short(const char *text, const char *end) {
    if (announced_size((uint8_t)*text) <= (size_t)(end - text))
        return false;
    while (++text < end)
        if ((*text & 0xC0) != 0x80)
            return false;
    return true;
}

uint32_t utf8_decode(const char **text, const char *end) {
    const uint8_t *bytes = (const uint8_t *)(*text)++;
    uint8_t lead = bytes[0];
    size_t size = announced_size(lead);
    if (size == 1 || size > (size_t)(end - (const char *)bytes))
        return lead;
    uint32_t character = lead & 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return lead;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    if (encoded_size(character) != size || character > 0x10FFFF || character >> 11 == 0x1B)
        return lead;
    *text += size - 1;
    return character;
}

bool utf8_is_ascii(const uint8_t *bytes, size_t size) {
    uint64_t all = 0, word;
    size_t at = 0;
    for (; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        all |= word;
    }
    for (; at < size; at++)
        all |= bytes[at];
    return !(all & UINT64_C(0x8080808080808080));
}
