// The two formats of the PSW, and the exchange of PSWs that is an interruption.
//
//   standard  system mask 8, key 4, AMWP 4, code 16, status 8, address 24
//   extended  system mask 8, key 4, AMWP 4, status 8, zero 16, address 24
//
// The status byte is the length code, the condition code and the program mask.
#include "cpu360/cpu.h"

enum { STANDARD_STATUS_SHIFT = 24, EXTENDED_STATUS_SHIFT = 40 };

// In extended mode the five codes are halfwords from here, in the order of the old PSWs.
enum { EXTENDED_CODES = 14 };

static Psw unpack(uint64_t bits, unsigned status_shift) {
    uint8_t status = (uint8_t)(bits >> status_shift);
    return (Psw){
        .system_mask = (uint8_t)(bits >> 56),
        .key = bits >> 52 & 15,
        .state = bits >> 48 & 15,
        .length_code = status >> 6,
        .condition = status >> 4 & 3,
        .program_mask = status & 15,
        .address = bits & ADDRESS_MASK,
    };
}

static uint64_t pack(const Psw *psw, unsigned status_shift) {
    uint64_t status =
        (psw->length_code & 3U) << 6 | (psw->condition & 3U) << 4 | (psw->program_mask & 15U);
    uint64_t modes = (psw->key & 15U) << 4 | (psw->state & 15U);
    return (uint64_t)psw->system_mask << 56 | modes << 48 | status << status_shift |
           (psw->address & ADDRESS_MASK);
}

Psw psw_unpack(uint64_t bits) {
    Psw psw = unpack(bits, STANDARD_STATUS_SHIFT);
    psw.code = (uint16_t)(bits >> 32);
    return psw;
}

uint64_t psw_pack(Psw psw) {
    return pack(&psw, STANDARD_STATUS_SHIFT) | (uint64_t)psw.code << 32;
}

uint64_t cpu_current_psw(const Cpu *cpu) {
    return cpu_is_extended(cpu) ? pack(&cpu->psw, EXTENDED_STATUS_SHIFT) : psw_pack(cpu->psw);
}

static Psw unpack_for(const Cpu *cpu, uint64_t bits) {
    return cpu_is_extended(cpu) ? unpack(bits, EXTENDED_STATUS_SHIFT) : psw_unpack(bits);
}

void cpu_load_psw(Cpu *cpu, uint64_t bits) {
    cpu->psw = unpack_for(cpu, bits);
}

// What a control register holds after `value` is loaded into it.
static uint32_t control_value(unsigned number, uint32_t value) {
    switch (number) {
    case CR_SEGMENT_TABLE:
    case CR_FAILED_ADDRESS:
        return value;
    case CR_CHANNEL_MASKS: // two groups of seven, each with a bit that sums it up
        value &= 0xFEFE0000;
        return value | (value >> 24 ? 0x01000000 : 0) | (value << 8 >> 24 ? 0x00010000 : 0);
    case CR_MODE: // machine-check masks, the mode, and external masks
        return value & (0xF0000000 | MODE_EXTENDED | 0xFF);
    default:
        return 0;
    }
}

// When the PSW changes format, I/O stays enabled or disabled, and translation is off.
static void convert_system_mask(Cpu *cpu, bool io_enabled) {
    uint8_t channels = (uint8_t)(cpu->control[CR_CHANNEL_MASKS] >> 24) & SYSTEM_CHANNELS;
    cpu->psw.system_mask &= SYSTEM_EXTERNAL;
    if (io_enabled)
        cpu->psw.system_mask |= cpu_is_extended(cpu) ? EXTENDED_IO : channels;
}

void cpu_load_control(Cpu *cpu, const uint32_t values[16]) {
    bool was_extended = cpu_is_extended(cpu);
    bool io_enabled = cpu->psw.system_mask & (was_extended ? EXTENDED_IO : SYSTEM_CHANNELS);
    for (unsigned number = 0; number < COUNT_OF(cpu->control); number++)
        cpu->control[number] = control_value(number, values[number]);
    if (cpu_is_extended(cpu) != was_extended)
        convert_system_mask(cpu, io_enabled);
}

