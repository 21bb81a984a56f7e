// The rules of the DOS linkage editor, and each of its messages.
#include "tests/cms/link/dos/rig.h"

#include "cpu360/ebcdic.h"

#include <stdio.h>

#define EIGHT "ESD 1 SD:A:0:8; END"
#define TEN_BLANKS "          "
#define FIFTY_BLANKS TEN_BLANKS TEN_BLANKS TEN_BLANKS TEN_BLANKS TEN_BLANKS

typedef struct Fault {
    const char *cards; // they follow a PHASE card and a module, which are three cards
    const char *message;
} Fault;

// Each is a member of its own, and all are linked at once. No fault may bring another after it.
static void expect_faults(Scratch *scratch, const Fault *faults, size_t count) {
    Cards input = {.arena = scratch->arena};
    for (size_t i = 0; i < count; i++) {
        char name[sizeof(NameText) + sizeof(size_t)];
        snprintf(name, sizeof name, "F%zu", i);
        Cards member = {.arena = scratch->arena};
        cards_punch(&member, "' PHASE %s,S; " EIGHT "; %s", name, faults[i].cards);
        session_cards(scratch, name, &member);
        cards_punch(&input, "' INCLUDE %s", name);
    }
    session_cards(scratch, "x", &input);
    Linked linked = doslnk_link(scratch, WORDS("DOSLKED X"));
    char wanted[256];
    for (size_t i = 0; i < count; i++) {
        snprintf(wanted, sizeof wanted, "%.5s F%zu TEXT P1, %s", faults[i].message, i,
                 faults[i].message + strlen("2100I "));
        assert_contains(linked.typed, wanted);
    }
    snprintf(wanted, sizeof wanted, "2199I THE LINK HAS %zu ERRORS: X DOSLIB GETS ", count);
    assert_contains(linked.typed, wanted);
    assert_int_equal(linked.status, 8);
}

TEST(faults_of_statements) {
    static const Fault faults[] = {
        {"' INKLUDE A", "2101I CARD 4: THE STATEMENT IS NOT ACTION, PHASE, INCLUDE, ENTRY OR "
                        "REP.\n INKLUDE A\n ^\n"},
        {"' ACTION MAP", "2101I CARD 4: ACTION MUST COME BEFORE"},
        {"' PHASE P,+X'12G4'", "2102I CARD 4: A NUMBER BELOW 16M"},
        {"' PHASE P,S+16777216", "2102I CARD 4: A NUMBER BELOW 16M"},
        {"' PHASE P S", "2110I CARD 4: A COMMA IS NEEDED HERE.\n PHASE P S\n         ^\n"},
        {"' INCLUDE A,(B", "2110I CARD 4: A CLOSING PARENTHESIS"},
        {"' PHASE P,S,AUTO", "2110I CARD 4: ONLY NOAUTO, SVA OR PBDY"},
        {"' INCLUDE NINECHARS", "2111I CARD 4: A MEMBER'S NAME HAS AT MOST 8"},
        {"' PHASE P", "2112I CARD 4: AN ORIGIN IS MISSING"},
        {"' INCLUDE", "2112I CARD 4: A MEMBER'S NAME IS MISSING"},
        {"' INCLUDE" FIFTY_BLANKS TEN_BLANKS "ABCD", "2113I CARD 4: THE OPERANDS RUN PAST"},
        {"' INCLUDE ,(A,B,C,D,E,F)", "2114I CARD 4: A LIST HAS AT MOST 5"},
        {"ESD 1 SD:B:0:8; ' INCLUDE A; END", "2116I CARD 5: A CONTROL CARD CANNOT"},
        {"' PHASE F0,*", "2120I CARD 4: THERE IS ALREADY A PHASE F0, FROM F0 TEXT P1, CARD 1."},
        {"' PHASE A=B,*", "2121I CARD 4: A PHASE NAME HAS ONLY"},
        {"' PHASE P,NOWHERE", "2122I CARD 4: NOWHERE IS NOT AN EARLIER"},
        {"' PHASE P,B(F0)", "2122I CARD 4: NO EARLIER PHASE F0 DEFINES B."},
        {"' PHASE EMPTY,*", "2123I CARD 4: PHASE EMPTY HAS NO TEXT"},
        {"' PHASE P,S-X'12008'", "2124I CARD 4: THE ORIGIN IS 8 BYTES BELOW ZERO"},
        {"' INCLUDE NONE", "2131I CARD 4: THERE IS NO FILE NONE TEXT"},
        {"' INCLUDE *", "2131I CARD 4: THERE IS NO FILE * TEXT"},
        {"' INCLUDE ,(B);" EIGHT, "2131I CARD 4: THERE IS NO SECTION B IN"},
        {"' PHASE P,ROOT", "2122I CARD 4: ONLY THE FIRST PHASE"},
        {"' INCLUDE ,(A)", "2197I CARD 4: THE INPUT ENDS BEFORE"},
    };
    expect_faults(*state, faults, COUNT_OF(faults));
}

