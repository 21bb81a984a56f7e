// Machine instructions. One that is faulty becomes zeros, so that it traps if it is reached.
#include "cms/asm/code/coder.h"

enum { SHORT_LENGTH_LIMIT = 16, LENGTH_LIMIT = 256, FLOAT_REGISTER_LIMIT = 6 };
enum { MASK_LIMIT = 15, ROUNDING_LIMIT = 9, FLOAT_PAIR = 4 };

// What can stand before the base register, in the parentheses of a storage operand.
typedef enum Qualifier { NOTHING, INDEX, LENGTH, SHORT_LENGTH } Qualifier;

typedef struct Instruction {
    Coder *coder;
    const Operation *operation;
    Span rest;
    uint8_t bytes[LONGEST_INSTRUCTION];
} Instruction;

typedef struct StorageOperand {
    Value value;
    Span text;
    int32_t qualifier, base; // each negative unless it is written
} StorageOperand;

static bool comma(Instruction *instruction) {
    return operand_comma(instruction->coder, &instruction->rest);
}

static bool put_digit(Instruction *instruction, bool left, int32_t digit) {
    instruction->bytes[1] |= (uint8_t)(left ? digit << DIGIT_BITS : digit);
    return true;
}

static bool register_operand(Instruction *instruction, bool left) {
    Coder *coder = instruction->coder;
    const Operation *operation = instruction->operation;
    const char *start = instruction->rest.start;
    int32_t number = 0;
    if (!operand_register(coder, &instruction->rest, &number))
        return false;
    if (operation->flags & USES_FLOAT && (number % 2 || number > FLOAT_REGISTER_LIMIT))
        return coder_fault(coder, start, "A FLOATING-POINT REGISTER IS 0, 2, 4 OR 6, NOT %d",
                           number);
    bool is_pair = operation->flags & (left ? USES_PAIR : USES_SECOND_PAIR);
    if (is_pair && operation->flags & USES_FLOAT && number % FLOAT_PAIR)
        return coder_fault(coder, start,
                           "%s NEEDS A PAIR OF FLOATING-POINT REGISTERS, 0 OR 4, NOT %d",
                           operation->mnemonic, number);
    if (is_pair && number % 2)
        return coder_fault(coder, start, "%s NEEDS THE EVEN REGISTER OF A PAIR, NOT %d",
                           operation->mnemonic, number);
    return put_digit(instruction, left, number);
}

static bool digit_operand(Instruction *instruction, bool left, const char *what, int32_t limit) {
    int32_t digit = 0;
    return operand_number(instruction->coder, &instruction->rest, what, 0, limit, &digit) &&
           put_digit(instruction, left, digit);
}

// With its comma; or the mask that an extended mnemonic stands for.
static bool first_register(Instruction *instruction) {
    if (instruction->operation->extended)
        return put_digit(instruction, true, instruction->operation->mask);
    if (!operation_takes_mask(instruction->operation))
        return register_operand(instruction, true) && comma(instruction);
    return digit_operand(instruction, true, "THE MASK", MASK_LIMIT) && comma(instruction);
}

static bool immediate_operand(Instruction *instruction) {
    const char *start = instruction->rest.start;
    if (span_at(instruction->rest, 0) == '=' || span_at(instruction->rest, 0) == '\'')
        return coder_fault(
            instruction->coder, start,
            "AN IMMEDIATE OPERAND IS WRITTEN AS 64, X'40' OR C' ', WITH NO = BEFORE IT");
    int32_t byte = 0;
    bool valid = operand_number(instruction->coder, &instruction->rest, "AN IMMEDIATE OPERAND", 0,
                                operation_immediate_limit(instruction->operation), &byte);
    instruction->bytes[1] = (uint8_t)byte;
    return valid;
}

static int32_t length_limit(Qualifier qualifier) {
    return qualifier == LENGTH ? LENGTH_LIMIT : SHORT_LENGTH_LIMIT;
}

