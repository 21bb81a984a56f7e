// Sections, labels and what the deck tells the loader.
#include "tests/cms/asm/rig.h"

#include "base/buffer.h"
#include "cms/object/plain.h"

// The symbols as "name kind address length", then the relocations as "address flags target".
static void assert_linkage(const char *source, const char *wanted) {
    Assembled result = rig_assemble(source, NULL, NULL);
    const ObjectModule *module = &result.module;
    Buffer text = {0};
    for (const Symbol *at = module->symbols; at < module->symbols + module->symbol_count; at++)
        buffer_format(&text, "%s %X %X %X;", name_text(at->name).text, at->kind, at->address,
                      at->length);
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        buffer_format(
            &text, " %X %02X %s;", item->address, relocation_flags(item),
            item->target == NO_INDEX ? "" : name_text(module->symbols[item->target].name).text);
    }
    if (module->entry.given)
        buffer_format(&text, " END %X", module->entry.address);
    assert_string_equal(result.messages, "");
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
    rig_free(&result);
}

TEST(sections_follow_each_other_on_doublewords) {
    assert_linkage("A START 250\n DS 3X\nB CSECT\n DS X\nA CSECT\n DS 6X", "A 0 100 9;B 0 110 1;");
    assert_linkage(" DS X\nA CSECT\n CSECT\n DS X", " 4 0 2;A 0 8 0;");
    assert_linkage("A CSECT\n COM\n DS F\nC COM\n DS H\nD DSECT\n DS F", "A 0 0 0; 5 0 4;C 5 0 2;");
    assert_message(" DS X\nA START", 8, "START MUST COME BEFORE ALL CODE");
    assert_message("A CSECT\nA DSECT", 8, "A IS ALREADY DEFINED, AT TEST SYSIN, LINE 1");
    assert_message("LONGERNAME CSECT", 8, "AT MOST 8 CHARACTERS");
}

TEST(names_are_shared_with_other_decks) {
    assert_linkage(
        "A CSECT\n ENTRY B,A,B\n EXTRN X\n WXTRN W\n DS H\nB DC A(X+4,W),V(X,Y)\n END B\n",
        "A 0 0 14;X 2 0 0;W A 0 0;Y 2 0 0;B 1 4 0; 4 0C X; C 1C X; 8 0C W; 10 1C Y; END 4");
    assert_linkage("A CSECT\n EXTRN X\n DC AL3(A-X+A),AL2(X-X)",
                   "A 0 0 5;X 2 0 0; 0 08 A; 0 08 A; 0 0A X;");
    assert_message(" ENTRY N\nD DSECT\nN DS F", 8, "N IS NOT AN ADDRESS IN A CONTROL SECTION");
    assert_message("A DC 50001A(A+A+A+A+A+A+A+A+A+A)", 16, "AT MOST 500000 RELOCATIONS");
    assert_message(" DC V(LONGERNAME)", 8, "AT MOST 8 CHARACTERS");
    assert_message("A CSECT\n DS F\n END A+6\n", 4, "THE ENTRY POINT LIES OUTSIDE ITS SECTION");
    assert_message("A CSECT\n DS F\n END A-2\n", 4, "THE ENTRY POINT LIES OUTSIDE ITS SECTION");
    assert_message(" END 4\n", 8, "THE ENTRY POINT MUST BE AN ADDRESS");
}

TEST(external_dummy_sections_are_pseudo_registers) {
    assert_linkage("A CSECT\nP DXD H,2F\n DC Q(P),QL2(D)\n CXD\nD DSECT\n DS 3X",
                   "A 0 0 C;P 6 0 C;D 6 0 3; 0 2C P; 4 24 D; 8 3C ;");
    assert_message("A DC Q(A)", 8, "A Q CONSTANT NEEDS THE NAME OF A DXD OR A DSECT");
    assert_message("P DXD F\nP DXD F", 8, "P IS ALREADY DEFINED");
}

TEST(org_and_cnop_move_the_location) {
    assert_code("A DC C'1234'\n ORG A+1\n DC C'X'\n ORG ,\n DC C'5'\n ORG *+1\n DC C'6'",
                "F1E7F3F4F5..F6");
    assert_code(" DC X'1'\n CNOP 6,8\n CNOP 2,4\n CNOP 0,4", "0100 0700 0700 0700");
    assert_message("A CSECT\n ORG A-1", 8, "BEFORE THE START OF THE SECTION");
    assert_message("A CSECT\nB CSECT\n ORG A", 8, "ORG NEEDS AN ADDRESS IN THE SECTION");
    assert_message("A CSECT\n ORG 10000", 8, "FOR AN OFFSET, WRITE ORG A+10000");
    assert_message(" ORG 16", 8, "NAME THE SECTION AND WRITE ORG name+16");
    assert_code("A CSECT\n DC AL1(B-A)\n ORG 3\nB DC X'7'\nP PSECT", "03....07");
    assert_code("A CSECT READONLY\n DC AL1(B-A)\n ORG 3\nB DC X'7'", "03....07");
    assert_code("A CSECT\n ENTRY N\n DC AL1(B-A)\n ORG N\nB DC X'7'\nN EQU 3", "03....07");
    assert_message("A PSECT\n ORG -1", 8, "BEFORE THE START OF THE SECTION");
    assert_message(" CNOP 4,4", 8, "CNOP TAKES 0,4");
}