TEST(faults_of_object_cards) {
    static const Fault faults[] = {
        {"*XYZ", "2100I CARD 4: A CARD THAT STARTS X'02E7E8E9'"},
        {"*SLC  020000", "2100I CARD 4: SLC AND ICS"},
        {"*REP  00000G 0014700", "2102I CARD 4: ADDRESS (COLUMNS 7-12)"},
        {"ESD 1 07:B; END", "2140I CARD 4: SYMBOL TYPE (COLUMN 25)"},
        {"ESD 1 PR:Q:0:4:3; END", "2140I CARD 4: Q IS A PSEUDO-REGISTER"},
        {"ESD 1 PC:B:0:8; END", "2140I CARD 4: PRIVATE CODE CANNOT"},
        {"ESD 1 SD:B:0:8; ESD 1 SD:C:8:8; END", "2141I CARD 5: ESDID"},
        {"ESD 1 ER:A LD:L:0:1; END", "2142I CARD 4: ENTRY POINT'S ESDID"},
        {"ESD 1 SD:B:0:8 LD:A:4:1; END", "2143I CARD 4: A IS ALREADY A SECTION"},
        {"ESD 1 SD:B:0:8 LD:C:4:1; END; ESD 1 SD:C:0:8; END",
         "2143I CARD 6: C IS ALREADY AN ENTRY POINT"},
        {"ESD 0 SD:B:0:8; END", "2144I CARD 4: ESDID"},
        {"ESD 1 SD:B:0:8 ER:A; TXT 2 0 00; END", "2144I CARD 5: ESDID"},
        {"ESD 1 SD:B:4:8; TXT 1 4 00; END", "2145I CARD 4: SECTION \"B\" IS ASSEMBLED AT 000004"},
        {"ESD 1 CM:D:0:8; END; ESD 1 SD:B:0:8 LD:D:0:1; END",
         "2146I CARD 6: D IS ALREADY A COMMON"},
        {"ESD 1 SD:B:0:8 LD:E:0:1 CM:E:0:8; END", "2146I CARD 4: E IS ALREADY AN ENTRY POINT"},
        {"ESD 1 SD:B:0:8 LD:L:0:2; END", "2147I CARD 4: ENTRY POINT'S ESDID"},
        {"ESD 1 SD:B:0:8; TXT 1 7 0000; END", "2150I CARD 5: 2 BYTES AT 012017 ARE OUTSIDE PHASE"},
        {"*REP  000000 001470", "2151I CARD 4: CORRECTION"},
        {"' REP 0", "2151I CARD 4: AN ESDID"},
        {"ESD 1 SD:B:0:8 ER:A; RLD 00010002 0C000000; END", "2155I CARD 5: POSITION ESDID"},
        {"ESD 1 SD:B:0:8; RLD 00010001 0C00; END", "2156I CARD 5: BYTE COUNT"},
        {"ESD 1 SD:B:0:8; RLD 00000001 3C000000; END", "2156I CARD 5: A CXD CONSTANT"},
        {"ESD 1 SD:B:0:0; TXT 1 0 00; END", "2158I CARD 6: NEITHER THE ESD NOR"},
        {"ESD 1 SD:B:0:8; TXT 2 0 00; END", "2170I CARD 5: ESDID"},
        {"ESD 1 SD:B:0:8; RLD 00020001 0C000000; END", "2170I CARD 5: RELOCATION ESDID"},
        {"ESD 1 SD:B:0:8; END 2 0", "2170I CARD 5: ESDID"},
        {"TXT 1 0 00; END", "2170I CARD 4: THE MODULE HAS TEXT, BUT"},
        {"' REP 0 2 0000", "2170I CARD 4: NO SECTION JUST INCLUDED"},
    };
    expect_faults(*state, faults, COUNT_OF(faults));
}

