// The operation codes that are built in: machine instructions, extended mnemonics and directives.
#pragma once

#include "cpu360/instructions.h"

#include <stdbool.h>
#include <stddef.h>

// clang-format off
// Those that code/ carries out.
#define CODE_DIRECTIVES(ROW)                                                                      \
    ROW(CCW) ROW(CNOP) ROW(COM) ROW(CSECT) ROW(CXD) ROW(DC) ROW(DROP) ROW(DS) ROW(DSECT) ROW(DXD) \
    ROW(EJECT) ROW(END) ROW(ENTRY) ROW(EQU) ROW(EXTRN) ROW(LTORG) ROW(ORG) ROW(POP) ROW(PRINT)    \
    ROW(PSECT) ROW(PUNCH) ROW(PUSH) ROW(REPRO) ROW(SPACE) ROW(START) ROW(TITLE) ROW(USING)   \
    ROW(WXTRN)

// Those that macro/ carries out.
#define MACRO_DIRECTIVES(ROW)                                                                     \
    ROW(ACTR) ROW(AGO) ROW(AGOB) ROW(AIF) ROW(AIFB) ROW(ANOP) ROW(COPY) ROW(GBLA) ROW(GBLB)       \
    ROW(GBLC) ROW(ICTL) ROW(ISEQ) ROW(LCLA) ROW(LCLB) ROW(LCLC) ROW(MACRO) ROW(MEND) ROW(MEXIT)   \
    ROW(MNOTE) ROW(OPSYN) ROW(SETA) ROW(SETB) ROW(SETC)
// clang-format on

#define OPERATION_KIND(name) OP_##name,
typedef enum OperationKind {
    OP_INSTRUCTION,
    CODE_DIRECTIVES(OPERATION_KIND) MACRO_DIRECTIVES(OPERATION_KIND) OPERATION_KINDS
} OperationKind;

typedef struct Operation {
    const char *mnemonic;
    OperationKind kind;
    // Of an instruction:
    InstructionFormat format;
    unsigned flags;
    uint16_t opcode;
    bool extended; // a branch whose mnemonic gives `mask`, in place of its first operand
    uint8_t mask;
} Operation;

extern const Operation operations[];
extern const size_t operation_count;

// Whether Assembler F did not have it, so that an old library may have a macro of its name.
bool operation_is_addition(const Operation *operation);

// Whether it begins a section, or resumes one.
bool operation_opens_section(const Operation *operation);

// Whether an instruction's first operand is a mask of condition codes, and no register.
bool operation_takes_mask(const Operation *operation);
// The highest immediate operand that an instruction takes.
int32_t operation_immediate_limit(const Operation *operation);
// An instruction's length in bytes.
unsigned operation_length(const Operation *operation);
// The boundary that an instruction's storage operand must be on.
unsigned operation_boundary(const Operation *operation);
