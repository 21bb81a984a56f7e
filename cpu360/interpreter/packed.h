// Packed decimal numbers as wide integers with a digit in every four bits, so that all the digits
// of a number are checked, added or converted at once.
#pragma once

#include "cpu360/interpreter/handlers.h"

typedef __uint128_t Wide;

#define EVERY_BYTE(value) (UINT64_C(0x0101010101010101) * (value))
#define EVERY_DIGIT(digit) ((Wide)EVERY_BYTE(0x11 * (digit)) << 64 | EVERY_BYTE(0x11 * (digit)))

enum { LONGEST_PACKED = 16, FUEL_FOR_DECIMAL = 32 };

typedef struct Field {
    uint32_t address;
    uint32_t length;
} Field;

// The operands of an instruction with two lengths.
#define FIRST_FIELD ((Field){first, (op->immediate >> 4) + 1U})
#define SECOND_FIELD ((Field){second, (op->immediate & 15) + 1U})

// What results are given: the EBCDIC codes, or those of USASCII-8 if the PSW asks for them.
INLINE unsigned preferred_sign(const Engine *engine, bool negative) {
    return (engine->cpu.psw.state & PSW_ASCII ? 0xAU : 0xCU) + negative;
}

INLINE uint8_t preferred_zone(const Engine *engine) {
    return engine->cpu.psw.state & PSW_ASCII ? 0x50 : 0xF0;
}

INLINE bool is_sign(unsigned code) {
    return code > 9;
}

INLINE bool is_minus(unsigned sign) {
    return sign == 0xB || sign == 0xD;
}

INLINE Wide get_wide(const uint8_t *bytes, uint32_t length) {
    if (LIKELY(length <= 8))
        return get_bytes(bytes, length);
    return (Wide)get_bytes(bytes, length - 8) << 64 | get64(bytes + length - 8);
}

INLINE void put_wide(uint8_t *bytes, uint32_t length, Wide value) {
    if (LIKELY(length <= 8)) {
        put_bytes(bytes, length, (uint64_t)value);
        return;
    }
    put_bytes(bytes, length - 8, (uint64_t)(value >> 64));
    put64(bytes + length - 8, (uint64_t)value);
}

// A field of up to sixteen bytes as one number. Storing drops what does not fit.
INLINE Wide fetch_wide(Engine *engine, const Op *op, Field field) {
    if (LIKELY(in_one_block(field.address, field.length)))
        return get_wide(readable(engine, op, field.address), field.length);
    uint8_t bytes[LONGEST_PACKED];
    field_fetch(engine, op, field.address, bytes, field.length);
    return get_wide(bytes, field.length);
}

INLINE void store_wide(Engine *engine, const Op *op, Field field, Wide value) {
    burn(engine, FUEL_FOR_DECIMAL);
    if (LIKELY(in_one_block(field.address, field.length))) {
        put_wide(writable(engine, op, field.address, field.length), field.length, value);
        return;
    }
    uint8_t bytes[LONGEST_PACKED];
    put_wide(bytes, field.length, value);
    field_store(engine, op, field.address, bytes, field.length);
}

INLINE bool digits_valid(Wide digits) {
    uint64_t low = (uint64_t)digits, high = (uint64_t)(digits >> 64);
    return !(((low & (low << 1 | low << 2)) | (high & (high << 1 | high << 2))) & EVERY_BYTE(0x88));
}

// A 6 in each digit but the last that is just below a digit with its lowest bit set in `marks`.
INLINE Wide sixes_below(Wide marks) {
    return (marks >> 4 & EVERY_DIGIT(1)) * 6;
}

// Each has 31 digits at most. With 6 added to every digit, decimal carries are binary ones; it is
// then taken back from the digits that did not carry.
INLINE Wide digits_sum(Wide first, Wide second) {
    Wide biased = first + (EVERY_DIGIT(6) >> 4), sum = biased + second;
    return sum - sixes_below(~(sum ^ biased ^ second));
}

INLINE Wide digits_difference(Wide larger, Wide smaller) {
    Wide difference = larger - smaller;
    return difference - sixes_below(difference ^ larger ^ smaller);
}

// Sixteen digits: neighbours are joined into pairs, fours, eights and the whole.
INLINE uint64_t digits_to_binary(uint64_t digits) {
    digits -= (digits >> 4 & EVERY_BYTE(0x0F)) * (0x10 - 10);
    digits -= (digits >> 8 & UINT64_C(0x00FF00FF00FF00FF)) * (0x100 - 100);
    digits -= (digits >> 16 & UINT64_C(0x0000FFFF0000FFFF)) * (0x10000 - 10000);
    return digits - (digits >> 32) * (UINT64_C(0x100000000) - 100000000);
}

// The low byte of each of four halfwords.
INLINE uint32_t gather_bytes(uint64_t halfwords) {
    halfwords = (halfwords | halfwords >> 8) & UINT64_C(0x0000FFFF0000FFFF);
    return (uint32_t)(halfwords | halfwords >> 16);
}

// The reverse, for eight digits. The parts are divided by 100 and by 10 side by side, through
// multiplication by the reciprocal.
INLINE uint64_t eight_digits(uint32_t value) {
    uint64_t parts = (uint64_t)(value / 10000) << 32 | value % 10000;
    parts += (parts * 10486 >> 20 & UINT64_C(0x0000007F0000007F)) * (0x10000 - 100);
    parts += (parts * 103 >> 10 & UINT64_C(0x000F000F000F000F)) * (0x10 - 10);
    return gather_bytes(parts);
}

// The value has sixteen digits at most.
INLINE uint64_t digits_from_binary(uint64_t value) {
    if (value < 100000000)
        return eight_digits((uint32_t)value);
    return eight_digits((uint32_t)(value / 100000000)) << 32 |
           eight_digits((uint32_t)(value % 100000000));
}
