// Floating-point instructions. A short number is handled as a long one whose low half is zero.
#include "cpu360/interpreter/handlers.h"
#include "cpu360/interpreter/hexfloat.h"

// Registers 0, 2, 4 and 6 are eight bytes each, so the number needs no halving.
#define FPR(number) (*(uint64_t *)((char *)engine->cpu.fpr + (size_t)(number)*4))
#define F1 FPR(op->r1)
#define F2 FPR(op->r2)
#define SHORT_OPERAND ((uint64_t)WORD_OPERAND << 32)

enum { UNNORMALIZED, NORMALIZED };

// A short result leaves the low half of its register alone.
INLINE void set_register(Engine *engine, const Op *op, uint64_t value, uint64_t precision) {
    F1 = (value & precision) | (F1 & ~precision);
}

INLINE uint8_t condition_of(uint64_t value) {
    return (uint8_t)((value & FLOAT_FRACTION) ? 2 - (value >> 63) : 0);
}

INLINE void load_and_test(Engine *engine, const Op *op, uint64_t value, uint64_t precision) {
    set_register(engine, op, value, precision);
    CC = condition_of(value & precision);
}

INLINE void set_result(Engine *engine, const Op *op, uint64_t value, uint64_t precision,
                       bool is_sum) {
    set_register(engine, op, value, precision);
    if (is_sum)
        CC = (uint8_t)(2 - (value >> 63));
}

// Stores a result whose characteristic may be out of range. Only sums set the condition code, and
// they come here only if they are not zero.
INLINE void deliver(Engine *engine, const Op *op, Float result, uint64_t precision, bool is_sum) {
    if (LIKELY((unsigned)result.characteristic <= FLOAT_MAX_CHARACTERISTIC)) {
        set_result(engine, op, float_pack(result), precision, is_sum);
    } else if (result.characteristic > 0 || engine->cpu.psw.program_mask & MASK_UNDERFLOW) {
        uint16_t exception =
            result.characteristic > 0 ? EXCEPTION_EXPONENT_OVERFLOW : EXCEPTION_EXPONENT_UNDERFLOW;
        result.characteristic &= FLOAT_MAX_CHARACTERISTIC;
        set_result(engine, op, float_pack(result), precision, is_sum);
        engine_fault(engine, op, exception);
    } else if (is_sum) {
        load_and_test(engine, op, 0, precision);
    } else {
        set_register(engine, op, 0, precision);
    }
}

INLINE void add(Engine *engine, const Op *op, uint64_t value, uint64_t precision, bool normalize) {
    Float sum = float_guarded_sum(F1 & precision, value & precision, precision);
    sum = float_drop_guard(sum, precision, normalize);
    if (LIKELY(sum.fraction)) {
        deliver(engine, op, sum, precision, true);
        return;
    }
    bool keeps_characteristic = engine->cpu.psw.program_mask & MASK_SIGNIFICANCE;
    sum.sign = 0;
    load_and_test(engine, op, keeps_characteristic ? float_pack(sum) : 0, precision);
    fault_if_enabled(engine, op, MASK_SIGNIFICANCE, EXCEPTION_SIGNIFICANCE);
}

INLINE void compare(Engine *engine, const Op *op, uint64_t value, uint64_t precision) {
    Float difference =
        float_guarded_sum(F1 & precision, (value ^ FLOAT_SIGN) & precision, precision);
    CC = !difference.fraction ? 0 : difference.sign ? 1 : 2;
}

// The product is long even if the operands are short.
INLINE void multiply(Engine *engine, const Op *op, uint64_t value, uint64_t precision) {
    deliver(engine, op, float_product(F1 & precision, value & precision), FLOAT_LONG, false);
}

INLINE void divide(Engine *engine, const Op *op, uint64_t value, uint64_t precision) {
    if (UNLIKELY(!(value & precision & FLOAT_FRACTION)))
        engine_fault(engine, op, EXCEPTION_FLOATING_DIVIDE);
    deliver(engine, op, float_quotient(F1 & precision, value & precision), precision, false);
}

RR(LDR) {
    set_register(engine, op, F2, FLOAT_LONG);
}

RX(LD) {
    set_register(engine, op, DOUBLE_OPERAND, FLOAT_LONG);
}

RX(STD) {
    uint64_t value = F1;
    put64(writable_unit(engine, op, address, 8), value);
}

RR(LTDR) {
    load_and_test(engine, op, F2, FLOAT_LONG);
}

RR(LCDR) {
    load_and_test(engine, op, F2 ^ FLOAT_SIGN, FLOAT_LONG);
}

