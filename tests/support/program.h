// Small guest programs for tests, as object decks.
#pragma once

#include "base/buffer.h"
#include "tests/support/scratch.h"

// Writes in/NAME.text, with one section called NAME, from text such as
//
//     "4110F010 0ACA 07FE @10 'TYPLIN  ' 01[30] 'B' 000005 @30 'HELLO'"
//
// Pairs of hexadecimal digits are bytes, 'TEXT' is EBCDIC, @10 goes on at offset X'10', and [30] is
// the three-byte address of offset X'30', relocated.
void program_write(Scratch *scratch, const char *name, const char *source);

// The same bytes as they are, unrelocated, as a host file.
void program_write_image(Scratch *scratch, const char *path, const char *source);

// The same cards, added to a file that is being put together.
void program_add_cards(Buffer *cards, const char *name, const char *source);