TEST(faults_of_members_and_actions) {
    DECK("sub", "' PHASE SUB,*; ESD 1 SD:SUB:0:8; END; ' ENTRY SUB");
    DECK("nest", "' INCLUDE SUB,(SUB); ESD 1 SD:A:0:8 ER:SUB; END");
    DOSLNK("' ACTION BOGUS,CANCEL; ' INCLUDE NEST,(A)");
    EXPECT(12,
           "2135I X DOSLNK P1, CARD 1: BOGUS IS NOT ~\n ACTION BOGUS,CANCEL\n        ^\n"
           "2133I NEST TEXT P1, CARD 1: ~\n INCLUDE SUB,(SUB)\n"
           "2125I SUB TEXT P1, CARD 1: ~\n PHASE SUB,*\n"
           "2199I THE LINK HAS 3 ERRORS: ACTION CANCEL ~\n",
           "DOSLKED X");
}

TEST(a_link_that_fails_changes_nothing) {
    static const Fault failures[] = {
        {"' ENTRY", "2181I THERE IS NO PHASE WITH ANY TEXT.\n"},
        {"' PHASE P,Q;" EIGHT, "2181I NO PHASE CARD IS VALID.\n"},
        {EIGHT "; ESD 1 SD:B:0:8", "2182I X DOSLNK P1, CARD 3: "},
        {"' PHASE P,+X'FFFFF8'; ESD 1 SD:A:0:9; END", "2161I X DOSLNK P1, CARD 1: PHASE P WOULD"},
        {"' PHASE P,S; ESD 1 SD:A:0:D00000; END", "2193I X DOSLIB: IT WOULD HAVE"},
        {"' PHASE NEW,S;" EIGHT "; ' PHASE OLD,S; ' INCLUDE NONE;" EIGHT,
         "X DOSLIB IS AS IT WAS. THE OPTION FORCE WOULD REPLACE PHASE OLD.\n"},
    };
    DECK("old", "ESD 1 SD:OLD:0:1; TXT 1 0 01; END");
    Contents old = LINK("DOSLKED OLD X").library;
    scratch_write(*state, "in/x.doslib", old.bytes, old.size);
    for (size_t i = 0; i < COUNT_OF(failures); i++) {
        DOSLNK(failures[i].cards);
        Linked linked = LINK("DOSLKED X");
        assert_contains(linked.typed, failures[i].message);
        assert_int_equal(linked.status, 12);
        assert_int_equal(linked.library.size, old.size);
        assert_memory_equal(linked.library.bytes, old.bytes, old.size);
    }
    Linked forced = LINK("DOSLKED X (FORCE");
    assert_int_equal(forced.status, 8);
    assert_int_equal(PHASE_OF(forced, "OLD").length, 8);
}

TEST(a_second_entry_point_does_not_keep_the_old_phase) {
    DECK("old", "' PHASE P,S;" EIGHT);
    DOSLNK("' PHASE P,S; ESD 1 SD:B:0:8 LD:E:0:1; END; ESD 1 SD:C:0:8 LD:E:0:1; END");
    Linked linked = LINK("DOSLKED OLD X", "DOSLKED X");
    assert_matches(linked.typed, "2143I ~\n2199I ~ X DOSLIB GETS 1 PHASE, TO HOLD 1 IN ALL.\n");
    assert_int_equal(linked.status, 8);
    assert_int_equal(PHASE_OF(linked, "P").length, 16);
}

