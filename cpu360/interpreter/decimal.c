// Decimal arithmetic, and conversion to and from binary. Both operands are fetched before anything
// is stored, which is right for every overlap that the architecture allows.
#include "cpu360/interpreter/packed.h"

#define TEN_TO_THE_16 UINT64_C(10000000000000000)

enum { LONGEST_FACTOR = 8 };

typedef struct Decimal {
    Wide digits;
    bool negative;
} Decimal;

INLINE Decimal checked(Engine *engine, const Op *op, Wide packed) {
    unsigned sign = (unsigned)packed & 15;
    if (UNLIKELY(!is_sign(sign) || !digits_valid(packed >> 4)))
        engine_fault(engine, op, EXCEPTION_DATA);
    return (Decimal){packed >> 4, is_minus(sign)};
}

INLINE Decimal fetch_decimal(Engine *engine, const Op *op, Field field) {
    return checked(engine, op, fetch_wide(engine, op, field));
}

INLINE Wide signed_digits(const Engine *engine, Wide digits, bool negative) {
    return digits << 4 | preferred_sign(engine, negative);
}

// Whether there is room for the digits and a sign in `length` bytes.
INLINE bool fits(Wide digits, uint32_t length) {
    return !(digits >> (8 * length - 4));
}

INLINE Decimal sum_of(Decimal a, Decimal b) {
    if (a.negative == b.negative)
        return (Decimal){digits_sum(a.digits, b.digits), a.negative};
    if (a.digits >= b.digits)
        return (Decimal){digits_difference(a.digits, b.digits), a.negative};
    return (Decimal){digits_difference(b.digits, a.digits), b.negative};
}

INLINE Decimal negated(Decimal number) {
    return (Decimal){number.digits, !number.negative};
}

INLINE uint8_t condition_of(Decimal number) {
    return !number.digits ? 0 : number.negative ? 1 : 2;
}

// Zero is positive, unless it is only what an overflow has left.
INLINE void store_sum(Engine *engine, const Op *op, Field field, Decimal sum) {
    store_wide(engine, op, field, signed_digits(engine, sum.digits, sum.negative && sum.digits));
    if (LIKELY(fits(sum.digits, field.length))) {
        CC = condition_of(sum);
        return;
    }
    CC = 3;
    fault_if_enabled(engine, op, MASK_DECIMAL_OVERFLOW, EXCEPTION_DECIMAL_OVERFLOW);
}

SS(ZAP) {
    store_sum(engine, op, FIRST_FIELD, fetch_decimal(engine, op, SECOND_FIELD));
}

SS(AP) {
    Decimal augend = fetch_decimal(engine, op, FIRST_FIELD);
    store_sum(engine, op, FIRST_FIELD, sum_of(augend, fetch_decimal(engine, op, SECOND_FIELD)));
}

SS(SP) {
    Decimal minuend = fetch_decimal(engine, op, FIRST_FIELD);
    Decimal subtrahend = fetch_decimal(engine, op, SECOND_FIELD);
    store_sum(engine, op, FIRST_FIELD, sum_of(minuend, negated(subtrahend)));
}

SS(CP) {
    Decimal a = fetch_decimal(engine, op, FIRST_FIELD);
    Decimal b = fetch_decimal(engine, op, SECOND_FIELD);
    burn(engine, FUEL_FOR_DECIMAL);
    __int128_t left = (__int128_t)(a.negative ? -a.digits : a.digits);
    __int128_t right = (__int128_t)(b.negative ? -b.digits : b.digits);
    CC = ORDER(left, right);
}

INLINE Wide to_binary(Wide digits) {
    Wide value = digits_to_binary((uint64_t)digits);
    if (digits >> 64)
        value += (Wide)digits_to_binary((uint64_t)(digits >> 64)) * TEN_TO_THE_16;
    return value;
}

INLINE Wide from_binary(Wide value) {
    if (value < TEN_TO_THE_16)
        return digits_from_binary((uint64_t)value);
    return (Wide)digits_from_binary((uint64_t)(value / TEN_TO_THE_16)) << 64 |
           digits_from_binary((uint64_t)(value % TEN_TO_THE_16));
}

// How much longer the first operand of MP or DP is than the second, which it must be.
INLINE uint32_t spare_length(Engine *engine, const Op *op, Field first, Field second) {
    if (UNLIKELY(second.length > LONGEST_FACTOR || second.length >= first.length))
        engine_fault(engine, op, EXCEPTION_SPECIFICATION);
    return first.length - second.length;
}

SS(MP) {
    uint32_t spare = spare_length(engine, op, FIRST_FIELD, SECOND_FIELD);
    Decimal a = fetch_decimal(engine, op, FIRST_FIELD);
    Decimal b = fetch_decimal(engine, op, SECOND_FIELD);
    if (UNLIKELY(!fits(a.digits, spare)))
        engine_fault(engine, op, EXCEPTION_DATA);
    Wide product = from_binary(to_binary(a.digits) * digits_to_binary((uint64_t)b.digits));
    store_wide(engine, op, FIRST_FIELD, signed_digits(engine, product, a.negative != b.negative));
}

SS(DP) {
    uint32_t spare = spare_length(engine, op, FIRST_FIELD, SECOND_FIELD);
    Decimal a = fetch_decimal(engine, op, FIRST_FIELD);
    Decimal b = fetch_decimal(engine, op, SECOND_FIELD);
    // The digits to the left of the quotient's must be less than the divisor.
    if (UNLIKELY(a.digits >> (8 * spare - 4) >= b.digits))
        engine_fault(engine, op, EXCEPTION_DECIMAL_DIVIDE);
    Wide dividend = to_binary(a.digits);
    uint64_t divisor = digits_to_binary((uint64_t)b.digits);
    Wide quotient = dividend >> 64 ? dividend / divisor : (uint64_t)dividend / divisor;
    Wide remainder = digits_from_binary((uint64_t)(dividend - quotient * divisor));
    Wide left = signed_digits(engine, from_binary(quotient), a.negative != b.negative);
    store_wide(engine, op, FIRST_FIELD,
               left << 8 * SECOND_FIELD.length | signed_digits(engine, remainder, a.negative));
}

// A number that is too large still leaves its low 32 bits.
RX(CVB) {
    Decimal number = checked(engine, op, DOUBLE_OPERAND);
    uint64_t size = digits_to_binary((uint64_t)number.digits);
    R1 = (uint32_t)(number.negative ? -size : size);
    if (UNLIKELY(size > (uint64_t)INT32_MAX + number.negative))
        engine_fault(engine, op, EXCEPTION_FIXED_DIVIDE);
}

RX(CVD) {
    bool negative = (int32_t)R1 < 0;
    Wide packed = signed_digits(engine, digits_from_binary(negative ? -R1 : R1), negative);
    put64(writable_unit(engine, op, address, 8), (uint64_t)packed);
}
