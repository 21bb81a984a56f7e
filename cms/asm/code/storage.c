// DC, DS and their kin: how much room a constant takes, and how its values are packed into it.
// The room never depends on whether a value is right, so a faulty one moves nothing.
#include "cms/asm/code/constant.h"

enum { LOWEST_SCALE = -187, HIGHEST_SCALE = 346, LOWEST_EXPONENT = -85, HIGHEST_EXPONENT = 75 };
enum { FLOATING_SCALE_LIMIT = 28 };

// Values with lengths in bits share bytes, also from one operand to the next.
typedef struct Packer {
    Coder *coder;
    bool filled;
    bool moves_star; // * is the address of each value
    uint8_t byte;
    unsigned bits; // in `byte`
} Packer;

bool constant_take(Coder *coder, Span *rest, ConstantText *text) {
    Error error;
    if (constant_parse(rest, text, &error))
        return true;
    if (span_is_empty(text->whole))
        return operand_expected(coder, text->whole, "AN OPERAND");
    if (!text->type && operand_is_cut_short(coder->statement, *rest))
        return operand_expected(coder, *rest, "A TYPE");
    return coder_fault(coder, rest->start, "%s", error.text);
}

static bool report_no_value(Coder *coder, const char *at) {
    Span rest = {at, at};
    if (operand_is_cut_short(coder->statement, rest) && (at[1] == '\'' || at[1] == '('))
        return operand_expected(coder, rest, "THE VALUE");
    return coder_fault(coder, at, "THE VALUE IS MISSING; DS RESERVES ROOM WITHOUT ONE");
}

// `number` stays as it is if there is no modifier.
static bool evaluate(Coder *coder, Span modifier, const char *what, int32_t lowest, int32_t highest,
                     int32_t *number) {
    return span_is_empty(modifier) ||
           operand_number(coder, &modifier, what, lowest, highest, number);
}

static bool evaluate_length(Coder *coder, const ConstantText *text, bool filled, uint32_t *bits) {
    const ConstantType *type = text->type;
    int32_t longest = !filled && type->longest == CONSTANT_LIMIT ? UINT16_MAX : type->longest;
    if (text->in_bits && strchr("SVRQ", type->letter))
        return coder_fault(coder, text->length.start, "TYPE %c HAS NO LENGTH IN BITS",
                           type->letter);
    int32_t length = 0;
    bool valid =
        text->in_bits
            ? evaluate(coder, text->length, "THE LENGTH", 1, BYTE_BITS * longest, &length)
            : evaluate(coder, text->length, "THE LENGTH", type->shortest, longest, &length);
    *bits = (uint32_t)(text->in_bits ? length : BYTE_BITS * length);
    return valid;
}

static uint32_t bits_of(const Constant *constant, Span value) {
    return constant->bits ? constant->bits
                          : BYTE_BITS * constant_natural_length(constant->text.type, value);
}

static bool measure_values(Coder *coder, bool filled, Constant *constant) {
    const ConstantText *text = &constant->text;
    Span value = {0};
    if (!constant_next_value(text, &value) && filled && constant->duplication)
        return report_no_value(coder, text->whole.end);
    constant->length = (uint32_t)bytes_for(bits_of(constant, value));
    do {
        uint32_t bits = bits_of(constant, value);
        if (!constant->bits && bytes_for(bits) > text->type->longest)
            return coder_fault(coder, value.start,
                               "THIS TAKES %u BYTES, BUT TYPE %c HAS AT MOST %u",
                               (unsigned)bytes_for(bits), text->type->letter, text->type->longest);
        constant->total_bits += bits * (uint64_t)constant->duplication;
    } while (constant_next_value(text, &value));
    return true;
}

static uint32_t boundary_of(const ConstantText *text) {
    bool aligned = span_is_empty(text->length) && text->type->length;
    return aligned ? (uint32_t)min_size(text->type->length, DOUBLEWORD) : 1;
}

bool constant_measure(Coder *coder, const ConstantText *text, bool filled, Constant *constant) {
    *constant = (Constant){.text = *text, .duplication = 1, .boundary = boundary_of(text)};
    bool fixed = text->type->family == FIXED;
    return evaluate(coder, text->duplication, "THE DUPLICATION FACTOR", 0, LOCATION_LIMIT - 1,
                    &constant->duplication) &&
           evaluate_length(coder, text, filled, &constant->bits) &&
           evaluate(coder, text->scale, "THE SCALE", fixed ? LOWEST_SCALE : 0,
                    fixed ? HIGHEST_SCALE : FLOATING_SCALE_LIMIT, &constant->scale) &&
           evaluate(coder, text->exponent, "THE EXPONENT", LOWEST_EXPONENT, HIGHEST_EXPONENT,
                    &constant->exponent) &&
           measure_values(coder, filled, constant);
}

static void finish_byte(Packer *packer) {
    if (packer->bits && packer->filled)
        location_fill(packer->coder, &packer->byte, 1);
    else if (packer->bits)
        location_skip(packer->coder, 1);
    packer->byte = 0;
    packer->bits = 0;
}

