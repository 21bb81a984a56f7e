// TSS/360's R values, definitions and pages, from the source or the cards to storage.
#include "tests/cms/loader/session.h"

#include "tests/cms/asm/rig.h"

#define BEGINS "EXECUTION BEGINS...\n"
#define PAGED "TSSM @25=00000001;"

// Makes `name` TEXT.
#define SOURCE(name, text) make_deck(*state, name, text)
static void make_deck(Scratch *scratch, const char *name, const char *source) {
    Assembled result = rig_assemble(source, NULL, NULL);
    assert_string_equal(result.messages, "");
    session_cards(scratch, name,
                  &(Cards){.bytes = (uint8_t *)result.deck, .count = result.card_count});
    rig_free(&result);
}

// The routine adds 7 to the 35 in the data at R1, and returns the sum.
#define SUB                                                                              \
    "DATA PSECT\n ENTRY SUB\n DC F'35'\nCODE CSECT READONLY\n DC H'0'\nSUB L 15,0(,1)\n" \
    " LA 15,7(,15)\n BR 14"

TEST(v_is_the_code_and_r_is_the_psect) {
    SOURCE("a", "WORK PSECT\n DC F'0'\nA CSECT\n USING A,15\n L 1,=R(SUB)\n L 15,=V(SUB)\n BR 15");
    SOURCE("sub", SUB);
    EXPECT(42, BEGINS, "LOAD A", "START");
    EXPECT(42, "~\n~SUB~\n" BEGINS, "ALTER SUB TEXT * B TEXT *", "LOAD A", "USE B", "START");
    EXPECT(42, BEGINS, "TXTLIB GENERATE LIB SUB", "ERASE SUB TEXT", "GLOBAL TXTLIB LIB", "$ A");
    EXPECT(42, "", "LOAD A", "GENMOD WORK", "WORK");
    assert_contains(MAP_AFTER("LOAD SUB"), " SUB      AT 1200A, R 12000\n");
}

TEST(each_editor_enters_the_code_and_not_the_psect) {
    SOURCE("a",
           "D PSECT\n ENTRY X\n DC F'9'\nC CSECT\n USING C,15\nX L 1,=R(X)\n L 15,0(1)\n BR 14");
    scratch_write_text(*state, "in/p.lnk", " INCLUDE TEXT(A)\n END\n");
    scratch_write_text(*state, "in/p.doslnk", " PHASE P,*\n INCLUDE A\n");
    scratch_write_text(*state, "in/p.olink", " PHASE NAME-P\n INCLUDE NAME-A\n END\n");
    EXPECT(9, BEGINS, "LNK P", "LOAD P (XEQ");
    EXPECT(9, "~ W *** 33 ~\n" BEGINS, "LNK P (DECK", "ERASE P PMD", "LOAD P (XEQ");
    EXPECT(9, BEGINS, "DOSLKED P", "GLOBAL DOSLIB P", "FETCH P", "START");
    EXPECT(9, "", "OLINK P", "P");
}

TEST(r_of_an_ordinary_name_is_its_section) {
    SOURCE("a", "A CSECT\n DC R(A,B,L),RL3(C),X'00'");
    SOURCE("b", "B CSECT\n DC 2F'0'\n COM\nB2 CSECT\n ENTRY L\nB CSECT\nL DC 2F'0'\nC COM\n DS D");
    EXPECT_STORAGE("00012000 00012010 00012010 01202000 00000000 00000000 00000000 00000000"
                   "00000000 00000000",
                   "LOAD A B");
}

