// TSS cards against cards punched without the writer, and what plain.h makes of their modules.
#include "cms/object/extension.h"

#include "base/buffer.h"
#include "cms/object/plain.h"
#include "tests/cms/object/cards.h"
#include "tests/support/scratch.h"

// A PSECT P, and a read-only section A with the entry point B, whose R is P.
#define SECTIONS "ESD 1 SD:A:0:10 SD:P:10:10 ER:X;"
#define TRAITS                                                  \
    "TSSM @11=0000 @15=0002 @17=D4 @25=0000000100000008;"       \
    "TSSS @11=0000 @15=0001 @17=0102030405060708 @25=00000004;" \
    "TSSS @11=0000 @15=0002 @17=0000000000000000 @25=00000010;"
#define COMPLEX_B "TSSC @11=0004 @15=0002 @17=C2 @25=0000000600000000 @33=4E400001;"

typedef struct Read {
    ObjectModule module;
    Error fault; // the first, or empty
} Read;

static void note_fault(void *context, uint32_t card, const Error *fault) {
    Read *read = context;
    if (!read->fault.text[0])
        error_set(&read->fault, "%u: %s", card, fault->text);
}

static Read read_cards(const Cards *cards) {
    Read read = {0};
    Reader reader = {
        .arena = cards->arena, .complain = note_fault, .keeps_test_data = true, .context = &read};
    for (uint32_t i = 0; i < cards->count; i++)
        reader_take(&reader, cards->bytes + i * CARD_SIZE, i + 1);
    read.module = reader_finish(&reader);
    return read;
}

static Cards deck_of(Scratch *scratch, const char *text) {
    Cards cards = {.arena = scratch->arena};
    cards_punch(&cards, "%s", text);
    return cards;
}

static Read read_deck(Scratch *scratch, const char *text) {
    Cards cards = deck_of(scratch, text);
    return read_cards(&cards);
}

TEST(the_cards_are_as_documented) {
    Cards cards = deck_of(*state, "SYM @11=0002 @17=ABCD;" SECTIONS TRAITS COMPLEX_B
                                  "TSSA @11=0000 @15=0001 @17=D5 @25=FFFFFFFF00000000;"
                                  "TSSL @11=0000 @15=0002 @17=D8 @25=0000001800000008;"
                                  "RLD 00030002 4C000010; END");
    Read read = read_cards(&cards);
    const ObjectModule *module = &read.module;
    const Symbol *at = module->symbols;
    assert_string_equal(read.fault.text, "");
    assert_true(module->paged && name_is(module->title.name, "M") && module->test_size == 2);
    assert_true(module->title.r_section == 1 && module->title.r_offset == 8);
    assert_true(at[0].attributes == SECTION_READ_ONLY && at[0].version == 0x0102030405060708);
    assert_true(at[3].kind == SYMBOL_COMPLEX && at[3].address == 6 && at[3].section == 1);
    assert_true(at[3].term_count == 1 && module->terms[0].target == 0);
    assert_true(at[4].kind == SYMBOL_ABSOLUTE && at[4].address == UINT32_MAX);
    assert_true(at[5].kind == SYMBOL_LABEL && at[5].address == 0x18 && at[5].r_offset == 8);
    assert_int_equal(module->relocations[0].kind, RELOCATION_R);
    assert_int_equal(module_names(module).count, 6);

    Cards again = {.arena = cards.arena};
    assert_true(module_write(module, NAME_BLANK, cards_add, &again));
    assert_int_equal(again.count, cards.count);
    for (size_t i = 0; i < cards.count; i++)
        assert_memory_equal(again.bytes + i * CARD_SIZE, cards.bytes + i * CARD_SIZE,
                            CARD_SEQUENCE);
}

TEST(junk_in_an_ordinary_deck_means_nothing) {
    Read read = read_deck(*state, "ESD 1 SD:A:0:10:FF 10:B:10:10; RLD 00010001 4C000000; END");
    assert_true(module_is_plain(&read.module));
    assert_int_equal(read.module.relocations[0].kind, RELOCATION_A);
}

TEST(terms_run_on_to_further_cards) {
    ObjectModule module = read_deck(*state, SECTIONS COMPLEX_B "END").module;
    for (uint32_t i = 1; i < 25; i++)
        module_add_term(&module, 3, (Term){i % 3, i % 2});
    Cards cards = {.arena = module.arena};
    assert_true(module_write(&module, NAME_BLANK, cards_add, &cards));
    module = read_cards(&cards).module;
    assert_int_equal(module.symbols[3].term_count, 25);
    for (uint32_t i = 0; i < 25; i++)
        assert_true(module.terms[i].target == i % 3 && module.terms[i].negative == i % 2);
}

