// How an instruction is written. `RX(A) { ... }` defines the handler op_A: it works out the
// addresses of its format, runs the body, and goes on to the next instruction. Every body has
// `engine` and `op`. An RX instruction has a second handler, for when it has an index.
//
// A body must leave arrays to an OUT_OF_LINE function, or the next handler may not be jumped to.
#pragma once

#include "cpu360/instructions.h"
#include "cpu360/interpreter/operands.h"

#define DECLARE_HANDLERS(opcode, name, format, flags) Handler op_##name, op_##name##_indexed;
INSTRUCTIONS(DECLARE_HANDLERS)
Handler op_gate;

#define NAME_FLAGS(opcode, name, format, flags) FLAGS_##name = (flags),
enum { INSTRUCTIONS(NAME_FLAGS) };

#define R1 (engine->cpu.gpr[op->r1])
#define R1_ODD (engine->cpu.gpr[op->r1 + 1])
#define R2 (engine->cpu.gpr[op->r2])
#define CC (engine->cpu.psw.condition)
#define BYTE_OPERAND fetch_byte(engine, op, address)
#define HALF_OPERAND fetch_half(engine, op, address)
#define WORD_OPERAND fetch_word(engine, op, address)
#define DOUBLE_OPERAND fetch_double(engine, op, address)

// The condition code for "equal, low, high".
#define ORDER(first, second) ((uint8_t)(((first) != (second)) + ((first) > (second))))

INLINE void run(Engine *engine, Op *op) {
    SETTLE(op);
    op->handler(engine, op);
}

// These leave the high byte as it falls.
INLINE uint32_t based_address(const Engine *engine, const Op *op) {
    return engine->cpu.address_part[op->base] + op->displacement;
}

INLINE uint32_t indexed_address(const Engine *engine, const Op *op) {
    uint32_t address = based_address(engine, op);
    SETTLE(address);
    return address + engine->cpu.address_part[op->index];
}

INLINE uint32_t first_address(const Engine *engine, const Op *op) {
    return engine->cpu.address_part[op->first_base] + op->first_displacement;
}

INLINE uint32_t shift_count(uint32_t address) {
    return address % 64;
}

// The even and odd registers that R1 names.
INLINE uint64_t pair(const Engine *engine, const Op *op) {
    return (uint64_t)R1 << 32 | R1_ODD;
}

INLINE void set_pair(Engine *engine, const Op *op, uint64_t value) {
    R1 = (uint32_t)(value >> 32);
    R1_ODD = (uint32_t)value;
}

// How TRT and EDMK report a place: in the low 24 bits of register 1.
INLINE void mark_address(Engine *engine, uint32_t address) {
    engine->cpu.gpr[1] = (engine->cpu.gpr[1] & ~(uint32_t)ADDRESS_MASK) | (address & ADDRESS_MASK);
}

// An exception that the program mask may switch off.
INLINE void fault_if_enabled(Engine *engine, const Op *op, unsigned mask, uint16_t exception) {
    if (UNLIKELY(engine->cpu.psw.program_mask & mask))
        engine_fault(engine, op, exception);
}

// multiple.c: registers R1 to R3 of a set of sixteen, to and from words anywhere in storage.
void fetch_registers(Engine *engine, const Op *op, uint32_t address, uint32_t *registers);
void store_registers(Engine *engine, const Op *op, uint32_t address, const uint32_t *registers);

// branch.c
void jump_elsewhere(Engine *engine, Op *hinted, intptr_t hint, uint32_t error);

// For a four-byte branch with no index. Most go where they went last time, in the same block, and
// the host can carry on from the hint while it is still checking the address.
INLINE void jump_as_before(Engine *engine, Op *op, uint32_t address) {
    intptr_t hint = op->hint;
    Op *next = op + 2;
    SETTLE(next);
    Op *target = (Op *)((char *)next + hint);
    uint32_t error = address * POSITION_SCALE - (uint32_t)engine->bias;
    SETTLE(error);
    error -= (uint32_t)(uintptr_t)target;
    if (UNLIKELY(error % (STORAGE_LIMIT * POSITION_SCALE)))
        jump_elsewhere(engine, target, hint, error);
    else if (UNLIKELY((engine->fuel += hint) < 0))
        engine_stop_at(engine, target);
    else
        run(engine, target);
}

INLINE bool on_condition(const Engine *engine, const Op *op) {
    return (op->r1 << CC) & 8;
}

INLINE void branch_on_condition(Engine *engine, Op *op) {
    if (on_condition(engine, op))
        jump_as_before(engine, op, based_address(engine, op));
    else
        run(engine, op + 2);
}

// Goes on from an instruction with these flags. A test does a following BC itself, which saves a
// dispatch and gives the host a separate branch to predict.
INLINE void run_after(Engine *engine, Op *next, unsigned flags) {
    SETTLE(next);
    if (flags & IS_TEST && LIKELY(next->handler == op_BC))
        branch_on_condition(engine, next);
    else
        run(engine, next);
}

#define HANDLER(name, suffix, halfwords, action)           \
    void op_##name##suffix(Engine *engine, Op *op) {       \
        action;                                            \
        run_after(engine, op + (halfwords), FLAGS_##name); \
    }

#define MAYBE_UNUSED __attribute__((unused))
#define PLAIN_BODY(name) do_##name(MAYBE_UNUSED Engine *engine, MAYBE_UNUSED const Op *op)
#define ADDRESS_BODY(name) do_##name(Engine *engine, MAYBE_UNUSED const Op *op, uint32_t address)
#define FIELDS_BODY(name) do_##name(Engine *engine, const Op *op, uint32_t first, uint32_t second)

#define RR(name)                              \
    INLINE void PLAIN_BODY(name);             \
    HANDLER(name, , 1, do_##name(engine, op)) \
    INLINE void PLAIN_BODY(name)

#define RX(name)                                                                   \
    INLINE void ADDRESS_BODY(name);                                                \
    HANDLER(name, , 2, do_##name(engine, op, based_address(engine, op)))           \
    HANDLER(name, _indexed, 2, do_##name(engine, op, indexed_address(engine, op))) \
    INLINE void ADDRESS_BODY(name)

#define RS(name)                                                         \
    INLINE void ADDRESS_BODY(name);                                      \
    HANDLER(name, , 2, do_##name(engine, op, based_address(engine, op))) \
    INLINE void ADDRESS_BODY(name)

#define SI(name) RS(name)

#define SS(name)                                                                         \
    INLINE void FIELDS_BODY(name);                                                       \
    HANDLER(name, , 3,                                                                   \
            do_##name(engine, op, first_address(engine, op), based_address(engine, op))) \
    INLINE void FIELDS_BODY(name)

// The length of an SS instruction's operands in bytes, and what going through them costs.
INLINE uint32_t charged_length(Engine *engine, const Op *op) {
    burn(engine, op->immediate + 8U);
    return op->immediate + 1U;
}