TEST(definitions_may_be_absolute_or_depend_on_other_modules) {
    SOURCE("a", "A CSECT\n DC V(A101,SUM,GAP,INCOM),R(A101,SUM)");
    SOURCE("b", "B CSECT\n EXTRN GAP,A101\n ENTRY SUM\nSUM EQU GAP+A101+1\n DC 2F'0'");
    SOURCE("c", "C CSECT\n EXTRN A,B\n ENTRY A101,GAP,INCOM\nA101 EQU 100\nGAP EQU B-A\n DC 2F'0'\n"
                " COM\n DS F\nINCOM DS F");
    static const char storage[] = "00000064 0000007D 00000018 0001202C 00012020 00012018"
                                  "00000000 00000000 00000000 00000000 00000000 00000000";
    EXPECT_STORAGE(storage, "LOAD A B C");
    EXPECT_STORAGE(storage, "LOAD A", "USE B", "USE C");
}

TEST(a_ring_or_a_second_value_is_an_error) {
    SOURCE("a", "A CSECT\n EXTRN Y\n ENTRY X\nX EQU Y+4\n DC F'0'");
    SOURCE("b", "B CSECT\n EXTRN X\n ENTRY Y\nY EQU X+4\n DC F'0'");
    SOURCE("c", "C CSECT\n ENTRY Y\nY EQU 8\n DC F'0'");
    SOURCE("d", "D CSECT\n ENTRY Y\nY DC F'0'");
    EXPECT(1, " DEFINED IN TERMS OF ITSELF - Y (B TEXT P1, CARD 3)\n", "LOAD A B");
    EXPECT(1, "~\n~\n DEFINED IN TERMS OF ITSELF - Y (B ~\n", "LOAD A", "USE B");
    EXPECT(1, " DEFINED MORE THAN ONCE - Y (D TEXT P1, CARD 1): AT 12008, AND BEFORE AT 00008\n",
           "LOAD C D");
    EXPECT(1, " DEFINED MORE THAN ONCE - Y (C ~\n", "LOAD D C");
    EXPECT(0, "", "LOAD C C");
}

TEST(a_long_chain_needs_no_stack) {
    enum { LINKS = 20000 };
    Cards cards = {.arena = ((Scratch *)*state)->arena};
    ObjectModule module = {.arena = cards.arena};
    module_add_symbol(&module, (Symbol){name_of("A"), SYMBOL_SECTION, .length = 8});
    for (Name link = 1; link <= LINKS; link++) {
        uint32_t next =
            link < LINKS
                ? module_add_symbol(&module, (Symbol){link + 1, SYMBOL_EXTERNAL, .card = 0})
                : 0;
        uint32_t own = module_add_symbol(&module, (Symbol){link, SYMBOL_COMPLEX, .address = 1});
        module_add_term(&module, own, (Term){next, false});
    }
    module_add_relocation(&module, (Relocation){.target = 1, .length = 4});
    assert_true(module_write(&module, NAME_BLANK, cards_add, &cards));
    session_cards(*state, "a", &cards);
    EXPECT_STORAGE("00016E1F 00000000", "LOAD A (NOMAP");
}

TEST(a_modules_name_is_a_definition) {
    DECK("a", "ESD 1 SD:A:0:8 ER:M; RLD 00020001 1D000000 4C000004; TSSM; END");
    DECK("m", "ESD 1 SD:P:0:8 SD:C:8:8; TSSM @15=0001 @17=D4 @25=0000000000000004;"
              "TSSS @15=0001 @25=00000010; TXT 1 0 FFFF; TXT 2 8 " RETURNS(05) "; END");
    EXPECT_STORAGE("00012010 0001200C FFFF0000 00000000 41F00005 07FE0000", "LOAD A");
    EXPECT(5, BEGINS, "TXTLIB GENERATE LIB M", "ERASE M TEXT", "GLOBAL TXTLIB LIB", "LOAD M (XEQ");
    assert_int_equal(session_record(FILE_AFTER("m.module", "LOAD M", "GENMOD M"), 2).size, 16);
}

TEST(a_common_keeps_the_first_text_and_the_greatest_length) {
#define COMMON(length) "ESD 1 SD:A:0:" #length "; TSSS @15=0001 @25=00000020;"
    DECK("empty", COMMON(4) "END");
    DECK("first", COMMON(8) "TXT 1 0 11; END");
    DECK("longer", COMMON(10) "TXT 1 0 22; END");
    EXPECT_STORAGE("11000000 00000000 00000000 00000000", "LOAD EMPTY FIRST LONGER");
}

