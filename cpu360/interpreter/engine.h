// The interpreter's state, and the calls between its parts.
//
// Each real 2K block that holds running code has an array of Ops, one for every halfword, decoded
// when first reached. An Op's handler does the instruction and ends by calling the next handler,
// which the compiler makes a jump. A handler that returns instead ends the run.
//
// While handlers run, the PSW's address is not kept: it follows from the Op's place in its array.
// Operands are reached through the block table. On a miss the slow path fills the entry and the
// instruction starts again, so a handler changes nothing until it has all its operands. That also
// makes every instruction restartable after a translation exception.
#pragma once

#include "cpu360/blocks.h"
#include "cpu360/channel.h"
#include "cpu360/cpu.h"
#include "cpu360/s370.h"

#include <setjmp.h>

#define INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE __attribute__((noinline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// Has a value worked out here and now. It changes nothing but the order in which gcc does things,
// which left to itself costs a few instructions in every handler.
#define SETTLE(variable) __asm__("" : "+r"(variable))

typedef __uint128_t Wide;

typedef struct Engine Engine;
typedef struct Op Op;
typedef void Handler(Engine *engine, Op *op);

// A decoded instruction. A base or an index of 0 has become NO_REGISTER.
struct Op {
    Handler *handler;
    union {
        uint8_t r1;
        uint8_t immediate; // the whole second byte, which in SS instructions holds the lengths
    };
    union {
        uint8_t r2, r3, index;
        uint8_t first_base; // SS
    };
    uint8_t base;
    uint8_t length_code; // under EX, that of EX
    uint16_t displacement;
    union {
        uint16_t first_displacement; // SS
        int16_t hint;                // a branch: from the next Op to its last target, in host bytes
    };
};

enum { NO_HINT = 1 }; // being odd, it matches no address
enum { BLOCK_HALFWORDS = BLOCK_SIZE / 2, LONGEST_IN_HALFWORDS = 3 };

enum { STARTS_HERE = 1 << (LONGEST_IN_HALFWORDS - 1) };

typedef struct Code Code;
struct Code {
    Op ops[BLOCK_HALFWORDS + LONGEST_IN_HALFWORDS]; // the extra ones lead into the next block
    // For each halfword, the Ops that it is part of: STARTS_HERE, shifted right by the
    // number of halfwords since the start.
    // The padding lets it be searched a word at a time.
    uint8_t covered[BLOCK_HALFWORDS + sizeof(uint64_t)];
    uint8_t *bytes;
    uint32_t address;
    unsigned slot; // in Engine.resident
    Code *next_retired;
};

// What the current key and translation allow in one 2K block of addresses. NULL means ask.
typedef struct TableEntry {
    const uint8_t *read;
    uint8_t *write;
    Code *write_beside; // in place of `write`, where the block has decoded code
    Code *run;
} TableEntry;

typedef struct BlockSet {
    unsigned count;
    uint16_t members[BLOCK_COUNT];
    bool holds[BLOCK_COUNT];
} BlockSet;

typedef enum ExitKind {
    EXIT_AGAIN,   // out of fuel, or a miss has been mended
    EXIT_CONTROL, // an instruction may have changed what can interrupt
    EXIT_EXCEPTION,
    EXIT_SVC,
    EXIT_DIAGNOSE,
    EXIT_GATE,
    EXIT_STOP,       // before an instruction at one of the owner's addresses
    EXIT_PRIVILEGED, // before a privileged one, if the owner has asked
} ExitKind;

typedef struct Exit {
    ExitKind kind;
    uint16_t code;
    uint8_t registers; // DIAGNOSE's second byte
} Exit;

// Fuel bounds the time between looks at the clock. Simple instructions cost their length, and
// slower work is charged extra. Only branches keep the account: while handlers run, the fuel
// includes the Op's place in its block, so a branch just adds the distance that it goes.
enum { HALFWORD_OF_FUEL = sizeof(Op) };

// Costs in halfwords. Where calls between handlers may not become jumps, a burst is kept short so
// that the stack stays small.
#ifdef __has_feature
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED 1
#else
#define SANITIZED 0
#endif
#if defined(__OPTIMIZE__) && !SANITIZED
enum { FUEL_FOR_BURST = 16384 };
#else
enum { FUEL_FOR_BURST = 512 };
#endif
enum { FUEL_FOR_ENTRY = 64, FUEL_FOR_SLOW_PATH = 256 };

// Blocks of decoded code for each machine: a megabyte of instructions, in nine of host memory.
enum { CODE_LIMIT = 512 };

