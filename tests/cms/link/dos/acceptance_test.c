// Eight checks of the DOS linkage editor. Figures 1 and 19 are those of DOS/VSE Linkage Editor
// Logic, SY33-8556-3.
#include "tests/cms/link/dos/rig.h"
#include "tests/cms/link/example.h"

#include <stdio.h>

enum { DSERV_PHASES = 11, DSERV1 = 3 };

static const char *const dserv[DSERV_PHASES][2] = {
    {"DSERV", "IJBDS050"},  {"DSERVC", "IJBDSC"},    {"DSERVF", "IJBDSF"},   {"DSERV1", "IJBDS141"},
    {"DSERV2", "IJBDS250"}, {"DSERV2F", "IJBDS25F"}, {"DSERV3", "IJBDS350"}, {"DSERV4", "IJBDS450"},
    {"DSERV5", "IJBDS550"}, {"DSERV3F", "IJBDS35F"}, {"DSERV6", "IJBDS650"},
};

typedef struct Dserv {
    const char *first_include;
    uint32_t origin;           // as assembled
    uint32_t ijjcpd3, stattab; // in their sections
    uint32_t lengths[DSERV_PHASES];
} Dserv;

// IJBSL1 is the control cards, and then one deck with the sections end to end.
static void punch_dserv(Scratch *scratch, Dserv format) {
    Cards cards = {.arena = scratch->arena};
    for (size_t i = 0; i < DSERV_PHASES; i++) {
        cards_punch(&cards, "' PHASE %s,%s,NOAUTO", dserv[i][0], i > DSERV1 ? "DSERV1" : "*");
        if (i == 0)
            cards_punch(&cards, "%s' INCLUDE IJJCPDV1", format.first_include);
        cards_punch(&cards, "' INCLUDE ,(%s)", dserv[i][1]);
    }
    uint32_t address = format.origin;
    for (size_t i = 0; i < DSERV_PHASES; i++) {
        cards_punch(&cards, "ESD %zX SD:%s:%X:%X", i + 1, dserv[i][1], address, format.lengths[i]);
        if (i == DSERV1)
            cards_punch(&cards, "ESD 0 LD:STATTAB:%X:4", address + format.stattab);
        address = align_up(address + format.lengths[i], 8);
    }
    cards_punch(&cards, "ESD C ER:IJJCPDV2 LD:R356A:%X:1 LD:IJJCPD3:%X:1", format.origin + 0xA,
                format.origin + format.ijjcpd3);
    cards_punch(&cards, "RLD 000C0001 1C%06X; END 1 %X", format.origin, format.origin + 0x44);
    session_cards(scratch, "ijbsl1", &cards);
    session_deck(scratch, "ijjcpdv1", "ESD 1 SD:IJJCPDV1:0:2C8 LD:IJJCPDV2:0:1 ER:IJJCPD3; END");
    doslnk_write(scratch, "' INCLUDE IJBSL1; ' ENTRY");
}

