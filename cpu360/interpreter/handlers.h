// How an instruction is written. `RX(A) { ... }` defines the handler op_A: it works out the
// addresses of its format, runs the body, and goes on to the next instruction. Every body has
// `engine` and `op`. An RX instruction has a second handler, for when it has an index. What
// the instruction's flags say of boundaries and of the System/370 option is checked for the body.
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
#define HALF_OPERAND sign_extended((uint16_t)fetch_unit(engine, op, address, 2))
#define WORD_OPERAND ((uint32_t)fetch_unit(engine, op, address, 4))
#define DOUBLE_OPERAND fetch_unit(engine, op, address, 8)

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

INLINE uint32_t sign_extended(uint16_t half) {
    return (uint32_t)(int16_t)half;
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

INLINE void admit(Engine *engine, const Op *op, const char *mnemonic, unsigned flags) {
    if (flags & IS_370 && UNLIKELY(!engine->s370))
        s370_refuse_instruction(engine, op, mnemonic, flags);
    if (flags & IS_MODEL_67 && flags & IS_PRIVILEGED && UNLIKELY(!engine->v67))
        s370_refuse_instruction(engine, op, mnemonic, flags);
}

INLINE void admit_unaligned(Engine *engine, const Op *op, const char *mnemonic, unsigned flags,
                            uint32_t address) {
    if (flags & STAYS_ALIGNED)
        engine_fault(engine, op, EXCEPTION_SPECIFICATION);
    if (UNLIKELY(!engine->s370))
        s370_refuse_operand(engine, op, mnemonic, address);
}

#define ADMIT(name) admit(engine, op, #name, FLAGS_##name)

#define HANDLER(name, suffix, halfwords, action)           \
    void op_##name##suffix(Engine *engine, Op *op) {       \
        ADMIT(name);                                       \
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

// The body is compiled once more for an operand that is off its boundary, which keeps all that it
// needs out of the usual handler.
#define UNALIGNED_HANDLER(name)                                                          \
    static OUT_OF_LINE void unaligned_##name(Engine *engine, Op *op, uint32_t address) { \
        admit_unaligned(engine, op, #name, FLAGS_##name, address);                       \
        do_##name(engine, op, address);                                                  \
        run(engine, op + 2);                                                             \
    }

#define ADDRESS_HANDLER(name, suffix, operand)                        \
    void op_##name##suffix(Engine *engine, Op *op) {                  \
        ADMIT(name);                                                  \
        uint32_t address = operand(engine, op);                       \
        if (UNLIKELY(address % instruction_boundary(FLAGS_##name))) { \
            unaligned_##name(engine, op, address);                    \
            return;                                                   \
        }                                                             \
        do_##name(engine, op, address);                               \
        run_after(engine, op + 2, FLAGS_##name);                      \
    }

#define RX(name)                                     \
    INLINE void ADDRESS_BODY(name);                  \
    UNALIGNED_HANDLER(name)                          \
    ADDRESS_HANDLER(name, , based_address)           \
    ADDRESS_HANDLER(name, _indexed, indexed_address) \
    INLINE void ADDRESS_BODY(name)

#define RS(name)                           \
    INLINE void ADDRESS_BODY(name);        \
    UNALIGNED_HANDLER(name)                \
    ADDRESS_HANDLER(name, , based_address) \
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
