// TR and TRT.
#include "cpu360/interpreter/handlers.h"

enum { TABLE_SIZE = 256 };

// A whole translation table, if all of it is at hand: in place, or else put together in `spare`.
// Otherwise only the entries that are used may be asked for, since the others need not exist.
INLINE const uint8_t *whole_table(Engine *engine, const Op *op, uint32_t address, uint8_t *spare) {
    const uint8_t *block = entry_for(engine, address)->read;
    const uint8_t *last_block = entry_for(engine, address + TABLE_SIZE - 1)->read;
    if (UNLIKELY(!block || !last_block))
        return NULL;
    if (LIKELY(in_one_block(address, TABLE_SIZE)) || last_block == block + BLOCK_SIZE)
        return block + address % BLOCK_SIZE;
    field_fetch(engine, op, address, spare, TABLE_SIZE);
    return spare;
}

static OUT_OF_LINE void translate_by_bytes(Engine *engine, const Op *op, uint32_t first,
                                           uint32_t second, uint32_t length) {
    field_require(engine, op, first, length, ACCESS_WRITE);
    for (uint32_t i = 0; i < length; i++)
        readable(engine, op, second + fetch_byte(engine, op, first + i));
    for (uint32_t i = 0; i < length; i++) {
        uint8_t *byte = writable_unit(engine, op, first + i, 1);
        *byte = fetch_byte(engine, op, second + *byte);
    }
}

static OUT_OF_LINE void translate(Engine *engine, const Op *op, uint32_t first, uint32_t second) {
    uint32_t length = charged_length(engine, op);
    uint8_t spare[TABLE_SIZE];
    const uint8_t *table = whole_table(engine, op, second, spare);
    bool would_go_stale =
        table == spare && overlap((Field){first, length}, (Field){second, TABLE_SIZE});
    if (UNLIKELY(!table || would_go_stale || !in_one_block(first, length))) {
        translate_by_bytes(engine, op, first, second, length);
        return;
    }
    uint8_t *bytes = writable(engine, op, first, length);
#pragma GCC unroll 8
    for (size_t i = 0; i < length; i++)
        bytes[i] = table[bytes[i]];
}

SS(TR) {
    translate(engine, op, first, second);
}

// The number of leading bytes whose entries are zero.
INLINE uint32_t span(const uint8_t *bytes, uint32_t length, const uint8_t *table) {
    size_t at = 0;
    while (at + 4 <= length &&
           !(table[bytes[at]] | table[bytes[at + 1]] | table[bytes[at + 2]] | table[bytes[at + 3]]))
        at += 4;
    while (at < length && !table[bytes[at]])
        at++;
    return (uint32_t)at;
}

// It looks at no byte beyond the one that it stops at.
static OUT_OF_LINE void translate_and_test(Engine *engine, const Op *op, uint32_t first,
                                           uint32_t second) {
    uint32_t length = charged_length(engine, op), at = 0;
    uint8_t spare[TABLE_SIZE];
    const uint8_t *table = whole_table(engine, op, second, spare);
    if (LIKELY(table))
        at =
            span(readable(engine, op, first), (uint32_t)min_size(length, block_room(first)), table);
    for (uint32_t *gpr = engine->cpu.gpr; at < length; at++) {
        uint8_t function = fetch_byte(engine, op, second + fetch_byte(engine, op, first + at));
        if (function) {
            mark_address(engine, first + at);
            gpr[2] = (gpr[2] & ~0xFFU) | function;
            break;
        }
    }
    CC = at == length ? 0 : at == length - 1 ? 2 : 1;
}

SS(TRT) {
    translate_and_test(engine, op, first, second);
}
