// Object decks for tests, punched column by column without the product's writer. A deck is cards
// separated by semicolons, and numbers are hexadecimal:
//
//   ESD 1 SD:MAIN:0:20 LD:GO:8:1 ER:SUB   the first ESDID; kind:name:address:length or owner
//   ESD 4 CM:-:0:10 PR:Q:0:4:3 0A:W       - is a blank name; a PR's alignment; any type byte
//   TXT 1 8 07FE                          ESDID, address, data
//   RLD 00020001 0C000004                 data
//   END, END 1 8                          ESDID, address
//   *REP  000004  0147F0                  as it stands, with X'02' for the asterisk
//   ' ENTRY GO                            as it stands
//
// Words of the form @11=0063 overwrite the card from that column on.
#pragma once

#include "base/arena.h"

#include <stdint.h>

typedef struct Cards {
    Arena *arena;
    uint8_t *bytes;
    size_t count;
} Cards;

void cards_punch(Cards *cards, const char *format, ...) PRINTF_LIKE(2);

// Adds one card as it is. `context` is the Cards.
void cards_add(void *context, const uint8_t *card);

// Hexadecimal digits, with any blanks among them, as bytes. Returns their number.
size_t hex_to_bytes(uint8_t *bytes, const char *digits);
const char *bytes_to_hex(Arena *arena, const uint8_t *bytes, size_t size);
