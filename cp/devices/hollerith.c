// The card code follows from a byte's bits: the top two choose a quarter of the table, the next two
// the zone punches, and the low four the digit punches.
#include "cp/devices/hollerith.h"

enum {
    TWELVE = 0x800,
    ELEVEN = 0x400,
    ZERO = 0x200,
    ONE = 0x100,
    TWO = 0x080,
    EIGHT = 2,
    NINE = 1
};
enum { HALF_BITS = 6, HALF_MASK = 0x3F };
enum { CONTROLS, SPECIALS, SMALL_LETTERS, CAPITALS };

static unsigned digit(unsigned number) {
    return ZERO >> number;
}

// The codes that break the pattern, or -1.
static int irregular(uint8_t code) {
    static const struct {
        uint8_t code;
        uint16_t holes;
    } all[] = {
        {0x40, 0},
        {0x50, TWELVE},
        {0x60, ELEVEN},
        {0x61, ZERO | ONE},
        {0x6A, TWELVE | ELEVEN},
        {0x70, TWELVE | ELEVEN | ZERO},
        {0xC0, TWELVE | ZERO},
        {0xD0, ELEVEN | ZERO},
        {0xE0, ZERO | TWO | EIGHT},
        {0xE1, ELEVEN | ZERO | ONE | NINE},
        {0xF0, ZERO},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i].code == code)
            return all[i].holes;
    return -1;
}

static unsigned holes_of(uint8_t code) {
    static const unsigned singles[] = {TWELVE, ELEVEN, ZERO, 0};
    static const unsigned multiples[] = {TWELVE | ZERO, TWELVE | ELEVEN, ELEVEN | ZERO,
                                         TWELVE | ELEVEN | ZERO};
    if (irregular(code) >= 0)
        return (unsigned)irregular(code);
    unsigned quarter = code >> 6, low = code & 0x0F;
    unsigned single = singles[code >> 4 & 3], multiple = multiples[code >> 4 & 3];
    const unsigned left[] = {single | NINE, multiple | NINE, multiple, single};
    const unsigned right[] = {single | NINE, single, multiple, multiple | NINE};
    if (low == 0)
        return multiple | EIGHT | ONE | (quarter == CONTROLS ? NINE : 0);
    if (low <= 8 || (low == 9 && quarter >= SMALL_LETTERS))
        return left[quarter] | digit(low);
    return right[quarter] | EIGHT | digit(low - 8);
}

void hollerith_punch(uint8_t code, uint8_t column[COLUMN_SIZE]) {
    unsigned holes = holes_of(code);
    column[0] = (uint8_t)(holes >> HALF_BITS);
    column[1] = holes & HALF_MASK;
}

bool hollerith_read(const uint8_t column[COLUMN_SIZE], uint8_t *code) {
    unsigned holes = (column[0] & HALF_MASK) << HALF_BITS | (column[1] & HALF_MASK);
    for (unsigned next = 0; next <= UINT8_MAX; next++)
        if (holes_of(*code = (uint8_t)next) == holes)
            return true;
    return false;
}
