#include "cms/link/olink/values.h"

#include "cpu360/storage.h"

enum { KILOBYTE = 1024 };

static bool refuse(Olink *link, const Parameter *parameter, Word value, const char *wanted) {
    Name keyword = parameter->keyword.length ? parameter->keyword.name : name_of("NAME");
    return olink_say_of(link, BAD_OPERAND, 'T', value, "%s MUST BE %s.", name_text(keyword).text,
                        wanted);
}

static bool is_single(Olink *link, const Parameter *parameter) {
    return parameter->count == 1 ||
           refuse(link, parameter, parameter->values[1], "ONE VALUE, AND NOT A LIST");
}

bool values_are_names(Olink *link, const Parameter *parameter) {
    for (size_t i = 0; i < parameter->count; i++)
        if (parameter->values[i].length > NAME_SIZE || !name_is_plain(parameter->values[i].name))
            return refuse(link, parameter, parameter->values[i], "A NAME OF 1 TO 8 CHARACTERS");
    return true;
}

bool value_name(Olink *link, const Parameter *parameter, Word *name) {
    if (!is_single(link, parameter) || !values_are_names(link, parameter))
        return false;
    *name = parameter->values[0];
    return true;
}

// The digits of a word, but for so many characters at each end.
static bool digits_of(Word word, size_t before, size_t after, unsigned base, uint32_t *number) {
    return word.length > before + after && word.length - before - after <= NAME_SIZE &&
           name_number(name_in_capitals(name_from_bytes(word.line->text + word.column + before,
                                                        word.length - before - after)),
                       base, number);
}

static bool is_quoted_hex(Word word) {
    return word_character(word, 1) == '\'';
}

bool value_number(Olink *link, const Parameter *parameter, uint32_t most, uint32_t *number) {
    Error wanted;
    error_set(&wanted, "A NUMBER FROM 0 TO %u", most);
    return is_single(link, parameter) &&
           ((digits_of(parameter->values[0], 0, 0, 10, number) && *number <= most) ||
            refuse(link, parameter, parameter->values[0], wanted.text));
}

bool value_address(Olink *link, const Parameter *parameter, uint32_t *address) {
    Word word = parameter->values[0];
    size_t quotes = is_quoted_hex(word);
    return is_single(link, parameter) &&
           ((digits_of(word, 2 * quotes, quotes, 16, address) && *address <= ADDRESS_MASK) ||
            refuse(link, parameter, word, "AN ADDRESS SUCH AS X'20000'"));
}

bool value_size(Olink *link, const Parameter *parameter, uint32_t *size) {
    static const char quarters[] = "QHT";
    Word word = parameter->values[0];
    char last = word_character(word, word.length - 1);
    uint32_t unit = last == 'K' ? KILOBYTE : last == 'M' ? KILOBYTE * KILOBYTE : 1, count = 0;
    const char *quarter = last == 'K' ? strchr(quarters, word_character(word, 0)) : NULL;
    bool sound = digits_of(word, quarter != NULL, unit > 1, 10, &count);
    *size = count * unit + (quarter ? (uint32_t)(quarter - quarters + 1) * KILOBYTE / 4 : 0);
    return is_single(link, parameter) &&
           ((sound && count <= STORAGE_LIMIT / unit && *size) ||
            refuse(link, parameter, word, "A SIZE SUCH AS 16K, OF AT MOST 16384K"));
}

bool value_choice(Olink *link, const Parameter *parameter, const char *choices, size_t *choice) {
    Word word = parameter->values[0];
    NameText given = name_text(word.name);
    if (!is_single(link, parameter))
        return false;
    *choice = 0;
    for (const char *next = choices; *next; next += strspn(next, ", "), ++*choice) {
        size_t length = strcspn(next, ",");
        if (length == word.length && !strncmp(next, given.text, length))
            return true;
        next += length;
    }
    Error wanted;
    error_set(&wanted, "%s%s", *choice > 1 ? "ONE OF " : "", choices);
    return refuse(link, parameter, word, wanted.text);
}

static uint32_t attribute_of(Olink *link, Word word) {
    static const struct {
        const char *name;
        uint32_t bit;
    } attributes[] = {
        {"INQ", 0x4000},
        {"IEV", ATTRIBUTE_EVOKES_INQUIRY},
        {"DED", 0x1000},
        {"SRQ", 0x0800},
        {"DFM", 0x0400},
        {"PTF", 0x0200},
        {"SID", 0x0080},
        {"CPR", ATTRIBUTE_CHECKPOINT},
        {"CHK", ATTRIBUTE_CHECKPOINT},
        {"CHKPT", ATTRIBUTE_CHECKPOINT},
        {"CHECKPOI", ATTRIBUTE_CHECKPOINT},
        {"DSR", 0x0020},
        {"MPR", 0x0010},
        {"COM", 0x0004},
    };
    uint32_t bits;
    size_t quotes = is_quoted_hex(word);
    for (size_t i = 0; i < COUNT_OF(attributes); i++)
        if (name_is(word.name, attributes[i].name))
            return attributes[i].bit;
    if (digits_of(word, 2 * quotes, quotes, 16, &bits) && bits <= UINT16_MAX)
        return bits;
    olink_say_of(link, IGNORED, 'W', word,
                 "THIS IS IGNORED. THE ATTRIBUTES ARE INQ, IEV, DED, SRQ, DFM, PTF, SID, CPR, DSR, "
                 "MPR AND COM.");
    return 0;
}

uint32_t values_attributes(Olink *link, const Parameter *parameter) {
    uint32_t bits = 0;
    for (size_t i = 0; i < parameter->count; i++)
        bits |= attribute_of(link, parameter->values[i]);
    return bits;
}
