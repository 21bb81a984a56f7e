#include "cms/object/ipldeck.h"

#include "cpu360/channel.h"
#include "cpu360/cpu.h"

enum { READ = 0x02, READS_TO_A_CARD = CARD_SIZE / CCW_SIZE - 2 };

static uint32_t next_given(CoreImage image, uint32_t address) {
    while (address < image.size && !image.is_given[address])
        address++;
    return address;
}

// Of the data card that starts at a byte that is given.
static uint16_t length_at(CoreImage image, uint32_t address) {
    size_t length = min_size(CARD_SIZE, image.size - address);
    while (!image.is_given[address + length - 1])
        length--;
    return (uint16_t)length;
}

static void put_link(uint8_t *ccws, uint32_t buffer) {
    ccw_pack(ccws, READ, buffer, CCW_CHAIN_COMMAND | CCW_SUPPRESS_LENGTH, CARD_SIZE);
    ccw_pack(ccws + CCW_SIZE, COMMAND_TIC, buffer, 0, 1);
}

static size_t count_data_cards(CoreImage image) {
    size_t count = 0;
    for (uint32_t address = 0; address < image.size; count++)
        address = next_given(image, address + length_at(image, address));
    return count;
}

IplDeck ipldeck_make(Arena *arena, CoreImage image) {
    size_t data_cards = count_data_cards(image);
    IplDeck deck = {arena_new(arena, (2 + data_cards + data_cards / READS_TO_A_CARD) * CARD_SIZE),
                    1};
    memcpy(deck.cards[0], image.bytes, PSW_SIZE);
    uint8_t *ccw = deck.cards[0] + PSW_SIZE;
    uint32_t address = 0;
    for (size_t number = 0; number < data_cards; number++, ccw += CCW_SIZE) {
        if (number % READS_TO_A_CARD == 0) {
            put_link(ccw, image.size + (number / READS_TO_A_CARD % 2 ? CARD_SIZE : 0));
            ccw = deck.cards[deck.count++];
        }
        uint16_t length = length_at(image, address);
        uint8_t chaining = number + 1 < data_cards ? CCW_CHAIN_COMMAND : 0;
        ccw_pack(ccw, READ, address, chaining | CCW_SUPPRESS_LENGTH, length);
        memcpy(deck.cards[deck.count++], image.bytes + address, length);
        address = next_given(image, address + length);
    }
    return deck;
}
