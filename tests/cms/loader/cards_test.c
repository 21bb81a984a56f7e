// What each kind of card does to storage and to the map.
#include "tests/cms/loader/session.h"

// pitfall 19: two unnamed sections, and three ESD items on a card
TEST(sections_start_on_doublewords_in_the_order_given) {
    DECK("a", "ESD 1 SD:A:100:3 LD:AE:102:1 PC:-:108:9; TXT 1 100 112233; TXT 2 110 44; END;"
              "ESD 1 LD:BE:4:2 PC:-:0:1; ESD 2 F0:B:0:8; TXT 2 4 55; END");
    assert_string_equal(MAP_AFTER("LOAD A"), " A        AT 12000\n AE       AT 12002\n"
                                             " .000001  AT 12008\n .000002  AT 12018\n"
                                             " B        AT 12020\n BE       AT 12024\n");
    EXPECT_STORAGE("11223300 00000000 00000000 00000000 44000000 00000000 00000000 00000000"
                   "00000000 55000000",
                   "LOAD A");
}

// pitfall 19: negative, three-byte and chained RLD items, and two on one constant
TEST(every_form_of_constant) {
    DECK("a",
         "ESD 1 SD:A:8:20 ER:B ER:NUCON; ESD 4 ER:SYSREF;"
         "RLD 00020001 0D000008 0900000D 05000010 01000012 1F000014 0D000018 0C000018;"
         "RLD 00010001 0D00001C 0E000018 00030001 0C000020 00040001 0C000024;"
         "TXT 1 8 00000004 80000001 0002 03FF 00000000 FFFFFFF8 0000000C 00000000 00000000; END");
    DECK("b", "ESD 1 SD:B:0:0; END");
    EXPECT_STORAGE("00012024 80012021 2022 23FF FFFEDFE0 00012040 00012004 00000100 000004A8",
                   "LOAD A B");
}

TEST(the_length_may_be_on_the_end_card) {
    DECK("a", "ESD 1 SD:A:0:0 SD:B:100:8; TXT 1 0 11; END @29=00000021");
    assert_string_equal(MAP_AFTER("LOAD A"), " A        AT 12000\n B        AT 12028\n");
}

TEST(a_repeated_section_is_skipped) {
    DECK("a", "ESD 1 SD:A:0:8 LD:E:4:1; TXT 1 0 1111111111111111; END");
    DECK("b", "ESD 1 SD:A:40:8 LD:E:44:1 SD:B:48:4; TXT 1 40 22222222; TXT 2 48 00000042;"
              "RLD 00010001 0C000040 00010002 0C000048; END");
    EXPECT_STORAGE("11111111 11111111 00012002 00000000", "LOAD A B");
    EXPECT(0,
           " A        AT 12000\n E        AT 12004\n DUPLICATE IDENTIFIER -   A\n"
           " DUPLICATE IDENTIFIER -   E\n B        AT 12008\n",
           "LOAD A B (TYPE");
}

TEST(an_entry_point_at_two_addresses_is_fatal) {
    DECK("a", "ESD 1 SD:A:0:8 LD:E:4:1; TXT 1 0 07FE; END");
    DECK("b", "ESD 1 SD:B:0:8; ESD 1 LD:E:0:1; END");
    EXPECT(1, " DEFINED MORE THAN ONCE - E (B TEXT P1, CARD 2): AT 12008, AND BEFORE AT 12004\n",
           "LOAD A B");
    EXPECT(4, "~\nTHERE IS NO PROGRAM TO START~\n", "LOAD A", "LOAD A B (XEQ", "START");
}

TEST(commons_take_their_largest_length_after_the_program) {
    DECK("a", "ESD 1 SD:A:0:8 CM:-:0:9 CM:C:0:2; TXT 1 0 00000001 00000000;"
              "RLD 00020001 0C000000 00030001 0C000004; END");
    DECK("b", "ESD 1 CM:C:0:11 CM:-:0:4 SD:B:0:4; END");
    assert_string_equal(
        MAP_AFTER("LOAD A B", "START (NO)", "START (NO)"),
        " A        AT 12000\n B        AT 12008\n\n COMMON:\n NAME     VALUE LENGTH\n\n"
        "          12010  00009\n C        12020  00011\n");
    EXPECT_STORAGE("00012011 00012020 0000000000000000 0000000000000000 0000000000000000"
                   "0000000000000000 0000000000000000 0000000000000000",
                   "LOAD A B");
}

