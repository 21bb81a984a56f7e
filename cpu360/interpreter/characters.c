// Instructions on strings of bytes. They are defined a byte at a time from the left, and are done a
// word at a time wherever that cannot be told apart. Operands that lie across blocks go in pieces.
#include "cpu360/interpreter/handlers.h"

#define LOW_DIGITS UINT64_C(0x0F0F0F0F0F0F0F0F)

enum { TABLE_SIZE = 256, LONG_MOVE = 32 };

typedef enum Operation { MOVE, MOVE_NUMERICS, MOVE_ZONES, AND, OR, EXCLUSIVE_OR } Operation;

INLINE uint64_t apply(Operation operation, uint64_t first, uint64_t second) {
    switch (operation) {
    case MOVE:
        return second;
    case MOVE_NUMERICS:
        return (first & ~LOW_DIGITS) | (second & LOW_DIGITS);
    case MOVE_ZONES:
        return (first & LOW_DIGITS) | (second & ~LOW_DIGITS);
    case AND:
        return first & second;
    case OR:
        return first | second;
    default:
        return first ^ second;
    }
}

// Up to eight bytes at once. This and the next two return zero only if the result is all zeros.
INLINE uint64_t combine_unit(Operation operation, uint8_t *to, const uint8_t *from, size_t size) {
    uint64_t first = 0, second = 0;
    memcpy(&first, to, size);
    memcpy(&second, from, size);
    first = apply(operation, first, second);
    memcpy(to, &first, size);
    return first;
}

INLINE uint64_t combine_piece(Operation operation, uint8_t *to, const uint8_t *from,
                              size_t length) {
    uint64_t bits = 0;
    size_t lead = (uintptr_t)to - (uintptr_t)from, at = 0;
    bool feeds_itself = lead && lead < length; // result bytes become source bytes
    if (operation == MOVE && feeds_itself && lead == 1) {
        memset(to, *from, length);
    } else if (operation == MOVE && !feeds_itself && length > LONG_MOVE) {
        memmove(to, from, length);
    } else if (UNLIKELY(feeds_itself && lead < sizeof bits)) {
        for (; at < length; at++)
            bits |= combine_unit(operation, to + at, from + at, 1);
    } else {
        for (; at + sizeof bits <= length; at += sizeof bits)
            bits |= combine_unit(operation, to + at, from + at, sizeof bits);
        if (length & 4)
            bits |= combine_unit(operation, to + at, from + at, 4);
        if (length & 2)
            bits |= combine_unit(operation, to + (length & ~3U), from + (length & ~3U), 2);
        if (length & 1)
            bits |= combine_unit(operation, to + length - 1, from + length - 1, 1);
    }
    return bits;
}

// How much of two operands lies in the blocks where they begin.
INLINE uint32_t piece_length(uint32_t first, uint32_t second, uint32_t length) {
    return (uint32_t)min_size(length, min_size(block_room(first), block_room(second)));
}

INLINE uint64_t combine(Engine *engine, const Op *op, uint32_t first, uint32_t second,
                        Operation operation) {
    uint32_t length = charged_length(engine, op);
    if (LIKELY(in_one_block(first, length) && in_one_block(second, length))) {
        const uint8_t *from = readable(engine, op, second);
        return combine_piece(operation, writable(engine, op, first, length), from, length);
    }
    field_require(engine, op, second, length, ACCESS_READ);
    field_require(engine, op, first, length, ACCESS_WRITE);
    uint64_t bits = 0;
    for (uint32_t size; length; first += size, second += size, length -= size) {
        size = piece_length(first, second, length);
        bits |= combine_piece(operation, writable(engine, op, first, size),
                              readable(engine, op, second), size);
    }
    return bits;
}

SS(MVC) {
    combine(engine, op, first, second, MOVE);
}

SS(MVN) {
    combine(engine, op, first, second, MOVE_NUMERICS);
}

SS(MVZ) {
    combine(engine, op, first, second, MOVE_ZONES);
}

SS(NC) {
    CC = combine(engine, op, first, second, AND) != 0;
}

SS(OC) {
    CC = combine(engine, op, first, second, OR) != 0;
}

SS(XC) {
    CC = combine(engine, op, first, second, EXCLUSIVE_OR) != 0;
}

INLINE uint8_t compare_piece(const uint8_t *first, const uint8_t *second, size_t length) {
    for (; length > 8; first += 8, second += 8, length -= 8)
        if (get64(first) != get64(second))
            return ORDER(get64(first), get64(second));
    uint64_t left = get_bytes(first, length), right = get_bytes(second, length);
    return ORDER(left, right);
}

// This and TRT look at no block beyond the one in which they find their answer.
SS(CLC) {
    uint32_t length = charged_length(engine, op);
    uint8_t order = 0;
    for (uint32_t size; length && !order; first += size, second += size, length -= size) {
        size = piece_length(first, second, length);
        order = compare_piece(readable(engine, op, first), readable(engine, op, second), size);
    }
    CC = order;
}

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

SS(TR) {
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

SS(TRT) {
    uint32_t length = charged_length(engine, op), at = 0;
    uint8_t spare[TABLE_SIZE];
    const uint8_t *table = whole_table(engine, op, second, spare);
    if (LIKELY(table))
        at = span(readable(engine, op, first), piece_length(first, first, length), table);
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
