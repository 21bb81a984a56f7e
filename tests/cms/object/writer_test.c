// The writer against cards punched without it, and against the reader; and the table of names.
#include "cms/object/writer.h"

#include "cms/object/reader.h"
#include "tests/cms/object/cards.h"
#include "tests/support/test.h"

#include <string.h>

enum { SECTION_SIZE = 256, SYMBOL_LIMIT = 12 };

static void count_fault(void *context, uint32_t card, const Error *fault) {
    assert_true(card > 0 && strstr(fault->text, "(COLUMN"));
    ++*(size_t *)context;
}

static ObjectModule read_back(const Cards *cards, size_t *faults) {
    Reader reader = {.arena = cards->arena, .complain = count_fault, .context = faults};
    *faults = 0;
    for (uint32_t i = 0; i < cards->count; i++)
        reader_take(&reader, cards->bytes + i * CARD_SIZE, i + 1);
    return reader_finish(&reader);
}

static Cards punch(const ObjectModule *module, const char *label) {
    Cards cards = {.arena = module->arena};
    assert_true(module_write(module, name_of(label), cards_add, &cards));
    return cards;
}

TEST(cards_are_in_ibms_layout) {
    Cards expected = {.arena = arena_create()};
    cards_punch(&expected, "ESD 1 SD:A:100:20 LD:B:108:1 ER:C @73=C4C5C3D2F0F0F0F1;"
                           "ESD 3 LD:D:110:1 PR:Q:0:4:3 @73=C4C5C3D2F0F0F0F2;"
                           "TXT 1 100 112233 @73=C4C5C3D2F0F0F0F3;"
                           "RLD 00020001 1D000104 0A000108 00000001 3C00010C @73=C4C5C3D2F0F0F0F4;"
                           "END 1 108 @73=C4C5C3D2F0F0F0F5");
    size_t faults;
    ObjectModule module = read_back(&expected, &faults);
    Cards cards = punch(&module, "DECK");
    assert_int_equal(cards.count, expected.count);
    assert_memory_equal(cards.bytes, expected.bytes, cards.count * CARD_SIZE);
    arena_destroy(expected.arena);
}

static uint32_t pick(uint64_t *seed, const ObjectModule *module, bool section) {
    for (;;) {
        uint32_t index = random_below(seed, (uint32_t)module->symbol_count);
        const Symbol *symbol = &module->symbols[index];
        if (section ? symbol_is_section(symbol) : symbol->kind != SYMBOL_LABEL)
            return index;
    }
}

static void add_symbols(uint64_t *seed, ObjectModule *module) {
    static const SymbolKind kinds[] = {SYMBOL_SECTION, SYMBOL_LABEL,  SYMBOL_EXTERNAL,
                                       SYMBOL_PRIVATE, SYMBOL_COMMON, SYMBOL_PSEUDO,
                                       SYMBOL_WEAK};
    for (uint32_t left = 1 + random_below(seed, SYMBOL_LIMIT); left--;) {
        Symbol symbol = {.name = random_next(seed),
                         .kind = kinds[left ? random_below(seed, COUNT_OF(kinds)) : 0]};
        if (symbol_is_section(&symbol) || symbol.kind == SYMBOL_LABEL)
            symbol.address = random_below(seed, 0x3F0000);
        if (symbol_is_section(&symbol) || symbol.kind == SYMBOL_COMMON ||
            symbol.kind == SYMBOL_PSEUDO)
            symbol.length = SECTION_SIZE;
        if (symbol.kind == SYMBOL_PSEUDO)
            symbol.alignment = 1U << random_below(seed, 4);
        module_add_symbol(module, symbol);
    }
    for (size_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].kind == SYMBOL_LABEL)
            module->symbols[i].section = pick(seed, module, true);
}

static ObjectModule random_module(uint64_t *seed, Arena *arena) {
    ObjectModule module = {.arena = arena};
    add_symbols(seed, &module);
    for (uint32_t left = random_below(seed, 12); left--;) {
        uint8_t bytes[SECTION_SIZE / 2];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)random_next(seed);
        Text text = {.section = pick(seed, &module, true),
                     .length = 8 + 8 * random_below(seed, 16)};
        text.address = module.symbols[text.section].address + 8 * random_below(seed, 16);
        module_add_text(&module, text, bytes);
    }
    for (uint32_t left = random_below(seed, 60); left--;) {
        Relocation item = {.section = pick(seed, &module, true),
                           .kind = (RelocationKind)random_below(seed, 4),
                           .length = (uint8_t)(1 + random_below(seed, 4)),
                           .negative = random_below(seed, 2)};
        item.target = item.kind == RELOCATION_CXD ? NO_INDEX : pick(seed, &module, false);
        item.address = module.symbols[item.section].address + random_below(seed, SECTION_SIZE - 3);
        module_add_relocation(&module, item);
    }
    uint32_t section = pick(seed, &module, true);
    if (random_below(seed, 2))
        module.entry = (EntryPoint){true, section, module.symbols[section].address + 2};
    return module;
}

