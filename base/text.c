// Decoding goes in two steps: the form of the file is found from its mark or its bytes, and then
// its characters pass one by one through the rules for line ends and accents.
#include "base/text.h"

#include "base/bytes.h"
#include "base/utf8.h"

#include <string.h>

enum { CONTROL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, LAST_UNICODE = 0x10FFFF };
enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES = 0x400 };

typedef struct Source {
    const uint8_t *at, *end;
    TextEncoding encoding;
    bool big_endian;
} Source;

static size_t unit_size(const Source *source) {
    return source->encoding == TEXT_UTF32 ? 4 : source->encoding == TEXT_UTF16 ? 2 : 1;
}

static bool has_unit(const Source *source) {
    return (size_t)(source->end - source->at) >= unit_size(source);
}

static uint32_t take_unit(Source *source) {
    size_t size = unit_size(source);
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++)
        unit = unit << 8 | source->at[source->big_endian ? i : size - 1 - i];
    source->at += size;
    return unit;
}

static bool has_mark(Source source) {
    return has_unit(&source) && take_unit(&source) == BYTE_ORDER_MARK;
}

// Text with no mark shows its width by its zeros: most of its characters are Latin-1, none is NUL.
static bool is_mostly_latin1(Source source) {
    size_t units = 0, small = 0;
    for (; has_unit(&source); units++) {
        uint32_t unit = take_unit(&source);
        if (unit == 0 || unit > LAST_UNICODE)
            return false;
        small += unit <= UINT8_MAX;
    }
    return 2 * small > units;
}

// Latin-1 letters can pair up as UTF-8 by chance, and UTF-8 can hold a stray byte: the majority
// wins.
static bool is_mostly_utf8(const uint8_t *data, size_t size) {
    if (utf8_is_ascii(data, size))
        return true;
    size_t sequences = 0, strays = 0;
    for (const char *at = (const char *)data, *end = at + size; at < end;) {
        const char *start = at;
        if ((uint8_t)*at < 0x80) {
            at++;
            continue;
        }
        utf8_decode(&at, end);
        sequences += at - start > 1;
        strays += at - start == 1;
    }
    return sequences >= strays;
}

static Source find_form(const uint8_t *data, size_t size) {
    const Source wide[] = {
        {data, data + size, TEXT_UTF32, false},
        {data, data + size, TEXT_UTF32, true},
        {data, data + size, TEXT_UTF16, false},
        {data, data + size, TEXT_UTF16, true},
    };
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (has_mark(wide[i]))
            return wide[i];
    bool has_zero = memchr(data, 0, size);
    for (size_t i = 0; has_zero && i < COUNT_OF(wide); i++)
        if (is_mostly_latin1(wide[i]))
            return wide[i];
    bool utf8 = (size >= 3 && memcmp(data, "\xEF\xBB\xBF", 3) == 0) || is_mostly_utf8(data, size);
    return (Source){data, data + size, utf8 ? TEXT_UTF8 : TEXT_LATIN1, false};
}

// Windows has punctuation where Latin-1 has control codes that no editor writes.
static uint32_t from_byte(uint8_t byte) {
    static const uint_least16_t windows[] = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    return byte >= 0x80 && byte < 0xA0 ? windows[byte - 0x80] : byte;
}

static uint32_t take_wide(Source *source) {
    if (!has_unit(source)) {
        // A tool that knows only bytes may have added to the end of the file.
        uint8_t byte = *source->at++;
        return byte == CONTROL_Z || byte == '\n' ? byte : REPLACEMENT;
    }
    uint32_t unit = take_unit(source);
    if (unit - HIGH_SURROGATE < SURROGATES && has_unit(source)) {
        Source rest = *source;
        uint32_t low = take_unit(&rest) - LOW_SURROGATE;
        if (low < SURROGATES) {
            *source = rest;
            return 0x10000 + (unit - HIGH_SURROGATE) * SURROGATES + low;
        }
    }
    return unit - HIGH_SURROGATE < 2 * SURROGATES || unit > LAST_UNICODE ? REPLACEMENT : unit;
}