TEST(a_section_fills_the_common_of_its_name_in_either_order) {
    DECK("a", "ESD 1 SD:A:0:2; TXT 1 0 1122; END");
    DECK("user", "ESD 1 SD:USER:0:4 CM:A:0:10; TXT 1 0 00000000; RLD 00020001 0C000000; END");
    DECK("last", "ESD 1 SD:LAST:0:1; TXT 1 0 FF; END");
    EXPECT_STORAGE("11220000 00000000 00000000 00000000 00012000 00000000", "LOAD A USER");
    EXPECT_STORAGE("11220000 00000000 00000000 00000000 FF000000 00000000", "LOAD USER A LAST");
    EXPECT_STORAGE("11220000 00000000 00000000 00000000 FF000000 00000000", "LOAD USER",
                   "USE A LAST");
    EXPECT_STORAGE("11220000 00000000 00000000 00000000 00012000 00000000", "LOAD A", "USE USER");
    EXPECT(0, " WARNING - A (USER TEXT P1, CARD 1) NEEDS 16 BYTES~ 2. ~\n", "LOAD A LAST",
           "USE USER");
}

TEST(pseudo_registers_have_their_own_names_and_offsets) {
    DECK("a", "ESD 1 SD:A:0:10 PR:A:0:1:0 PR:H:0:2:1; ESD 4 PR:D:0:8:7;"
              "TXT 1 0 00000000 0000 0000 00000000 00000001;"
              "RLD 00020001 2C000000 00030001 24000004 00040001 24000006 00000001 3D000008 "
              "3C00000C; END");
    DECK("b", "ESD 1 PR:H:0:9:3; END");
    EXPECT_STORAGE("00000000 0004 0010 00000018 00000019", "LOAD A B");
    assert_string_equal(MAP_AFTER("LOAD A B", "START (NO)"),
                        " A        AT 12000\n\n PSEUDO-REGISTERS\n NAME     VALUE LENGTH\n\n"
                        " D          010   0008\n H          004   0009\n A          000   0001\n"
                        "\n PR CUMULATIVE LENGTH -  0018\n");
    EXPECT(0, " PR ALIGNMENT ERROR. H (B TEXT P1, CARD 1) ~\n WARNING - H ~ 9 BYTES~\n", "LOAD A",
           "START (NO)", "USE B");
}

TEST(rep_corrects_the_text_before_it_is_relocated) {
    DECK("a", "ESD 1 SD:A:10:8; TXT 1 10 11111111 00000010; *REP  000012  012222,0000,0014 WHY;"
              "RLD 00010001 0C000014; END; *REP  012000    3333");
    EXPECT_STORAGE("33332222 00012004", "LOAD A");
    assert_string_equal(
        MAP_AFTER("LOAD A"),
        " A        AT 12000\n REP  000012  012222,0000,0014 WHY\n REP  012000    3333\n");
    assert_string_equal(MAP_AFTER("LOAD A (SREP"), " A        AT 12000\n");
    assert_contains(MAP_AFTER("LOAD A (SREP PREP"), "REP");
}

TEST(slc_and_ics_move_the_location_counter) {
    DECK("a", "*SLC  020001; ESD 1 SD:A:0:8; *SLC  000100    A; ESD 2 SD:B:0:8; END;"
              "*ICS            ROOM    0101; *ICS            A       0100; *SLC            NONE;"
              "ESD 1 SD:C:0:8; END");
    EXPECT(4,
           " A        AT 20008\n B        AT 20108\n ROOM     AT 20110\n"
           " NAME IS UNDEFINED - NONE (A TEXT P1, CARD 8)\n C        AT 20218\n",
           "LOAD A (TYPE");
}

TEST(ics_within_a_module_comes_after_its_sections) {
    DECK("a", "ESD 1 SD:A:0:4; *ICS            A       0100; *ICS            ROOM    0008;"
              "ESD 2 SD:B:8:8; TXT 1 0 11111111; TXT 2 8 22222222; END");
    EXPECT_STORAGE("11111111 00000000 00000000 00000000 22222222 00000000", "LOAD A");
}

TEST(text_with_no_section_is_absolute) {
    DECK("a", "TXT 1 30000 0000" RETURNS(07) "; END 1 30002");
    EXPECT(7, "EXECUTION BEGINS...\n", "LOAD A", "START");
    DECK("b", "ESD 1 CM:C:0:8; END");
    assert_contains(MAP_AFTER("LOAD A B", "START (NO)"), " C        30008  00008\n");
}