TEST(equ_gives_a_value_and_a_length) {
    assert_code("A DS CL3\nB EQU A+1\nC EQU *\nD EQU 5,9\n DC AL1(L'B,L'C,L'D,C-B,D)",
                "0301090205");
    assert_message(" EQU 1", 8, "EQU NEEDS A NAME");
}

TEST(a_length_may_be_defined_later) {
    assert_code("A EQU B+1\nB EQU C+1\n DC (A)X'FF'\nC EQU E-D\nD DC X'1'\nE EQU *", "FFFFFF01");
    assert_message("A EQU B\nB EQU A\n DC A(A,B)", 8, "B DEPENDS ON ITSELF");
    assert_message("A DS (B-A+1)X\nB DS X\nC DS X", 8, "B DEPENDS ON ITSELF");
}

TEST(a_bad_name_is_one_mistake) {
    assert_message(" LA 1,X\n LA 2,X\nY EQU X\n DC A(Y)", 8, "LINE 1: ERROR: X IS NOT DEFINED");
    assert_message(" LR R1,R2\n LR R3,R4\n BR R14", 8, "YREGS DEFINES R0 TO R15");
    assert_message("LOOP: BR 14\n DC A(LOOP)", 8, "A NAME HOLDS ONLY");
    assert_message("1A BR 14", 8, "A NAME MUST START WITH A LETTER");
    assert_message("X1 NOSUCH\n DC A(X1)", 8, "NOSUCH");
    assert_message("A BR 1\nA BR 2\n DC A(A)", 8, "LINE 2: ERROR: A IS ALREADY DEFINED");
    assert_message("A EJECT\n DC A(A)", 4, "EJECT TAKES NO NAME");
}

static void assert_card(const Assembled *result, size_t card, size_t column, const char *text) {
    uint8_t wanted[CARD_SIZE];
    assert_true(card < result->card_count);
    assert_memory_equal(result->deck + card * CARD_SIZE + column, wanted,
                        ebcdic_from_text(wanted, sizeof wanted, text));
}

TEST(punched_cards_go_before_the_deck_or_before_its_end) {
    Assembled result = rig_assemble(
        "DECK TITLE 'T'\n PUNCH ' it''s &&'\nA CSECT\n REPRO\n as is\n BR 14", NULL, NULL);
    assert_int_equal(result.card_count, 5);
    assert_card(&result, 0, 0, " it's &  ");
    assert_card(&result, 1, CARD_SEQUENCE, "DECK0001");
    assert_card(&result, 3, 0, " as is ");
    assert_card(&result, 4, 1, "END");
    rig_free(&result);
}

static void assert_test_symbols(const char *statements, const char *wanted) {
    AssemblerOptions options = rig_options();
    options.test_symbols = true;
    Buffer source = {0}, items = {0};
    buffer_format(&source, "P START 256\n%s", statements);
    Assembled result = rig_assemble(buffer_text(&source), NULL, &options);
    for (const uint8_t *card = result.deck; card_object_kind(card) == CARD_SYM; card += CARD_SIZE)
        for (size_t i = 0; i < get16(card + CARD_COUNT); i++)
            buffer_format(&items, "%02X", card[CARD_DATA + i]);
    assert_string_equal(buffer_text(&items), wanted);
    buffer_free(&source);
    buffer_free(&items);
    rig_free(&result);
}

// These are the items that Assembler XF punches.
TEST(sym_cards_describe_each_name) {
    assert_test_symbols("A DC 3F'1,2'", "10000000D7C0000000C11003000006");
    assert_test_symbols("A DC 2PL2'1,2'", "10000000D7C0000000C13001000004");
    assert_test_symbols("A DC P'1.5,2'",
                        "10000000D7E0000000C13002000001B800000030010001A80000023000");
    assert_test_symbols("A DC X'1'\nB LR 1,1", "10000000D780000000C1040000080000010140000002C2");
    assert_test_symbols(" CCW 1,0,0,1", "10000000D758000000");
}

// The lines of the external symbol dictionary hold `wanted`.
static void assert_listed(const char *source, const char *wanted) {
    Assembled result = rig_assemble(source, NULL, NULL);
    assert_string_equal(result.messages, "");
    assert_contains(result.listing, wanted);
    rig_free(&result);
}

