#include "cp/trace/text.h"

#include "cp/devices/unit.h"

enum { DEVICE_BITS = 0x7FF, CSW_STORED = 1, CHANGES_COLUMN = 44 };

// ---- Channel programs

static bool is_listed(const TracedInstruction *traced, uint32_t address) {
    for (size_t i = 0; i < traced->ccw_count; i++)
        if (traced->ccws[i].address == address)
            return true;
    return false;
}

// A disk's search, which skips the next CCW when it is satisfied.
static bool is_search(uint8_t command) {
    return (command & 0x03) == 0x01 && command & 0x60;
}

// Follows chaining and TICs, and leaves a loop by the way that a search would.
static void list_ccws(TracedInstruction *traced, const Storage *storage) {
    uint8_t ccw[CCW_SIZE];
    storage_peek(storage, CAW_ADDRESS, ccw, 4);
    bool after_search = false;
    for (uint32_t address = get24(ccw + 1); address % CCW_SIZE == 0 &&
                                            !is_listed(traced, address) &&
                                            storage_peek(storage, address, ccw, sizeof ccw);) {
        if (traced->ccw_count == TRACED_CCW_LIMIT) {
            traced->has_more_ccws = true;
            return;
        }
        traced->ccws[traced->ccw_count].address = address;
        memcpy(traced->ccws[traced->ccw_count++].bytes, ccw, sizeof ccw);
        bool is_tic = (ccw[0] & 0x0F) == COMMAND_TIC;
        if (!is_tic && !(ccw[4] & (CCW_CHAIN_DATA | CCW_CHAIN_COMMAND)))
            return;
        bool is_followed = is_tic && !(after_search && is_listed(traced, get24(ccw + 1)));
        address = is_followed ? get24(ccw + 1) : address + CCW_SIZE;
        after_search = is_search(ccw[0]);
    }
}

static void show_ccws(const TracedInstruction *traced, TraceOutput output) {
    for (size_t i = 0; i < traced->ccw_count; i++) {
        const uint8_t *ccw = traced->ccws[i].bytes;
        Snippet line = {0};
        snippet_add(&line, "       CCW AT %06X: %02X %06X %02X %04X", traced->ccws[i].address,
                    ccw[0], get24(ccw + 1), ccw[4], get16(ccw + 6));
        output.show(output.context, line.text);
    }
    if (traced->has_more_ccws)
        output.show(output.context, "       AND MORE CCWS");
}

// ---- Instructions

void tracetext_begin(TracedInstruction *traced, const Cpu *cpu, bool with_ccws) {
    observer_begin(&traced->observation, cpu);
    traced->starts_io = traced->observation.performed.bytes[0] == SIO_OPCODE;
    traced->ccw_count = 0;
    traced->has_more_ccws = false;
    if (traced->starts_io && with_ccws)
        list_ccws(traced, cpu->storage);
}

bool tracetext_end(TracedInstruction *traced, const Cpu *cpu, uint32_t old_psw) {
    const Observation *observation = &traced->observation;
    uint32_t address = observation->before.psw.address;
    traced->after = *cpu;
    traced->was_interrupted = old_psw;
    if (old_psw)
        traced->after.psw = cpu_old_psw(cpu, old_psw);
    traced->has_jumped =
        !old_psw &&
        cpu->psw.address != ((address + observation->instruction.length) & ADDRESS_MASK);
    return observation->fetched && address % 2 == 0;
}

static Snippet statement_at(uint32_t address, const Instruction *instruction) {
    Snippet bytes = {0}, line = {0};
    snippet_add_hex(&bytes, instruction->bytes, instruction->length);
    snippet_add(&line, "%06X %-12s %s", address, bytes.text,
                disassembler_statement(instruction).text);
    return line;
}

static void add_doubleword(Snippet *line, const char *name, const Cpu *cpu, uint32_t address) {
    uint8_t bytes[8] = {0};
    storage_peek(cpu->storage, address, bytes, sizeof bytes);
    snippet_add(line, " %s=%08X %08X", name, get32(bytes), get32(bytes + 4));
}

static Snippet changes_of(const TracedInstruction *traced) {
    const Observation *observation = &traced->observation;
    const Cpu *before = &observation->before, *after = &traced->after;
    Snippet changes = {0};
    if (observation->instruction.opcode == EX_OPCODE)
        snippet_add(&changes, " (%s)", disassembler_statement(&observation->performed).text);
    if (traced->starts_io)
        snippet_add(&changes, " DEV=%03X",
                    observer_address(before, disassembler_first_address(&observation->performed)) &
                        DEVICE_BITS);
    observer_add_changes(&changes, observation, after);
    for (size_t i = 0; i < COUNT_OF(after->control) && !traced->was_interrupted; i++)
        if (after->control[i] != before->control[i])
            snippet_add(&changes, " X%zu=%08X", i, after->control[i]);
    if (traced->starts_io && !traced->was_interrupted && after->psw.condition == CSW_STORED)
        add_doubleword(&changes, "CSW", after, CSW_ADDRESS);
    if (traced->has_jumped)
        snippet_add(&changes, " -> %06X", after->psw.address);
    return changes;
}

void tracetext_instruction(const TracedInstruction *traced, TraceOutput output) {
    const Observation *observation = &traced->observation;
    Snippet statement = statement_at(observation->before.psw.address, &observation->instruction);
    Snippet changes = changes_of(traced);
    const char *start = statement.text, *rest = changes.text;
    do {
        size_t length =
            min_size(strlen(rest), PRINT_WIDTH - max_size(CHANGES_COLUMN, strlen(start)));
        while (rest[length] && rest[length] != ' ')
            length--;
        Snippet line = {0};
        snippet_add(&line, "%-*s%.*s", length ? CHANGES_COLUMN : 0, start, (int)length, rest);
        output.show(output.context, line.text);
        start = "";
        rest += length;
    } while (*rest);
    if (!traced->was_interrupted)
        show_ccws(traced, output);
}

Snippet tracetext_next(const Cpu *cpu) {
    Instruction instruction;
    bool is_gate = cpu->psw.address < cpu->gate_limit;
    if (observer_fetch(cpu, cpu->psw.address, &instruction) &&
        !(is_gate && instruction.bytes[0] == GATE_OPCODE))
        return statement_at(cpu->psw.address, &instruction);
    Snippet line = {0};
    snippet_add(&line, "%06X", cpu->psw.address);
    return line;
}

// ---- Interruptions

Snippet tracetext_interruption(const Cpu *cpu, uint32_t old_psw) {
    unsigned code = cpu_old_psw(cpu, old_psw).code;
    Snippet line = {0};
    if (old_psw == SVC_OLD_PSW)
        snippet_add(&line, "*** SVC %u", code);
    else if (old_psw == PROGRAM_OLD_PSW)
        snippet_add(&line, "*** PROGRAM %04X %s", code, cpu_exception_name(code));
    else if (old_psw == IO_OLD_PSW)
        snippet_add(&line, "*** I/O %03X", code);
    else
        snippet_add(&line, "*** EXTERNAL %04X", code);
    add_doubleword(&line, "PSW", cpu, old_psw);
    if (old_psw == IO_OLD_PSW)
        add_doubleword(&line, "CSW", cpu, CSW_ADDRESS);
    if (old_psw == PROGRAM_OLD_PSW && (code == EXCEPTION_SEGMENT || code == EXCEPTION_PAGE))
        snippet_add(&line, " X%d=%08X", CR_FAILED_ADDRESS, cpu->control[CR_FAILED_ADDRESS]);
    snippet_add(&line, " -> %06X", cpu->psw.address);
    return line;
}
