// From bytes to Ops: on first reaching an instruction, and every time for the subject of EX.
#include "cpu360/interpreter/handlers.h"

enum { EX_OPCODE = 0x44, FUEL_FOR_DECODING = 8 };

typedef struct Form {
    Handler *handler;
    Handler *indexed; // RX only
    uint8_t format;
    uint8_t forbidden; // bits of the second byte that would name a register it cannot use
} Form;

#define INDEXED_RX(name) op_##name##_indexed
#define INDEXED_RR(name) NULL
#define INDEXED_R(name) NULL
#define INDEXED_I(name) NULL
#define INDEXED_RS(name) NULL
#define INDEXED_SHIFT(name) NULL
#define INDEXED_SI(name) NULL
#define INDEXED_S(name) NULL
#define INDEXED_SS(name) NULL
#define INDEXED_SS2(name) NULL

#define FORBIDDEN(format, flags) \
    (((flags)&USES_PAIR) ? 0x10 : !((flags)&USES_FLOAT) ? 0 : (format) == FORMAT_RR ? 0x99 : 0x90)

#define FORM(opcode, name, format, flags)                           \
    [opcode] = {op_##name, INDEXED_##format(name), FORMAT_##format, \
                FORBIDDEN(FORMAT_##format, flags)},

static const Form forms[256] = {[GATE_OPCODE] = {op_gate, NULL, FORMAT_SI, 0}, INSTRUCTIONS(FORM)};

static void op_unassigned(Engine *engine, Op *op) {
    engine_fault(engine, op, EXCEPTION_OPERATION);
}

static void op_bad_register(Engine *engine, Op *op) {
    engine_fault(engine, op, EXCEPTION_SPECIFICATION);
}

INLINE uint8_t address_register(unsigned number) {
    return number ? (uint8_t)number : NO_REGISTER;
}

INLINE void decode_address(const uint8_t *field, uint8_t *base, uint16_t *displacement) {
    *base = address_register(field[0] >> 4);
    *displacement = (uint16_t)((field[0] & 15) << 8 | field[1]);
}

// All but the length code. The second byte comes apart from the rest, since EX changes it.
INLINE void decode(Op *op, const uint8_t *bytes, uint8_t second) {
    const Form *form = &forms[bytes[0]];
    unsigned length = instruction_length(bytes[0]);
    Handler *handler = form->handler;
    if (length == LONGEST_INSTRUCTION) {
        op->immediate = second;
        decode_address(bytes + 2, &op->first_base, &op->first_displacement);
        decode_address(bytes + 4, &op->base, &op->displacement);
    } else {
        op->r1 = form->format == FORMAT_SI ? second : second >> 4;
        op->r2 = second & 15;
        op->hint = NO_HINT;
        if (length > 2)
            decode_address(bytes + 2, &op->base, &op->displacement);
        if (form->indexed && op->index && op->base == NO_REGISTER)
            op->base = op->index;
        else if (form->indexed && op->index)
            handler = form->indexed;
    }
    op->handler = !handler ? op_unassigned : second & form->forbidden ? op_bad_register : handler;
}

// Runs the instruction that was fetched from `address` in place of `op`, with its position and
// its length code.
INLINE void take_detour(Engine *engine, Op *op, const uint8_t *bytes, uint8_t second,
                        uint32_t address) {
    Detour *detour = &engine->detour;
    if (op != detour->ops) { // else it is an EX that itself lay across two blocks
        detour->next = op + op->length_code;
        detour->bias = engine->bias;
        detour->ops->length_code = op->length_code;
        engine->bias = position_of(engine, op) - (intptr_t)detour->ops;
    }
    detour->address = address & ADDRESS_MASK;
    decode(detour->ops, bytes, second);
    burn(engine, FUEL_FOR_DECODING);
}

void op_end_of_detour(Engine *engine, MAYBE_UNUSED Op *op) {
    engine->bias = engine->detour.bias;
    run(engine, engine->detour.next);
}

static OUT_OF_LINE void detour_across_blocks(Engine *engine, Op *op, unsigned length) {
    uint8_t bytes[LONGEST_INSTRUCTION] = {0};
    uint32_t address = address_of(engine, op);
    op->length_code = 0; // for a fault in the fetching
    field_fetch(engine, op, address, bytes, length);
    op->length_code = (uint8_t)(length / 2);
    take_detour(engine, op, bytes, bytes[1], address);
}

// The Code that an Op is part of, given the number of its halfword.
INLINE Code *code_around(Op *op, size_t half) {
    return (Code *)(op - half);
}

void op_undecoded(Engine *engine, Op *op) {
    size_t half = address_of(engine, op) % BLOCK_SIZE / 2;
    Code *code = code_around(op, half);
    const uint8_t *bytes = code->bytes + 2 * half;
    unsigned halfwords = instruction_length(bytes[0]) / 2;
    if (UNLIKELY(half + halfwords > BLOCK_HALFWORDS)) {
        detour_across_blocks(engine, op, 2 * halfwords);
        op = engine->detour.ops;
    } else {
        decode(op, bytes, bytes[1]);
        op->length_code = (uint8_t)halfwords;
        for (unsigned i = 0; i < halfwords; i++)
            code->covered[half + i] |= (uint8_t)(4U >> i);
        burn(engine, FUEL_FOR_DECODING);
    }
    run(engine, op);
}

INLINE void detour_to_subject(Engine *engine, Op *op, const uint8_t *bytes, uint32_t address) {
    if (UNLIKELY(bytes[0] == EX_OPCODE))
        engine_fault(engine, op, EXCEPTION_EXECUTE);
    take_detour(engine, op, bytes, (uint8_t)(bytes[1] | (op->r1 ? R1 : 0)), address);
}

static OUT_OF_LINE void detour_to_subject_at_edge(Engine *engine, Op *op, uint32_t address) {
    uint8_t bytes[LONGEST_INSTRUCTION] = {0};
    field_fetch(engine, op, address, bytes, instruction_length(BYTE_OPERAND));
    detour_to_subject(engine, op, bytes, address);
}

INLINE void execute(Engine *engine, Op *op, uint32_t address) {
    if (LIKELY(in_one_block(aligned(engine, op, address, 2), LONGEST_INSTRUCTION)))
        detour_to_subject(engine, op, readable(engine, op, address), address);
    else
        detour_to_subject_at_edge(engine, op, address);
    run(engine, engine->detour.ops);
}

void op_EX(Engine *engine, Op *op) {
    execute(engine, op, based_address(engine, op));
}

void op_EX_indexed(Engine *engine, Op *op) {
    execute(engine, op, indexed_address(engine, op));
}
