#include "tests/support/program.h"

#include "cpu360/ebcdic.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { IMAGE_LIMIT = 8192, CONSTANT_LIMIT = 256, TEXT_PER_CARD = 56 };

typedef struct Image {
    uint8_t bytes[IMAGE_LIMIT];
    uint32_t at, size;
    uint32_t constants[CONSTANT_LIMIT];
    size_t constant_count;
} Image;

static void emit(Image *image, uint32_t byte) {
    assert_true(image->at < IMAGE_LIMIT);
    image->bytes[image->at++] = (uint8_t)byte;
    if (image->at > image->size)
        image->size = image->at;
}

static const char *read_item(Image *image, const char *source) {
    char *end = NULL;
    if (*source == ' ')
        return source + 1;
    if (*source == '\'') {
        while (*++source != '\'')
            emit(image, ebcdic(*source));
        return source + 1;
    }
    if (*source == '@') {
        image->at = (uint32_t)strtoul(source + 1, &end, 16);
        return end;
    }
    if (*source == '[') {
        uint32_t offset = (uint32_t)strtoul(source + 1, &end, 16);
        assert_true(image->constant_count < CONSTANT_LIMIT);
        image->constants[image->constant_count++] = image->at;
        for (int shift = 16; shift >= 0; shift -= 8)
            emit(image, offset >> shift);
        return end + 1;
    }
    char pair[] = {source[0], source[1], 0};
    emit(image, (uint32_t)strtoul(pair, &end, 16));
    assert_ptr_equal(end, pair + 2);
    return source + 2;
}

static Image assemble(const char *source) {
    Image image = {0};
    while (*source)
        source = read_item(&image, source);
    return image;
}

void program_write_image(Scratch *scratch, const char *path, const char *source) {
    Image image = assemble(source);
    scratch_write(scratch, path, image.bytes, image.size);
}

static uint8_t *add_card(Buffer *cards, const char *kind, size_t count) {
    uint8_t *card = buffer_extend(cards, CARD_SIZE);
    card[0] = 0x02;
    ebcdic_field(card + 1, CARD_SIZE - 1, kind);
    if (count)
        put16(card + 10, (uint32_t)count);
    return card;
}

void program_add_cards(Buffer *cards, const char *name, const char *source) {
    Image image = assemble(source);
    uint8_t *card = add_card(cards, "ESD", 16);
    put16(card + 14, 1);
    ebcdic_field(card + 16, 8, name);
    put32(card + 24, 0);
    put24(card + 29, image.size);
    for (uint32_t at = 0; at < image.size; at += TEXT_PER_CARD) {
        size_t count = min_size(TEXT_PER_CARD, image.size - at);
        card = add_card(cards, "TXT", count);
        put24(card + 5, at);
        put16(card + 14, 1);
        memcpy(card + 16, image.bytes + at, count);
    }
    for (size_t i = 0; i < image.constant_count; i++) {
        card = add_card(cards, "RLD", 8);
        put32(card + 16, 0x00010001);
        put32(card + 20, 0x08000000 | image.constants[i]);
    }
    add_card(cards, "END", 0);
}

void program_write(Scratch *scratch, const char *name, const char *source) {
    Buffer cards = {0};
    program_add_cards(&cards, name, source);
    char path[32];
    snprintf(path, sizeof path, "in/%s.text", name);
    scratch_write(scratch, path, cards.data, cards.size);
    buffer_free(&cards);
}
