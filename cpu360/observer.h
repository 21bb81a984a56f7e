// For traces: looks at a processor before and after an instruction, and says what has changed.
// Addresses are as the program has them, so they are translated if its PSW says so. Looking
// pages nothing in, and sets no reference bit.
#pragma once

#include "cpu360/cpu.h"
#include "cpu360/disassembler.h"

// False if the instruction is not all in storage.
bool observer_fetch(const Cpu *cpu, uint32_t address, Instruction *instruction);

uint32_t observer_address(const Cpu *cpu, AddressField field);

enum { OBSERVED_LIMIT = 256 };

typedef struct Observation {
    Cpu before;
    bool fetched; // else the rest is empty
    Instruction instruction;
    Instruction performed; // the same, or the subject of an EX with its second byte changed
    uint32_t target;       // where it may store, and what was there
    size_t target_length;
    uint8_t contents[OBSERVED_LIMIT];
} Observation;

// For the instruction that the PSW points at.
void observer_begin(Observation *observation, const Cpu *cpu);

// Each adds items with a blank before them. The first adds such as R2=00000005 and F0=4110...; the
// second adds to those the storage, as in 012040=C1C2, and CC=2 if the instruction sets that.
void observer_add_registers(Snippet *changes, const Cpu *before, const Cpu *after);
void observer_add_changes(Snippet *changes, const Observation *observation, const Cpu *after);
