// The System/370 option gives a Model 67 that machine's problem-state instructions, and lets
// operands be off their boundaries. The V67 option gives it its control registers, and so
// address translation. This is what a machine's owners need to know of the two.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <strings.h>

#define S370_WORD "S370"
#define V67_WORD "V67"

// The ways that users may write the option's name.
static inline bool s370_is_named(const char *word) {
    return !strcasecmp(word, S370_WORD) || !strcasecmp(word, "370") || !strcasecmp(word, "S/370");
}

// An exception that came about only because an option was off.
typedef struct S370Trap {
    const char *mnemonic; // NULL if there has been none
    uint32_t instruction; // its address, or that of the EX that ran it
    bool is_unaligned;    // it is System/360's, but `operand` is off its boundary
    uint32_t operand;
    bool needs_v67; // and not the System/370 option
} S370Trap;