TEST(check_1_dserv_map_format_b) {
    punch_dserv(*state, (Dserv){"",
                                0x1C340,
                                0x440,
                                0xABE,
                                {0x960, 0x33A, 0x29C, 0xB10, 0x948, 0xF18, 0x488, 0x400, 0x2F8,
                                 0xDE0, 0x3C8}});
    Linked linked = LINK("DOSLKED X (ORIGIN 1E878 FBA 6209");
    assert_string_equal(linked.typed, "");
    assert_int_equal(linked.status, 0);
    assert_contains(linked.listing, "  LINKAGE EDITOR DIAGNOSTIC OF INPUT\n"
                                    "ACTION TAKEN  MAP REL\n"
                                    "LIST    INCLUDE IJBSL1\n"
                                    "LIST    PHASE DSERV,*,NOAUTO\n"
                                    "LIST    INCLUDE IJJCPDV1\n"
                                    "LIST    INCLUDE ,(IJBDS050)\n"
                                    "LIST    PHASE DSERVC,*,NOAUTO\n");
    assert_contains(
        linked.listing,
        "LIST    INCLUDE ,(IJBDS650)\n"
        "LIST    ENTRY\n\n"
        "PHASE    XFR-AD  LOCORE  HICORE  DSK-AD    ESD TYPE  LABEL     LOADED  REL-FR\n");
    assert_string_equal(
        linked.map,
        "DSERV    01EB84  01E878  01F49F  00006209  CSECT     IJJCPDV1  01E878  01E878\n"
        "                                             ENTRY   IJJCPDV2  01E878\n"
        "                                           CSECT     IJBDS050  01EB40  002800\n"
        "                                           * ENTRY   R356A     01EB4A\n"
        "                                             ENTRY   IJJCPD3   01EF80\n"
        "DSERVC   01F4A0  01F4A0  01F7D9  00006217  CSECT     IJBDSC    01F4A0  002800\n"
        "DSERVF   01F7E0  01F7E0  01FA7B  00006219  CSECT     IJBDSF    01F7E0  002800\n"
        "DSERV1   01FA80  01FA80  02058F  00006221  CSECT     IJBDS141  01FA80  002800\n"
        "                                           * ENTRY   STATTAB   02053E\n"
        "DSERV2   01FA80  01FA80  0203C7  00006227  CSECT     IJBDS250  01FA80  001CF0\n"
        "DSERV2F  01FA80  01FA80  020997  00006233  CSECT     IJBDS25F  01FA80  0013A8\n"
        "DSERV3   01FA80  01FA80  01FF07  00006241  CSECT     IJBDS350  01FA80  000490\n"
        "DSERV4   01FA80  01FA80  01FE7F  00006245  CSECT     IJBDS450  01FA80  000008\n"
        "DSERV5   01FA80  01FA80  01FD77  00006247  CSECT     IJBDS550  01FA80 -0003F8\n"
        "DSERV3F  01FA80  01FA80  02085F  00006249  CSECT     IJBDS35F  01FA80 -0006F0\n"
        "DSERV6   01FA80  01FA80  01FE47  00006257  CSECT     IJBDS650  01FA80 -0014D0\n"
        "\nX DOSLIB GETS 11 PHASES, TO HOLD 11 IN ALL.\n");
}