static bool take_parentheses(Instruction *instruction, Qualifier qualifier,
                             StorageOperand *operand) {
    Coder *coder = instruction->coder;
    Span *rest = &instruction->rest;
    if (qualifier != NOTHING && !span_take(rest, ',')) {
        if (!(qualifier == INDEX ? operand_register(coder, rest, &operand->qualifier)
                                 : operand_number(coder, rest, "THE LENGTH", 0,
                                                  length_limit(qualifier), &operand->qualifier)))
            return false;
        if (!span_take(rest, ','))
            return operand_closing(coder, rest);
    }
    if (span_at(*rest, 0) != ',' && !operand_register(coder, rest, &operand->base))
        return false;
    if (qualifier == NOTHING && span_at(*rest, 0) == ',')
        return coder_fault(coder, rest->start,
                           "THIS OPERAND OF %s HAS ONLY A BASE REGISTER, AS IN 0(1)",
                           instruction->operation->mnemonic);
    return operand_closing(coder, rest);
}

static bool put_qualifier(Instruction *instruction, Qualifier qualifier, bool first,
                          const StorageOperand *operand) {
    int32_t number = operand->qualifier;
    if (qualifier == NOTHING || qualifier == INDEX)
        return number < 0 || put_digit(instruction, false, number);
    if (number < 0)
        number = (int32_t)operand->value.length;
    if (number > length_limit(qualifier))
        return coder_fault(instruction->coder, operand->text.start,
                           "%s IS %d BYTES LONG, BUT %s TAKES %d", span_text(operand->text).text,
                           number, instruction->operation->mnemonic, length_limit(qualifier));
    return put_digit(instruction, qualifier == SHORT_LENGTH && first, number ? number - 1 : 0);
}

static void check_use(Instruction *instruction, const StorageOperand *operand, uint32_t address,
                      bool first) {
    Coder *coder = instruction->coder;
    const AssemblerOptions *options = coder->assembly->options;
    uint32_t boundary = operation_boundary(instruction->operation);
    bool is_off = options->check_alignment && operand->qualifier <= 0 && address % boundary;
    if (is_off && !operand->value.count && address < REGISTER_COUNT)
        coder_caution(
            coder, operand->text.start,
            "%s TAKES %s AS THE ADDRESS %u, NOT AS A REGISTER, AND THAT IS OFF ITS BOUNDARY",
            instruction->operation->mnemonic, span_text(operand->text).text, address);
    else if (is_off)
        coder_caution(coder, operand->text.start, "%s IS NOT ON THE %s BOUNDARY THAT %s NEEDS",
                      span_text(operand->text).text,
                      boundary == HALFWORD ? "HALFWORD"
                      : boundary == WORD   ? "FULLWORD"
                                           : "DOUBLEWORD",
                      instruction->operation->mnemonic);
    bool stores = first && instruction->operation->flags & STORES;
    InstructionFormat format = instruction->operation->format;
    if (*operand->text.start == '=' && (stores || format == FORMAT_SHIFT || format == FORMAT_ROUND))
        coder_caution(coder, operand->text.start,
                      stores ? "%s STORES INTO A LITERAL, WHICH ALL ITS USES SHARE"
                             : "%s SHIFTS BY THE ADDRESS OF THIS LITERAL, NOT BY ITS VALUE",
                      instruction->operation->mnemonic);
    if (!stores)
        return;
    const Section *section = value_section(coder, &operand->value);
    if (options->check_reentrancy && section && section_holds_text(section) &&
        !(section->attributes & SECTION_PSECT))
        coder_caution(coder, operand->text.start, "A REENTRANT PROGRAM MUST NOT STORE INTO ITSELF");
}

