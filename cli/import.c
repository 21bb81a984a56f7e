// A host file's bytes as CMS records. Text is in import_text.c; here are the files that keep their
// bytes: decks, other EBCDIC or binary records, and V files in their host form.
#include "cli/import.h"

#include "cli/content.h"
#include "cli/tabs.h"
#include "cms/fs/volume.h"
#include "cms/library/macformat.h"
#include "cms/link/overlay/rmodule.h"
#include "cms/link/phases/format.h"
#include "cms/object/card.h"
#include "cms/object/tss/stored.h"

#include <assert.h>
#include <string.h>

enum { CONTROL_Z = 0x1A, SHIFT_SOUGHT = 8 };

#define DAMAGED "damaged by a text-mode transfer"
#define COPY_AGAIN "copy it again in binary mode"

bool import_record(const Import *import, const uint8_t *data, size_t length) {
    Dataset *dataset = import->dataset;
    // CMS has no empty record.
    size_t padded = dataset->format == 'F' ? dataset->record_length : max_size(length, 1);
    size_t size = dataset->format == 'F' ? (dataset->count + 1) * padded
                                         : dataset->records.size + sizeof(uint16_t) + padded;
    uint32_t deck_limit = import->conversion->deck_limit;
    if (deck_limit && dataset->count >= deck_limit)
        return error_set(import->error, "a deck has at most %u cards", deck_limit);
    if (!deck_limit && (dataset->count >= FS_RECORD_LIMIT || size > FS_SIZE_LIMIT) &&
        !(import->conversion->for_reader && content_is_disk_dump(import->data, import->size)))
        return error_set(import->error, "too large: a CMS file holds %d records and %d bytes",
                         FS_RECORD_LIMIT, FS_SIZE_LIMIT);
    uint8_t record[FS_LENGTH_LIMIT];
    memset(record, EBCDIC_BLANK, padded);
    if (length)
        memcpy(record, data, length);
    dataset_add(dataset, record, padded);
    return true;
}

// Cuts the first `size` bytes into records of `length`, with `gap` bytes left out after each.
static bool cut(const Import *import, size_t size, char format, size_t length, size_t gap) {
    import->dataset->format = format;
    import->dataset->record_length = format == 'F' ? (uint32_t)length : 0;
    for (size_t at = 0; at < size; at += length + gap)
        if (!import_record(import, import->data + at, min_size(length, size - at)))
            return false;
    return true;
}

// The size of the line end that follows each card, if one does; the last card may lack it.
static size_t gap_between_cards(const uint8_t *data, size_t size) {
    size_t longest = content_line_end(data, size, CARD_SIZE);
    for (size_t gap = longest; gap > 0; gap--) {
        size_t at = CARD_SIZE;
        while (at + gap <= size && memcmp(data + at, data + CARD_SIZE, gap) == 0)
            at += CARD_SIZE + gap;
        bool exact = at == size || at == size + CARD_SIZE;
        if (at >= size && (exact || size % CARD_SIZE))
            return gap;
    }
    return 0;
}

// The size without the line end or Ctrl-Zs that a tool has put after the last card.
static size_t size_without_ending(const uint8_t *data, size_t size, size_t stride) {
    assert(stride >= CARD_SIZE);
    if (size % stride == 0)
        return size;
    size_t end = size;
    while (end > 0 && data[end - 1] == CONTROL_Z)
        end--;
    size_t last = end - end % stride;
    if (end - last >= 2 && content_line_end(data, end, end - 2) == 2)
        return end - 2;
    return end > last && content_line_end(data, end, end - 1) ? end - 1 : end;
}

static bool is_graphic(const uint8_t *data, size_t size) {
    return ebcdic_graphic_span(data, size) == size;
}

// A text-mode transfer adds or drops bytes, and the loader cards after that place are out of step.
// Returns the number of cards that are, and the first one's number.
static size_t count_shifted(const uint8_t *data, size_t size, size_t stride, size_t *first) {
    size_t count = 0;
    for (size_t card = 0; card < size; card += stride) {
        if (content_is_loader_card(data, size, card))
            continue;
        size_t at = card - min_size(card, SHIFT_SOUGHT);
        while (at < card + CARD_SIZE && !content_is_loader_card(data, size, at))
            at++;
        if (at < card + CARD_SIZE && count++ == 0)
            *first = card / stride + 1;
    }
    return count;
}

