// The fields of a constant, and what can be told from them alone.
#include "cms/asm/code/constant.h"

#include "cms/asm/code/attributes.h"

static const ConstantType types[] = {
    {'C', 'C', 0, CHARACTERS, 1, CONSTANT_LIMIT},
    {'X', 'X', 0, DIGITS, 1, CONSTANT_LIMIT},
    {'B', 'B', 0, DIGITS, 1, CONSTANT_LIMIT},
    {'F', 'G', 4, FIXED, 1, 8},
    {'H', 'G', 2, FIXED, 1, 8},
    {'E', 'K', 4, FLOATING, 1, 8},
    {'D', 'K', 8, FLOATING, 1, 8},
    {'L', 'K', 16, FLOATING, 1, 16},
    {'P', 'P', 0, DECIMAL, 1, 16},
    {'Z', 'Z', 0, DECIMAL, 1, 16},
    {'A', 'R', 4, ADDRESSES, 1, 4},
    {'Y', 'R', 2, ADDRESSES, 1, 2},
    {'S', 'R', 2, ADDRESSES, 2, 2},
    {'V', 'R', 4, ADDRESSES, 3, 4},
    {'R', 'R', 4, ADDRESSES, 3, 4},
    {'Q', 'R', 4, ADDRESSES, 1, 4},
};

static bool take_parenthesised(Span *rest, Span *inside, Error *error) {
    span_take(rest, '(');
    *inside = span_take_until(rest, ")");
    return span_take(rest, ')') || error_set(error, "A RIGHT PARENTHESIS IS MISSING");
}

// Digits, or an expression in parentheses; or nothing.
static bool take_factor(Span *rest, Span *factor, Error *error) {
    const char *start = rest->start;
    if (span_at(*rest, 0) != '(') {
        while (is_digit(span_at(*rest, 0)))
            rest->start++;
    } else if (!take_parenthesised(rest, factor, error)) {
        return false;
    }
    *factor = (Span){start, rest->start};
    return true;
}

static bool take_modifier(Span *rest, bool has_sign, Span *modifier, Error *error) {
    const char *start = rest->start;
    if (has_sign && !span_take(rest, '+'))
        span_take(rest, '-');
    if (!take_factor(rest, modifier, error))
        return false;
    if (span_is_empty(*modifier))
        return error_set(error, "A MODIFIER NEEDS A NUMBER, OR AN EXPRESSION IN PARENTHESES");
    modifier->start = start;
    return true;
}

static bool take_modifiers(Span *rest, ConstantText *text, Error *error) {
    if (span_take(rest, 'L')) {
        text->in_bits = span_take(rest, '.');
        if (!take_modifier(rest, false, &text->length, error))
            return false;
    }
    if (text->type->family != FIXED && text->type->family != FLOATING)
        return true;
    return (!span_take(rest, 'S') || take_modifier(rest, true, &text->scale, error)) &&
           (!span_take(rest, 'E') || take_modifier(rest, true, &text->exponent, error));
}

static bool take_values(Span *rest, ConstantText *text, Error *error) {
    bool quoted = text->type->family != ADDRESSES;
    if (span_is_empty(*rest) || *rest->start == ',')
        return true;
    if (is_digit(*rest->start))
        return error_set(error, "A LENGTH HAS AN L BEFORE IT, AND A VALUE IS IN %s",
                         quoted ? "QUOTES" : "PARENTHESES");
    if (*rest->start != (quoted ? '\'' : '('))
        return error_set(error, "TYPE %c HAS ITS VALUE IN %s, AFTER ANY MODIFIERS",
                         text->type->letter, quoted ? "SINGLE QUOTES" : "PARENTHESES");
    if (!quoted)
        return take_parenthesised(rest, &text->values, error);
    return span_take_quoted(rest, &text->values) ||
           error_set(error, "THE CLOSING QUOTE IS MISSING");
}

bool constant_parse(Span *rest, ConstantText *text, Error *error) {
    *text = (ConstantText){.whole = *rest};
    if (!take_factor(rest, &text->duplication, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(types) && !text->type; i++)
        if (span_take(rest, types[i].letter))
            text->type = &types[i];
    if (!text->type) {
        error_set(error, "A CONSTANT NEEDS A TYPE HERE: C X B F H E D L P Z A Y S V R OR Q");
        return false;
    }
    bool valid = take_modifiers(rest, text, error) && take_values(rest, text, error);
    text->whole.end = rest->start;
    return valid;
}

bool constant_next_value(const ConstantText *text, Span *value) {
    if (!text->values.start || value->end == text->values.end)
        return false;
    Span rest = {value->end ? value->end + 1 : text->values.start, text->values.end};
    *value = text->type->family == CHARACTERS ? rest : span_take_until(&rest, ",");
    return true;
}

static uint32_t count_digits(Span value) {
    uint32_t count = 0;
    for (const char *at = value.start; at < value.end; at++)
        count += is_digit(*at);
    return count;
}

int32_t constant_decimal_places(Span value) {
    span_take_until(&value, ".");
    return (int32_t)count_digits(value);
}

uint32_t constant_natural_length(const ConstantType *type, Span value) {
    if (type->length || span_is_empty(value))
        return type->length ? type->length : 1;
    uint32_t characters = (uint32_t)span_length(value);
    switch (type->letter) {
    case 'C':
        return (uint32_t)span_characters(value, NULL, 0);
    case 'X':
        return (characters + 1) / 2;
    case 'B':
        return (uint32_t)bytes_for(characters);
    case 'P':
        return count_digits(value) / 2 + 1;
    default:
        return (uint32_t)max_size(count_digits(value), 1);
    }
}

// A modifier that is a self-defining term, with perhaps a sign and parentheses.
static bool is_plain_number(Span modifier, int32_t *number) {
    if (span_is_empty(modifier))
        return true;
    bool negative = false;
    for (; strchr("+-(", *modifier.start) && span_length(modifier) > 1; modifier.start++)
        negative ^= *modifier.start == '-';
    Error error;
    if (!span_starts_with_term(modifier) || !span_take_term(&modifier, number, &error) ||
        *number < 0 || *number > UINT16_MAX * BYTE_BITS)
        return false;
    while (span_take(&modifier, ')'))
        continue;
    *number = negative ? -*number : *number;
    return span_is_empty(modifier);
}

// The places before the point: bits, hexadecimal digits or decimal digits.
static int32_t integer_places(const ConstantType *type, int32_t length) {
    if (type->family == FIXED)
        return BYTE_BITS * length - 1;
    if (type->family == FLOATING)
        return 2 * (length - 1 - (length > DOUBLEWORD));
    return type->letter == 'P' ? 2 * length - 1 : length;
}

Attributes constant_attributes(Span operands) {
    ConstantText text;
    Error error;
    if (!constant_parse(&operands, &text, &error))
        return (Attributes){.type = 'U'};
    const ConstantType *type = text.type;
    Span first = {0};
    constant_next_value(&text, &first);
    Attributes found = {.type = type->letter,
                        .length = (int32_t)constant_natural_length(type, first)};
    if (!span_is_empty(text.length))
        found.type = type->sized_letter;
    found.sized = is_plain_number(text.length, &found.length);
    if (text.in_bits)
        found.length = (int32_t)bytes_for((uint32_t)found.length);
    if (type->family == DECIMAL)
        found.scale = constant_decimal_places(first);
    found.scaled = found.sized && is_plain_number(text.scale, &found.scale) &&
                   (type->family == FIXED || type->family == FLOATING || type->family == DECIMAL);
    found.integer = integer_places(type, found.length) - found.scale;
    return found;
}
