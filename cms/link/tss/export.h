// The option DECK: the output as an ordinary deck, which is to replace `name TEXT`.
#pragma once

#include "cms/link/tss/output.h"

// (Export){cms, notes} has no deck.
typedef struct Export {
    Cms *cms;
    Notes *notes;
    CardRun deck;
    Found saved;        // the `name TEXT` that has been copied to `name OLDTEXT`, if it has a disk
    Name first_changed; // of the definitions that lose their R in a PSECT
    size_t changed_count;
} Export;

// Punches the deck, and saves a `name TEXT` that LNK has not made. False, with a note, if it cannot
// do either. The output is of no further use.
bool export_prepare(Export *export, Output *output);

// For when the deck has been stored.
void export_tell(const Export *export);