// Block 3616 is cylinder X'11', head 5, record 9. DSERV's text fills ten blocks exactly, so its
// relocation item takes an eleventh.
TEST(check_1_dserv_map_format_a) {
    punch_dserv(*state, (Dserv){"' INCLUDE FBAEXCP; ",
                                0x1A6A0,
                                0x4B8,
                                0xB36,
                                {0x9D0, 0x362, 0x294, 0xB88, 0x948, 0xF68, 0x488, 0x3E8, 0x2F8,
                                 0xDE8, 0x3A8}});
    DECK("fbaexcp", "ESD 1 SD:FBA:0:1B68 LD:FBAEXCP:10:1 LD:FBAOPEN:91C:1;"
                    "ESD 0 LD:FBACLOSE:B00:1 LD:LASTADDR:910:1 LD:REGSV06:D0C:1;"
                    "ESD 0 LD:CCBADDR:D6C:1 LD:CCWADDR:D70:1 LD:REGSV7F:D8C:1; END");
    assert_string_equal(
        LINK("DOSLKED X (ORIGIN 1C078 CKD 3616").map,
        "DSERV    01DEEC  01C078  01E877  011 05 09 CSECT     FBA       01C078  01C078\n"
        "                                           * ENTRY   FBAEXCP   01C088\n"
        "                                           * ENTRY   FBAOPEN   01C994\n"
        "                                           * ENTRY   FBACLOSE  01CB78\n"
        "                                           * ENTRY   LASTADDR  01C988\n"
        "                                           * ENTRY   REGSV06   01CD84\n"
        "                                           * ENTRY   CCBADDR   01CDE4\n"
        "                                           * ENTRY   CCWADDR   01CDE8\n"
        "                                           * ENTRY   REGSV7F   01CE04\n"
        "                                           CSECT     IJJCPDV1  01DBE0  01DBE0\n"
        "                                             ENTRY   IJJCPDV2  01DBE0\n"
        "                                           CSECT     IJBDS050  01DEA8  003808\n"
        "                                           * ENTRY   R356A     01DEB2\n"
        "                                             ENTRY   IJJCPD3   01E360\n"
        "DSERVC   01E878  01E878  01EBD9  011 06 09 CSECT     IJBDSC    01E878  003808\n"
        "DSERVF   01EBE0  01EBE0  01EE73  011 06 0A CSECT     IJBDSF    01EBE0  003808\n"
        "DSERV1   01EE78  01EE78  01F9FF  011 06 0B CSECT     IJBDS141  01EE78  003808\n"
        "                                           * ENTRY   STATTAB   01F9AE\n"
        "DSERV2   01EE78  01EE78  01F7BF  011 07 03 CSECT     IJBDS250  01EE78  002C80\n"
        "DSERV2F  01EE78  01EE78  01FDDF  011 07 06 CSECT     IJBDS25F  01EE78  002338\n"
        "DSERV3   01EE78  01EE78  01F2FF  011 07 0A CSECT     IJBDS350  01EE78  0013D0\n"
        "DSERV4   01EE78  01EE78  01F25F  011 08 01 CSECT     IJBDS450  01EE78  000F48\n"
        "DSERV5   01EE78  01EE78  01F16F  011 08 02 CSECT     IJBDS550  01EE78  000B60\n"
        "DSERV3F  01EE78  01EE78  01FC5F  011 08 03 CSECT     IJBDS35F  01EE78  000868\n"
        "DSERV6   01EE78  01EE78  01F21F  011 08 07 CSECT     IJBDS650  01EE78 -000580\n"
        "\nX DOSLIB GETS 11 PHASES, TO HOLD 11 IN ALL.\n");
}

// The lists are not in the order of the decks.
TEST(check_2_figure_1_has_three_phases) {
    DECK("moda", "ESD 1 SD:CSECTA:0:8 SD:CSECTB:8:8 SD:CSECTC:10:8; ESD 4 ER:CSECTF;"
                 "TXT 1 0 0000000000000014; TXT 2 8 BBBBBBBBBBBBBBBB; TXT 3 10 CCCCCCCC00000008;"
                 "RLD 00040001 1C000000 00030001 0C000004 00020003 0C000014; END");
    DECK("modb", "ESD 1 SD:CSECTD:0:8 SD:CSECTE:8:8 SD:CSECTF:10:8; ESD 4 SD:CSECTG:18:2;"
                 "TXT 1 0 DD; TXT 2 8 EE; TXT 3 10 FF; TXT 4 18 7777; END");
    DOSLNK("' PHASE ONE,ROOT; ' INCLUDE MODA,(CSECTB,CSECTA);"
           "' PHASE TWO,*; ' INCLUDE MODA,(CSECTC); ' INCLUDE MODB,(CSECTE,CSECTD);"
           "' PHASE THREE,TWO; ' INCLUDE MODB,(CSECTF,CSECTG)");
    Linked linked = LINK("DOSLKED X");
    assert_int_equal(linked.status, 0);
    assert_matches(linked.map, "ONE      012000  012000  01200F ~ CSECTA    012000  012000\n"
                               "~ CSECTB    012008  012000\n"
                               "TWO      012010  012010  012027 ~ CSECTC    012010  012000\n"
                               "~ CSECTD    012018  012018\n"
                               "~ CSECTE    012020  012018\n"
                               "THREE    012010  012010  012019 ~ CSECTF    012010  012000\n"
                               "~ CSECTG    012018  012000\n\n~ 3 PHASES~\n");
    assert_string_equal(TEXT_OF(linked, "ONE"), "0001201000012014BBBBBBBBBBBBBBBB");
    assert_string_equal(TEXT_OF(linked, "TWO"), "CCCCCCCC00012008DD00000000000000EE00000000000000");
    assert_string_equal(TEXT_OF(linked, "THREE"), "FF000000000000007777");
}

