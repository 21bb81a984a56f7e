// The processor of a System/360 Model 67. Between runs, its owner may read and change the
// registers and the PSW freely.
#pragma once

#include "cpu360/storage.h"

// Fixed places in low storage.
enum {
    EXTERNAL_OLD_PSW = 0x18,
    SVC_OLD_PSW = 0x20,
    PROGRAM_OLD_PSW = 0x28,
    MACHINE_CHECK_OLD_PSW = 0x30,
    IO_OLD_PSW = 0x38,
    CSW_ADDRESS = 0x40,
    CAW_ADDRESS = 0x48,
    TIMER_ADDRESS = 0x50,
    EXTERNAL_NEW_PSW = 0x58,
    SVC_NEW_PSW = 0x60,
    PROGRAM_NEW_PSW = 0x68,
    MACHINE_CHECK_NEW_PSW = 0x70,
    IO_NEW_PSW = 0x78,
};

// Bits 12 to 15 of the PSW.
enum { PSW_ASCII = 8, PSW_MACHINE_CHECK = 4, PSW_WAIT = 2, PSW_PROBLEM = 1 };

typedef struct Psw {
    uint8_t system_mask; // bits 0-7 of either format
    uint8_t key;
    uint8_t state;
    uint8_t length_code; // in halfwords
    uint8_t condition;
    uint8_t program_mask;
    uint16_t code; // of the last interruption
    uint32_t address;
} Psw;

// The standard format, not the extended one.
Psw psw_unpack(uint64_t bits);
uint64_t psw_pack(Psw psw);

// A gate is how guest code enters a system that is written in C: X'A000' and a halfword number.
// Below Cpu.gate_limit it stops the run, in either state; anywhere else the opcode is unassigned.
enum { GATE_OPCODE = 0xA0, GATE_SIZE = 4 };

typedef struct Cpu {
    uint32_t gpr[16];
    uint64_t fpr[4]; // registers 0, 2, 4 and 6
    uint32_t control[16];
    Psw psw;
    uint32_t gate_limit;
    Storage *storage;
} Cpu;

// The current PSW in the format that control register 6 selects, and its loading as by LPSW.
uint64_t cpu_current_psw(const Cpu *cpu);
void cpu_load_psw(Cpu *cpu, uint64_t bits);

// The name of a program interruption in capitals, such as "FIXED-POINT DIVIDE".
const char *cpu_exception_name(unsigned code);