// A short last card is one that has lost its trailing blanks, if it is a card that has them.
static bool may_be_short(const uint8_t *card, size_t length) {
    if (length < CARD_HEAD_SIZE)
        return false;
    CardKind kind = card_object_kind(card);
    return kind == CARD_END || kind == CARD_LDT || is_graphic(card, length);
}

static bool is_library(Name type) {
    return name_is(type, "TXTLIB") || name_is(type, "MACLIB");
}

static bool import_deck(const Import *import) {
    const uint8_t *data = import->data;
    size_t gap = gap_between_cards(data, import->size), stride = CARD_SIZE + gap;
    size_t size = size_without_ending(data, import->size, stride);
    bool whole = !gap && import->size % CARD_SIZE == 0;
    // A library's dictionary, or one bad card, can look like a shifted card by chance.
    size_t first = 0;
    size_t shifted =
        content_is_disk_dump(data, size) ? 0 : count_shifted(data, size, stride, &first);
    if (whole ? shifted > 1 && !is_library(import->dataset->type) : shifted > 0)
        return error_set(import->error,
                         "the deck was " DAMAGED
                         ": its cards are out of step from card %zu on; " COPY_AGAIN,
                         first);
    size_t rest = size % stride;
    if (rest && rest != CARD_SIZE && !may_be_short(data + size - rest, rest))
        return error_set(
            import->error,
            "card %zu has only %zu of its 80 bytes: the deck was cut short, or " DAMAGED,
            size / stride + 1, rest);
    return cut(import, size, 'F', CARD_SIZE, gap);
}

static bool import_variable(const Import *import) {
    const uint8_t *data = import->data;
    size_t size = import->size;
    if (size < VARIABLE_MARK_SIZE || memcmp(data, VARIABLE_MARK, VARIABLE_MARK_SIZE) != 0)
        return error_set(import->error, "the file was " DAMAGED "; " COPY_AGAIN);
    import->dataset->format = 'V';
    for (size_t at = VARIABLE_MARK_SIZE, length; at < size; at += sizeof(uint16_t) + length) {
        length = size - at >= sizeof(uint16_t) ? get16(data + at) : 0;
        if (length == 0 || length > size - at - sizeof(uint16_t))
            return error_set(import->error,
                             "record %u has a wrong length, or the file was cut short",
                             import->dataset->count + 1);
        if (!import_record(import, data + at + sizeof(uint16_t), length))
            return false;
    }
    return true;
}

// Bytes that are not whole records are kept only where the user has said that they are binary, or
// V: then the last record is shorter.
static bool import_binary(const Import *import) {
    const Conversion *conversion = import->conversion;
    size_t length = conversion->record_length ? conversion->record_length : CARD_SIZE;
    bool whole = import->size % length == 0;
    bool free_choice = conversion->binary && !conversion->format && !conversion->record_length &&
                       !tabs_is_card_type(import->dataset->type);
    if (conversion->format == 'V' || (!whole && free_choice))
        return cut(import, import->size, 'V', length, 0);
    if (whole)
        return cut(import, import->size, 'F', length, 0);
    return error_set(import->error,
                     "%sits %zu bytes are not whole records of %zu; give %s--lrecl or --recfm V",
                     conversion->binary ? "" : "it is not text, and ", import->size, length,
                     conversion->binary ? "" : "--text, ");
}

// EBCDIC with a line end after each line, however long, is text in another encoding.
static bool import_ebcdic_lines(const Import *import) {
    Buffer lines = {0};
    buffer_format(&lines, "\uFEFF");
    for (size_t at = 0; at < import->size;) {
        size_t end = content_line_end(import->data, import->size, at);
        char character[EBCDIC_TEXT_SIZE(1)] = "\n";
        if (!end)
            ebcdic_to_text(character, import->data + at, 1);
        buffer_format(&lines, "%s", character);
        at += max_size(end, 1);
    }
    Import as_text = *import;
    as_text.data = lines.data;
    as_text.size = lines.size;
    bool done = import_text(&as_text);
    buffer_free(&lines);
    return done;
}

