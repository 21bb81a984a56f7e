// Printed output as a text file: a form feed starts a page, and a carriage return overprints.
#pragma once

#include "base/buffer.h"

typedef struct Paper {
    unsigned line; // of the form, on which the last record was printed; 0 at first
} Paper;

// Adds the text for one of the printer's records. Its line is ended by whatever comes next.
void paper_print(Paper *paper, const uint8_t *record, size_t length, Buffer *text);
void paper_finish(const Paper *paper, Buffer *text);