uint8_t cpu_enabled_channels(const Cpu *cpu) {
    if (!cpu_is_extended(cpu))
        return cpu->psw.system_mask & SYSTEM_CHANNELS;
    if (!(cpu->psw.system_mask & EXTENDED_IO))
        return 0;
    return cpu->control[CR_CHANNEL_MASKS] >> 24 & SYSTEM_CHANNELS;
}

uint8_t cpu_enabled_externals(const Cpu *cpu) {
    if (!(cpu->psw.system_mask & SYSTEM_EXTERNAL))
        return 0;
    return cpu_is_extended(cpu) ? (uint8_t)cpu->control[CR_MODE] : UINT8_MAX;
}

static uint32_t extended_code_address(uint32_t old_psw) {
    return EXTENDED_CODES + (old_psw - EXTERNAL_OLD_PSW) / PSW_SIZE * 2;
}

void cpu_interrupt(Cpu *cpu, uint32_t old_psw, uint16_t code) {
    uint8_t bytes[PSW_SIZE];
    cpu->psw.code = code;
    if (cpu_is_extended(cpu)) {
        put16(bytes, code);
        storage_write(cpu->storage, extended_code_address(old_psw), bytes, 2);
    }
    put64(bytes, cpu_current_psw(cpu));
    storage_write(cpu->storage, old_psw, bytes, PSW_SIZE);
    storage_read(cpu->storage, old_psw + (EXTERNAL_NEW_PSW - EXTERNAL_OLD_PSW), bytes, PSW_SIZE);
    cpu_load_psw(cpu, get64(bytes));
}

Psw cpu_old_psw(const Cpu *cpu, uint32_t old_psw) {
    uint8_t bytes[PSW_SIZE] = {0};
    storage_peek(cpu->storage, old_psw, bytes, PSW_SIZE);
    Psw psw = unpack_for(cpu, get64(bytes));
    if (cpu_is_extended(cpu) &&
        storage_peek(cpu->storage, extended_code_address(old_psw), bytes, 2))
        psw.code = get16(bytes);
    return psw;
}

const char *cpu_exception_name(unsigned code) {
    static const char *const names[] = {
        [EXCEPTION_OPERATION] = "OPERATION",
        [EXCEPTION_PRIVILEGED] = "PRIVILEGED OPERATION",
        [EXCEPTION_EXECUTE] = "EXECUTE",
        [EXCEPTION_PROTECTION] = "PROTECTION",
        [EXCEPTION_ADDRESSING] = "ADDRESSING",
        [EXCEPTION_SPECIFICATION] = "SPECIFICATION",
        [EXCEPTION_DATA] = "DATA",
        [EXCEPTION_FIXED_OVERFLOW] = "FIXED-POINT OVERFLOW",
        [EXCEPTION_FIXED_DIVIDE] = "FIXED-POINT DIVIDE",
        [EXCEPTION_DECIMAL_OVERFLOW] = "DECIMAL OVERFLOW",
        [EXCEPTION_DECIMAL_DIVIDE] = "DECIMAL DIVIDE",
        [EXCEPTION_EXPONENT_OVERFLOW] = "EXPONENT OVERFLOW",
        [EXCEPTION_EXPONENT_UNDERFLOW] = "EXPONENT UNDERFLOW",
        [EXCEPTION_SIGNIFICANCE] = "SIGNIFICANCE",
        [EXCEPTION_FLOATING_DIVIDE] = "FLOATING-POINT DIVIDE",
        [EXCEPTION_SEGMENT] = "SEGMENT TRANSLATION",
        [EXCEPTION_PAGE] = "PAGE TRANSLATION",
    };
    return code < COUNT_OF(names) && names[code] ? names[code] : "UNKNOWN";
}
