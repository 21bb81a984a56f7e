// Tells the records of a file of R modules apart.
#pragma once

#include "base/bytes.h"

typedef enum RRecordKind {
    R_OPTIONS,
    R_SYMBOLS,
    R_TEXT,
    R_END,
    R_FILLER, // blank, or `/*`, or a statement such as `// CEND`
    R_UNKNOWN,
} RRecordKind;

RRecordKind rrecord_kind(const uint8_t *record, size_t size);

// All zeros, or all blanks.
bool rrecord_is_empty(const uint8_t *bytes, size_t size);

// How far apart the records are: 64 bytes, or 80.
size_t rfile_stride(const uint8_t *bytes, size_t size);
