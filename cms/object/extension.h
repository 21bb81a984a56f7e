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
#pragma once

#include "cms/object/reader.h"
#include "cms/object/writer.h"

// Whether a symbol is on a TSS card in place of an ESD card.
static inline bool extension_defines(const Symbol *symbol) {
    return symbol->kind > SYMBOL_WEAK || (symbol->kind == SYMBOL_LABEL && symbol->r_offset);
}

// For the reader. It leaves identifiers where the finished module has indexes.
bool extension_take(Reader *reader, const uint8_t *card, Error *error);

// For the writer, which has an identifier for each symbol. A plain module gets no card.
void extension_write(const ObjectModule *module, const uint32_t *ids, Punch *punch, void *context);