// It types its name and the first word of the common, and then stores its name there.
static void write_overlay(Scratch *scratch, const char *name, unsigned common_length) {
    char path[32], source[1024];
    snprintf(path, sizeof path, "in/%s.sysin", name);
    snprintf(source, sizeof source,
             "%-8s CSECT\n"
             "         USING *,10\n"
             "         L     2,=A(SHARED)\n"
             "         MVC   SEEN,0(2)\n"
             "         MVC   0(4,2),NAME\n"
             "         XC    4(%u,2),4(2)\n"
             "         LA    1,LINE\n"
             "         SVC   35\n"
             "         BR    11\n"
             "LINE     DC    H'18',H'0'\n"
             "NAME     DC    CL4'%s',C' SEES '\n"
             "SEEN     DS    CL4\n"
             "         LTORG\n"
             "SHARED   COM\n"
             "         DS    %uC\n"
             "         END\n",
             name, common_length - 4, name, common_length);
    scratch_write_text(scratch, path, source);
}

TEST(check_3_overlays_share_the_larger_common) {
    scratch_write_text(*state, "in/main.sysin",
                       "MAIN     CSECT\n"
                       "         BALR  12,0\n"
                       "         USING *,12\n"
                       "         L     2,=A(SHARED)\n"
                       "         MVC   0(4,2),=C'ROOT'\n"
                       "         LA    1,=CL8'FIRST'\n"
                       "         BAL   9,CALL\n"
                       "         LA    1,=CL8'SECOND'\n"
                       "         BAL   9,CALL\n"
                       "         SVC   14\n"
                       "CALL     SR    0,0\n"
                       "         SVC   4\n"
                       "         LR    10,1\n"
                       "         BALR  11,10\n"
                       "         BR    9\n"
                       "         LTORG\n"
                       "SHARED   COM\n"
                       "         DS    F\n"
                       "         END   MAIN\n");
    write_overlay(*state, "EAST", 200);
    write_overlay(*state, "WEST", 16);
    DOSLNK("' PHASE ROOT,ROOT; ' INCLUDE MAIN; ' PHASE FIRST,*; ' INCLUDE EAST;"
           "' PHASE SECOND,FIRST; ' INCLUDE WEST");
    Linked linked =
        LINK("ASSEMBLE MAIN EAST WEST", "DOSLKED X", "GLOBAL DOSLIB X", "FETCH ROOT", "START");
    assert_matches(linked.typed, "EXECUTION BEGINS...\nEAST SEES ROOT\nWEST SEES EAST\n");
    assert_int_equal(linked.status, 0);
    assert_contains(linked.map, "COM       SHARED    012000  0000C8\nROOT     0120C8  0120C8 ");
    assert_int_equal(PHASE_OF(linked, "FIRST").address, PHASE_OF(linked, "SECOND").address);
}