static uint8_t *storage_of(const ObjectModule *module) {
    uint8_t *storage = arena_new(module->arena, SYMBOL_LIMIT * SECTION_SIZE);
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        memcpy(storage + text->section * SECTION_SIZE + text->address -
                   module->symbols[text->section].address,
               module->bytes + text->offset, text->length);
    }
    return storage;
}

static void assert_same(const ObjectModule *left, const ObjectModule *right) {
    assert_int_equal(left->symbol_count, right->symbol_count);
    for (size_t i = 0; i < left->symbol_count; i++) {
        Symbol a = left->symbols[i], b = right->symbols[i];
        assert_true(a.name == b.name && a.kind == b.kind && a.address == b.address &&
                    a.length == b.length && a.alignment == b.alignment && a.section == b.section);
    }
    assert_memory_equal(storage_of(left), storage_of(right), SYMBOL_LIMIT * SECTION_SIZE);
    assert_int_equal(left->relocation_count, right->relocation_count);
    for (size_t i = 0; i < left->relocation_count; i++) {
        Relocation a = left->relocations[i], b = right->relocations[i];
        assert_true(a.target == b.target && a.section == b.section && a.address == b.address &&
                    a.kind == b.kind && a.length == b.length && a.negative == b.negative);
    }
    EntryPoint a = left->entry, b = right->entry;
    assert_true(a.given == b.given && a.symbol == b.symbol && a.address == b.address);
}

TEST(what_is_written_reads_back_the_same) {
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        ObjectModule module = random_module(&seed, arena_create());
        Cards cards = punch(&module, "");
        size_t faults;
        ObjectModule again = read_back(&cards, &faults);
        assert_int_equal(faults, 0);
        assert_same(&module, &again);
        arena_destroy(module.arena);
    }
}

TEST(a_damaged_deck_still_gives_a_sound_module) {
    uint64_t seed = 2;
    for (int round = 0; round < 4000; round++) {
        ObjectModule module = random_module(&seed, arena_create());
        Cards cards = punch(&module, "");
        for (uint32_t left = 1 + random_below(&seed, 8); left--;) {
            uint8_t *card = cards.bytes + random_below(&seed, (uint32_t)cards.count) * CARD_SIZE;
            card[random_below(&seed, 48)] = (uint8_t)random_below(&seed, left % 2 ? 256 : 8);
        }
        size_t faults;
        module = read_back(&cards, &faults);
        for (size_t i = 0; i < module.relocation_count; i++) {
            Relocation item = module.relocations[i];
            assert_true(item.kind == RELOCATION_CXD || item.target < module.symbol_count);
            Symbol section = module.symbols[item.section];
            assert_true(symbol_is_section(&section));
            assert_in_range(item.address - section.address, 0, section.length - item.length);
        }
        cards = punch(&module, "");
        assert_int_equal(read_back(&cards, &faults).symbol_count, module.symbol_count);
        arena_destroy(module.arena);
    }
}

TEST(identifiers_are_halfwords) {
    ObjectModule module = {.arena = arena_create()};
    for (Name name = 0; name < ESD_ID_LIMIT; name++)
        module_add_symbol(&module, (Symbol){.name = name, .kind = SYMBOL_EXTERNAL});
    Cards cards = punch(&module, "");
    size_t faults;
    assert_int_equal(read_back(&cards, &faults).symbol_count, ESD_ID_LIMIT);
    module_add_symbol(&module, (Symbol){.kind = SYMBOL_WEAK});
    cards.count = 0;
    assert_false(module_write(&module, NAME_BLANK, cards_add, &cards));
    assert_int_equal(cards.count, 0);
    arena_destroy(module.arena);
}

TEST(no_carry_leaves_a_constant) {
    uint8_t bytes[] = {0x80, 0xFF, 0xFF, 0xFF, 0x00};
    constant_relocate(bytes + 1, 3, false, 2);
    constant_relocate(bytes + 4, 1, true, 0x101);
    assert_memory_equal(bytes, ((uint8_t[]){0x80, 0, 0, 1, 0xFF}), sizeof bytes);
}

TEST(a_table_keeps_the_first_index_of_each_name) {
    NameTable table = {.arena = arena_create()};
    assert_int_equal(table_find(&table, 0), NO_INDEX);
    for (uint32_t i = 0; i < 5000; i++)
        assert_true(table_add(&table, (Name)i << 40, i));
    NameTable copy = table_copy(&table, table.arena);
    assert_true(table_add(&table, 1, 7));
    assert_int_equal(table_find(&copy, 1), NO_INDEX);
    for (uint32_t i = 0; i < 5000; i++) {
        assert_false(table_add(&copy, (Name)i << 40, 0));
        assert_int_equal(table_find(&copy, (Name)i << 40), i);
    }
    arena_destroy(table.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cards_are_in_ibms_layout),
        cmocka_unit_test(what_is_written_reads_back_the_same),
        cmocka_unit_test(a_damaged_deck_still_gives_a_sound_module),
        cmocka_unit_test(identifiers_are_halfwords),
        cmocka_unit_test(no_carry_leaves_a_constant),
        cmocka_unit_test(a_table_keeps_the_first_index_of_each_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
