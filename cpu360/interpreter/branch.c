// Branches. Those with no index remember their target: see jump_as_before.
#include "cpu360/interpreter/handlers.h"

INLINE void jump_by_table(Engine *engine, Op *op, uint32_t address) {
    address &= ADDRESS_MASK;
    intptr_t position = (intptr_t)address * POSITION_SCALE;
    Code *code = entry_for(engine, address)->run;
    engine->fuel +=
        place_in_block(position) - place_in_block(position_of(engine, op)) - HALFWORD_OF_FUEL;
    if (UNLIKELY(!code || address % 2 || engine->fuel < 0)) {
        engine_stop_at_address(engine, address);
        return;
    }
    Op *target = (Op *)((char *)code->ops + place_in_block(position));
    engine->bias = position - (intptr_t)target;
    run(engine, target);
}

// A target in the running block is found without the table. A detour has no block around it.
INLINE void jump(Engine *engine, Op *op, uint32_t address) {
    intptr_t from = position_of(engine, op),
             to = (intptr_t)(address & ADDRESS_MASK) * POSITION_SCALE;
    intptr_t other_block_or_odd = -(BLOCK_SIZE * POSITION_SCALE) | POSITION_SCALE;
    if ((from ^ to) & other_block_or_odd || UNLIKELY(op == engine->detour.ops)) {
        jump_by_table(engine, op, address);
        return;
    }
    Op *target = (Op *)((char *)op + (to - from));
    if (UNLIKELY((engine->fuel += to - from - HALFWORD_OF_FUEL) < 0))
        engine_stop_at(engine, target);
    else
        run(engine, target);
}

// The hint was wrong, by `error` in position. It is put right if the target is in the same block.
OUT_OF_LINE void jump_elsewhere(Engine *engine, Op *hinted, intptr_t hint, uint32_t error) {
    Op *op = (Op *)((char *)hinted - hint) - 2;
    uint32_t address = (error + (uint32_t)position_of(engine, hinted)) / POSITION_SCALE;
    const Code *code = entry_for(engine, address)->run;
    if (code && (uintptr_t)op - (uintptr_t)code->ops < sizeof code->ops)
        op->hint =
            (int16_t)((&code->ops[address % BLOCK_SIZE / 2] - (op + 2)) * (ptrdiff_t)sizeof(Op));
    jump_by_table(engine, op, address);
}

void op_end_of_block(Engine *engine, Op *op) {
    burn(engine, BLOCK_HALFWORDS);
    jump_by_table(engine, op, address_of(engine, op));
}

// The target is found before the decision, which may change the registers that it comes from.
#define BRANCH(name, halfwords, target, decision, go) \
    void op_##name(Engine *engine, Op *op) {          \
        uint32_t address = target;                    \
        SETTLE(address);                              \
        if (LIKELY(decision))                         \
            go(engine, op, address);                  \
        else                                          \
            run(engine, op + (halfwords));            \
    }

#define BRANCH_RR(name, decide) BRANCH(name, 1, R2, decide(engine, op) && op->r2, jump)
#define BRANCH_RS(name, decide) \
    BRANCH(name, 2, based_address(engine, op), decide(engine, op), jump_as_before)
#define BRANCH_INDEXED(name, decide) \
    BRANCH(name##_indexed, 2, indexed_address(engine, op), decide(engine, op), jump)
#define BRANCH_RX(name, decide) BRANCH_RS(name, decide) BRANCH_INDEXED(name, decide)

INLINE bool on_count(Engine *engine, const Op *op) {
    return --R1;
}

INLINE bool and_store(Engine *engine, const Op *op) {
    R1 = address_of(engine, op + op->length_code);
    return true;
}

INLINE bool and_link(Engine *engine, const Op *op) {
    uint32_t status = (uint32_t)(op->length_code << 6 | CC << 4 | engine->cpu.psw.program_mask);
    R1 = status << 24 | address_of(engine, op + op->length_code);
    return true;
}

INLINE bool on_index_high(Engine *engine, const Op *op) {
    size_t r3 = op->r3;
    uint32_t increment = engine->cpu.gpr[r3];
    SETTLE(r3);
    int32_t limit = (int32_t)engine->cpu.gpr[r3 | 1];
    return (int32_t)(R1 += increment) > limit;
}

INLINE bool on_index_low_or_equal(Engine *engine, const Op *op) {
    return !on_index_high(engine, op);
}

void op_BC(Engine *engine, Op *op) {
    branch_on_condition(engine, op);
}

BRANCH_INDEXED(BC, on_condition)
BRANCH_RR(BCR, on_condition)
BRANCH_RR(BCTR, on_count)
BRANCH_RX(BCT, on_count)
BRANCH_RR(BASR, and_store)
BRANCH_RX(BAS, and_store)
BRANCH_RR(BALR, and_link)
BRANCH_RX(BAL, and_link)
BRANCH_RS(BXH, on_index_high)
BRANCH_RS(BXLE, on_index_low_or_equal)
