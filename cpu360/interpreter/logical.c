// Logical instructions on registers and single bytes.
#include "cpu360/interpreter/handlers.h"

RX(LA) {
    R1 = address & ADDRESS_MASK;
}

RX(IC) {
    R1 = (R1 & ~0xFFU) | BYTE_OPERAND;
}

RX(STC) {
    uint8_t value = (uint8_t)R1;
    *writable_unit(engine, op, address, 1) = value;
}

SI(MVI) {
    *writable_unit(engine, op, address, 1) = op->immediate;
}

RR(NR) {
    CC = (R1 &= R2) != 0;
}

RX(N) {
    CC = (R1 &= WORD_OPERAND) != 0;
}

SI(NI) {
    CC = (*writable_unit(engine, op, address, 1) &= op->immediate) != 0;
}

RR(OR) {
    CC = (R1 |= R2) != 0;
}

RX(O) {
    CC = (R1 |= WORD_OPERAND) != 0;
}

SI(OI) {
    CC = (*writable_unit(engine, op, address, 1) |= op->immediate) != 0;
}

RR(XR) {
    CC = (R1 ^= R2) != 0;
}

RX(X) {
    CC = (R1 ^= WORD_OPERAND) != 0;
}

SI(XI) {
    CC = (*writable_unit(engine, op, address, 1) ^= op->immediate) != 0;
}

INLINE void compare(Engine *engine, uint32_t first, uint32_t second) {
    CC = ORDER(first, second);
}

RR(CLR) {
    compare(engine, R1, R2);
}

RX(CL) {
    compare(engine, R1, WORD_OPERAND);
}

SI(CLI) {
    compare(engine, BYTE_OPERAND, op->immediate);
}

SI(TM) {
    unsigned selected = BYTE_OPERAND & op->immediate;
    CC = (uint8_t)((selected != 0) * (1 + 2 * (selected == op->immediate)));
}

SI(TS) {
    uint8_t *byte = writable_unit(engine, op, address, 1);
    CC = *byte >> 7;
    *byte = 0xFF;
}

INLINE void add(Engine *engine, const Op *op, uint32_t value) {
    uint32_t sum = R1 += value;
    CC = (uint8_t)(2 * (sum < value) + (sum != 0));
}

RR(ALR) {
    add(engine, op, R2);
}

RX(AL) {
    add(engine, op, WORD_OPERAND);
}

INLINE void subtract(Engine *engine, const Op *op, uint32_t value) {
    uint32_t from = R1;
    R1 = from - value;
    CC = (uint8_t)(2 * (from >= value) + (from != value));
}

RR(SLR) {
    subtract(engine, op, R2);
}

RX(SL) {
    subtract(engine, op, WORD_OPERAND);
}

RS(SLL) {
    R1 = (uint32_t)((uint64_t)R1 << shift_count(address));
}

RS(SRL) {
    R1 = (uint32_t)((uint64_t)R1 >> shift_count(address));
}

RS(SLDL) {
    set_pair(engine, op, pair(engine, op) << shift_count(address));
}

RS(SRDL) {
    set_pair(engine, op, pair(engine, op) >> shift_count(address));
}

RR(SPM) {
    CC = R1 >> 28 & 3;
    engine->cpu.psw.program_mask = R1 >> 24 & 15;
}
