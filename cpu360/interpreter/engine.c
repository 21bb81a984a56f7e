// The ways into and out of the chain of handlers.
#include "cpu360/interpreter/engine.h"

#include "cpu360/sparse.h"

Engine *engine_create(Storage *storage, Channels *channels) {
    Engine *engine = sparse_new(sizeof *engine);
    engine->cpu.storage = storage;
    engine->channels = channels;
    engine->v67 = true;
    for (size_t i = 1; i < COUNT_OF(engine->detour.ops); i++)
        engine->detour.ops[i].handler = op_end_of_detour;
    return engine;
}

void engine_destroy(Engine *engine) {
    code_free_all(engine);
    sparse_free(engine, sizeof *engine);
}

INLINE void prepare(Engine *engine) {
    Psw *psw = &engine->cpu.psw;
    psw->address &= ADDRESS_MASK;
    psw->condition &= 3;
    engine->ascii = psw->state & PSW_ASCII && !engine->s370;
    burn(engine, FUEL_FOR_ENTRY);
    engine->exit = (Exit){.kind = EXIT_AGAIN};
    if (engine->retired)
        code_free_retired(engine);
    if (psw->address % 2 || (cpu_is_extended(&engine->cpu) && psw->system_mask & EXTENDED_RESERVED))
        engine_fault(engine, NULL, EXCEPTION_SPECIFICATION);
    table_follow_psw(engine);
}

// `op` stands for the instruction that the PSW points at.
INLINE void enter(Engine *engine, Op *op) {
    intptr_t position = (intptr_t)engine->cpu.psw.address * POSITION_SCALE;
    engine->bias = position - (intptr_t)op;
    engine->fuel += place_in_block(position);
    op->handler(engine, op);
}

static void run_from_psw(Engine *engine) {
    prepare(engine);
    enter(engine, &table_find_code(engine)->ops[engine->cpu.psw.address % BLOCK_SIZE / 2]);
}

Exit engine_run(Engine *engine) {
    if (!sigsetjmp(engine->escape, 0))
        run_from_psw(engine);
    return engine->exit;
}

static void op_end_of_step(Engine *engine, Op *op) {
    engine_stop_at(engine, op);
}

static void step_from_psw(Engine *engine) {
    Op ops[1 + LONGEST_IN_HALFWORDS] = {{.handler = op_detoured}};
    for (size_t i = 1; i < COUNT_OF(ops); i++)
        ops[i].handler = op_end_of_step;
    prepare(engine);
    enter(engine, ops);
}

// The instruction runs as a detour, with fuel enough for any. With an empty table a branch finds no
// code at its target, and so stops there.
Exit engine_step(Engine *engine) {
    table_flush(engine);
    engine->fuel = INT32_MAX;
    if (sigsetjmp(engine->escape, 0)) {
        if (engine->exit.kind != EXIT_AGAIN) // else a miss has been mended
            return engine->exit;
    }
    step_from_psw(engine);
    return engine->exit;
}

void engine_stop_at_address(Engine *engine, uint32_t address) {
    engine->cpu.psw.address = address;
    engine->fuel -= place_in_block((intptr_t)address * POSITION_SCALE);
}

void engine_stop_at(Engine *engine, const Op *op) {
    engine_stop_at_address(engine, address_of(engine, op));
}

void engine_stop_after(Engine *engine, const Op *op) {
    engine_stop_at(engine, op);
    engine->cpu.psw.address = address_of(engine, op + op->length_code);
    engine->cpu.psw.length_code = op->length_code;
}

void engine_fault(Engine *engine, const Op *op, uint16_t exception) {
    if (op)
        engine_stop_after(engine, op);
    else
        engine->cpu.psw.length_code = 0;
    engine->exit = (Exit){.kind = EXIT_EXCEPTION, .code = exception};
    siglongjmp(engine->escape, 1);
}