// One cylinder holds neither X's phase nor LONG's listing.
TEST(a_full_disk_keeps_the_old_library) {
#define FIVE_TIMES(card) card card card card card
#define SMALL_DISK "FORMAT P R 1", "DOSLKED OLD X"
    DECK("old", "' PHASE P,S;" EIGHT);
    DOSLNK("' PHASE P,S; ESD 1 SD:A:0:40000; END");
    DECK("long", "' PHASE P,S; ESD 1 SD:A:0:9; END;" FIVE_TIMES("' INCLUDE L1;") "' ENTRY");
    DECK("l1", FIVE_TIMES(FIVE_TIMES("' INCLUDE L2;")) "'");
    DECK("l2", FIVE_TIMES(FIVE_TIMES("' INCLUDE L3" FIFTY_BLANKS "REMARK;")) "'");
    DECK("l3", "'");
    Linked linked = LINK(SMALL_DISK, "DOSLKED X");
    assert_contains(linked.listing, "\n2193I X DOSLIB: THE DISK IS FULL.\n"
                                    "2199I THE LINK HAS 1 ERROR: NOTHING IS STORED IN X DOSLIB.\n");
    assert_int_equal(linked.status, 12);
    assert_int_equal(PHASE_OF(linked, "P").length, 8);
    linked = LINK(SMALL_DISK, "DOSLKED LONG X");
    assert_contains(linked.typed, "LONG MAP P: THE DISK IS FULL\n2194I NOTHING IS STORED: ");
    assert_int_equal(linked.status, 12);
    assert_int_equal(PHASE_OF(linked, "P").length, 8);
    assert_int_equal(PHASE_OF(LINK(SMALL_DISK, "DOSLKED LONG X (NOMAP"), "P").length, 9);
}

TEST(an_overlay_that_the_root_has_taken_is_explained) {
    DECK("sub", "ESD 1 SD:SUB:0:8; END");
    DOSLNK("' PHASE R,ROOT; ESD 1 SD:A:0:8 ER:SUB; END; ' PHASE P,*; ' INCLUDE SUB;"
           "' PHASE Q,P;" EIGHT);
    EXPECT(8,
           "2123I ~ P HAS NO TEXT, AND IS LEFT OUT: THE ROOT HAS SUB ALREADY, BY AUTOLINK, ~\n"
           "2123I ~ Q HAS NO TEXT, AND IS LEFT OUT: THE ROOT HAS A ALREADY.\n2199I ~\n",
           "DOSLKED X");
}

TEST(a_phase_named_root_can_be_an_origin) {
    DOSLNK("' PHASE ROOT,ROOT;" EIGHT "; ' PHASE P,ROOT+X'100'; ESD 1 SD:B:0:8; END");
    assert_int_equal(PHASE_OF(LINK("DOSLKED X"), "P").address, 0x12100);
}

#define A_AND_B "ESD 1 SD:A:0:1 SD:B:8:1; TXT 1 0 AA; TXT 2 8 BB; END"

TEST(a_deck_that_the_phase_has_chosen_from_is_not_read_again) {
    DECK("c", "ESD 1 SD:C:0:1; TXT 1 0 CC; END");
    DOSLNK("' PHASE P,S; ' INCLUDE ,(B); ' INCLUDE C;" A_AND_B);
    assert_string_equal(TEXT_OF(LINK("DOSLKED X"), "P"), "BB00000000000000CC");
    DOSLNK("' PHASE P,S; ' INCLUDE ,(B); ' PHASE Q,S;" A_AND_B);
    assert_string_equal(TEXT_OF(LINK("DOSLKED X"), "Q"), "AA00000000000000BB");
}

