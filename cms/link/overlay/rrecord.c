#include "cms/link/overlay/rrecord.h"

#include "cms/link/overlay/rmodule.h"
#include "cpu360/ebcdic.h"

enum { FIRST_TYPE = 8, LAST_TYPE = 2 };

static bool starts_with(const uint8_t *record, size_t size, const char *text) {
    for (size_t i = 0; text[i]; i++)
        if (i == size || record[i] != ebcdic(text[i]))
            return false;
    return true;
}

bool rrecord_is_empty(const uint8_t *bytes, size_t size) {
    return bytes_span(bytes, size, 0, 0) == size || ebcdic_trimmed(bytes, size) == 0;
}

RRecordKind rrecord_kind(const uint8_t *record, size_t size) {
    static const char *const starts[] = {
        [R_OPTIONS] = " OPTNS", [R_SYMBOLS] = "S", [R_TEXT] = "T", [R_END] = "E"};
    for (size_t kind = 0; kind < COUNT_OF(starts); kind++)
        if (starts_with(record, size, starts[kind]))
            return (RRecordKind)kind;
    bool is_filler = starts_with(record, size, "/*") || starts_with(record, size, "//") ||
                     rrecord_is_empty(record, size);
    return is_filler ? R_FILLER : R_UNKNOWN;
}

// The records that say something, up to the first that makes no sense.
static size_t count_sensible(const uint8_t *bytes, size_t size, size_t stride) {
    size_t count = 0;
    for (size_t at = 0; at < size; at += stride) {
        RRecordKind kind = rrecord_kind(bytes + at, min_size(size - at, R_RECORD_SIZE));
        if (kind == R_UNKNOWN)
            break;
        count += kind != R_FILLER;
    }
    return count;
}

// If the second record makes no sense either way, characters in columns 65-80 tell of a card.
size_t rfile_stride(const uint8_t *bytes, size_t size) {
    enum { MARGIN = CARD_SIZE - R_RECORD_SIZE };
    size_t as_cards = count_sensible(bytes, size, CARD_SIZE);
    size_t as_records = count_sensible(bytes, size, R_RECORD_SIZE);
    bool has_margin = size && size % CARD_SIZE == 0 &&
                      ebcdic_graphic_span(bytes + R_RECORD_SIZE, MARGIN) == MARGIN;
    return as_cards > as_records || (as_cards == as_records && has_margin) ? CARD_SIZE
                                                                           : R_RECORD_SIZE;
}

// No text has the control code that is the type of an S record's first field.
bool rfile_recognize(const uint8_t *bytes, size_t size) {
    size_t stride = rfile_stride(bytes, size);
    for (size_t at = 0; at + R_RECORD_SIZE <= size; at += stride) {
        RRecordKind kind = rrecord_kind(bytes + at, R_RECORD_SIZE);
        if (kind != R_FILLER)
            return kind == R_OPTIONS || (kind == R_SYMBOLS && bytes[at + FIRST_TYPE] <= LAST_TYPE);
    }
    return false;
}
