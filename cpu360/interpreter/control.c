// Instructions that switch status, do I/O or call the owner. Each ends the run of handlers, with
// the PSW up to date, so that the machine can see what may now interrupt.
#include "cpu360/dat.h"
#include "cpu360/interpreter/handlers.h"

enum { KEY_ADDRESS_BOUNDARY = 16, STANDARD_KEY_BITS = 0xF8 };

static void begin_privileged(Engine *engine, const Op *op) {
    if (UNLIKELY(engine->stops_at_privileged)) {
        engine_stop_at(engine, op);
        engine->exit.kind = EXIT_PRIVILEGED;
        siglongjmp(engine->escape, 1);
    }
    if (engine->cpu.psw.state & PSW_PROBLEM)
        engine_fault(engine, op, EXCEPTION_PRIVILEGED);
    engine_stop_after(engine, op);
    engine->exit.kind = EXIT_CONTROL;
}

#define PRIVILEGED_HANDLER(name, body, operand)                                                  \
    void op_##name(Engine *engine, Op *op) {                                                     \
        ADMIT(body);                                                                             \
        begin_privileged(engine, op);                                                            \
        do_##body(engine, op, aligned(engine, op, operand, instruction_boundary(FLAGS_##body))); \
    }

// `operand` is the expression that gives the body its address.
#define PRIVILEGED(name, operand)           \
    static void ADDRESS_BODY(name);         \
    PRIVILEGED_HANDLER(name, name, operand) \
    static void ADDRESS_BODY(name)

#define BASED based_address(engine, op)

void op_SVC(Engine *engine, Op *op) {
    engine_stop_after(engine, op);
    engine->exit = (Exit){.kind = EXIT_SVC, .code = (uint16_t)(op->r1 << 4 | op->r2)};
}

// The base and displacement, as they were written.
static uint16_t last_halfword(const Op *op) {
    return (uint16_t)(op->base % NO_REGISTER << 12 | op->displacement);
}

void op_DIAG(Engine *engine, Op *op) {
    begin_privileged(engine, op);
    engine->exit = (Exit){EXIT_DIAGNOSE, last_halfword(op), (uint8_t)(op->r1 << 4 | op->r3)};
}

void op_gate(Engine *engine, Op *op) {
    uint32_t address = op == engine->detour.ops ? engine->detour.address : address_of(engine, op);
    if (op->immediate || address >= engine->cpu.gate_limit)
        engine_fault(engine, op, EXCEPTION_OPERATION);
    engine_stop_after(engine, op);
    engine->exit = (Exit){.kind = EXIT_GATE, .code = last_halfword(op)};
}

// The direct control feature is not installed.
void op_RDD(Engine *engine, Op *op) {
    engine_fault(engine, op, EXCEPTION_OPERATION);
}

void op_WRD(Engine *engine, Op *op) {
    op_RDD(engine, op);
}

PRIVILEGED(LPSW, BASED) {
    cpu_load_psw(&engine->cpu, DOUBLE_OPERAND);
}

PRIVILEGED(SSM, BASED) {
    engine->cpu.psw.system_mask = BYTE_OPERAND;
}

// System/370 lets the problem state have these two only by control registers that are not here.
PRIVILEGED(SPKA, BASED) {
    engine->cpu.psw.key = address >> 4 & 15;
}

void op_IPK(Engine *engine, Op *op) {
    ADMIT(IPK);
    begin_privileged(engine, op);
    engine->cpu.gpr[2] = (engine->cpu.gpr[2] & ~0xFFU) | (uint32_t)engine->cpu.psw.key << 4;
}

// The address of a key is a real one, whether or not translation is on.
static uint32_t key_address(Engine *engine, const Op *op, uint32_t address) {
    address = aligned(engine, op, address & ADDRESS_MASK, KEY_ADDRESS_BOUNDARY);
    if (address >= storage_size(engine->cpu.storage))
        engine_fault(engine, op, EXCEPTION_ADDRESSING);
    return address;
}

PRIVILEGED(SSK, R2) {
    storage_set_key(engine->cpu.storage, key_address(engine, op, address), (uint8_t)R1);
}

PRIVILEGED(ISK, R2) {
    uint32_t key = storage_key(engine->cpu.storage, key_address(engine, op, address));
    R1 = (R1 & ~0xFFU) | (cpu_is_extended(&engine->cpu) ? key : key & STANDARD_KEY_BITS);
}

PRIVILEGED(LRA, BASED) {
    Translation real = dat_translate_for(&engine->cpu, address);
    if (real.exception && real.exception != EXCEPTION_SEGMENT && real.exception != EXCEPTION_PAGE)
        engine_fault(engine, op, real.exception);
    R1 = real.address;
    CC = !real.exception ? 0 : real.exception == EXCEPTION_SEGMENT ? 1 : 2;
}

PRIVILEGED_HANDLER(LRA_indexed, LRA, indexed_address(engine, op))

PRIVILEGED(STMC, BASED) {
    store_registers(engine, op, address, engine->cpu.control);
}

PRIVILEGED(LMC, BASED) {
    Cpu *cpu = &engine->cpu;
    uint32_t loaded[COUNT_OF(cpu->control)];
    memcpy(loaded, cpu->control, sizeof loaded);
    fetch_registers(engine, op, address, loaded);
    bool loads_segment_table = op->r1 == CR_SEGMENT_TABLE || op->r3 < op->r1;
    if (loads_segment_table && loaded[CR_SEGMENT_TABLE] % SEGMENT_TABLE_BOUNDARY)
        engine_fault(engine, op, EXCEPTION_DATA);

    cpu_load_control(cpu, loaded);
    if (loads_segment_table && engine->table_translates)
        table_flush(engine);
}

// A device may take any time, so the fuel goes and the machine looks at the clock.
static void do_io(Engine *engine, unsigned (*instruction)(Channels *, uint16_t), uint32_t address) {
    enum { CHANNEL_AND_UNIT = 0x7FF };
    CC = (uint8_t)instruction(engine->channels, address & CHANNEL_AND_UNIT);
    engine->fuel = 0;
}

PRIVILEGED(SIO, BASED) {
    do_io(engine, channels_start_io, address);
}

PRIVILEGED(TIO, BASED) {
    do_io(engine, channels_test_io, address);
}

PRIVILEGED(HIO, BASED) {
    do_io(engine, channels_halt_io, address);
}

PRIVILEGED(TCH, BASED) {
    do_io(engine, channels_test_channel, address);
}