TEST(sections_have_attributes) {
    assert_listed("P PSECT\n DS F\nP CSECT\nP PSECT ,", "000004        PSECT\n");
    assert_listed("P PSECT the routine's data", "000000        PSECT\n");
    assert_listed("A CSECT public,ReadOnly shared code", " READONLY PUBLIC\n");
    assert_listed("A CSECT SYSTEM  ours\nA CSECT PRVLGD", " PRVLGD SYSTEM\n");
    assert_listed("C COM VARIABLE", "CM  0001 000000 000000        VARIABLE\n");
    assert_listed("A CSECT PUBLIC code\nP PSECT", "000000        PUBLIC\n");
    assert_message("P PSECT PUBLIC,READ", 4, "AN ATTRIBUTE SHOULD STAND HERE");
    assert_message("P PSECT\nA CSECT &X", 4, "THIS IS A REMARK");
    assert_listed("&O SETC 'CSECT'\n&X SETC 'PUBLIC'\nA &O &X", "000000        PUBLIC\n");
    assert_message("A CSECT\nA PSECT", 8, "A WAS BEGUN AS A CSECT");
    assert_message(" PSECT", 8, "PSECT NEEDS A NAME");
    assert_code("P PSECT\n DC X'1'\nA CSECT\n USING A,9\n L 1,=F'2'",
                "01..............58109008........00000002");
}

TEST(an_older_source_means_what_it_did) {
    static const char *const sources[] = {
        "A CSECT SYSTEM START-UP",
        "A CSECT PUBLIC, OR IT'S &NOT",
        " COM VARIABLE STORAGE",
        "A CSECT &X\n COM\n DC AL1(A),Y(A),A(D)\nD DSECT",
        "A CSECT\n ENTRY L\nB CSECT\nL DS F",
        " MACRO\n&N PSECT &A\n&N DC F'&A'\n MEND\nP PSECT 1",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        Assembled result = rig_assemble(sources[i], NULL, NULL);
        assert_string_equal(result.messages, "");
        assert_true(module_is_plain(&result.module));
        rig_free(&result);
    }
    static const Member library[] = {{"PSECT", " MACRO\n PSECT &A\n DC X'&A'\n MEND\n"}, {0}};
    Assembled result = rig_assemble(" PSECT 12", library, NULL);
    assert_string_equal(result.code, "12");
    rig_free(&result);
}

TEST(a_commons_constants_change_no_ordinary_card) {
    assert_linkage("A CSECT\n COM\n DC V(X,Y),Q(D),A(A)\nA CSECT\n DC V(Z,Y)\nD DSECT",
                   "A 0 0 8; 5 0 10;Z 2 0 0;Y 2 0 0; 0 1C Z; 4 1C Y;");
}

TEST(entry_gives_a_name_its_v_and_its_r) {
    assert_linkage("A CSECT\n DC R(X),RL3(A)", "A 0 0 7;X 2 0 0;A 2 0 0; 0 4C X; 4 48 A;");
    assert_listed("A CSECT\n ENTRY A101\nA101 EQU 100", "A101      AD       000064         0001\n");
    assert_listed("P PSECT\n ENTRY L\n DS D\nA CSECT\n DS F\nL DS F",
                  "L         CD       000004         0001  +0002\n");
    assert_listed(" ENTRY L\nP PSECT\n DS D\nA CSECT\n DS F\nL DS F",
                  "L         LD       00000C         0002\n");
    assert_listed("A CSECT\n EXTRN X,Y\n ENTRY D\nD EQU X-Y+8",
                  "D         CD       000008         0001  +0002 -0003\n");
    assert_message(" EXTRN X\n ENTRY X", 8, "X IS DEFINED IN ANOTHER DECK");
    assert_message("C COM\n ENTRY C", 8, "C IS A COMMON");
    assert_message("C COM\nF DS F\n ENTRY F", 8, "F NEEDS A CONTROL SECTION");
    assert_message(" DC RL.28(X)", 8, "TYPE R HAS NO LENGTH IN BITS");
    assert_message(" DC R(X+4)", 8, "SHOULD END BEFORE +4");
}

TEST(a_fatal_error_punches_nothing) {
    Assembled result = rig_assemble(" DS 9000000H", NULL, NULL);
    assert_int_equal(result.severity, 16);
    assert_int_equal(result.card_count, 0);
    rig_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sections_follow_each_other_on_doublewords),
        cmocka_unit_test(names_are_shared_with_other_decks),
        cmocka_unit_test(external_dummy_sections_are_pseudo_registers),
        cmocka_unit_test(org_and_cnop_move_the_location),
        cmocka_unit_test(equ_gives_a_value_and_a_length),
        cmocka_unit_test(a_length_may_be_defined_later),
        cmocka_unit_test(a_bad_name_is_one_mistake),
        cmocka_unit_test(punched_cards_go_before_the_deck_or_before_its_end),
        cmocka_unit_test(sym_cards_describe_each_name),
        cmocka_unit_test(sections_have_attributes),
        cmocka_unit_test(an_older_source_means_what_it_did),
        cmocka_unit_test(a_commons_constants_change_no_ordinary_card),
        cmocka_unit_test(entry_gives_a_name_its_v_and_its_r),
        cmocka_unit_test(a_fatal_error_punches_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