TEST(nothing_is_stored_outside_the_user_area) {
    DECK("low", "TXT 1 11FFF 0000; END");
    EXPECT(2,
           " OVERLAY ERROR - LOW TEXT P1, CARD 1: THE TEXT NEEDS 11FFF TO 12001, AND THERE IS ROOM "
           "FROM 12000 TO ~.\n",
           "LOAD LOW");
    DECK("big", "ESD 1 SD:BIG:0:FFFFFF; END");
    EXPECT(2, " OVERLAY ERROR - BIG TEXT P1, CARD 1: BIG NEEDS 12000 TO ~\n", "LOAD BIG");
    DECK("rld", "*SLC  000000; ESD 1 SD:A:0:100; RLD 00010001 0C000060; END");
    EXPECT(2, " OVERLAY ERROR - RLD TEXT P1, CARD 3: A CONSTANT NEEDS 00060 ~\n", "LOAD RLD");
    DECK("com", "ESD 1 SD:A:0:8 CM:C:0:F00000; TXT 1 0 07FE; END");
    EXPECT(2, " CORE SIZE EXCEEDED. COMMON \"C\" WOULD END AT F12008~\n", "LOAD COM", "START");
    DECK("pr", "ESD 1 SD:A:0:8 PR:P:0:F00000:3 PR:Q:0:F00000:3; TXT 1 0 07FE; END");
    EXPECT(2, " CORE SIZE EXCEEDED. WITH \"Q\" ~\n", "LOAD PR", "START");
}

TEST(a_bad_card_is_named_and_skipped) {
    DECK("a", "ESD 1 SD:A:0:8; TXT 1 0 " RETURNS(09) "; TXT 1 0 00 @11=0063; *ICS; END");
    EXPECT(4,
           " INVALID CARD - A TEXT P1, CARD 3, BYTE COUNT (COLUMNS 11-12): 99 IS MORE THAN 56\n"
           " INVALID CARD - A TEXT P1, CARD 4, NAME (COLUMNS 17-24): A NAME IS NEEDED\n",
           "LOAD A (SINV");
    EXPECT(9, "~\n~\nEXECUTION BEGINS...\n", "LOAD A", "START");
    DECK("b", "ESD 1 SD:B:0:8; TXT 1 0 07FE");
    EXPECT(4, "~\n~\n INVALID CARD - B TEXT P1, CARD 2, THE DECK STOPS HERE WITH NO END CARD\n",
           "LOAD A B");
    DECK("c", "ESD 1 SD:C:0:8; RLD 00010001 0C000100; END");
    assert_matches(MAP_AFTER("LOAD C"), " C        AT 12000\n INVALID CARD - C TEXT P1, CARD 2, ~ "
                                        "OUTSIDE\n \"C\", 000000 TO 000008\n");
}

TEST(a_flood_of_bad_cards_is_cut_short) {
    Scratch *scratch = *state;
    Cards cards = {.arena = scratch->arena};
    for (int i = 0; i < 1500; i++)
        cards_punch(&cards, "TXT 1 0 00 @11=0063");
    session_cards(scratch, "a", &cards);
    const char *typed = CMS(scratch, "LOAD A").out, *map = MAP_AFTER("LOAD A");
    assert_contains(typed, "CARD 20,");
    assert_lacks(typed, "CARD 21,");
    assert_contains(typed, "1500 FAULTS IN ALL");
    assert_contains(map, "CARD 1000,");
    assert_lacks(map, "CARD 1001,");
}

TEST(other_cards_go_to_the_map_only) {
    DECK("a", "'A REMARK; *SYM; ESD 1 SD:A:0:8; END");
    EXPECT(0, "", "LOAD A");
    assert_matches(MAP_AFTER("LOAD A"),
                   " INVALID CARD - A REMARK\n ~A TEXT P1, CARD 1: ~\n A        AT 12000\n");
    assert_string_equal(MAP_AFTER("LOAD A (SINV"), " A        AT 12000\n");
    assert_contains(MAP_AFTER("LOAD A (SINV PINV"), "INVALID");
    scratch_write_text(*state, "in/source.text", "MAIN CSECT\n END\n");
    EXPECT(4, " SOURCE TEXT P1 IS NOT AN OBJECT DECK.\n", "LOAD SOURCE");
}

TEST(a_file_of_long_records_is_unreadable) {
    scratch_write_text(*state, "in/wide.data",
                       "0123456789012345678901234567890123456789"
                       "01234567890123456789012345678901234567890\n");
    EXPECT(6, " READ ERROR ON - WIDE TEXT P1, CARD 1: IT HAS 81 COLUMNS, NOT 80\n",
           "ALTER WIDE DATA P1 WIDE TEXT P1", "LOAD WIDE");
    EXPECT(2, " TXL002: A FILE HAS WRONG RECORD LENGTH: WIDE TEXT HAS 81, NOT 80\n~\n",
           "ALTER WIDE DATA P1 WIDE TEXT P1", "TXTLIB G LIB WIDE");
}