// `first` is false only for the second address of a six-byte instruction.
static bool storage_operand(Instruction *instruction, Qualifier qualifier, bool first) {
    Coder *coder = instruction->coder;
    StorageOperand operand;
    operand.text.start = instruction->rest.start;
    operand.qualifier = -1;
    operand.base = NO_BASE;
    if (!value_take(coder, &instruction->rest, &operand.value))
        return false;
    operand.text.end = instruction->rest.start;
    if (span_take(&instruction->rest, '(') && !take_parentheses(instruction, qualifier, &operand))
        return false;
    if (!span_is_empty(instruction->rest) && *instruction->rest.start != ',')
        return operand_ends(coder, instruction->rest);

    if (qualifier == NOTHING && operand.base != NO_BASE && operand.value.count)
        return coder_fault(
            coder, operand.text.end,
            "%s TAKES NO LENGTH OR INDEX HERE, AND THE ADDRESS %s NEEDS NO BASE REGISTER",
            instruction->operation->mnemonic, span_text(operand.text).text);

    uint16_t halfword = 0;
    if (!bases_resolve(coder, &operand.value, operand.text, operand.base, &halfword))
        return false;
    put16(instruction->bytes + (first ? HALFWORD : WORD), halfword);
    uint32_t address = program_address(&coder->program, &operand.value);
    if (operand.base == NO_BASE)
        check_use(instruction, &operand, address, first);

    InstructionFormat format = instruction->operation->format;
    size_t column = !first || format == FORMAT_RX || format == FORMAT_RS || format == FORMAT_MASK ||
                    format == FORMAT_SHIFT;
    coder->entry->addresses[column] = address;
    coder->entry->has_address[column] = true;
    return put_qualifier(instruction, qualifier, first, &operand);
}

static bool encode(Instruction *it) {
    switch (it->operation->format) {
    case FORMAT_RR:
        return first_register(it) && register_operand(it, false);
    case FORMAT_R:
        return register_operand(it, true);
    case FORMAT_I:
        return immediate_operand(it);
    case FORMAT_RX:
        return first_register(it) && storage_operand(it, INDEX, true);
    case FORMAT_RS:
        return first_register(it) && register_operand(it, false) && comma(it) &&
               storage_operand(it, NOTHING, true);
    case FORMAT_MASK:
        return first_register(it) && digit_operand(it, false, "THE MASK", MASK_LIMIT) &&
               comma(it) && storage_operand(it, NOTHING, true);
    case FORMAT_SHIFT:
        return first_register(it) && storage_operand(it, NOTHING, true);
    case FORMAT_SI:
        return storage_operand(it, NOTHING, true) && comma(it) && immediate_operand(it);
    case FORMAT_S:
        return storage_operand(it, NOTHING, true);
    case FORMAT_NONE: // what follows is a remark
        it->rest.start = it->rest.end;
        return true;
    case FORMAT_SS:
        return storage_operand(it, LENGTH, true) && comma(it) &&
               storage_operand(it, NOTHING, false);
    case FORMAT_SS2:
        return storage_operand(it, SHORT_LENGTH, true) && comma(it) &&
               storage_operand(it, SHORT_LENGTH, false);
    case FORMAT_ROUND:
        return storage_operand(it, SHORT_LENGTH, true) && comma(it) &&
               storage_operand(it, NOTHING, false) && comma(it) &&
               digit_operand(it, false, "THE ROUNDING DIGIT", ROUNDING_LIMIT);
    }
    return false;
}

bool do_instruction(Coder *coder, Span operands) {
    const Operation *operation = coder->statement->operation;
    uint32_t length = operation_length(operation);
    location_begin(coder, HALFWORD, true, length);
    label_here(coder, length);
    testran_note(coder, TESTRAN_INSTRUCTION);
    literals_collect(coder, operands);
    if (!location_has_room(coder, length, true))
        return false;
    Instruction instruction = {coder, operation, operands, {(uint8_t)operation->opcode}};
    if (operation->opcode > UINT8_MAX)
        put16(instruction.bytes, operation->opcode);
    bool valid = !coder->final || (encode(&instruction) && operand_ends(coder, instruction.rest));
    if (!valid)
        memset(instruction.bytes, 0, sizeof instruction.bytes);
    location_fill(coder, instruction.bytes, length);
    return valid;
}
