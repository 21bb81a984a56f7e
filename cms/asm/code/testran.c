// The items of SYM cards, which tell a debugger such as TESTRAN what each name stands for:
//
//   organization (1), offset in the section (3), name (0 to 8),
//   and for data: type (1), length less one (1 or 2), duplication (0 or 3), scale (0 or 2)
//   or for a gap: its length (1)
//
// Values that each find their own length make a cluster: an item for them all, then one for each.
#include "cms/asm/code/constant.h"

enum { DATA = 0x80, REPEATED = 0x40, CLUSTER = 0x20, SCALED = 0x10, NAMELESS = 0x08 };
enum { ITEM_LIMIT = 20 };

typedef struct Item {
    uint8_t bytes[ITEM_LIMIT];
    size_t size;
} Item;

static void add_field(Item *item, size_t size, uint32_t value) {
    while (size--)
        item->bytes[item->size++] = (uint8_t)(value >> BYTE_BITS * size);
}

// A name that is too long for the card is left out.
static Item begin_item(const Coder *coder, unsigned organization, Span name, uint32_t ahead) {
    size_t length = span_length(name) <= NAME_SIZE ? span_length(name) : 0;
    Item item = {0};
    add_field(&item, 1, organization | (length ? (unsigned)length - 1 : NAMELESS));
    add_field(&item, 3, coder->section->location + ahead);
    item.size += span_to_ebcdic(name, item.bytes + item.size, length);
    return item;
}

static bool is_wanted(const Coder *coder) {
    return coder->final && coder->assembly->options->test_symbols;
}

void testran_note(Coder *coder, TestranKind kind) {
    Span name = coder->statement->name;
    if (!is_wanted(coder) || (span_is_empty(name) && kind == TESTRAN_INSTRUCTION))
        return;
    Item item = begin_item(coder, kind, name, 0);
    module_add_test_data(&coder->program.module, item.bytes, item.size);
}

// A type's code is four times its place here.
static uint32_t code_of(char letter) {
    static const char order[] = "CXB FHEDAYSVPZL";
    return 4 * (uint32_t)(strchr(order, letter == 'Q' || letter == 'R' ? 'A' : letter) - order);
}

typedef struct Datum {
    unsigned organization;
    Span name;
    uint32_t ahead; // of the location counter
    uint32_t length, count;
    int32_t scale;
} Datum;

static void add_datum(Coder *coder, const ConstantType *type, Datum datum) {
    unsigned organization =
        datum.organization | DATA | (datum.count != 1 ? REPEATED : 0) | (datum.scale ? SCALED : 0);
    Item item = begin_item(coder, organization, datum.name, datum.ahead);
    add_field(&item, 1, code_of(type->letter));
    add_field(&item, type->longest == CONSTANT_LIMIT ? 2 : 1, datum.length - 1);
    add_field(&item, organization & REPEATED ? 3 : 0, datum.count);
    add_field(&item, organization & SCALED ? 2 : 0, (uint32_t)datum.scale);
    module_add_test_data(&coder->program.module, item.bytes, item.size);
}

static int32_t scale_of(const Constant *constant, Span value) {
    return constant->text.type->family == DECIMAL ? constant_decimal_places(value)
                                                  : constant->scale;
}

static void add_cluster(Coder *coder, Span name, const Constant *constant) {
    const ConstantType *type = constant->text.type;
    uint32_t whole = 0, ahead = 0;
    for (Span value = {0}; constant_next_value(&constant->text, &value);)
        whole += constant_natural_length(type, value);
    add_datum(coder, type,
              (Datum){CLUSTER | REPEATED, name, 0, whole, (uint32_t)constant->duplication, 0});
    for (Span value = {0}; constant_next_value(&constant->text, &value);) {
        uint32_t length = constant_natural_length(type, value);
        add_datum(coder, type,
                  (Datum){CLUSTER, span_of(""), ahead, length, 1, scale_of(constant, value)});
        ahead += length;
    }
}

void testran_note_data(Coder *coder, Span name, const Constant *constant) {
    if (!is_wanted(coder))
        return;
    const ConstantText *text = &constant->text;
    Span first = {0};
    constant_next_value(text, &first);
    uint32_t values = 1;
    for (Span value = first; constant_next_value(text, &value);)
        values++;
    if (values > 1 && !constant->bits && !text->type->length)
        add_cluster(coder, name, constant);
    else
        add_datum(coder, text->type,
                  (Datum){0, name, 0, constant->length, values * (uint32_t)constant->duplication,
                          scale_of(constant, first)});
}

void testran_note_gap(Coder *coder, uint32_t length) {
    if (!length || !is_wanted(coder))
        return;
    Item item = begin_item(coder, 0, span_of(""), 0);
    add_field(&item, 1, length);
    module_add_test_data(&coder->program.module, item.bytes, item.size);
}