TEST(what_replaces_a_relocated_constant_is_not_relocated) {
#define CONSTANTS "ESD 1 SD:A:0:8; TXT 1 0 00000004 00000004; RLD 00010001 0D000000 0C000004;"
    DECK("late", CONSTANTS "*REP  000000  010003,0000; END");
    EXPECT_STORAGE("00030000 00012004", "LOAD LATE");
    DECK("absolute", CONSTANTS "END; *REP  012004    0003,0000");
    EXPECT_STORAGE("00012004 00030000", "LOAD ABSOLUTE");
    DECK("overlay", CONSTANTS "END; *SLC  012000; ESD 1 SD:B:0:8; TXT 1 0 11111111; END");
    EXPECT_STORAGE("11111111 00012004", "LOAD OVERLAY");
}

TEST(a_card_of_no_known_kind_costs_nothing) {
    DECK("a", "*XSD; ESD 1 SD:A:0:8; TXT 1 0 " RETURNS(09) "; END; END @1=00000000");
    EXPECT(0, " INVALID CARD - A TEXT P1, CARD 1, CARD TYPE ~\n INVALID CARD - ~ CARD 5, ~\n",
           "LOAD A");
    EXPECT(0, "", "LOAD A (SINV");
    EXPECT(0, "", "TXTLIB G SYSLIB A");
    DECK("junk", "*XSD");
    EXPECT(4, " JUNK TEXT P1 IS NOT AN OBJECT DECK.\n", "LOAD JUNK (SINV");
}

TEST(text_outside_its_section_goes_where_its_address_says) {
    DECK("a", "ESD 1 SD:A:0:2; TXT 1 0 11111111 00000004; RLD 00010001 0C000004; END");
    EXPECT(0, " INVALID CARD - ~ CARD 2, ~ OUTSIDE ~\n INVALID CARD - ~ CARD 3, ~ OUTSIDE ~\n",
           "LOAD A");
    EXPECT_STORAGE("11111111 00012004", "LOAD A (SINV");
    DECK("far", "ESD 1 SD:A:0:8; TXT 1 F00000 11; END");
    EXPECT(2, "~\n OVERLAY ERROR - FAR TEXT P1, CARD 2: THE TEXT NEEDS F12000 ~\n", "LOAD FAR");
}

TEST(load_with_only_options_starts_afresh) {
    DECK("old", "ESD 1 SD:OLD:0:8; TXT 1 0 1111111111111111; END");
    DECK("a", "ESD 1 SD:A:0:8; TXT 1 0 22; END");
    EXPECT(0, "", "LOAD (CLEAR");
    EXPECT_STORAGE("22000000 00000000", "LOAD OLD", "LOAD (CLEAR", "USE A");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(sections_start_on_doublewords_in_the_order_given),
        SCRATCH_TEST(every_form_of_constant),
        SCRATCH_TEST(the_length_may_be_on_the_end_card),
        SCRATCH_TEST(a_repeated_section_is_skipped),
        SCRATCH_TEST(an_entry_point_at_two_addresses_is_fatal),
        SCRATCH_TEST(commons_take_their_largest_length_after_the_program),
        SCRATCH_TEST(a_section_fills_the_common_of_its_name_in_either_order),
        SCRATCH_TEST(pseudo_registers_have_their_own_names_and_offsets),
        SCRATCH_TEST(rep_corrects_the_text_before_it_is_relocated),
        SCRATCH_TEST(slc_and_ics_move_the_location_counter),
        SCRATCH_TEST(ics_within_a_module_comes_after_its_sections),
        SCRATCH_TEST(text_with_no_section_is_absolute),
        SCRATCH_TEST(nothing_is_stored_outside_the_user_area),
        SCRATCH_TEST(a_bad_card_is_named_and_skipped),
        SCRATCH_TEST(a_flood_of_bad_cards_is_cut_short),
        SCRATCH_TEST(other_cards_go_to_the_map_only),
        SCRATCH_TEST(a_file_of_long_records_is_unreadable),
        SCRATCH_TEST(what_replaces_a_relocated_constant_is_not_relocated),
        SCRATCH_TEST(a_card_of_no_known_kind_costs_nothing),
        SCRATCH_TEST(text_outside_its_section_goes_where_its_address_says),
        SCRATCH_TEST(load_with_only_options_starts_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
