// What each card says by itself. crosscheck.c then holds the cards of a module against each other.
#include "cms/object/reader.h"

#include "cms/object/extension.h"

enum { ESD_TYPE_MASK = 0x0F, REP_GROUP_SIZE = 4, FULLWORD = 4, DOUBLEWORD = 8 };

typedef bool Taker(Reader *reader, const uint8_t *card, Error *error);

static const Field count_field = {"BYTE COUNT", CARD_COUNT, 2};

static bool read_count(const uint8_t *card, size_t limit, size_t *count, Error *error) {
    *count = get16(card + CARD_COUNT);
    return *count <= limit ||
           field_error(error, count_field, "%zu IS MORE THAN %zu", *count, limit);
}

static bool read_alignment(const uint8_t *card, size_t at, Symbol *symbol, Error *error) {
    uint8_t code = card[at + ESD_ALIGNMENT];
    symbol->alignment = code == EBCDIC_BLANK ? FULLWORD : code + 1U;
    if (symbol->alignment <= DOUBLEWORD && (symbol->alignment & (symbol->alignment - 1)) == 0)
        return true;
    return field_error(error, (Field){"ALIGNMENT", at + ESD_ALIGNMENT, 1},
                       "X'%02X' IS NOT 0, 1, 3 OR 7", code);
}

static bool read_symbol(const uint8_t *card, size_t at, Symbol *symbol, Error *error) {
    const uint8_t *item = card + at;
    bool has_length = !field_is_blank(card, (Field){"LENGTH", at + ESD_LENGTH, 3});
    uint32_t length = has_length ? get24(item + ESD_LENGTH) : 0;
    symbol->name = get64(item);
    symbol->kind = (SymbolKind)(item[ESD_TYPE] & ESD_TYPE_MASK);
    switch (symbol->kind) {
    case SYMBOL_SECTION:
    case SYMBOL_PRIVATE:
        if (symbol->name == NAME_BLANK)
            symbol->kind = SYMBOL_PRIVATE;
        symbol->address = get24(item + ESD_ADDRESS);
        symbol->length = length;
        return true;
    case SYMBOL_LABEL:
        symbol->address = get24(item + ESD_ADDRESS);
        symbol->section = get16(item + ESD_OWNER);
        return true;
    case SYMBOL_COMMON:
        symbol->length = length;
        return true;
    case SYMBOL_PSEUDO:
        symbol->length = length;
        return read_alignment(card, at, symbol, error);
    case SYMBOL_EXTERNAL:
    case SYMBOL_WEAK:
        return true;
    default:
        break;
    }
    return field_error(error, (Field){"SYMBOL TYPE", at + ESD_TYPE, 1}, "X'%02X' IS NOT KNOWN",
                       item[ESD_TYPE]);
}

static bool identify(Reader *reader, uint32_t id, Error *error) {
    static const Field field = {"ESDID", CARD_ID, 2};
    if (id == 0 || id > ESD_ID_LIMIT)
        return field_error(error, field, "%u IS NOT FROM 1 TO %d", id, ESD_ID_LIMIT);
    return table_add(&reader->identifiers, id, (uint32_t)reader->module.symbol_count) ||
           field_error(error, field, "%u IS ALREADY IN USE", id);
}

// A bad item costs only itself: it still uses up its identifier.
static bool take_esd(Reader *reader, const uint8_t *card, Error *error) {
    size_t count;
    if (!read_count(card, ESD_DATA_SIZE, &count, error))
        return false;
    if (!count)
        return field_error(error, count_field, "THE CARD HAS NO ITEM");
    bool sound = true;
    uint32_t id = get16(card + CARD_ID);
    for (size_t at = CARD_DATA; at < CARD_DATA + count; at += ESD_ITEM_SIZE) {
        Symbol symbol = {.card = reader->card};
        if (read_symbol(card, at, &symbol, error) &&
            (symbol.kind == SYMBOL_LABEL || identify(reader, id, error))) {
            module_add_symbol(&reader->module, symbol);
            reader->relocatable |= symbol_is_section(&symbol);
        } else {
            sound = false;
        }
        id += symbol.kind != SYMBOL_LABEL;
    }
    return sound;
}

static bool take_txt(Reader *reader, const uint8_t *card, Error *error) {
    size_t count;
    if (!read_count(card, CARD_DATA_SIZE, &count, error))
        return false;
    Text text = {.section = get16(card + CARD_ID),
                 .address = get24(card + CARD_ADDRESS),
                 .length = (uint32_t)count,
                 .card = reader->card};
    if (count)
        module_add_text(&reader->module, text, card + CARD_DATA);
    return true;
}

static bool read_group(const uint8_t *card, size_t at, uint8_t *halfword, Error *error) {
    Field field = {"CORRECTION", at, min_size(REP_GROUP_SIZE, CARD_SIZE - at)};
    if (card[at] == EBCDIC_BLANK || ebcdic_trimmed(card + at, field.size) < REP_GROUP_SIZE)
        return field_error(error, field, "FOUR DIGITS ARE NEEDED");
    uint32_t value;
    if (!field_hex(card, field, &value, error))
        return false;
    put16(halfword, value);
    return true;
}