// An instruction that is decoded each time: the subject of EX, one that lies across two blocks, or
// one that is stepped.
typedef struct Detour {
    Op ops[1 + LONGEST_IN_HALFWORDS]; // the instruction, then the ways back
    Op *next;
    intptr_t bias;
    uint32_t address; // where its bytes are
} Detour;

struct Engine {
    Cpu cpu;
    intptr_t bias; // from the host address of an Op in the running block to its position
    intptr_t fuel;
    Detour detour;
    Exit exit;
    bool s370; // the option is on
    bool v67;  // so is that of the control registers
    bool stops_at_privileged;
    bool ascii; // decimal results are in USASCII-8, which System/370 does not have
    Channels *channels;
    sigjmp_buf escape;
    S370Trap s370_trap;
    uint64_t last_clock; // what STCK stored

    // No instruction at the offset of a stop, in any block, is ever decoded in place. So only
    // op_undecoded need look for stops.
    uint32_t stops[STOP_LIMIT];
    size_t stop_count;
    bool at_offset_of_stop[BLOCK_HALFWORDS];

    // What the table was filled under. Key 0 may use the entries of any other key.
    uint8_t table_key;
    bool table_translates;
    uint32_t table_segments;

    unsigned next_slot;
    Code *retired; // freed between runs, since a handler may still be looking at it
    Code *resident[CODE_LIMIT];

    TableEntry table[BLOCK_COUNT];
    uint16_t real_block[BLOCK_COUNT]; // of each entry
    BlockSet filled;
    BlockSet lent;           // entries that key 0 has filled, and table_key must not have
    Code *code[BLOCK_COUNT]; // by real block
};

// A position is an instruction address, scaled to the spacing of Ops.
enum { POSITION_SCALE = sizeof(Op) / 2 };

INLINE intptr_t position_of(const Engine *engine, const Op *op) {
    return (intptr_t)op + engine->bias;
}

INLINE uint32_t address_of(const Engine *engine, const Op *op) {
    return (uint32_t)((uintptr_t)position_of(engine, op) / POSITION_SCALE) & ADDRESS_MASK;
}

INLINE intptr_t place_in_block(intptr_t position) {
    return position & (BLOCK_SIZE * POSITION_SCALE - 1);
}

INLINE void burn(Engine *engine, uint32_t halfwords) {
    engine->fuel -= (intptr_t)halfwords * HALFWORD_OF_FUEL;
}

// engine.c
Engine *engine_create(Storage *storage, Channels *channels);
void engine_destroy(Engine *engine);
// Runs from the PSW while there is fuel, and leaves the PSW up to date.
Exit engine_run(Engine *engine);
// The same for exactly one instruction, even one at a stop.
Exit engine_step(Engine *engine);
// Bring the PSW and the fuel up to date, for a handler that is about to end the run.
void engine_stop_at_address(Engine *engine, uint32_t address);
void engine_stop_at(Engine *engine, const Op *op);
void engine_stop_after(Engine *engine, const Op *op);
// A program interruption for `op`; without one, for the fetching of an instruction.
_Noreturn void engine_fault(Engine *engine, const Op *op, uint16_t exception) __attribute__((cold));

// table.c
// Fills the entry for an operand's address and starts `op` again, or else faults.
_Noreturn void table_miss(Engine *engine, const Op *op, uint32_t address, Access access)
    __attribute__((cold));
// The same, but it returns: for an instruction that goes through many blocks.
void table_supply(Engine *engine, const Op *op, uint32_t address, Access access);
// The decoded block that the PSW points into, or else a fault.
Code *table_find_code(Engine *engine);
// Drops what the PSW and the control registers no longer allow.
void table_follow_psw(Engine *engine);
void table_withdraw(Engine *engine, uint32_t real_address);
void table_flush(Engine *engine);

// code.c; addresses are real, and a range lies within one block.
Code *code_for_block(Engine *engine, uint32_t address);
void code_overwritten(Engine *engine, uint32_t address, uint32_t length);
void code_forget(Engine *engine, uint32_t address); // and the block's table entries
void code_free_retired(Engine *engine);
void code_free_all(Engine *engine); // between runs
void code_set_stops(Engine *engine, const uint32_t *addresses, size_t count);

// s370.c: the faults of an instruction, and of an operand's address, that an option would allow.
_Noreturn void s370_refuse_instruction(Engine *engine, const Op *op, const char *mnemonic,
                                       unsigned flags) __attribute__((cold));
_Noreturn void s370_refuse_operand(Engine *engine, const Op *op, const char *mnemonic,
                                   uint32_t address) __attribute__((cold));

// The handlers of what is not an instruction: decode.c and branch.c.
Handler op_undecoded, op_detoured, op_end_of_detour, op_end_of_block;