// A returns the sum of the common's first word, and of those that its two addresses lead to.
TEST(a_commons_constants_are_for_lnk_alone) {
    SOURCE("a", "A CSECT\n USING A,15\n L 1,=A(DATA)\n LM 1,3,0(1)\n A 1,0(,2)\n A 1,0(,3)\n"
                " LR 15,1\n BR 14\nTWO DC F'2'\n COM\nDATA DC F'1',A(TWO),V(B)\n DS 88C");
    SOURCE("b", "B CSECT\n DC F'4'\n COM\n DC 100F'8'");
    SOURCE("c", " COM\n DC F'5'");
    scratch_write_text(*state, "in/p.lnk", " INCLUDE TEXT(A,B)\n");
    scratch_write_text(*state, "in/q.lnk", " INCLUDE TEXT(D,C,B)\n");
    EXPECT(7, BEGINS, "LNK P", "LOAD P (XEQ");
    assert_matches(MAP_AFTER("LOAD A", "START (NO"), " A  ~\n\n COMMON:\n~\n\n ~ 00064\n");
    SOURCE("d", "D CSECT\n USING D,15\n L 1,=A(BIG)\n A 1,=F'79996'\n L 15,0(,1)\n BR 14\n"
                "BIG COM\n DC X'FF'\n DC 19999F'9'");
    EXPECT(9, BEGINS, "LNK Q", "LOAD Q (XEQ");
    EXPECT(0, BEGINS, "LOAD D (CLEAR XEQ");
    assert_in_range(FILE_AFTER("d.text", "STATE D TEXT").size, 1, 10 * CARD_SIZE);
}

TEST(a_module_file_keeps_each_names_r) {
    SOURCE("a", "A CSECT\n DC V(X),R(X),R(PLAIN),V(ZERO),V(MINUS),R(MINUS)");
    SOURCE("b", "P PSECT\n ENTRY X,ZERO,MINUS\n DC 2F'0'\nZERO EQU 0\nMINUS EQU -5\n"
                "C CSECT\n ENTRY PLAIN\n DC F'0'\nX DC H'0'\nPLAIN DC H'0'");
    EXPECT_STORAGE("0001200C 00012000 00012008 00000000 FFFFFFFB 00012000", "LOAD B", "GENMOD P",
                   "LOADMOD P", "USE A");
}

TEST(txtlib_takes_a_module_and_a_users_own_pmd_file_is_none) {
    SOURCE("a", "A CSECT\n LA 15,3\n BR 14\nC COM\n DC F'1'");
    scratch_write_text(*state, "in/p.lnk", " INCLUDE TEXT(A)\n");
    scratch_write_text(*state, "in/mine.pmd", "MY NOTES\n");
    EXPECT(3, "~\n  P  ~\n  A\n~ 2 ENTRYS~\n" BEGINS, "LNK P", "TXTLIB GENERATE LIB P",
           "TXTLIB LIST LIB", "ERASE P PMD", "GLOBAL TXTLIB LIB", "LOAD P (XEQ");
    EXPECT(1, "MINE\n TXL001~\n~\n", "TXTLIB GENERATE LIB MINE");
    EXPECT(2, "NO EXEC, MODULE, OR TEXT VERSION~\n", "$ MINE");
    assert_null(strstr(CMS(*state, "MINE").out, "PMD"));
}

TEST(no_module_is_stored_whose_entry_point_is_no_address) {
    DECK("a", "ESD 1 SD:A:0:8 PR:Q:0:4; END @6=000000 @15=0002");
    scratch_write_text(*state, "in/p.lnk", " INCLUDE TEXT(A)\n");
    assert_contains(CMS(*state, "LNK P").out, "AN ENTRY POINT LIES IN THE PSEUDO-REGISTER \"Q\"");
}

