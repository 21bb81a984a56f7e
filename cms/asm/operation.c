#include "cms/asm/operation.h"

#include "base/bytes.h"

enum { NEVER = 0, ALWAYS = 15, HIGHEST_MONITOR_CLASS = 15 };

#define DIRECTIVE(name) {.mnemonic = #name, .kind = OP_##name},
#define INSTRUCTION(opcode, mnemonic, format, flags) \
    {#mnemonic, OP_INSTRUCTION, FORMAT_##format, flags, opcode, false, 0},
#define BRANCH(mnemonic, mask)                                               \
    {#mnemonic, OP_INSTRUCTION, FORMAT_RX, BRANCHES, BC_OPCODE, true, mask}, \
        {#mnemonic "R", OP_INSTRUCTION, FORMAT_RR, BRANCHES, BCR_OPCODE, true, mask},

// clang-format off
const Operation operations[] = {
    CODE_DIRECTIVES(DIRECTIVE)
    MACRO_DIRECTIVES(DIRECTIVE)
    INSTRUCTIONS(INSTRUCTION)
    INSTRUCTIONS_OF_370_CONTROL(INSTRUCTION)
    EXTENDED_BRANCHES(BRANCH)
};
// clang-format on

const size_t operation_count = COUNT_OF(operations);

bool operation_is_addition(const Operation *operation) {
    if (operation->extended)
        return operation->opcode == BCR_OPCODE && operation->mask != NEVER &&
               operation->mask != ALWAYS;
    return operation->flags & (IS_MODEL_67 | IS_370) || operation->opcode == DIAG_OPCODE ||
           operation->kind == OP_PSECT;
}

bool operation_opens_section(const Operation *operation) {
    OperationKind kind = operation->kind;
    return kind == OP_START || kind == OP_CSECT || kind == OP_PSECT || kind == OP_DSECT ||
           kind == OP_COM;
}

bool operation_takes_mask(const Operation *operation) {
    return operation->opcode == BC_OPCODE || operation->opcode == BCR_OPCODE;
}

int32_t operation_immediate_limit(const Operation *operation) {
    return operation->opcode == MC_OPCODE ? HIGHEST_MONITOR_CLASS : UINT8_MAX;
}

unsigned operation_length(const Operation *operation) {
    return instruction_length(instruction_first_byte(operation->opcode));
}

unsigned operation_boundary(const Operation *operation) {
    if (operation->flags & BRANCHES)
        return operation->extended && operation->mask == NEVER ? 1 : 2;
    return instruction_boundary(operation->flags);
}
