#include "cpu360/observer.h"

#include "cpu360/dat.h"

#include <inttypes.h>

enum { SHOWN_LIMIT = 16, ALL_REGISTERS_SIZE = 16 * 4 };

// Returns the number of bytes before the first that is not in storage.
static size_t peek(const Cpu *cpu, uint32_t address, uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        Translation real = {.address = (address + (uint32_t)i) & ADDRESS_MASK};
        if (cpu_translates(cpu))
            real = dat_peek_for(cpu, real.address);
        if (real.exception || !storage_peek(cpu->storage, real.address, bytes + i, 1))
            return i;
    }
    return length;
}

bool observer_fetch(const Cpu *cpu, uint32_t address, Instruction *instruction) {
    uint8_t bytes[LONGEST_INSTRUCTION] = {0};
    size_t length = peek(cpu, address, bytes, 2);
    if (length == 2)
        length = peek(cpu, address, bytes, instruction_length(bytes[0]));
    *instruction = disassembler_decode(bytes);
    return length >= instruction->length;
}

uint32_t observer_address(const Cpu *cpu, AddressField field) {
    return (field.displacement + (field.index ? cpu->gpr[field.index] : 0) +
            (field.base ? cpu->gpr[field.base] : 0)) &
           ADDRESS_MASK;
}

static Instruction performed_for(const Cpu *cpu, const Instruction *instruction) {
    Instruction subject;
    if (instruction->opcode != EX_OPCODE ||
        !observer_fetch(cpu, observer_address(cpu, disassembler_first_address(instruction)),
                        &subject))
        return *instruction;
    unsigned modifier = instruction->bytes[1] >> 4;
    subject.bytes[1] |= modifier ? (uint8_t)cpu->gpr[modifier] : 0;
    return disassembler_decode(subject.bytes);
}

// It may be too much, since only what changes is shown.
static size_t length_stored(const Instruction *instruction) {
    switch (instruction->format) {
    case FORMAT_RX:
    case FORMAT_SI:
        return instruction_boundary(instruction->flags);
    case FORMAT_SS:
        return instruction->bytes[1] + 1U;
    case FORMAT_SS2:
    case FORMAT_ROUND:
        return (instruction->bytes[1] >> 4) + 1U;
    default:
        return ALL_REGISTERS_SIZE;
    }
}

void observer_begin(Observation *observation, const Cpu *cpu) {
    *observation = (Observation){.before = *cpu};
    observation->fetched = observer_fetch(cpu, cpu->psw.address, &observation->instruction);
    if (!observation->fetched)
        return;
    Instruction performed = observation->performed = performed_for(cpu, &observation->instruction);
    size_t length = 0;
    if (performed.opcode == MVCL_OPCODE) {
        unsigned pair = performed.bytes[1] >> 4;
        observation->target = cpu->gpr[pair] & ADDRESS_MASK;
        length = min_size(cpu->gpr[pair | 1] & ADDRESS_MASK, OBSERVED_LIMIT);
    } else if (performed.flags & STORES) {
        observation->target = observer_address(cpu, disassembler_first_address(&performed));
        length = length_stored(&performed);
    }
    observation->target_length = peek(cpu, observation->target, observation->contents, length);
}

void observer_add_registers(Snippet *changes, const Cpu *before, const Cpu *after) {
    for (size_t i = 0; i < COUNT_OF(after->gpr); i++)
        if (after->gpr[i] != before->gpr[i])
            snippet_add(changes, " R%zu=%08X", i, after->gpr[i]);
    for (size_t i = 0; i < COUNT_OF(after->fpr); i++)
        if (after->fpr[i] != before->fpr[i])
            snippet_add(changes, " F%zu=%016" PRIX64, 2 * i, after->fpr[i]);
}

// A short field is shown whole. Of a longer one, the first bytes or words that have changed are.
static void add_storage(Snippet *changes, const Observation *observation, const Cpu *after) {
    uint8_t now[OBSERVED_LIMIT];
    size_t length = peek(after, observation->target, now, observation->target_length);
    size_t unit =
        length <= SHOWN_LIMIT ? length : instruction_boundary(observation->performed.flags);
    size_t first = length, end = 0;
    for (size_t i = 0; i < length; i++) {
        if (now[i] != observation->contents[i]) {
            first = min_size(first, i / unit * unit);
            end = min_size(length, (i / unit + 1) * unit);
        }
    }
    if (!end)
        return;
    snippet_add(changes, " %06zX=", (observation->target + first) & ADDRESS_MASK);
    snippet_add_hex(changes, now + first, min_size(end - first, SHOWN_LIMIT));
    if (end - first > SHOWN_LIMIT)
        snippet_add(changes, "...");
}

void observer_add_changes(Snippet *changes, const Observation *observation, const Cpu *after) {
    observer_add_registers(changes, &observation->before, after);
    add_storage(changes, observation, after);
    uint32_t next = observation->before.psw.address + observation->instruction.length;
    if (observation->performed.flags & SETS_CC && after->psw.address == (next & ADDRESS_MASK))
        snippet_add(changes, " CC=%u", after->psw.condition);
}