TEST(a_paged_module_gives_each_section_a_page) {
    DECK("a", "ESD 1 SD:A:0:8; TXT 1 0 " RETURNS(01) "; END");
    DECK("b", "ESD 1 SD:B:0:8 SD:C:8:8 CM:D:0:8;" PAGED "END");
    assert_matches(MAP_AFTER("LOAD A B", "START (NO"),
                   " A        AT 12000\n B        AT 13000\n C        AT 14000\n"
                   "\n COMMON:\n~\n\n D        15000  00008\n");
}

// The first B returns V(X) + R(X) + V(N) + R(N), less three times its own address.
TEST(a_fetched_program_moves_all_but_its_numbers) {
    SOURCE("a", "A CSECT\n USING A,15\n LR 11,14\n LA 0,=CL8'B'\n SR 1,1\n SVC 8\n LR 15,0\n"
                " BALR 14,15\n BR 11");
    SOURCE("b",
           "P PSECT\n ENTRY X,N\n DC 2F'0'\nB2 CSECT\n USING B2,15\n L 2,=V(X)\n A 2,=R(X)\n"
           " A 2,=V(N)\n A 2,=R(N)\n SR 2,15\n SR 2,15\n SR 2,15\n LR 15,2\nX BR 14\nN EQU 30");
    EXPECT(24 - 8 + 30 - 8, BEGINS, "LOAD A", "START");
    // LA 2,4095; NR 15,2; LA 15,3(15); BR 14
    DECK("b", "ESD 1 SD:B:0:10;" PAGED "TXT 1 0 41200FFF 14F2 41F0F003 07FE; END");
    EXPECT(3, BEGINS, "LOAD A", "START");
}

TEST(a_read_only_section_is_protected) {
    // ST 0,16(15); LA 15,1; BR 14
#define STORES "TXT 1 0 5000F010" RETURNS(01) "; END"
    DECK("a", "ESD 1 SD:A:0:18;" PAGED "TSSS @15=0001 @25=00000004;" STORES);
    DECK("b", "ESD 1 SD:A:0:18;" STORES);
    // L 2,V(W); ST 0,0(2); ST 0,0(13); LA 15,2; BR 14
    DECK("c", "ESD 1 SD:C:0:18 ER:W;" PAGED "TSSS @15=0001 @25=00000004;"
              "TXT 1 0 5820F014 50002000 5000D000" RETURNS(02) "; RLD 00020001 1C000014; END;"
                                                               "ESD 1 SD:W:0:8; END");
    assert_contains(CMS(*state, "LOAD A", "START").out, "PROTECTION");
    EXPECT(2, BEGINS, "LOAD C", "START");
    EXPECT(1, BEGINS BEGINS, "LOAD C", "START", "LOAD B", "START");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(v_is_the_code_and_r_is_the_psect),
        SCRATCH_TEST(each_editor_enters_the_code_and_not_the_psect),
        SCRATCH_TEST(r_of_an_ordinary_name_is_its_section),
        SCRATCH_TEST(definitions_may_be_absolute_or_depend_on_other_modules),
        SCRATCH_TEST(a_ring_or_a_second_value_is_an_error),
        SCRATCH_TEST(a_long_chain_needs_no_stack),
        SCRATCH_TEST(a_modules_name_is_a_definition),
        SCRATCH_TEST(a_common_keeps_the_first_text_and_the_greatest_length),
        SCRATCH_TEST(a_commons_constants_are_for_lnk_alone),
        SCRATCH_TEST(a_module_file_keeps_each_names_r),
        SCRATCH_TEST(txtlib_takes_a_module_and_a_users_own_pmd_file_is_none),
        SCRATCH_TEST(no_module_is_stored_whose_entry_point_is_no_address),
        SCRATCH_TEST(a_paged_module_gives_each_section_a_page),
        SCRATCH_TEST(a_fetched_program_moves_all_but_its_numbers),
        SCRATCH_TEST(a_read_only_section_is_protected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
