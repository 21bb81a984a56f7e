// Hexadecimal floating-point arithmetic as of the 1968 engineering change: one guard digit in both
// precisions, and truncation. A number is a sign, a 7-bit characteristic (a power of 16, in excess
// 64) and a fraction of 14 digits. A precision is the mask of the bits that count.
#pragma once

#include "cpu360/interpreter/engine.h"

#define FLOAT_SIGN (UINT64_C(1) << 63)
#define FLOAT_FRACTION ((UINT64_C(1) << 56) - 1)
#define FLOAT_LONG UINT64_MAX
#define FLOAT_SHORT (UINT64_MAX << 32)

enum { FLOAT_EXCESS = 64, FLOAT_MAX_CHARACTERISTIC = 127, FRACTION_BITS = 56, GUARDED_BITS = 60 };

typedef struct Float {
    uint64_t sign; // FLOAT_SIGN or 0
    int characteristic;
    uint64_t fraction;
} Float;

INLINE Float float_unpack(uint64_t bits) {
    return (Float){bits & FLOAT_SIGN, (int)(bits >> FRACTION_BITS & FLOAT_MAX_CHARACTERISTIC),
                   bits & FLOAT_FRACTION};
}

// A characteristic that is out of range wraps around.
INLINE uint64_t float_pack(Float number) {
    uint64_t characteristic = (unsigned)number.characteristic & FLOAT_MAX_CHARACTERISTIC;
    return number.sign | characteristic << FRACTION_BITS | number.fraction;
}

// The fraction is `width` bits wide, and not zero.
INLINE Float float_normalize(Float number, int width) {
    if (LIKELY(number.fraction >> (width - 4)))
        return number;
    int digits = (__builtin_clzll(number.fraction) - (64 - width)) / 4;
    return (Float){number.sign, number.characteristic - digits, number.fraction << 4 * digits};
}

// The fraction with a guard digit, shifted right to the given characteristic and signed.
INLINE int64_t float_aligned(Float number, int characteristic, uint64_t precision) {
    unsigned digits = (unsigned)(characteristic - number.characteristic);
    uint64_t fraction = number.fraction << 4 >> 4 * (digits < 15 ? digits : 15) & precision;
    int64_t negative = (int64_t)number.sign >> 63;
    return ((int64_t)fraction ^ negative) - negative;
}

// The intermediate sum, whose fraction has a guard digit and may have a carry.
INLINE Float float_guarded_sum(uint64_t first, uint64_t second, uint64_t precision) {
    Float a = float_unpack(first), b = float_unpack(second);
    int characteristic = a.characteristic > b.characteristic ? a.characteristic : b.characteristic;
    int64_t sum =
        float_aligned(a, characteristic, precision) + float_aligned(b, characteristic, precision);
    return (Float){(uint64_t)sum & FLOAT_SIGN, characteristic, (uint64_t)(sum < 0 ? -sum : sum)};
}

INLINE Float float_drop_guard(Float number, uint64_t precision, bool normalize) {
    if (number.fraction >> GUARDED_BITS) {
        number.fraction >>= 4;
        number.characteristic++;
    } else if (normalize && number.fraction) {
        number = float_normalize(number, GUARDED_BITS);
    }
    number.fraction = number.fraction >> 4 & precision;
    return number;
}

INLINE Float float_half(uint64_t bits) {
    Float number = float_unpack(bits);
    if (!number.fraction)
        return (Float){0};
    number.fraction <<= 3; // a guard digit, and one bit to the right
    return float_drop_guard(number, FLOAT_LONG, true);
}

INLINE Float float_product(uint64_t first, uint64_t second) {
    if (UNLIKELY(!(first & FLOAT_FRACTION) || !(second & FLOAT_FRACTION)))
        return (Float){0};
    Float a = float_normalize(float_unpack(first), FRACTION_BITS);
    Float b = float_normalize(float_unpack(second), FRACTION_BITS);
    // Fifteen digits of the product, of which the first may be zero.
    uint64_t digits = (uint64_t)((__uint128_t)(a.fraction << 8) * (b.fraction << 4) >> 64);
    bool full = digits >> FRACTION_BITS;
    return (Float){(first ^ second) & FLOAT_SIGN,
                   a.characteristic + b.characteristic - FLOAT_EXCESS - !full, digits >> 4 * full};
}

// The divisor's fraction is not zero.
INLINE Float float_quotient(uint64_t dividend, uint64_t divisor) {
    if (!(dividend & FLOAT_FRACTION))
        return (Float){0};
    Float a = float_normalize(float_unpack(dividend), FRACTION_BITS);
    Float b = float_normalize(float_unpack(divisor), FRACTION_BITS);
    uint64_t digits = (uint64_t)(((__uint128_t)a.fraction << FRACTION_BITS) / b.fraction);
    bool carry = digits >> FRACTION_BITS;
    return (Float){a.sign ^ b.sign, a.characteristic - b.characteristic + FLOAT_EXCESS + carry,
                   digits >> 4 * carry};
}
