// Object decks on which other loaders have come to grief.
#include "base/bytes.h"
#include "tests/cms/loader/session.h"

// pitfall 19: A(X+X)
TEST(two_items_on_one_constant_both_apply) {
    DECK("a", "ESD 1 SD:A:0:8; TXT 1 0 00000008 00000000; RLD 00010001 0D000000 0C000000; END");
    EXPECT_STORAGE("00024008 00000000", "LOAD A");
}

// pitfall 19: END with ESDID 0
TEST(a_bad_end_card_is_named) {
    DECK("a", "ESD 1 SD:A:0:8; TXT 1 0 " RETURNS(07) "; END 0 4");
    Outcome outcome = CMS(*state, "LOAD A");
    assert_contains(outcome.out, "CARD 3");
    assert_contains(outcome.out, "ESDID (COLUMNS 15-16): NO ESD ITEM HAS THE NUMBER 0");
    assert_int_equal(outcome.status, 4);
}

// pitfall, object decks in the wild: the relocation identifier comes first, then the position's
TEST(the_first_identifier_of_an_rld_item_is_its_target) {
    DECK("a", "ESD 1 F0:A:0:8 F0:B:100:8; TXT 1 0 00000100 00000000; TXT 2 100 11111111 11111111;"
              "RLD 00020001 0C000000; END");
    EXPECT_STORAGE("00012008 00000000 11111111 11111111", "LOAD A");
}

// pitfall, object decks in the wild: ENTRY, LIBRARY and REP cards, several modules to a file, and
// thousands of pseudo-registers
TEST(a_library_deck_with_everything_in_it) {
    enum { MODULES = 3, REGISTERS = 3000 };
    Scratch *scratch = *state;
    Cards cards = {.arena = scratch->arena};
    for (unsigned module = 0; module < MODULES; module++) {
        cards_punch(&cards, "ESD 1 SD:M%u:0:10 ER:NEVER", module);
        for (unsigned i = 0; i < REGISTERS; i++)
            cards_punch(&cards, "ESD %X PR:Q%u:0:4:3", 3 + i, module * REGISTERS / 2 + i);
        // A no-operation that the REP card makes L 15,12(,15); SRL 15,8; BR 14; their total length.
        cards_punch(&cards, "TXT 1 0 47000000 88F00008 07FE0000 00000000; RLD 00000001 3C00000C;"
                            "*REP  000000  0158F0,F00C; ' LIBRARY *(NEVER); END");
    }
    cards_punch(&cards, "' ENTRY M1");
    session_cards(scratch, "wild", &cards);
    // Each module shares half of its names with the one before.
    int total = (MODULES + 1) * REGISTERS / 2 * 4;
    EXPECT(total >> 8, "EXECUTION BEGINS...\n", "LOAD WILD (NOMAP", "START");
    EXPECT(total >> 8, "EXECUTION BEGINS...\n", "TXTLIB GENERATE L WILD", "GLOBAL TXTLIB L",
           "LOAD M0 M1 M2 (NOMAP", "START M2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(two_items_on_one_constant_both_apply),
        SCRATCH_TEST(a_bad_end_card_is_named),
        SCRATCH_TEST(the_first_identifier_of_an_rld_item_is_its_target),
        SCRATCH_TEST(a_library_deck_with_everything_in_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