// Each member is one byte, which tells where it came from. AB's own reference joins the others.
TEST(check_4_autolink_order) {
    DECK("main", "ESD 1 SD:MAIN:0:8 ER:ZED ER:A1; ESD 4 ER:AB 0A:WEAK; END");
    DECK("lib1", "ESD 1 SD:A1:0:1; TXT 1 0 A1; END; ESD 1 SD:ZED:0:1; TXT 1 0 01; END");
    DECK("lib2", "ESD 1 SD:A1:0:1; TXT 1 0 02; END; ESD 1 SD:AB:0:1 ER:MID; TXT 1 0 AB; END;"
                 "ESD 1 SD:WEAK:0:1; END; ESD 1 SD:MID:0:1; TXT 1 0 DD; END");
    DECK("zed", "ESD 1 SD:ZED:0:1; TXT 1 0 EE; END");
    DOSLNK("' PHASE BARE,S,NOAUTO; ' INCLUDE MAIN; ' PHASE FULL,S; ' INCLUDE MAIN");
    scratch_write_text(*state, "in/y.doslnk", " ACTION NOAUTO\n PHASE NONE,S\n INCLUDE MAIN\n");
    Linked linked = LINK("TXTLIB GENERATE PRIVATE LIB1", "TXTLIB GENERATE SYSTEM LIB2",
                         "GLOBAL TXTLIB PRIVATE SYSTEM", "DOSLKED Y X", "DOSLKED X");
    assert_string_equal(linked.typed, "");
    assert_contains(
        linked.listing,
        "LIST    AUTOLINK AB\nLIST    AUTOLINK A1\n"
        "LIST    AUTOLINK MID\nLIST    AUTOLINK ZED\n2197I THE INPUT ENDS WITH NO ENTRY CARD");
    assert_string_equal(TEXT_OF(linked, "FULL"), "0000000000000000AB00000000000000A100000000000000"
                                                 "DD00000000000000EE");
    assert_contains(linked.map, "UNRESOLVED WXTRN WEAK.\n");
    assert_int_equal(PHASE_OF(linked, "BARE").length, 8);
    assert_int_equal(PHASE_OF(linked, "NONE").length, 8);
}

TEST(check_5_privileged_names) {
    DECK("root", "ESD 1 SD:ROOT:0:8; END");
    DECK("user", "ESD 1 PC:-:0:8 ER:IJXMOD ER:SUBX; RLD 00020001 1C000000 00030001 1C000004; END");
    DECK("ijxmod", "ESD 1 SD:IJXMOD:0:2; TXT 1 0 1111; END");
    DECK("subx", "ESD 1 SD:SUBX:0:2; TXT 1 0 2222; END");
    DOSLNK(
        "' PHASE R,ROOT; ' INCLUDE ROOT; ' PHASE A,*; ' INCLUDE USER; ' PHASE B,*; ' INCLUDE USER");
    Linked linked = LINK("DOSLKED X");
    assert_string_equal(TEXT_OF(linked, "A"), "000120100001201811110000000000002222");
    assert_string_equal(TEXT_OF(linked, "B"), "00012028000120181111");

    DOSLNK("' PHASE R,ROOT; ' INCLUDE IJXMOD; ' PHASE A,*; ' INCLUDE USER; ' PHASE B,*; ' INCLUDE "
           "USER");
    linked = LINK("DOSLKED X");
    assert_string_equal(TEXT_OF(linked, "A"), "00012000000120102222");
    assert_string_equal(TEXT_OF(linked, "B"), "0001200000012010");
}

// L 1,8(,15); SVC 35; BR 14; A(line); and the line, HI. The second entry returns 7.
#define GREETER                                                                                \
    "ESD 1 SD:GREET:0:18 LD:OTHER:12:1; TXT 1 0 5810F0080A2307FE0000000C00060000C8C9" RETURNS( \
        07) "; RLD 00010001 0C000008;"

TEST(check_6_only_a_relocatable_phase_moves) {
    DECK("greet", GREETER "END 1 0");
    DOSLNK("' PHASE MOVES,S; ' INCLUDE GREET; ' PHASE STAYS,+X'14000'; ' INCLUDE GREET");
    assert_matches(
        LINK("DOSLKED X", "GLOBAL DOSLIB X", "FETCH MOVES", "START", "FETCH STAYS", "START").typed,
        "EXECUTION BEGINS...\nHI\nEXECUTION BEGINS...\nHI\n");
    assert_matches(LINK("DOSLKED X", "GLOBAL DOSLIB X", "FETCH MOVES ORIGIN 20000", "START").typed,
                   "EXECUTION BEGINS...\nHI\n");
    EXPECT(4, "~ABSOLUTE~\n", "DOSLKED X", "GLOBAL DOSLIB X", "FETCH STAYS ORIGIN 20000");
}