static bool is_in_lines(const uint8_t *data, size_t size) {
    for (size_t at = 0; at < size; at++)
        if (!ebcdic_is_graphic(data[at]) && !content_line_end(data, size, at))
            return false;
    return content_line_end(data, size, size - 1) > 0;
}

static bool import_ebcdic(const Import *import) {
    const Conversion *conversion = import->conversion;
    const uint8_t *data = import->data;
    size_t gap = gap_between_cards(data, import->size);
    size_t size = size_without_ending(data, import->size, CARD_SIZE + gap);
    bool cards = conversion->format != 'V' &&
                 (!conversion->record_length || conversion->record_length == CARD_SIZE);
    if (cards && (gap || is_graphic(data, size)))
        return cut(import, size, 'F', CARD_SIZE, gap);
    if (import->size % CARD_SIZE && is_in_lines(data, import->size))
        return import_ebcdic_lines(import);
    return import_binary(import);
}

// Whole cards stay cards: OLINK finds the 64-byte records in them.
static bool is_r_modules(const Import *import) {
    const Conversion *conversion = import->conversion;
    bool is_asked = conversion->text || conversion->format || conversion->record_length ||
                    (conversion->binary && !tabs_is_card_type(import->dataset->type));
    return !is_asked && import->size % CARD_SIZE && import->size % R_RECORD_SIZE == 0 &&
           rfile_recognize(import->data, import->size);
}

// Its text may look like anything, and it has a checksum of its own.
static bool holds_tss_module(const Import *import) {
    size_t start = is_library(import->dataset->type) ? CARD_SIZE : 0;
    return import->size % CARD_SIZE == 0 && import->size > start &&
           stored_is_module(import->data + start);
}

static bool import_contents(const Import *import) {
    const Conversion *conversion = import->conversion;
    if (name_is(import->dataset->type, "MACLIB") && import->size % CARD_SIZE == 0 &&
        macformat_is_header(import->data))
        return cut(import, import->size, 'F', CARD_SIZE, 0);
    if (name_is(import->dataset->type, DOSLIB_TYPE) && import->size % CARD_SIZE == 0 &&
        doslib_is_marked(import->data, import->size))
        return cut(import, import->size, 'F', doslib_record_length(import->size), 0);
    if (is_r_modules(import))
        return cut(import, import->size, 'F', R_RECORD_SIZE, 0);
    if (holds_tss_module(import))
        return cut(import, import->size, 'F', CARD_SIZE, 0);
    Content content = content_of(import->data, import->size);
    if (content == CONTENT_VARIABLE)
        return import_variable(import);
    bool intact = (content == CONTENT_DECK && conversion->binary) ||
                  (content == CONTENT_BINARY && is_library(import->dataset->type));
    if (intact && import->size % CARD_SIZE == 0)
        return cut(import, import->size, 'F', CARD_SIZE, 0);
    if (content == CONTENT_DECK)
        return import_deck(import);
    if (conversion->binary)
        return import_binary(import);
    if (conversion->text || content == CONTENT_TEXT)
        return import_text(import);
    if (content == CONTENT_TRANSLATED_DECK)
        return error_set(import->error,
                         "the deck was " DAMAGED ", which translated its bytes; " COPY_AGAIN);
    return content == CONTENT_EBCDIC ? import_ebcdic(import) : import_binary(import);
}

bool convert_in(Dataset *dataset, const char *path, const uint8_t *data, size_t size,
                const Conversion *conversion, Error *error) {
    *dataset = (Dataset){.name = dataset->name, .type = dataset->type};
    Import import = {dataset, data, size, conversion, error};
    if (size > 0 && !import_contents(&import)) {
        dataset_free(dataset);
        return error_prefix(error, "%s", path);
    }
    return dataset->count > 0 || error_set(error, "%s is empty, and CMS has no empty files", path);
}