TEST(a_faulty_card_is_named) {
    static const char *const cases[][2] = {
        {SECTIONS "TSSZ", "2: TYPE (COLUMN 5): X'E9' IS NOT KNOWN"},
        {SECTIONS "TSSS @15=0001 @25=00000100", "ATTRIBUTES (COLUMNS 25-28): X'00000100' IS NOT"},
        {SECTIONS "TSSS @15=0003 @25=00000010", "\"X\" IS NOT A SECTION"},
        {SECTIONS "TSSM @15=0009 @17=D4", "NO ESD ITEM HAS THE NUMBER 9"},
        {SECTIONS "TSSC @11=002C", "44 IS NOT A MULTIPLE OF 4 UP TO 40"},
        {SECTIONS "TSSC @11=0004 @15=0001", "SIGN (COLUMN 33): X'40' IS NOT + OR -"},
        {SECTIONS "TSSC @11=0004 @15=0001 @33=4E400009", "NO ESD ITEM HAS THE NUMBER 9"},
        {SECTIONS "ESD 4 PR:Q:0:4; TSSC @11=0004 @15=0001 @33=4E400004",
         "\"Q\" IS A PSEUDO-REGISTER"},
        {SECTIONS "TSST @11=0000 @17=C2", "THE LAST DEFINITION IS NOT A COMPLEX ONE"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(read_deck(*state, cases[i][0]).fault.text, cases[i][1]);
}

TEST(a_plain_module_reaches_the_same_places) {
    ObjectModule module =
        read_deck(*state,
                  SECTIONS "ESD 4 ER:B ER:M SD:C:0:8;" TRAITS
                           "TSSC @11=0004 @15=0001 @17=C4 @25=00000002 @33=4E400004;" COMPLEX_B
                           "TSSS @15=0006 @25=00000020;"
                           "RLD 00040002 4C000010 00050002 48000015; END 1 4")
            .module;
    uint32_t card;
    Error fault;
    assert_true(module_make_plain(&module, &card, &fault) && module_is_plain(&module));
    Buffer text = {0};
    for (const Symbol *at = module.symbols + 5; at < module.symbols + module.symbol_count; at++)
        buffer_format(&text, "%s %X %X %X;", name_text(at->name).text, at->kind, at->address,
                      at->section);
    assert_string_equal(buffer_text(&text), "C 5 0 0;D 1 8 0;B 1 6 0;M 1 4 0;");
    buffer_free(&text);
    assert_string_equal(bytes_to_hex(module.arena, module.bytes, 7), "00000010000018");
    for (size_t i = 0; i < 2; i++)
        assert_true(module.relocations[i].kind == RELOCATION_A &&
                    module.relocations[i].target == 1);
}

TEST(what_cannot_be_made_plain_is_refused) {
    static const char *const cases[][2] = {
        {SECTIONS "TSSA @15=0001 @17=D5", "THE ABSOLUTE DEFINITION OF N, WHICH"},
        {SECTIONS "TSSC @11=0004 @15=0001 @17=C2 @33=4E400003", "THE COMPLEX DEFINITION OF B,"},
        {SECTIONS "TSSC @11=0004 @15=0001 @17=E7 @33=4E400003", "THE COMPLEX DEFINITION OF X,"},
        {SECTIONS "TSSC @11=0004 @15=0001 @17=C2 @33=60400001", "THE COMPLEX DEFINITION OF B,"},
        {SECTIONS "RLD 00030002 4C000010; TSSM", "AN R-CONSTANT OF THE EXTERNAL NAME X,"},
        {"TXT 1 0 01; ESD 1 SD:-:0:8; TSSS @15=0001 @25=00000020", "TEXT IN BLANK COMMON,"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ObjectModule module = read_deck(*state, cases[i][0]).module;
        uint32_t card;
        Error fault;
        assert_false(module_make_plain(&module, &card, &fault));
        assert_contains(fault.text, cases[i][1]);
        assert_true(card == 2 && module_is_plain(&module));
    }
}

TEST(a_damaged_deck_still_gives_a_sound_module) {
    uint64_t seed = 3;
    for (int round = 0; round < 2000; round++) {
        Cards cards = {.arena = arena_create()};
        cards_punch(&cards, SECTIONS TRAITS COMPLEX_B "RLD 00030002 4C000010; END 1 4");
        for (uint32_t left = 1 + random_below(&seed, 6); left--;) {
            uint8_t *card = cards.bytes + random_below(&seed, (uint32_t)cards.count) * CARD_SIZE;
            card[random_below(&seed, 36)] = (uint8_t)random_below(&seed, left % 2 ? 256 : 5);
        }
        ObjectModule module = read_cards(&cards).module;
        for (size_t i = 0; i < module.symbol_count; i++) {
            const Symbol *at = &module.symbols[i];
            assert_true(!symbol_is_definition(at) ||
                        symbol_is_section(&module.symbols[at->section]));
            for (size_t j = 0; j < at->term_count; j++)
                assert_in_range(module.terms[at->first_term + j].target, 0,
                                module.symbol_count - 1);
        }
        assert_true(module_write(&module, NAME_BLANK, cards_add, &cards));
        module_make_plain(&module, &(uint32_t){0}, &(Error){0});
        assert_true(module_is_plain(&module));
        arena_destroy(cards.arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_cards_are_as_documented),
        SCRATCH_TEST(junk_in_an_ordinary_deck_means_nothing),
        SCRATCH_TEST(terms_run_on_to_further_cards),
        SCRATCH_TEST(a_faulty_card_is_named),
        SCRATCH_TEST(a_plain_module_reaches_the_same_places),
        SCRATCH_TEST(what_cannot_be_made_plain_is_refused),
        cmocka_unit_test(a_damaged_deck_still_gives_a_sound_module),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
