// System/370's instructions on a few bytes, and the refusals of a machine without the option. The
// others are in long.c and extended.c, or beside their System/360 kin.
#include "base/clock.h"
#include "cpu360/interpreter/handlers.h"

#define SECONDS_FROM_1900_TO_1970 UINT64_C(2208988800)

enum { CLOCK_UNITS_PER_MICROSECOND = 4096, FUEL_FOR_CLOCK = 32 };

void s370_refuse_instruction(Engine *engine, const Op *op, const char *mnemonic, unsigned flags) {
    if (!(flags & IS_PRIVILEGED && engine->cpu.psw.state & PSW_PROBLEM))
        engine->s370_trap = (S370Trap){.mnemonic = mnemonic,
                                       .instruction = address_of(engine, op),
                                       .needs_v67 = flags & IS_MODEL_67};
    engine_fault(engine, op, EXCEPTION_OPERATION);
}

// An address beyond the end of storage is wrong on any machine.
void s370_refuse_operand(Engine *engine, const Op *op, const char *mnemonic, uint32_t address) {
    address &= ADDRESS_MASK;
    if (engine->table_translates || address < storage_size(engine->cpu.storage))
        engine->s370_trap = (S370Trap){mnemonic, address_of(engine, op), true, address, false};
    engine_fault(engine, op, EXCEPTION_SPECIFICATION);
}

// The mask in place of R3 has a bit for each byte of R1.
INLINE uint32_t masked_length(const Op *op) {
    return (op->r3 & 1U) + (op->r3 >> 1 & 1U) + (op->r3 >> 2 & 1U) + (op->r3 >> 3);
}

// The chosen bytes of R1, side by side.
INLINE uint32_t masked_register(const Engine *engine, const Op *op) {
    uint32_t bytes = 0;
    for (unsigned place = 4; place--;)
        if (op->r3 >> place & 1)
            bytes = bytes << 8 | (R1 >> 8 * place & 0xFF);
    return bytes;
}

// With a mask of zero, one byte must still be there.
INLINE uint32_t masked_operand(Engine *engine, const Op *op, uint32_t address) {
    if (LIKELY(op->r3))
        return (uint32_t)fetch_number(engine, op, address, masked_length(op));
    readable(engine, op, address);
    return 0;
}

RS(ICM) {
    uint32_t bytes = masked_operand(engine, op, address);
    CC = !bytes ? 0 : bytes >> (8 * masked_length(op) - 1) ? 1 : 2;
    for (unsigned place = 0; place < 4; place++)
        if (op->r3 >> place & 1) {
            R1 = (R1 & ~(0xFFU << 8 * place)) | (bytes & 0xFF) << 8 * place;
            bytes >>= 8;
        }
}

RS(STCM) {
    if (LIKELY(op->r3))
        store_number(engine, op, address, masked_length(op), masked_register(engine, op));
}

RS(CLM) {
    uint32_t first = masked_register(engine, op), second = masked_operand(engine, op, address);
    CC = ORDER(first, second);
}

// Returns what was there. The operand must allow a store even if there is none.
INLINE uint64_t compare_and_swap(Engine *engine, const Op *op, uint32_t address, uint32_t size,
                                 uint64_t expected, uint64_t replacement) {
    uint8_t *bytes = writable_unit(engine, op, address, size);
    uint64_t found = get_bytes(bytes, size);
    if (found == expected)
        put_bytes(bytes, size, replacement);
    CC = found != expected;
    return found;
}

RS(CS) {
    R1 = (uint32_t)compare_and_swap(engine, op, address, 4, R1, engine->cpu.gpr[op->r3]);
}

RS(CDS) {
    const uint32_t *third = &engine->cpu.gpr[op->r3];
    uint64_t replacement = (uint64_t)third[0] << 32 | third[1];
    set_pair(engine, op, compare_and_swap(engine, op, address, 8, pair(engine, op), replacement));
}

// The monitor masks are in control register 8, which is always zero, so no class is enabled.
SI(MC) {
    (void)address;
    if (UNLIKELY(op->immediate >> 4))
        engine_fault(engine, op, EXCEPTION_SPECIFICATION);
}

// Universal time since 1900. Each value is above the last, even if the host's clock is put back.
static OUT_OF_LINE uint64_t time_of_day(Engine *engine) {
    uint64_t nanoseconds =
        (uint64_t)clock_read(CLOCK_REALTIME) + SECONDS_FROM_1900_TO_1970 * SECOND;
    uint64_t now = (uint64_t)((Wide)nanoseconds * CLOCK_UNITS_PER_MICROSECOND / 1000);
    bool has_advanced = !engine->last_clock || (int64_t)(now - engine->last_clock) > 0;
    burn(engine, FUEL_FOR_CLOCK);
    return engine->last_clock = has_advanced ? now : engine->last_clock + 1;
}

RS(STCK) {
    store_number(engine, op, address, 8, time_of_day(engine));
    CC = 0;
}
