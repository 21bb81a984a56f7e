#include "cms/object/writer.h"

#include "cms/object/extension.h"

#include <string.h>

typedef struct Writer {
    const ObjectModule *module;
    Name label;
    Punch *punch;
    void *context;
    uint32_t *ids; // by symbol; 0 for a definition
    uint32_t punched;
    uint8_t card[CARD_SIZE];
    size_t used;      // bytes of data on the card
    bool for_commons; // it is the turn of their contents, which go on TSS cards
} Writer;

static uint32_t id_of(const Writer *writer, uint32_t symbol) {
    return symbol == NO_INDEX ? 0 : writer->ids[symbol];
}

static void punch_card(Writer *writer) {
    put64(writer->card + CARD_SEQUENCE, writer->label);
    uint32_t number = ++writer->punched;
    for (size_t at = CARD_SIZE; at > CARD_SEQUENCE + name_length(writer->label); number /= 10)
        writer->card[--at] = ebcdic((char)('0' + number % 10));
    writer->punch(writer->context, writer->card);
}

static void flush(Writer *writer) {
    if (!writer->used)
        return;
    put16(writer->card + CARD_COUNT, (uint32_t)writer->used);
    punch_card(writer);
    writer->used = 0;
}

// The next `size` bytes of data, on this card if they fit and else on a new one.
static uint8_t *reserve(Writer *writer, CardKind kind, size_t size) {
    if (writer->used + size > CARD_DATA_SIZE)
        flush(writer);
    if (!writer->used)
        card_begin(writer->card, writer->for_commons ? CARD_TSS : kind);
    if (writer->for_commons)
        writer->card[TSS_TYPE] = ebcdic(common_card_types[kind]);
    writer->used += size;
    return writer->card + CARD_DATA + writer->used - size;
}

static void write_test_data(Writer *writer) {
    for (size_t i = 0; i < writer->module->test_size; i++)
        *reserve(writer, CARD_SYM, 1) = writer->module->test_data[i];
    flush(writer);
}

static void fill_item(const Writer *writer, uint8_t *item, const Symbol *symbol) {
    put64(item, symbol->name);
    item[ESD_TYPE] = (uint8_t)symbol->kind;
    put24(item + ESD_ADDRESS, symbol->address);
    if (symbol->kind == SYMBOL_PSEUDO)
        item[ESD_ALIGNMENT] = (uint8_t)(symbol->alignment - 1);
    if (symbol->kind == SYMBOL_LABEL)
        put24(item + ESD_LENGTH, id_of(writer, symbol->section));
    else if (symbol->kind != SYMBOL_EXTERNAL && symbol->kind != SYMBOL_WEAK)
        put24(item + ESD_LENGTH, symbol->length);
}

static void write_symbols(Writer *writer) {
    bool identified = false;
    for (size_t i = 0; i < writer->module->symbol_count; i++) {
        const Symbol *symbol = &writer->module->symbols[i];
        if (extension_defines(symbol) || symbol->for_commons != writer->for_commons)
            continue;
        fill_item(writer, reserve(writer, CARD_ESD, ESD_ITEM_SIZE), symbol);
        identified &= writer->used > ESD_ITEM_SIZE;
        if (!identified && writer->ids[i]) {
            put16(writer->card + CARD_ID, writer->ids[i]);
            identified = true;
        }
    }
    flush(writer);
}

static void punch_extension(void *context, const uint8_t *card) {
    Writer *writer = context;
    memcpy(writer->card, card, CARD_SIZE);
    punch_card(writer);
}

static bool has_its_turn(const Writer *writer, uint32_t section) {
    return module_has_common_at(writer->module, section) == writer->for_commons;
}

// How many cards in a row would hold the same bytes. A large array takes one card for them all.
static size_t count_equal_cards(const uint8_t *bytes, size_t size) {
    size_t times = 1, most = min_size(size / CARD_DATA_SIZE, UINT16_MAX);
    while (times < most && memcmp(bytes, bytes + times * CARD_DATA_SIZE, CARD_DATA_SIZE) == 0)
        times++;
    return times;
}

