// The blocks of decoded code. At CODE_LIMIT, the oldest gives way.
#include "base/memory.h"
#include "cpu360/interpreter/operands.h"

#include <assert.h>
#include <stdlib.h>

static Code *create(Storage *storage, uint32_t address) {
    Code *code = memory_resize(NULL, sizeof *code);
    for (size_t i = 0; i < COUNT_OF(code->ops); i++)
        code->ops[i] = (Op){.handler = i < BLOCK_HALFWORDS ? op_undecoded : op_end_of_block};
    memset(code->covered, 0, sizeof code->covered);
    code->address = address - address % BLOCK_SIZE;
    code->bytes = storage_locate(storage, code->address);
    return code;
}

Code *code_for_block(Engine *engine, uint32_t address) {
    Code **place = &engine->code[address / BLOCK_SIZE];
    if (*place)
        return *place;
    Code *code = create(engine->cpu.storage, address);
    code->slot = engine->next_slot++ % CODE_LIMIT;
    if (engine->resident[code->slot])
        code_forget(engine, engine->resident[code->slot]->address);
    engine->resident[code->slot] = *place = code;
    table_withdraw(engine, address); // stores must now look before they write
    burn(engine, BLOCK_HALFWORDS);
    return code;
}

void code_overwritten(Engine *engine, uint32_t address, uint32_t length) {
    Code *code = engine->code[address / BLOCK_SIZE];
    if (code)
        code_discard(code, address % BLOCK_SIZE, length);
}

void code_forget(Engine *engine, uint32_t address) {
    table_withdraw(engine, address);
    Code *code = engine->code[address / BLOCK_SIZE];
    if (!code)
        return;
    engine->code[address / BLOCK_SIZE] = engine->resident[code->slot] = NULL;
    code->next_retired = engine->retired;
    engine->retired = code;
}

void code_free_retired(Engine *engine) {
    while (engine->retired) {
        Code *code = engine->retired;
        engine->retired = code->next_retired;
        free(code);
    }
}

void code_free_all(Engine *engine) {
    table_flush(engine);
    for (size_t slot = 0; slot < CODE_LIMIT; slot++)
        if (engine->resident[slot])
            code_forget(engine, engine->resident[slot]->address);
    code_free_retired(engine);
}

void code_set_stops(Engine *engine, const uint32_t *addresses, size_t count) {
    assert(count <= STOP_LIMIT);
    while (engine->stop_count)
        engine->at_offset_of_stop[engine->stops[--engine->stop_count] % BLOCK_SIZE / 2] = false;
    for (size_t i = 0; i < count; i++) {
        uint32_t offset = addresses[i] % BLOCK_SIZE;
        engine->stops[engine->stop_count++] = addresses[i];
        engine->at_offset_of_stop[offset / 2] = true;
        for (size_t slot = 0; slot < CODE_LIMIT; slot++)
            if (engine->resident[slot])
                code_discard(engine->resident[slot], offset, 1);
    }
}
