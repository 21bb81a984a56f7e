// The layout of object cards. Column 1 holds X'02' and columns 2-4 name the card. The constants
// here are offsets, one less than the column.
#pragma once

#include "base/error.h"
#include "cpu360/ebcdic.h"

typedef enum CardKind {
    CARD_ESD, // external symbols
    CARD_TXT, // text
    CARD_RLD, // relocations
    CARD_REP, // a correction of the text, in hexadecimal
    CARD_TSS, // what TSS/360 adds; see extension.h
    CARD_END,
    CARD_SYM,       // the assembler's test symbols
    CARD_SLC,       // set the location counter
    CARD_ICS,       // include a control section
    CARD_LDT,       // loader terminate
    CARD_STATEMENT, // plain text, which may mean something to a loader or a linkage editor
    CARD_UNKNOWN,
} CardKind;

enum {
    CARD_MARK = 0x02,
    CARD_HEAD_SIZE = 4, // the mark and the name
    CARD_ADDRESS = 5,
    CARD_HEX_ADDRESS = 6,
    CARD_COUNT = 10,
    CARD_ID = 14,
    CARD_DATA = 16,
    CARD_DATA_SIZE = 56,
    CARD_SEQUENCE = 72,
    END_LENGTH = 28,
    ICS_LENGTH = 24,

    // An item of an ESD card starts with its name.
    ESD_TYPE = 8,
    ESD_ADDRESS = 9,
    ESD_ALIGNMENT = 12,
    ESD_LENGTH = 13,
    ESD_OWNER = 14,
    ESD_ITEM_SIZE = 16,
    ESD_DATA_SIZE = 3 * ESD_ITEM_SIZE,
    ESD_ID_LIMIT = 0xFFFF,

    // An item of an RLD card is two identifiers, unless the last item was chained, and then a flag
    // and an address.
    RLD_PART_SIZE = 4,
    RLD_KIND_SHIFT = 4,
    RLD_KIND_MASK = 3, // but for an R-constant, the bits above these mean nothing
    RLD_LENGTH_SHIFT = 2,
    RLD_NEGATIVE = 0x02,
    RLD_CHAINED = 0x01,
};

CardKind card_kind(const uint8_t *card);
// The same from the first four columns alone, so never CARD_STATEMENT.
CardKind card_object_kind(const uint8_t *head);

// Makes a card of a kind up to CARD_LDT, blank but for its first four columns.
void card_begin(uint8_t *card, CardKind kind);

// Some columns of a card, and what a message calls them.
typedef struct Field {
    const char *name;
    size_t offset, size;
} Field;

bool field_is_blank(const uint8_t *card, Field field);

// Sets "NAME (COLUMNS a-b): " and the cause, and returns false.
bool field_error(Error *error, Field field, const char *format, ...) PRINTF_LIKE(3);

// Reads a field of up to eight hexadecimal digits, with any blanks before or after them.
bool field_hex(const uint8_t *card, Field field, uint32_t *value, Error *error);