RR(LPDR) {
    load_and_test(engine, op, F2 & ~FLOAT_SIGN, FLOAT_LONG);
}

RR(LNDR) {
    load_and_test(engine, op, F2 | FLOAT_SIGN, FLOAT_LONG);
}

RR(ADR) {
    add(engine, op, F2, FLOAT_LONG, NORMALIZED);
}

RX(AD) {
    add(engine, op, DOUBLE_OPERAND, FLOAT_LONG, NORMALIZED);
}

RR(SDR) {
    add(engine, op, F2 ^ FLOAT_SIGN, FLOAT_LONG, NORMALIZED);
}

RX(SD) {
    add(engine, op, DOUBLE_OPERAND ^ FLOAT_SIGN, FLOAT_LONG, NORMALIZED);
}

RR(AWR) {
    add(engine, op, F2, FLOAT_LONG, UNNORMALIZED);
}

RX(AW) {
    add(engine, op, DOUBLE_OPERAND, FLOAT_LONG, UNNORMALIZED);
}

RR(SWR) {
    add(engine, op, F2 ^ FLOAT_SIGN, FLOAT_LONG, UNNORMALIZED);
}

RX(SW) {
    add(engine, op, DOUBLE_OPERAND ^ FLOAT_SIGN, FLOAT_LONG, UNNORMALIZED);
}

RR(CDR) {
    compare(engine, op, F2, FLOAT_LONG);
}

RX(CD) {
    compare(engine, op, DOUBLE_OPERAND, FLOAT_LONG);
}

RR(MDR) {
    multiply(engine, op, F2, FLOAT_LONG);
}

RX(MD) {
    multiply(engine, op, DOUBLE_OPERAND, FLOAT_LONG);
}

RR(DDR) {
    divide(engine, op, F2, FLOAT_LONG);
}

RX(DD) {
    divide(engine, op, DOUBLE_OPERAND, FLOAT_LONG);
}

RR(HDR) {
    deliver(engine, op, float_half(F2), FLOAT_LONG, false);
}

RR(LER) {
    set_register(engine, op, F2, FLOAT_SHORT);
}

RX(LE) {
    set_register(engine, op, SHORT_OPERAND, FLOAT_SHORT);
}

RX(STE) {
    uint32_t value = (uint32_t)(F1 >> 32);
    put32(writable_unit(engine, op, address, 4), value);
}

RR(LTER) {
    load_and_test(engine, op, F2, FLOAT_SHORT);
}

RR(LCER) {
    load_and_test(engine, op, F2 ^ FLOAT_SIGN, FLOAT_SHORT);
}

RR(LPER) {
    load_and_test(engine, op, F2 & ~FLOAT_SIGN, FLOAT_SHORT);
}

RR(LNER) {
    load_and_test(engine, op, F2 | FLOAT_SIGN, FLOAT_SHORT);
}

RR(AER) {
    add(engine, op, F2, FLOAT_SHORT, NORMALIZED);
}

RX(AE) {
    add(engine, op, SHORT_OPERAND, FLOAT_SHORT, NORMALIZED);
}

RR(SER) {
    add(engine, op, F2 ^ FLOAT_SIGN, FLOAT_SHORT, NORMALIZED);
}

RX(SE) {
    add(engine, op, SHORT_OPERAND ^ FLOAT_SIGN, FLOAT_SHORT, NORMALIZED);
}

RR(AUR) {
    add(engine, op, F2, FLOAT_SHORT, UNNORMALIZED);
}

RX(AU) {
    add(engine, op, SHORT_OPERAND, FLOAT_SHORT, UNNORMALIZED);
}

RR(SUR) {
    add(engine, op, F2 ^ FLOAT_SIGN, FLOAT_SHORT, UNNORMALIZED);
}

RX(SU) {
    add(engine, op, SHORT_OPERAND ^ FLOAT_SIGN, FLOAT_SHORT, UNNORMALIZED);
}

RR(CER) {
    compare(engine, op, F2, FLOAT_SHORT);
}

RX(CE) {
    compare(engine, op, SHORT_OPERAND, FLOAT_SHORT);
}

RR(MER) {
    multiply(engine, op, F2, FLOAT_SHORT);
}

RX(ME) {
    multiply(engine, op, SHORT_OPERAND, FLOAT_SHORT);
}

RR(DER) {
    divide(engine, op, F2, FLOAT_SHORT);
}

RX(DE) {
    divide(engine, op, SHORT_OPERAND, FLOAT_SHORT);
}

RR(HER) {
    deliver(engine, op, float_half(F2 & FLOAT_SHORT), FLOAT_SHORT, false);
}