TEST(libraries_that_cannot_be_used) {
    DECK("a", "ESD 1 SD:A:0:8 ER:B; END");
    scratch_write_text(*state, "in/bad.doslib", "TEXT\n");
    EXPECT(12,
           "2131I THERE IS NO FILE B DOSLNK OR B TEXT.\n"
           "2194I BAD DOSLIB P1: ~\n2199I ~ NOTHING IS STORED IN BAD DOSLIB.\n"
           "2130I A TEXT P1, CARD 1: WHILE LOOKING FOR B: ~GONE TXTLIB.\n2199I ~\n~R/O\n"
           "2194I A DOSLIB: NO DISK CAN BE WRITTEN.\n2199I ~\n",
           "DOSLKED B", "DOSLKED A BAD", "TXTLIB GENERATE GONE A", "GLOBAL TXTLIB GONE",
           "ERASE GONE TXTLIB", "DOSLKED A", "GLOBAL TXTLIB", READ_ONLY, "DOSLKED A (NOMAP");
}

// After 10,000 phases, neither the link nor the library takes another.
TEST(the_limit_of_phases) {
    Cards cards = {.arena = ((Scratch *)*state)->arena};
    for (unsigned i = 0; i < 10000; i++)
        cards_punch(&cards, "' PHASE P%u,S; ' INCLUDE ,(A)", i);
    cards_punch(&cards, EIGHT);
    session_cards(*state, "many", &cards);
    DECK("a", EIGHT);
    DECK("more", "' INCLUDE A; ' INCLUDE MANY");
    EXPECT(12,
           "2186I MANY TEXT P1, CARD 19999: ~\n2199I ~\n"
           "2192I A DOSLIB: IT WOULD HAVE 10001 PHASES~\n2199I ~\n",
           "DOSLKED A", "DOSLKED MORE (NOMAP", "DOSLKED MANY A (NOMAP");
}

// The common takes X'10' bytes, and moves every phase up, as TOS/360's editor shows.
TEST(every_origin) {
    static const struct {
        const char *origin;
        uint32_t address;
        uint8_t type;
    } phases[] = {
        {"*+X'10'", 0x12020, PHASE_RELOCATABLE},
        {"*", 0x12030, PHASE_RELOCATABLE},
        {"*-9", 0x12038, PHASE_RELOCATABLE},
        {"S,SVA", 0x12010, PHASE_RELOCATABLE | PHASE_SVA},
        {"S+100", 0x12078, PHASE_RELOCATABLE},
        {"L", 0x12088, PHASE_RELOCATABLE},
        {"L(P1)-1", 0x12038, PHASE_RELOCATABLE},
        {"A(P0)+X'100'", 0x12120, PHASE_RELOCATABLE},
        {"P1,NOAUTO", 0x12030, PHASE_RELOCATABLE},
        {"*,PBDY", 0x12800, PHASE_RELOCATABLE},
        {"+X'20000'", 0x20010, 0},
        {"*", 0x20020, 0},
        {"A+8", 0x20028, 0},
        {"F+256K", 0x40010, 0},
        {"+0", 0x10, PHASE_SELF_RELOCATING},
        {"P3", 0x12010, PHASE_RELOCATABLE},
    };
    Cards cards = {.arena = ((Scratch *)*state)->arena};
    for (size_t i = 0; i < COUNT_OF(phases); i++)
        cards_punch(&cards, "' PHASE P%zu,%s; ESD 1 SD:A:0:C LD:L:9:1 CM:-:0:9; END", i,
                    phases[i].origin);
    session_cards(*state, "x", &cards);
    Linked linked = LINK("DOSLKED X");
    assert_string_equal(linked.typed, "");
    assert_lacks(linked.map, "DUPLICATION");
    for (size_t i = 0; i < COUNT_OF(phases); i++) {
        char name[sizeof(NameText) + sizeof(size_t)];
        snprintf(name, sizeof name, "P%zu", i);
        assert_int_equal(PHASE_OF(linked, name).address, phases[i].address);
        assert_int_equal(PHASE_OF(linked, name).type, phases[i].type);
    }
}