// Writes as much of a text from `done` on as one card takes, and returns how much that is.
static size_t write_piece(Writer *writer, const Text *text, size_t done) {
    const uint8_t *bytes = writer->module->bytes + text->offset + done;
    size_t size = min_size(text->length - done, CARD_DATA_SIZE - writer->used % CARD_DATA_SIZE);
    memcpy(reserve(writer, CARD_TXT, size), bytes, size);
    if (writer->used > size)
        return size;
    put24(writer->card + CARD_ADDRESS, text->address + (uint32_t)done);
    put16(writer->card + CARD_ID, id_of(writer, text->section));
    if (!writer->for_commons)
        return size;
    size_t times = count_equal_cards(bytes, text->length - done);
    put16(writer->card + TSS_TIMES, (uint32_t)times);
    return times * size;
}

// Pieces of text that follow each other share cards.
static void write_texts(Writer *writer) {
    const Text *last = NULL;
    for (size_t i = 0; i < writer->module->text_count; i++) {
        const Text *text = &writer->module->texts[i];
        if (!has_its_turn(writer, text->section))
            continue;
        if (last &&
            (last->section != text->section || last->address + last->length != text->address))
            flush(writer);
        for (size_t done = 0; done < text->length;)
            done += write_piece(writer, text, done);
        last = text;
    }
    flush(writer);
}

uint8_t relocation_flags(const Relocation *item) {
    return (uint8_t)(item->kind << RLD_KIND_SHIFT | (item->length - 1U) << RLD_LENGTH_SHIFT |
                     (item->negative ? RLD_NEGATIVE : 0U));
}

static void write_relocations(Writer *writer) {
    for (size_t i = 0; i < writer->module->relocation_count; i++) {
        const Relocation *item = &writer->module->relocations[i];
        if (!has_its_turn(writer, item->section))
            continue;
        bool chained = i && item[-1].target == item->target && item[-1].section == item->section &&
                       writer->used + RLD_PART_SIZE <= CARD_DATA_SIZE;
        uint8_t *part = reserve(writer, CARD_RLD, chained ? RLD_PART_SIZE : 2 * RLD_PART_SIZE);
        if (chained) {
            part[-RLD_PART_SIZE] |= RLD_CHAINED;
        } else {
            put16(part, id_of(writer, item->target));
            put16(part + 2, id_of(writer, item->section));
            part += RLD_PART_SIZE;
        }
        part[0] = relocation_flags(item);
        put24(part + 1, item->address);
    }
    flush(writer);
}

static void write_end(Writer *writer) {
    const EntryPoint *entry = &writer->module->entry;
    card_begin(writer->card, CARD_END);
    if (entry->given) {
        put24(writer->card + CARD_ADDRESS, entry->address);
        put16(writer->card + CARD_ID, id_of(writer, entry->symbol));
    }
    punch_card(writer);
}

bool module_write(const ObjectModule *module, Name label, Punch *punch, void *context) {
    Writer writer = {.module = module, .label = label, .punch = punch, .context = context};
    writer.ids = arena_new(module->arena, module->symbol_count * sizeof *writer.ids);
    uint32_t last_id = 0;
    for (size_t i = 0; i < module->symbol_count; i++)
        if (!symbol_is_definition(&module->symbols[i]))
            writer.ids[i] = ++last_id;
    if (last_id <= ESD_ID_LIMIT) {
        write_test_data(&writer);
        write_symbols(&writer);
        extension_write(module, writer.ids, punch_extension, &writer);
        write_texts(&writer);
        write_relocations(&writer);
        writer.for_commons = true;
        write_symbols(&writer);
        write_texts(&writer);
        write_relocations(&writer);
        write_end(&writer);
    }
    arena_free(module->arena, writer.ids);
    return last_id <= ESD_ID_LIMIT;
}
