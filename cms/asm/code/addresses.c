// The values that stand in parentheses, and the two directives that also hold an address.
#include "cms/asm/code/constant.h"

#include <stdlib.h>

enum { CCW_ADDRESS_SIZE = 3, CCW_UNUSED_FLAGS = 0x03, CCW_TYPE = 'W' };

static bool holds_name(char type) {
    return type == 'V' || type == 'R' || type == 'Q';
}

void addresses_declare(Coder *coder, const ConstantText *text) {
    char type = text->type->letter;
    if (!holds_name(type) || !section_has_contents(coder->section))
        return;
    coder->is_for_tss |= type == 'R';
    bool in_common = coder->section->kind == SYMBOL_COMMON;
    for (Span name = {0}; constant_next_value(text, &name);) {
        if (!span_is_name(name))
            continue;
        if (type == 'Q')
            dictionary_set(in_common ? &coder->common_offsets : &coder->offsets, name, coder);
        else if (in_common)
            dictionary_set(&coder->common_externals, name, coder);
        else
            linkage_external(coder, name);
    }
}

// Assembler F makes nothing of a constant outside a control section, and so finds no fault in it.
static bool relocate_value(Coder *coder, const Value *value, Span text, const Image *image) {
    bool checks = section_holds_text(coder->section);
    bool fits = image->length >= HALFWORD && image->bits % BYTE_BITS == 0 && !image->shifted;
    for (size_t i = 0; i < value->count; i++) {
        const Section *target = coder->program.sections[abs(value->sections[i]) - 1];
        if (!target->dummy && fits)
            linkage_relocate(coder, target, RELOCATION_A, image->length, value->sections[i] < 0);
        else if (checks && target->dummy)
            coder_caution(coder, text.start,
                          "%s IS IN A DSECT, SO THIS GIVES ONLY ITS OFFSET THERE",
                          span_text(text).text);
        else if (checks)
            return coder_fault(coder, text.start,
                               "%s IS AN ADDRESS, WHICH NEEDS 2, 3 OR 4 WHOLE BYTES",
                               span_text(text).text);
    }
    return true;
}

static void check_halfword(Coder *coder, const Value *value, Span text, const Image *image) {
    int32_t number = (int32_t)program_address(&coder->program, value);
    if (number >= 1 << image->bits || number < -(1 << (image->bits - 1))) {
        coder_caution(coder, text.start, "%d DOES NOT FIT IN %u BITS", number, image->bits);
    } else if (value->count && !coder->told_short_address && section_holds_text(coder->section)) {
        coder_caution(coder, text.start,
                      "A Y CONSTANT CANNOT HOLD AN ADDRESS THAT IS LOADED ABOVE 64K");
        coder->told_short_address = true;
    }
}

static bool encode_expression(Coder *coder, Span text, char type, Image *image) {
    Span rest = text;
    Value value;
    if (!value_take(coder, &rest, &value) || !operand_ends(coder, rest))
        return false;
    if (!relocate_value(coder, &value, text, image))
        return false;
    uint32_t address = program_address(&coder->program, &value);
    if (type == 'Y')
        check_halfword(coder, &value, text, image);
    else if (type == CCW_TYPE && !value.count && address >= LOCATION_LIMIT)
        coder_caution(coder, text.start, "%d IS NOT AN ADDRESS OF 24 BITS", value.number);
    image_set(image, address);
    return true;
}

static bool encode_based(Coder *coder, Span rest, Image *image) {
    Span text = rest;
    Value value;
    if (!value_take(coder, &rest, &value))
        return false;
    text.end = rest.start;
    int32_t base = NO_BASE;
    if (span_take(&rest, '(') &&
        !(operand_register(coder, &rest, &base) && operand_closing(coder, &rest)))
        return false;
    uint16_t halfword = 0;
    bool valid = operand_ends(coder, rest) && bases_resolve(coder, &value, text, base, &halfword);
    image_set(image, halfword);
    return valid;
}

static bool encode_name(Coder *coder, char type, Span rest, const Image *image) {
    Span name;
    if (!operand_symbol(coder, &rest, &name) || !operand_ends(coder, rest) ||
        !linkage_name_fits(coder, name))
        return false;
    const Section *target = dictionary_find(&coder->externals, name);
    if (type == 'Q') {
        const Label *label = label_use(coder, name);
        if (!label)
            return false;
        target = label->section;
        if (!target || target->kind != SYMBOL_PSEUDO)
            return coder_fault(coder, name.start,
                               "A Q CONSTANT NEEDS THE NAME OF A DXD OR A DSECT");
    }
    RelocationKind kind = type == 'Q' ? RELOCATION_Q : type == 'R' ? RELOCATION_R : RELOCATION_V;
    if (target)
        linkage_relocate(coder, target, kind, image->length, false);
    return true;
}

bool encode_address(Coder *coder, const Constant *constant, Span value, Image *image) {
    char type = constant->text.type->letter;
    if (type == 'S')
        return encode_based(coder, value, image);
    if (holds_name(type))
        return encode_name(coder, type, value, image);
    return encode_expression(coder, value, type, image);
}

// The loader fills in the length of all external dummy sections.
bool do_cxd(Coder *coder, Span operands) {
    (void)operands;
    location_begin(coder, WORD, true, WORD);
    label_here(coder, WORD);
    if (!location_has_room(coder, WORD, true))
        return false;
    linkage_relocate(coder, NULL, RELOCATION_CXD, WORD, false);
    location_fill(coder, (const uint8_t[WORD]){0}, WORD);
    return true;
}

static bool take_ccw_flags(Coder *coder, Span *rest, int32_t *flags) {
    const char *start = rest->start;
    bool valid = operand_number(coder, rest, "THE FLAGS", 0, UINT8_MAX, flags);
    if (valid && *flags & CCW_UNUSED_FLAGS)
        coder_caution(coder, start, "THE LAST TWO BITS OF THE FLAGS MUST BE ZEROS FOR THE CHANNEL");
    return valid;
}

// The command is put first, since a relocation is asked for at the location counter.
bool do_ccw(Coder *coder, Span operands) {
    location_begin(coder, DOUBLEWORD, true, DOUBLEWORD);
    label_here(coder, DOUBLEWORD);
    testran_note(coder, TESTRAN_CCW);
    literals_collect(coder, operands);
    if (!location_has_room(coder, DOUBLEWORD, true))
        return false;
    int32_t command = 0, flags = 0, count = 0;
    bool valid = coder->final &&
                 operand_number(coder, &operands, "THE COMMAND", 0, UINT8_MAX, &command) &&
                 operand_comma(coder, &operands);
    location_fill(coder, &(uint8_t){(uint8_t)command}, 1);
    Image tail = {.length = CCW_ADDRESS_SIZE, .bits = BYTE_BITS * CCW_ADDRESS_SIZE};
    valid = valid && encode_expression(coder, span_take_until(&operands, ","), CCW_TYPE, &tail) &&
            operand_comma(coder, &operands) && take_ccw_flags(coder, &operands, &flags) &&
            operand_comma(coder, &operands) &&
            operand_number(coder, &operands, "THE COUNT", 0, UINT16_MAX, &count);
    put32(tail.bytes + CCW_ADDRESS_SIZE, (uint32_t)flags << 24 | (uint32_t)count);
    location_fill(coder, tail.bytes, DOUBLEWORD - 1);
    return valid && operand_ends(coder, operands);
}