TEST(actions) {
    DOSLNK("' ACTION NOMAP,F2; '; ' ACTION CLEAR,NOREL,MAP; ESD 1 SD:A:0:4; RLD 00010001 0C000000; "
           "END");
    Linked linked = LINK("DOSLKED X");
    assert_contains(linked.listing, "\nACTION TAKEN  MAP NOREL CLEAR F2\nLIST    ENTRY\n");
    assert_int_equal(PHASE_OF(linked, "X").type, 0);
    assert_int_equal(PHASE_OF(linked, "X").item_count, 0);

    DOSLNK("' ACTION NOMAP;" EIGHT);
    DECK("y", EIGHT);
    linked = LINK("DOSLKED X", "DOSLKED Y X (TERM");
    assert_string_equal(linked.listing, "");
    assert_contains(linked.typed, "\nY        012000  012000  012007  00000004  CSECT     A ");
    assert_contains(scratch_read_output(*state, CMS(*state, "DOSLKED Y (PRINT"), NULL), "XFR-AD");
}

// P's constants are to itself, the common, an absolute phase, nothing, and itself subtracted.
TEST(only_constants_that_move_have_items) {
    DOSLNK("' PHASE P,S; ESD 1 SD:A:100:14 CM:C:0:8 ER:FIXED; ESD 4 0A:NONE;"
           "TXT 1 100 00000104000000040000000000000007FFFFFF00;"
           "RLD 00010001 0C000100 00020001 0C000104 00030001 1C000108 00040001 0C00010C"
           " 00010001 0A000111; END;"
           "' PHASE Q,+X'30000'; ESD 1 SD:FIXED:0:8; END");
    Linked linked = LINK("DOSLKED X");
    assert_int_equal(linked.status, 0);
    assert_string_equal(TEXT_OF(linked, "P"), "0001200C000120040003000800000007FFFEDFF8");
    assert_contains(linked.map, "\n001 UNRESOLVED ADDRESS CONSTANTS.\n");
    Phase phase = PHASE_OF(linked, "P");
    assert_int_equal(phase.item_count, 3);
    assert_true(!phase.items[0].foreign && phase.items[1].foreign && phase.items[2].negative);
    assert_int_equal(phase.items[2].address, 0x12019);
}

TEST(sections_of_one_name) {
    DECK("sub", "ESD 1 SD:SUB:0:2; TXT 1 0 1111; END");
    DECK("ibmx", "ESD 1 SD:IBMX:0:2; TXT 1 0 2222; END");
    DECK("callsub", "ESD 1 PC:-:0:4 ER:SUB; RLD 00020001 1C000000; END");
    DECK("callibm", "ESD 1 PC:-:0:4 ER:IBMX; RLD 00020001 1C000000; END");
    DOSLNK("' PHASE R,ROOT; ' INCLUDE IBMX; ESD 1 SD:A:0:8; END;"
           "' PHASE SKIPS,*; ESD 1 SD:A:40:8 SD:B:48:4 LD:LOST:40:1; TXT 1 40 FF;"
           "TXT 2 48 00000044; RLD 00010002 0C000048; END 1 40;"
           "' PHASE HAS,*; ' INCLUDE SUB; ' INCLUDE SUB;"
           "' PHASE OWN,*; ' INCLUDE CALLSUB; ' INCLUDE SUB;"
           "' PHASE NEWEST,*; ' INCLUDE CALLSUB;"
           "' PHASE COPIES,*; ' INCLUDE CALLIBM;"
           "' PHASE SHARES,*,NOAUTO; ' INCLUDE CALLIBM");
    Linked linked = LINK("DOSLKED X");
    assert_string_equal(linked.typed, "");
    assert_string_equal(TEXT_OF(linked, "SKIPS"), "0001200C");
    assert_int_equal(PHASE_OF(linked, "SKIPS").entry, 0x12010);
    assert_lacks(linked.map, "LOST");
    assert_string_equal(TEXT_OF(linked, "HAS"), "1111");
    assert_string_equal(TEXT_OF(linked, "OWN"), "00012028000000001111");
    assert_string_equal(TEXT_OF(linked, "NEWEST"), "00012028");
    assert_string_equal(TEXT_OF(linked, "COPIES"), "00012040000000002222");
    assert_string_equal(TEXT_OF(linked, "SHARES"), "00012040");
}

