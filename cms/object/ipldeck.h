// A self-loading deck: cards that put a core image into storage when they are IPLed. The loader is
// all channel program, so no instruction runs before the image's own PSW is loaded from location 0.
//
//   first card     24 bytes: a PSW, a read of the first command card, and a TIC to it
//   command card   up to eight reads, then a read of the next command card, and a TIC to it
//   data cards     one for each of those eight
//
// The command cards go by turns into two buffers, which follow the image.
#pragma once

#include "base/arena.h"
#include "cpu360/ebcdic.h"

enum { IPL_BUFFERS_SIZE = 2 * CARD_SIZE };

// It starts at location 0, and its first eight bytes are given.
typedef struct CoreImage {
    uint8_t *bytes;
    bool *is_given; // for each byte; the deck need not load the others
    uint32_t size;  // a multiple of 8
} CoreImage;

typedef struct IplDeck {
    uint8_t (*cards)[CARD_SIZE];
    size_t count;
} IplDeck;

IplDeck ipldeck_make(Arena *arena, CoreImage image);
