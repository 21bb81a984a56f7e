#include "cms/asm/macro/symbol.h"

#include "cms/asm/macro/evaluate.h"
#include "cpu360/ebcdic.h"

enum { CCW_LENGTH = 8, CXD_LENGTH = 4 };

struct Definer {
    Attributes attributes;
    bool has_value;
    int32_t value;
};

static Attributes sized(char type, int32_t length) {
    return (Attributes){.type = type, .sized = true, .length = length};
}

// Variable symbols in the modifiers leave only the letter known, and in the value may hide its
// length.
static Attributes of_constant(Span operands) {
    Attributes attributes = constant_attributes(operands);
    Span value = span_take_until(&operands, ","), modifiers = span_take_until(&value, "'");
    if (attributes.type == 'U' && has_variable(modifiers)) {
        while (is_digit(*modifiers.start))
            modifiers.start++;
        if (is_letter(*modifiers.start))
            attributes.type = *modifiers.start;
    } else if (has_variable(value) && strchr("BCPXZ", attributes.type) &&
               !memchr(modifiers.start, 'L', span_length(modifiers))) {
        attributes.sized = attributes.scaled = false;
    }
    return attributes;
}

// Assembler XF lets EQU give a length and a type.
static Attributes of_equate(Span operands) {
    Attributes attributes = {.type = 'U'};
    int32_t type;
    span_take_until(&operands, ",");
    if (span_take(&operands, ','))
        attributes.sized = span_is_term(span_take_until(&operands, ","), &attributes.length);
    if (span_take(&operands, ',') && span_is_term(operands, &type))
        attributes.type = (char)ebcdic_to_latin1[(uint8_t)type];
    return attributes;
}

static Attributes of_statement(const Operation *operation, Span operands) {
    if (!operation)
        return (Attributes){.type = 'M'};
    switch (operation->kind) {
    case OP_INSTRUCTION:
        return sized('I', (int32_t)operation_length(operation));
    case OP_DC:
    case OP_DS:
        return of_constant(operands);
    case OP_EQU:
        return of_equate(operands);
    case OP_CCW:
        return sized('W', CCW_LENGTH);
    case OP_CXD:
        return sized('A', CXD_LENGTH);
    case OP_CNOP:
        return sized('I', 1);
    case OP_START:
    case OP_CSECT:
    case OP_PSECT:
    case OP_DSECT:
    case OP_COM:
    case OP_DXD:
        return sized('J', 1);
    case OP_EXTRN:
        return sized('T', 1);
    case OP_WXTRN:
        return sized('$', 1);
    default:
        return (Attributes){.type = 'U'};
    }
}

static bool may_resume_section(const Operation *operation) {
    return operation && operation_opens_section(operation) && operation->kind != OP_START;
}

static void add(Expander *expander, Dictionary *symbols, Span name, const Operation *operation,
                Span operands) {
    Definer *kept = dictionary_find(symbols, name);
    if (kept && !may_resume_section(operation)) {
        kept->attributes.type = 'U';
        kept->has_value = false;
    }
    if (kept || !span_is_symbol(name))
        return;
    kept = expander_keep(expander, &expander->open, sizeof *kept);
    kept->attributes = of_statement(operation, operands);
    kept->has_value = operation && operation->kind == OP_EQU &&
                      span_is_term(span_take_until(&operands, ","), &kept->value);
    dictionary_set(symbols, expander_keep_text(expander, &expander->open, name), kept);
}

void symbols_note(Expander *expander, Dictionary *symbols, const Statement *statement,
                  const Operation *operation) {
    Span rest = statement->operands, none = {rest.start, rest.start};
    OperationKind kind = operation ? operation->kind : OP_INSTRUCTION;
    if (kind == OP_EXTRN || kind == OP_WXTRN) {
        do
            add(expander, symbols, span_take_until(&rest, ","), operation, none);
        while (span_take(&rest, ','));
    } else if (kind != OP_TITLE && kind != OP_OPSYN) {
        add(expander, symbols, statement->name, operation, rest);
    }
}

Attributes symbol_attributes(const Definer *symbol) {
    return symbol ? symbol->attributes : (Attributes){.type = 'U'};
}

bool symbol_value(const Definer *symbol, int32_t *value) {
    if (!symbol || !symbol->has_value)
        return false;
    *value = symbol->value;
    return true;
}
