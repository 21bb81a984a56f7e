// The TSS card, which is our own. It carries what module.h marks TSS, and column 5 says what:
//
//      columns 15-16         17-24    25-28        29-32           from 33
//   M  ESDID of R, or 0      name     1 if paged   R displacement
//   S  ESDID                 version  attributes
//   L  ESDID of the section  name     address      R displacement
//   A  the same              name     value        the same
//   C  the same              name     value        the same        terms
//   T                        name                                  more terms of the last C
//
// Columns 11-12 count the bytes of the terms. Each is + or -, a blank and an ESDID. In a module
// with a TSS card, and in no other, an RLD item whose flag is X'4n' is an R-constant.
//
// To OS/360 a common has no contents, and to TSS it has. So they are on three more types, which
// only a reader with `text_in_commons` sees, and which are laid out as ordinary cards:
//
//   E  as ESD: the names that only the commons' constants refer to
//   X  as TXT; columns 9-10 say how many times the bytes are stored, end to end
//   R  as RLD
#pragma once

#include "cms/object/reader.h"
#include "cms/object/writer.h"

enum { TSS_TYPE = 4, TSS_TIMES = 8 };

// By the kind of card that each is like.
static const char common_card_types[CARD_UNKNOWN] = {
    [CARD_ESD] = 'E', [CARD_TXT] = 'X', [CARD_RLD] = 'R'};

// Whether a symbol is on a TSS card in place of an ESD card.
static inline bool extension_defines(const Symbol *symbol) {
    return symbol->kind > SYMBOL_WEAK || (symbol->kind == SYMBOL_LABEL && symbol->r_offset);
}

// For the reader. It leaves identifiers where the finished module has indexes.
bool extension_take(Reader *reader, const uint8_t *card, Error *error);

// For the writer, which has an identifier for each symbol. A plain module gets no card.
void extension_write(const ObjectModule *module, const uint32_t *ids, Punch *punch, void *context);