TEST(check_7_nesting_duplicates_and_cancel) {
    DECK("one", "' INCLUDE TWO");
    DECK("two", "' INCLUDE THREE");
    DECK("three", "' INCLUDE FOUR");
    DECK("four", "' INCLUDE FIVE");
    DECK("five", "ESD 1 SD:FIVE:0:1 LD:HERE:0:1; TXT 1 0 55; END");
    DOSLNK("' PHASE P,S; ' INCLUDE ONE");
    Linked first = LINK("DOSLKED X");
    assert_int_equal(first.status, 0);
    assert_string_equal(TEXT_OF(first, "P"), "55");
    scratch_write(*state, "in/x.doslib", first.library.bytes, first.library.size);

    DECK("zero", "' INCLUDE ONE; ESD 1 SD:ZERO:0:1 LD:HERE:0:1; TXT 1 0 66; END");
    DOSLNK("' PHASE Q,S; ' INCLUDE ZERO");
    Linked linked = LINK("DOSLKED X");
    assert_matches(linked.typed,
                   "2132I FOUR TEXT P1, CARD 1: ~\n INCLUDE FIVE\n"
                   "2199I THE LINK HAS 1 ERROR: X DOSLIB GETS 1 PHASE, TO HOLD 2 IN ALL.\n");
    assert_int_equal(linked.status, 8);
    assert_string_equal(TEXT_OF(linked, "Q"), "66");

    DOSLNK("' ACTION CANCEL; ' PHASE Q,S; ' INCLUDE FIVE; ESD 1 SD:SIX:0:1 LD:HERE:0:1; END");
    linked = LINK("DOSLKED X");
    assert_string_equal(linked.typed,
                        "2143I X DOSLNK P1, CARD 4: HERE IS ALREADY AN ENTRY POINT IN PHASE Q, "
                        "FROM FIVE TEXT P1, CARD 1.\n"
                        "2199I THE LINK HAS 1 ERROR: ACTION CANCEL LEAVES X DOSLIB AS IT WAS.\n");
    assert_int_equal(linked.status, 12);
    assert_contains(linked.map, "CSECT     SIX ");
    assert_int_equal(linked.library.size, first.library.size);
    assert_memory_equal(linked.library.bytes, first.library.bytes, first.library.size);
}

TEST(check_8_rep_and_entry) {
    DOSLNK("' PHASE X,*;" GREETER "*REP  000010 001C8D6; END 1 0");
    assert_matches(LINK("DOSLKED X", "FETCH X", "START").typed, "EXECUTION BEGINS...\nHO\n");
    DOSLNK("' PHASE X,*;" GREETER "END 1 0; ' ENTRY OTHER");
    EXPECT(7, "EXECUTION BEGINS...\n", "DOSLKED X", "FETCH X", "START");
}

TEST(the_example_of_the_manual) {
    example_run(*state, "docs/doslked.md");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(check_1_dserv_map_format_b),
        SCRATCH_TEST(check_1_dserv_map_format_a),
        SCRATCH_TEST(check_2_figure_1_has_three_phases),
        SCRATCH_TEST(check_3_overlays_share_the_larger_common),
        SCRATCH_TEST(check_4_autolink_order),
        SCRATCH_TEST(check_5_privileged_names),
        SCRATCH_TEST(check_6_only_a_relocatable_phase_moves),
        SCRATCH_TEST(check_7_nesting_duplicates_and_cancel),
        SCRATCH_TEST(check_8_rep_and_entry),
        SCRATCH_TEST(the_example_of_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