static uint32_t take_character(Source *source) {
    if (unit_size(source) > 1)
        return take_wide(source);
    const char *start = (const char *)source->at, *after = start;
    uint32_t character = utf8_decode(&after, (const char *)source->end);
    if (source->encoding == TEXT_LATIN1 || after - start == 1)
        return from_byte(*source->at++);
    source->at = (const uint8_t *)after;
    return character;
}

// The Latin-1 letter that an ASCII letter and a combining accent make, or 0.
static uint32_t compose(uint8_t letter, uint32_t accent) {
    static const struct {
        uint32_t accent;
        const char *plain;
        const uint_least16_t *accented;
    } accents[] = {
        {0x300, "AEIOUaeiou", u"ÀÈÌÒÙàèìòù"},
        {0x301, "AEIOUYaeiouy", u"ÁÉÍÓÚÝáéíóúý"},
        {0x302, "AEIOUaeiou", u"ÂÊÎÔÛâêîôû"},
        {0x303, "ANOano", u"ÃÑÕãñõ"},
        {0x308, "AEIOUaeiouy", u"ÄËÏÖÜäëïöüÿ"},
        {0x30A, "Aa", u"Åå"},
        {0x327, "Cc", u"Çç"},
    };
    for (size_t i = 0; i < COUNT_OF(accents); i++) {
        const char *found = accents[i].accent == accent ? strchr(accents[i].plain, letter) : NULL;
        if (found)
            return accents[i].accented[found - accents[i].plain];
    }
    return 0;
}

static void add_character(Buffer *text, uint32_t character) {
    char bytes[4];
    buffer_add(text, bytes, utf8_encode(bytes, character));
}

// Most text is printable ASCII, which needs no work.
static void copy_plain_run(Source *source, Buffer *text) {
    size_t length = text_plain_span(source->at, (size_t)(source->end - source->at));
    buffer_add(text, source->at, length);
    source->at += length;
}

// Takes back a Ctrl-Z that ends the file, even if an editor has put a line end after it.
static void drop_end_of_file_marks(Buffer *text, size_t first) {
    size_t size = text->size;
    if (size > first + 1 && text->data[size - 1] == '\n' && text->data[size - 2] == CONTROL_Z)
        size--;
    while (size > first && text->data[size - 1] == CONTROL_Z)
        size--;
    buffer_truncate(text, size);
}

TextEncoding text_decode(const uint8_t *data, size_t size, Buffer *text) {
    if (size == 0)
        return TEXT_UTF8;
    Source source = find_form(data, size);
    size_t first = text->size;
    size_t returns = 0; // the carriage returns just passed, each taken for a line end so far
    while (source.at < source.end) {
        uint32_t character = take_character(&source);
        uint32_t joined = 0;
        if (character > UINT8_MAX && text->size > first)
            joined = compose(text->data[text->size - 1], character);
        if (joined)
            buffer_truncate(text, text->size - 1);
        else if (character == '\n') // CR CR LF is CR LF that has been converted twice
            buffer_truncate(text, text->size - returns);
        returns = character == '\r' ? returns + 1 : 0;
        if (character != BYTE_ORDER_MARK)
            add_character(text, joined ? joined : character == '\r' ? '\n' : character);
        if (!returns && unit_size(&source) == 1)
            copy_plain_run(&source, text);
    }
    drop_end_of_file_marks(text, first);
    if (text->size > first && text->data[text->size - 1] != '\n')
        add_character(text, '\n');
    return source.encoding;
}

bool text_next_line(const Buffer *text, TextLine *line) {
    const char *start = line->number ? line->end + 1 : buffer_text(text);
    const char *end = memchr(start, '\n', (size_t)(buffer_text(text) + text->size - start));
    if (end)
        *line = (TextLine){start, end, line->number + 1};
    return end != NULL;
}

void text_add_visible(Buffer *buffer, const char *start, const char *end) {
    while (start < end) {
        uint32_t character = utf8_decode(&start, end);
        if (text_is_control(character))
            buffer_format(buffer, "\\x%02X", character);
        else if (text_is_layout_control(character))
            buffer_format(buffer, "\\u%04X", character);
        else
            add_character(buffer, character);
    }
}
