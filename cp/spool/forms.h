// What a real device makes of a spool file's records.
#pragma once

#include "cp/spool.h"

typedef enum Form {
    FORM_PAGES,     // text, with form feeds and overprinting
    FORM_LISTING,   // text, with carriage control in the first column
    FORM_CARDS,     // the bytes as they are
    FORM_CARD_TEXT, // a line of text for each card
} Form;

// FORM_CARDS in place of FORM_CARD_TEXT for a deck that is not all text.
Form form_for(Form wanted, const SpoolFile *file);
const char *form_suffix(Form form);

// The size of the host file.
size_t form_measure(Form form, const SpoolFile *file);
// With `single_spaced`, all motion of the paper but overprinting is one line. False with errno set.
bool form_write(Form form, bool single_spaced, const SpoolFile *file, int descriptor);
