// One operand of DC, DS or DXD, or a literal:
//
//   [duplication] type [L[.]length] [Sscale] [Eexponent] ['value,...' | (value,...)]
//
// It is first divided into its fields, which needs no symbols; then measured; then generated.
#pragma once

#include "cms/asm/code/coder.h"

enum { CONSTANT_LIMIT = 256, BYTE_BITS = 8 };

static inline uint64_t bytes_for(uint64_t bits) {
    return (bits + BYTE_BITS - 1) / BYTE_BITS;
}

typedef enum Family { CHARACTERS, DIGITS, FIXED, FLOATING, DECIMAL, ADDRESSES } Family;

typedef struct ConstantType {
    char letter;
    char sized_letter; // its type attribute when it has a length modifier
    uint8_t length;    // and boundary, unless one is given; 0 if the value decides
    Family family;
    uint16_t shortest, longest;
} ConstantType;

typedef struct ConstantText {
    Span whole;
    const ConstantType *type;
    Span duplication, length, scale, exponent;
    Span values; // its start is NULL if there are none
    bool in_bits;
} ConstantText;

// constant.c

// On failure, `rest` starts at the fault.
bool constant_parse(Span *rest, ConstantText *text, Error *error);
// Steps through the values. A zeroed `value` is before the first.
bool constant_next_value(const ConstantText *text, Span *value);
// That of a value when there is no length modifier.
uint32_t constant_natural_length(const ConstantType *type, Span value);
// The digits after the point, in a value of type P or Z.
int32_t constant_decimal_places(Span value);

// storage.c

typedef struct Constant {
    ConstantText text;
    int32_t duplication, scale, exponent;
    uint32_t bits;   // of each value; 0 if it is natural
    uint32_t length; // the attribute
    uint32_t boundary;
    uint64_t total_bits;
} Constant;

bool constant_take(Coder *coder, Span *rest, ConstantText *text);
// Unless it is `filled`, it only reserves storage.
bool constant_measure(Coder *coder, const ConstantText *text, bool filled, Constant *constant);
// At the location counter. What * stands for stays as it is.
void constant_generate_literal(Coder *coder, const Constant *constant);

// values.c and addresses.c

// One value. It takes `bits` of the bytes: the first for characters and floating point, else the
// last. The bytes are zeros to begin with.
typedef struct Image {
    uint8_t bytes[CONSTANT_LIMIT];
    uint32_t length, bits;
    bool shifted; // it will start within a byte
} Image;

typedef bool Encoder(Coder *coder, const Constant *constant, Span value, Image *image);

Encoder encode_characters, encode_digits, encode_fixed, encode_floating, encode_decimal;
Encoder encode_address;

// The number goes into the last bytes.
void image_set(Image *image, uint64_t number);
// Before the final pass: notes the names in a V, R or Q constant.
void addresses_declare(Coder *coder, const ConstantText *text);

// testran.c

void testran_note_data(Coder *coder, Span name, const Constant *constant);