// A section serves as the common of its name, whichever comes first.
TEST(commons) {
    DOSLNK("ESD 1 SD:EARLY:0:2 CM:LATE:0:10 CM:-:0:4; TXT 1 0 1111; END;"
           "ESD 1 SD:LATE:0:2 CM:EARLY:0:9 CM:C:0:8; ESD 0 LD:INSIDE:4:3; TXT 1 0 2222; END;"
           "ESD 1 SD:USER:0:C CM:EARLY:0:1 ER:INSIDE; ESD 4 ER:C CM:-:0:C;"
           "RLD 00020001 0C000000 00030001 0C000004 00040001 0C000008; END");
    Linked linked = LINK("DOSLKED X");
    assert_int_equal(linked.status, 0);
    assert_int_equal(PHASE_OF(linked, "X").common_length, 0x18);
    assert_string_equal(TEXT_OF(linked, "X"), "11110000000000000000000000000000"
                                              "22220000000000000000000000000000"
                                              "000120180001201400012010");
}

TEST(the_trailer) {
    DECK("holder", "ESD 1 SD:HOLDER:0:8 LD:INNER:4:1; END");
    DOSLNK("' PHASE P,ROOT; ESD 1 SD:A:0:8 ER:INNER ER:IDLE; ESD 4 SD:NIL:8:0 LD:L:0:1 CM:-:0:8;"
           "RLD 00020001 1C000000 00010001 0C000040; *END            NOWHERE;"
           "' PHASE Q,S-8; ESD 1 SD:B:0:10 LD:L:0:1; END; ' ENTRY NONE; ' INCLUDE HOLDER");
    Linked linked =
        LINK("TXTLIB GENERATE LIB HOLDER", "ERASE HOLDER TEXT", "GLOBAL TXTLIB LIB", "DOSLKED X");
    assert_int_equal(linked.status, 4);
    assert_string_equal(
        linked.typed,
        "X DOSLNK P1, CARD 10: FROM HERE ON NO CARD IS READ, AS ENTRY IN X DOSLNK P1, CARD 9 ENDS "
        "ALL INPUT.\n"
        "X DOSLNK P1, CARD 9: INVALID TRANSFER LABEL: NO PHASE DEFINES NONE, SO IT IS IGNORED.\n"
        "X DOSLNK P1, CARD 5: INVALID TRANSFER LABEL: NO PHASE DEFINES NOWHERE, SO IT IS IGNORED.\n"
        "X DOSLNK P1, CARD 6: PHASE Q OVERLAYS THE COMMONS, 012000 TO 012007.\n"
        "UNRESOLVED EXTRN INNER, WHICH PHASE P NEEDS IN X DOSLNK P1; INCLUDE HOLDER WOULD BRING IT "
        "FROM LIB TXTLIB P1.\n"
        "001 ADDRESS CONSTANTS OUTSIDE THE LIMITS OF THEIR PHASE.\n");
    assert_contains(linked.map, "UNRESOLVED EXTRN IDLE, WHICH NO CONSTANT NEEDS.\n");
    assert_contains(linked.map,
                    "CONTROL SECTION OF ZERO LENGTH: \"NIL\", FROM X DOSLNK P1, CARD 3.\n"
                    "POSSIBLE INVALID ENTRY POINT DUPLICATION IN INPUT.\n"
                    "THE ROOT IS OVERLAID BY PHASE Q.\n"
                    "001 UNRESOLVED ADDRESS CONSTANTS.\n");
}

TEST(statements_as_people_type_them) {
    DECK("a", "ESD 1 SD:A:0:8 SD:B:8:8; TXT 2 8 BBBBBBBB; RLD 00010002 0C00000C; END");
    scratch_write_text(*state, "in/x.doslnk",
                       "// OPTION CATAL\r\n"
                       "* a comment" FIFTY_BLANKS FIFTY_BLANKS "wider than a card\r\n"
                       "\r\n"
                       "action map, rel\r\n"
                       "\tphase\tpl/i , s+x'10'  why\r\n"
                       " include a, (b, a)" FIFTY_BLANKS "    00000060\r\n"
                       " rep 2 1 c1c2,c3c4 a patch\r\n"
                       " REP  00000E 0020004\r\n"
                       " entry b\r\n"
                       "/*\r\n");
    Linked linked = LINK("DOSLKED X");
    assert_string_equal(linked.typed, "");
    assert_string_equal(TEXT_OF(linked, "PL/I"), "0000C1C2C3C40000BBBBBBBB00012014");
    assert_int_equal(PHASE_OF(linked, "PL/I").entry, 0x12018);
}