static void pack(Packer *packer, const Image *image, Family family) {
    if (!packer->bits && image->bits % BYTE_BITS == 0) {
        location_fill(packer->coder, image->bytes, image->length);
        return;
    }
    bool from_left = family == CHARACTERS || family == FLOATING;
    uint32_t first = from_left ? 0 : BYTE_BITS * image->length - image->bits;
    for (uint32_t at = first; at < first + image->bits; at++) {
        if (image->bytes[at / BYTE_BITS] << at % BYTE_BITS & 0x80)
            packer->byte |= (uint8_t)(0x80 >> packer->bits);
        if (++packer->bits == BYTE_BITS)
            finish_byte(packer);
    }
}

static void generate_value(Packer *packer, const Constant *constant, Span value) {
    static Encoder *const encoders[] = {
        [CHARACTERS] = encode_characters, [DIGITS] = encode_digits,   [FIXED] = encode_fixed,
        [FLOATING] = encode_floating,     [DECIMAL] = encode_decimal, [ADDRESSES] = encode_address};
    Coder *coder = packer->coder;
    Family family = constant->text.type->family;
    Image image = {.bits = bits_of(constant, value), .shifted = packer->bits};
    image.length = (uint32_t)bytes_for(image.bits);
    coder_work_on(coder, value);
    if (packer->moves_star)
        coder->here = value_in(coder->section, coder->section->location, 1);
    if (span_is_empty(value) && !(family == CHARACTERS && constant->bits))
        coder_fault(coder, value.start, "A VALUE IS MISSING");
    else
        encoders[family](coder, constant, value, &image);
    pack(packer, &image, family);
}

static bool generate(Packer *packer, const Constant *constant) {
    Coder *coder = packer->coder;
    uint64_t bits = packer->bits + constant->total_bits;
    if (!location_has_room(coder, bytes_for(bits), packer->filled))
        return false;
    if (!packer->filled || !coder->final) {
        if (packer->filled)
            addresses_declare(coder, &constant->text);
        location_skip(coder, (uint32_t)(bits / BYTE_BITS));
        packer->bits = bits % BYTE_BITS;
        return true;
    }
    for (int32_t copy = 1; copy <= constant->duplication; copy++)
        for (Span value = {0}; constant_next_value(&constant->text, &value);)
            generate_value(packer, constant, value);
    return true;
}

void constant_generate_literal(Coder *coder, const Constant *constant) {
    Packer packer = {.coder = coder, .filled = true};
    generate(&packer, constant);
    finish_byte(&packer);
}

static bool take_measured(Coder *coder, Span *rest, bool filled, Constant *constant) {
    ConstantText text;
    return constant_take(coder, rest, &text) && constant_measure(coder, &text, filled, constant);
}

// In the first operand's factor and modifiers, * and the statement's name are already aligned.
static bool begin_storage(Coder *coder, Span *rest, bool filled, Constant *constant) {
    ConstantText text;
    if (!constant_take(coder, rest, &text))
        return false;
    location_begin(coder, boundary_of(&text), filled, 1);
    return constant_measure(coder, &text, filled, constant);
}

static bool define_storage(Coder *coder, Span operands, bool filled) {
    Constant constant = {0};
    if (!begin_storage(coder, &operands, filled, &constant)) {
        label_define(coder, coder->statement->name, NULL);
        return false;
    }
    label_here(coder, constant.length);
    testran_note_data(coder, coder->statement->name, &constant);
    Packer packer = {.coder = coder, .filled = filled, .moves_star = true};
    bool valid = generate(&packer, &constant);
    while (valid && span_take(&operands, ',')) {
        coder->here = value_in(coder->section, coder->section->location, 1);
        if (!(valid = take_measured(coder, &operands, filled, &constant)))
            break;
        if (!constant.text.in_bits)
            finish_byte(&packer);
        location_align(coder, constant.boundary, filled);
        testran_note_data(coder, span_of(""), &constant);
        valid = generate(&packer, &constant);
    }
    finish_byte(&packer);
    return valid && operand_ends(coder, operands);
}

bool do_dc(Coder *coder, Span operands) {
    return define_storage(coder, operands, true);
}

bool do_ds(Coder *coder, Span operands) {
    return define_storage(coder, operands, false);
}

// An external dummy section has the room that DS would take, and its first operand's boundary.
bool do_dxd(Coder *coder, Span operands) {
    Section *section = section_open(coder, SYMBOL_PSEUDO, false);
    if (!section)
        return false;
    uint64_t length = 0;
    do {
        Constant constant = {0};
        if (!take_measured(coder, &operands, false, &constant))
            return false;
        if (!length)
            section->alignment = constant.boundary;
        length = align_up((uint32_t)length, constant.boundary) + bytes_for(constant.total_bits);
        if (length >= LOCATION_LIMIT)
            return coder_fault(coder, constant.text.whole.start, "THIS IS BEYOND 16M");
        section->length = (uint32_t)length;
    } while (span_take(&operands, ','));
    return operand_ends(coder, operands);
}
