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

// The program mask.
enum {
    MASK_FIXED_OVERFLOW = 8,
    MASK_DECIMAL_OVERFLOW = 4,
    MASK_UNDERFLOW = 2,
    MASK_SIGNIFICANCE = 1,
};

// The system mask. The standard PSW has a bit for each channel; the extended one has one for all.
enum {
    SYSTEM_CHANNELS = 0xFE,
    SYSTEM_EXTERNAL = 0x01,
    EXTENDED_RESERVED = 0xF8,
    EXTENDED_TRANSLATE = 0x04,
    EXTENDED_IO = 0x02,
};

// Control registers, and the bit of CR_MODE that selects the extended PSW.
enum { CR_SEGMENT_TABLE = 0, CR_FAILED_ADDRESS = 2, CR_CHANNEL_MASKS = 4, CR_MODE = 6 };
enum { MODE_EXTENDED = 0x00800000, SEGMENT_TABLE_BOUNDARY = 64 };

// Causes of an external interruption: bits of its code, and of their masks in CR_MODE.
enum { EXTERNAL_TIMER = 0x80, EXTERNAL_KEY = 0x40 };

// Program interruption codes.
enum {
    EXCEPTION_OPERATION = 1,
    EXCEPTION_PRIVILEGED,
    EXCEPTION_EXECUTE,
    EXCEPTION_PROTECTION,
    EXCEPTION_ADDRESSING,
    EXCEPTION_SPECIFICATION,
    EXCEPTION_DATA,
    EXCEPTION_FIXED_OVERFLOW,
    EXCEPTION_FIXED_DIVIDE,
    EXCEPTION_DECIMAL_OVERFLOW,
    EXCEPTION_DECIMAL_DIVIDE,
    EXCEPTION_EXPONENT_OVERFLOW,
    EXCEPTION_EXPONENT_UNDERFLOW,
    EXCEPTION_SIGNIFICANCE,
    EXCEPTION_FLOATING_DIVIDE,
    EXCEPTION_SEGMENT,
    EXCEPTION_PAGE,
};

enum { PSW_SIZE = 8 };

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

enum { STOP_LIMIT = 32 }; // addresses that a run can be made to stop at

enum { NO_REGISTER = 16 };

typedef struct Cpu {
    union {
        uint32_t gpr[16];
        uint32_t address_part[NO_REGISTER + 1]; // as a base or an index; the last is always zero
    };
    uint64_t fpr[4]; // registers 0, 2, 4 and 6
    uint32_t control[16];
    Psw psw;
    uint32_t gate_limit;
    Storage *storage;
} Cpu;

static inline bool cpu_is_extended(const Cpu *cpu) {
    return cpu->control[CR_MODE] & MODE_EXTENDED;
}

static inline bool cpu_translates(const Cpu *cpu) {
    return cpu_is_extended(cpu) && cpu->psw.system_mask & EXTENDED_TRANSLATE;
}

// What may interrupt now: channels (X'80' is channel 0), and external causes.
uint8_t cpu_enabled_channels(const Cpu *cpu);
uint8_t cpu_enabled_externals(const Cpu *cpu);

// Stores the PSW at `old_psw`, one of the five places, with its code, and loads the new one.
void cpu_interrupt(Cpu *cpu, uint32_t old_psw, uint16_t code);
// What that has stored, with its code, in either format.
Psw cpu_old_psw(const Cpu *cpu, uint32_t old_psw);

// The current PSW in the format that control register 6 selects, and its loading as by LPSW.
uint64_t cpu_current_psw(const Cpu *cpu);
void cpu_load_psw(Cpu *cpu, uint64_t bits);

// Loads all the control registers as LMC does: only the bits that exist are kept, and the system
// mask follows a change of mode.
void cpu_load_control(Cpu *cpu, const uint32_t values[16]);

// The name of a program interruption in capitals, such as "FIXED-POINT DIVIDE".
const char *cpu_exception_name(unsigned code);