// Without FILENAME, each module is a member, with the control cards that come before it.
TEST(members_with_control_cards) {
    DECK("two", "' PHASE P,S; ' INCLUDE ,(B); ' PHASE Q,P; ' INCLUDE ,(A);"
                "ESD 1 SD:A:0:1 SD:B:8:1; TXT 1 0 AA; TXT 2 8 BB; END;"
                "' INCLUDE LEAF; ESD 1 SD:C:0:1; TXT 1 0 CC; END");
    DECK("leaf", "ESD 1 SD:LEAF:0:1; TXT 1 0 11; END");
    DECK("cards", "' INCLUDE TWO");
    DOSLNK("' INCLUDE A; ' INCLUDE C");
    Linked split =
        LINK("TXTLIB GENERATE LIB TWO LEAF", "ERASE * TEXT", "GLOBAL TXTLIB LIB", "DOSLKED X");
    assert_string_equal(TEXT_OF(split, "P"), "BB");
    assert_string_equal(TEXT_OF(split, "Q"), "AA000000000000001100000000000000CC");
    Linked whole = LINK("TXTLIB GENERATE LIB * (FILENAME", "ERASE * TEXT", "GLOBAL TXTLIB LIB",
                        "DOSLKED CARDS X");
    assert_string_equal(whole.typed, "");
    assert_int_equal(whole.library.size, split.library.size);
    assert_memory_equal(whole.library.bytes, split.library.bytes, split.library.size);
    EXPECT(0, " CARDS TEXT P1: THE LIBRARY ALREADY HAS CARDS, ~\n",
           "TXTLIB GENERATE LIB CARDS (FILENAME", "TXTLIB ADD LIB CARDS (FILENAME");
}

TEST(a_punched_phase_links_to_itself) {
    DOSLNK("' PHASE P,S+8,SVA; ESD 1 SD:A:0:8 CM:C:0:20; TXT 1 0 0000000400000010;"
           "RLD 00010001 0C000000 00020001 0C000004; END 1 2;"
           "' PHASE FIXED,+X'20000'; ESD 1 SD:B:0:4; RLD 00010001 0C000000; END");
    Linked first = LINK("DOSLKED X");
    Linked again = LINK("DOSLKED X OLD", "DOSLIB PUNCH OLD (DISK", "DOSLKED OLD X");
    assert_int_equal(again.status, 0);
    assert_string_equal(TEXT_OF(again, "P"), "0001202C00012010");
    assert_int_equal(again.library.size, first.library.size);
    assert_memory_equal(again.library.bytes, first.library.bytes, first.library.size);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(faults_of_statements),
        SCRATCH_TEST(faults_of_object_cards),
        SCRATCH_TEST(faults_of_members_and_actions),
        SCRATCH_TEST(a_link_that_fails_changes_nothing),
        SCRATCH_TEST(a_second_entry_point_does_not_keep_the_old_phase),
        SCRATCH_TEST(a_full_disk_keeps_the_old_library),
        SCRATCH_TEST(an_overlay_that_the_root_has_taken_is_explained),
        SCRATCH_TEST(a_phase_named_root_can_be_an_origin),
        SCRATCH_TEST(a_deck_that_the_phase_has_chosen_from_is_not_read_again),
        SCRATCH_TEST(libraries_that_cannot_be_used),
        SCRATCH_TEST(the_limit_of_phases),
        SCRATCH_TEST(every_origin),
        SCRATCH_TEST(actions),
        SCRATCH_TEST(only_constants_that_move_have_items),
        SCRATCH_TEST(sections_of_one_name),
        SCRATCH_TEST(commons),
        SCRATCH_TEST(the_trailer),
        SCRATCH_TEST(statements_as_people_type_them),
        SCRATCH_TEST(members_with_control_cards),
        SCRATCH_TEST(a_punched_phase_links_to_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
