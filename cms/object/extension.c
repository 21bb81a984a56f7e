#include "cms/object/extension.h"

#include "cms/object/plain.h"

enum { NAME = CARD_DATA, VALUE = 24, R_OFFSET = 28, TERMS = 32 };
enum { TERM_SIZE = 4, TERM_ID = 2, TERMS_SIZE = CARD_SEQUENCE - TERMS };
enum { PAGED = 1, ALL_SECTION_ATTRIBUTES = 0xFE };

static bool check_terms(const uint8_t *card, Error *error) {
    size_t count = get16(card + CARD_COUNT);
    if (count > TERMS_SIZE || count % TERM_SIZE)
        return field_error(error, (Field){"BYTE COUNT", CARD_COUNT, 2},
                           "%zu IS NOT A MULTIPLE OF %d UP TO %d", count, TERM_SIZE, TERMS_SIZE);
    for (size_t at = TERMS; at < TERMS + count; at += TERM_SIZE)
        if (card[at] != ebcdic('+') && card[at] != ebcdic('-'))
            return field_error(error, (Field){"SIGN", at, 1}, "X'%02X' IS NOT + OR -", card[at]);
    return true;
}

// They belong to the last symbol.
static bool take_terms(ObjectModule *module, const uint8_t *card, Error *error) {
    const Symbol *last = module->symbol_count ? &module->symbols[module->symbol_count - 1] : NULL;
    if (!last || last->kind != SYMBOL_COMPLEX || last->name != get64(card + NAME))
        return field_error(error, (Field){"NAME", NAME, NAME_SIZE},
                           "THE LAST DEFINITION IS NOT A COMPLEX ONE OF THIS NAME");
    size_t end = TERMS + get16(card + CARD_COUNT);
    for (size_t at = TERMS; at < end; at += TERM_SIZE)
        module_add_term(module, (uint32_t)module->symbol_count - 1,
                        (Term){get16(card + at + TERM_ID), card[at] == ebcdic('-')});
    return true;
}

static bool take_definition(Reader *reader, const uint8_t *card, SymbolKind kind, Error *error) {
    module_add_symbol(&reader->module, (Symbol){.name = get64(card + NAME),
                                                .kind = kind,
                                                .address = get32(card + VALUE),
                                                .section = get16(card + CARD_ID),
                                                .r_offset = get32(card + R_OFFSET),
                                                .card = reader->card});
    return kind != SYMBOL_COMPLEX || take_terms(&reader->module, card, error);
}

static bool take_traits(Reader *reader, const uint8_t *card, Error *error) {
    uint32_t attributes = get32(card + VALUE);
    if (attributes & ~(uint32_t)ALL_SECTION_ATTRIBUTES)
        return field_error(error, (Field){"ATTRIBUTES", VALUE, 4}, "X'%08X' IS NOT KNOWN",
                           attributes);
    reader->traits =
        arena_grow(reader->arena, reader->traits, reader->trait_count + 1, sizeof(Symbol));
    reader->traits[reader->trait_count++] = (Symbol){.section = get16(card + CARD_ID),
                                                     .attributes = (uint8_t)attributes,
                                                     .version = get64(card + NAME),
                                                     .card = reader->card};
    return true;
}

static void take_title(Reader *reader, const uint8_t *card) {
    Name name = get64(card + NAME);
    reader->module.title =
        (ModuleName){name == NAME_BLANK ? 0 : name, get16(card + CARD_ID), get32(card + R_OFFSET)};
    reader->module.paged = get32(card + VALUE) & PAGED;
    reader->title_card = reader->card;
}

bool extension_take(Reader *reader, const uint8_t *card, Error *error) {
    reader->extended = true;
    switch (ebcdic_to_latin1[card[TSS_TYPE]]) {
    case 'M':
        take_title(reader, card);
        return true;
    case 'S':
        return take_traits(reader, card, error);
    case 'L':
        return take_definition(reader, card, SYMBOL_LABEL, error);
    case 'A':
        return take_definition(reader, card, SYMBOL_ABSOLUTE, error);
    case 'C':
        return check_terms(card, error) && take_definition(reader, card, SYMBOL_COMPLEX, error);
    case 'T':
        return check_terms(card, error) && take_terms(&reader->module, card, error);
    default:
        return field_error(error, (Field){"TYPE", TSS_TYPE, 1}, "X'%02X' IS NOT KNOWN",
                           card[TSS_TYPE]);
    }
}

typedef struct Output {
    const ObjectModule *module;
    const uint32_t *ids;
    Punch *punch;
    void *context;
    uint8_t card[CARD_SIZE];
} Output;

static void begin(Output *output, char type, uint32_t id, Name name, uint32_t value) {
    card_begin(output->card, CARD_TSS);
    output->card[TSS_TYPE] = ebcdic(type);
    put16(output->card + CARD_COUNT, 0);
    put16(output->card + CARD_ID, id);
    put64(output->card + NAME, name);
    put32(output->card + VALUE, value);
}

static void write_title(Output *output) {
    ModuleName title = output->module->title;
    begin(output, 'M', title.name ? output->ids[title.r_section] : 0,
          title.name ? title.name : NAME_BLANK, output->module->paged ? PAGED : 0);
    put32(output->card + R_OFFSET, title.r_offset);
    output->punch(output->context, output->card);
}

static void write_definition(Output *output, const Symbol *symbol) {
    static const char types[] = {
        [SYMBOL_LABEL] = 'L', [SYMBOL_ABSOLUTE] = 'A', [SYMBOL_COMPLEX] = 'C'};
    uint8_t *card = output->card;
    begin(output, types[symbol->kind], output->ids[symbol->section], symbol->name, symbol->address);
    put32(card + R_OFFSET, symbol->r_offset);
    for (uint32_t i = 0, used = 0; i < symbol->term_count; i++) {
        if (used == TERMS_SIZE) {
            output->punch(output->context, card);
            begin(output, 'T', 0, symbol->name, 0);
            used = 0;
        }
        Term term = output->module->terms[symbol->first_term + i];
        card[TERMS + used] = ebcdic(term.negative ? '-' : '+');
        put16(card + TERMS + used + TERM_ID, output->ids[term.target]);
        used += TERM_SIZE;
        put16(card + CARD_COUNT, used);
    }
    output->punch(output->context, card);
}

void extension_write(const ObjectModule *module, const uint32_t *ids, Punch *punch, void *context) {
    if (module_is_plain(module))
        return;
    Output output = {module, ids, punch, context, {0}};
    write_title(&output);
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        if (extension_defines(symbol)) {
            write_definition(&output, symbol);
        } else if (ids[i] && (symbol->attributes || symbol->version)) {
            begin(&output, 'S', ids[i], symbol->version, symbol->attributes);
            punch(context, output.card);
        }
    }
}
