// The cases of every family, and what the instruction table promises of each opcode.
#include "cpu360/instructions.h"

#include "tests/cpu360/bed.h"
#include "tests/cpu360/cases.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Row {
    const char *mnemonic;
    InstructionFormat format;
    unsigned flags;
} Row;

#define AS_ROW(opcode, name, format, flags) [opcode] = {#name, FORMAT_##format, flags},
static const Row rows[256] = {INSTRUCTIONS(AS_ROW)};

static const Case *const families[] = {fixed_cases,   logical_cases,  branch_cases, character_cases,
                                       decimal_cases, floating_cases, control_cases};

TEST(each_instruction) {
    for (size_t i = 0; i < COUNT_OF(families); i++)
        cases_check(families[i]);
}

TEST(keys_and_addressing) {
    cases_check(storage_cases);
}

TEST(translation) {
    cases_check(translation_cases);
}

TEST(rewritten_instructions) {
    cases_check(rewriting_cases);
}

static bool has_case(unsigned opcode) {
    const char *mnemonic = rows[opcode].mnemonic;
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (const Case *row = families[i]; row->name; row++)
            if (strtoul(row->code, NULL, 16) >> 8 == opcode &&
                strcspn(row->name, " ") == strlen(mnemonic) &&
                strncmp(row->name, mnemonic, strlen(mnemonic)) == 0)
                return true;
    return false;
}

TEST(every_instruction_has_a_case) {
    for (unsigned opcode = 0; opcode < COUNT_OF(rows); opcode++)
        if (rows[opcode].mnemonic && !has_case(opcode))
            fail_msg("%s has no case", rows[opcode].mnemonic);
}

static void check_refused(unsigned opcode, unsigned second, const char *given,
                          const char *changes) {
    char code[16];
    snprintf(code, sizeof code, "%02X%02X08000800", opcode & 0xFF, second & 0xFF);
    code[2 * instruction_length((uint8_t)opcode)] = 0;
    cases_check((Case[]){{code, code, given, changes}, {0}});
}

// Those that System/370 added are among them.
TEST(unassigned_opcodes_are_operation_exceptions) {
    for (unsigned opcode = 0; opcode < COUNT_OF(rows); opcode++)
        if (!rows[opcode].mnemonic || rows[opcode].flags & IS_NOT_INSTALLED)
            check_refused(opcode, 0x24, "", "int=1");
}

TEST(privileged_instructions_are_refused_in_the_problem_state) {
    for (unsigned opcode = 0; opcode < COUNT_OF(rows); opcode++)
        if ((rows[opcode].flags & (IS_PRIVILEGED | IS_NOT_INSTALLED)) == IS_PRIVILEGED)
            check_refused(opcode, 0x24, "state=1", "int=2");
}

TEST(registers_that_do_not_exist_are_specification_exceptions) {
    for (unsigned opcode = 0; opcode < COUNT_OF(rows); opcode++) {
        if (rows[opcode].flags & (USES_PAIR | USES_FLOAT))
            check_refused(opcode, 0xF0, "", "int=6");
        if (rows[opcode].flags & USES_FLOAT)
            check_refused(opcode, rows[opcode].format == FORMAT_RR ? 0x08 : 0x80, "", "int=6");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_instruction),
        cmocka_unit_test(keys_and_addressing),
        cmocka_unit_test(translation),
        cmocka_unit_test(rewritten_instructions),
        cmocka_unit_test(every_instruction_has_a_case),
        cmocka_unit_test(unassigned_opcodes_are_operation_exceptions),
        cmocka_unit_test(privileged_instructions_are_refused_in_the_problem_state),
        cmocka_unit_test(registers_that_do_not_exist_are_specification_exceptions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