static bool take_rep(Reader *reader, const uint8_t *card, Error *error) {
    static const Field address = {"ADDRESS", CARD_HEX_ADDRESS, 6}, id = {"ESDID", CARD_ID, 2};
    Text text = {.patch = true, .card = reader->card};
    if (!field_hex(card, address, &text.address, error) ||
        (!field_is_blank(card, id) && !field_hex(card, id, &text.section, error)))
        return false;
    uint8_t bytes[CARD_DATA_SIZE];
    size_t at = CARD_DATA;
    do {
        if (!read_group(card, at, bytes + text.length, error))
            return false;
        text.length += 2;
        at += REP_GROUP_SIZE + 1;
    } while (at < CARD_SIZE && card[at - 1] == ebcdic(','));
    module_add_text(&reader->module, text, bytes);
    return true;
}

static bool take_rld(Reader *reader, const uint8_t *card, Error *error) {
    size_t count;
    if (!read_count(card, CARD_DATA_SIZE, &count, error))
        return false;
    Relocation item = {.card = reader->card};
    bool chained = false;
    for (size_t at = CARD_DATA, end = at + count; at < end; at += RLD_PART_SIZE) {
        if (!chained) {
            item.target = get16(card + at);
            item.section = get16(card + at + 2);
            at += RLD_PART_SIZE;
        }
        if (at + RLD_PART_SIZE > end)
            return field_error(error, count_field, "%zu ENDS WITHIN AN ITEM", count);
        uint8_t flag = card[at];
        item.kind = (RelocationKind)(flag >> RLD_KIND_SHIFT);
        item.length = (uint8_t)((flag >> RLD_LENGTH_SHIFT & 3) + 1);
        item.negative = flag & RLD_NEGATIVE;
        item.address = get24(card + at + 1);
        module_add_relocation(&reader->module, item);
        chained = flag & RLD_CHAINED;
    }
    return true;
}

static bool take_end(Reader *reader, const uint8_t *card, Error *error) {
    static const Field length = {"SECTION LENGTH", END_LENGTH, 4};
    if (card[CARD_ADDRESS] != EBCDIC_BLANK)
        reader->module.entry =
            (EntryPoint){true, get16(card + CARD_ID), get24(card + CARD_ADDRESS)};
    else if (get64(card + CARD_DATA) != NAME_BLANK)
        reader->end_name = get64(card + CARD_DATA);
    if (field_is_blank(card, length))
        return true;
    if (card[END_LENGTH] != 0)
        return field_error(error, length, "X'%08X' IS TOO LARGE", get32(card + END_LENGTH));
    reader->end_length = get32(card + END_LENGTH);
    return true;
}

static bool take_sym(Reader *reader, const uint8_t *card, Error *error) {
    size_t count;
    if (!read_count(card, CARD_DATA_SIZE, &count, error))
        return false;
    if (count)
        module_add_test_data(&reader->module, card + CARD_DATA, count);
    return true;
}

static bool take_repeated_txt(Reader *reader, const uint8_t *card, Error *error) {
    enum { TEXT_LIMIT = 1 << 24 };
    size_t count, times = get16(card + TSS_TIMES);
    if (!read_count(card, CARD_DATA_SIZE, &count, error))
        return false;
    Text text = {get16(card + CARD_ID), get24(card + CARD_ADDRESS), (uint32_t)count,
                 .card = reader->card};
    if (max_size(text.address, reader->module.byte_count) + times * count > TEXT_LIMIT)
        return field_error(error, (Field){"REPETITIONS", TSS_TIMES, 2}, "%zu GO BEYOND 16M", times);
    for (; count && times--; text.address += text.length)
        module_extend_text(&reader->module, text, card + CARD_DATA);
    return true;
}

static bool take_tss(Reader *reader, const uint8_t *card, Error *error) {
    static Taker *const takers[] = {
        [CARD_ESD] = take_esd, [CARD_TXT] = take_repeated_txt, [CARD_RLD] = take_rld};
    for (size_t kind = 0; kind < COUNT_OF(takers); kind++)
        if (card[TSS_TYPE] == ebcdic(common_card_types[kind]))
            return !reader->text_in_commons || takers[kind](reader, card, error);
    return extension_take(reader, card, error);
}

void reader_let_pass(void *context, uint32_t card, const Error *fault) {
    (void)context, (void)card, (void)fault;
}

CardKind reader_take(Reader *reader, const uint8_t *card, uint32_t number) {
    static Taker *const takers[] = {
        [CARD_ESD] = take_esd, [CARD_TXT] = take_txt, [CARD_RLD] = take_rld, [CARD_REP] = take_rep,
        [CARD_END] = take_end, [CARD_SYM] = take_sym, [CARD_TSS] = take_tss,
    };
    CardKind kind = card_kind(card);
    Error error;
    if (kind == CARD_UNKNOWN) {
        field_error(&error, (Field){"CARD TYPE", 0, CARD_HEAD_SIZE}, "X'%08X' IS NOT KNOWN",
                    get32(card));
        (reader->warn ? reader->warn : reader->complain)(reader->context, number, &error);
    } else if (kind < COUNT_OF(takers) && (kind != CARD_SYM || reader->keeps_test_data)) {
        reader->module.arena = reader->identifiers.arena = reader->arena;
        reader->open = true;
        reader->card = number;
        if (!takers[kind](reader, card, &error)) {
            reader->relocatable |= kind == CARD_ESD;
            reader->complain(reader->context, number, &error);
        }
    }
    return kind;
}
