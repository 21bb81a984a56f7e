// Overlays from link to run: the acceptance checks, the fetch routine, and odd decks.
#include "base/bytes.h"
#include "tests/cms/link/example.h"
#include "tests/cms/loader/session.h"

#include <stdio.h>
#include <string.h>

#define LOAD(count, name) "OL200 I LOAD " #count ": OVERLAY ~ = " name "+000000\n"
#define STATEMENTS(text) scratch_write_text(*state, "in/p.olink", "// INCLUDE NAME-MAIN\n" text)

// A routine that has `room` spare bytes and is addressed by R12. Its code may call others.
#define ROUTINE(name, room, code) write_routine(*state, name, room, code)
static void write_routine(Scratch *scratch, const char *name, unsigned room, const char *code) {
    char path[32], source[2000];
    snprintf(path, sizeof path, "in/%s.sysin", name);
    snprintf(source, sizeof source,
             "%s CSECT\n STM 14,12,12(13)\n LR 12,15\n USING %s,12\n ST 13,SAVE+4\n LA 13,SAVE\n"
             " SR 15,15\n%s L 13,SAVE+4\n L 14,12(,13)\n LM 0,12,20(13)\n BR 14\n"
             "SAVE DS 18F\n LTORG\n DS %uC\n END\n",
             name, name, code, room);
    scratch_write_text(scratch, path, source);
}

#define CALL(name) " L 15,=V(" name ")\n BALR 14,15\n"
#define SAY(text) " WTO '" text "'\n SR 15,15\n"

// A and B are rivals in 5K. MAIN runs `code`.
#define RIVALS(code) write_rivals(state, code)
#define LINKED "ASSEMBLE MAIN A B", "OLINK P"
static void write_rivals(void **state, const char *code) {
    ROUTINE("MAIN", 0, code);
    ROUTINE("A", 3000, SAY("A"));
    ROUTINE("B", 3000, SAY("B"));
    STATEMENTS("// OPTIONS CORE-5K\n");
}

// The overlay's number and area in the map's line for a module; blank for the root.
static const char *place_of(Scratch *scratch, const char *map, const char *module) {
    enum { NUMBER_AT = 9, AREA_AT = 16, NAME_AT = 32 };
    char name[16], *place = arena_new(scratch->arena, 3);
    snprintf(name, sizeof name, "%s ", module);
    for (const char *line = map; line; line = strchr(line + 1, '\n')) {
        if (strcspn(line + 1, "\n") > NAME_AT && !strncmp(line + 1 + NAME_AT, name, strlen(name))) {
            place[0] = line[1 + NUMBER_AT];
            place[1] = line[1 + AREA_AT];
            return place;
        }
    }
    return "ABSENT";
}

#define ROOT "  "
#define assert_place(map, module, place) assert_string_equal(place_of(*state, map, module), place)

TEST(check_2_a_program_prints_the_same_with_ample_and_with_tight_core) {
    RIVALS(CALL("A") CALL("B") CALL("A"));
    const char *tight = CMS(*state, "ASSEMBLE MAIN A B", "OLINK P (TERM").out;
    assert_contains(tight, "OVLFRTN");
    assert_contains(tight, "USED BY P IS 3584 DECIMAL"); // a root of 256, and an area of 3328
    EXPECT(0, "A\nB\nA\n", LINKED, "P");
    STATEMENTS("// OPTIONS CORE-64K\n");
    assert_lacks(CMS(*state, "ASSEMBLE MAIN A B", "OLINK P (TERM").out, "OVLFRTN");
    EXPECT(0, "A\nB\nA\n", LINKED, "P");
    Contents file = FILE_AFTER("p.module", LINKED);
    assert_int_equal(session_record(file, 1).size, 44);
    assert_int_equal(session_record(file, 4).size, 0);
}

// A doubles its argument and B adds 3 to it. MAIN returns the result, and 50 for each load.
TEST(check_3_calls_a_a_b_a_cause_three_loads_and_pass_arguments_and_codes) {
#define PASS(name) " LR 1,15\n" CALL(name)
    RIVALS(" LA 15,1\n" PASS("A") PASS("A") PASS("B")
               PASS("A") " L 2,=V(OVLFRTN)\n L 2,8(,2)\n MH 2,=H'50'\n AR 15,2\n");
    ROUTINE("A", 3000, " LA 15,0(1,1)\n");
    ROUTINE("B", 3000, " LA 15,3(,1)\n");
    EXPECT(14 + 3 * 50, LOAD(1, "A") LOAD(2, "B") LOAD(3, "A"), "ASSEMBLE MAIN A B",
           "OLINK P (TRACE", "P");
}

TEST(check_4_categories_say_what_stays_in_the_root) {
#define MAP_OF_FOUR CMS(*state, "ASSEMBLE MAIN A B C D", "OLINK P (TERM").out
    RIVALS(CALL("A") CALL("B") CALL("C") CALL("D"));
    ROUTINE("C", 3000, "");
    ROUTINE("D", 3000, "");
    STATEMENTS("// OPTIONS CORE-7K\n// CATEGORY NAME-D,VALUE-0\n");
    const char *map = MAP_OF_FOUR;
    assert_place(map, "D", ROOT);
    assert_place(map, "A", "1U");

    STATEMENTS("// OPTIONS CORE-7K\n// CATEGORY NAME-'A,B,D',VALUE-20\n"
               "// CATEGORY NAME-C,VALUE-19\n");
    map = MAP_OF_FOUR;
    assert_place(map, "C", ROOT);
    assert_place(map, "A", "1U");
    assert_place(map, "B", "2U");
    assert_place(map, "D", "3U");

    STATEMENTS("// OPTIONS CORE-7K\n// CATEGORY NAME-'A,B,D',VALUE-0\n");
    map = MAP_OF_FOUR;
    assert_place(map, "C", ROOT);
    assert_lacks(map, "OVLFRTN");
    assert_contains(map, "OL027 W");
}

TEST(check_5_group_and_equate) {
    RIVALS(CALL("A") CALL("B") CALL("OLD") CALL("A"));
    ROUTINE("C", 6000, SAY("C"));
    STATEMENTS("// OPTIONS CORE-8K\n// GROUP NAME-'A,B'\n// EQUATE OLDNAME-OLD,NEWNAME-C\n");
    EXPECT(0, LOAD(1, "A") "A\nB\n" LOAD(2, "C") "C\n" LOAD(3, "A") "A\n", "ASSEMBLE MAIN A B C",
           "OLINK P (TRACE", "P");
    STATEMENTS("// GROUP NAME-'A,B'\n// CATEGORY NAME-'A,B',VALUE-3\n"
               "// EQUATE OLDNAME-OLD,NEWNAME-B\n");
    EXPECT(4, "OL033 W ~ALL THE ELEMENTS IN A GROUP ARE CATEGORY 0-7~\n", LINKED);
}

TEST(check_6_a_user_overlay_calls_a_system_overlay_and_resumes) {
    RIVALS(CALL("U") CALL("V"));
    ROUTINE("U", 3000, CALL("A") SAY("U AGAIN") CALL("B") SAY("U ENDS"));
    ROUTINE("V", 3000, CALL("B") SAY("V ENDS"));
    STATEMENTS("// OPTIONS CORE-8K\n// CATEGORY NAME-A,VALUE-2\n// CATEGORY NAME-B,VALUE-3\n");
    const char *map = CMS(*state, "ASSEMBLE MAIN A B U V", "OLINK P (TERM").out;
    assert_place(map, "U", "1U");
    assert_place(map, "A", "3S");
    EXPECT(0,
           LOAD(1, "U") LOAD(2, "A") "A\nU AGAIN\n" LOAD(3, "B") "B\nU ENDS\n" //
           LOAD(4, "V") "B\nV ENDS\n",
           "ASSEMBLE MAIN A B U V", "OLINK P (TRACE", "P");
}

// A stores what it was given at R1, once when it is loaded and once when it is there.
TEST(a_vector_keeps_the_registers_the_condition_code_and_the_mask) {
    RIVALS(" LA 11,2\n"
           "AGAIN LM 2,10,=9A(SAVE)\n L 0,=X'2A000000'\n SPM 0\n LA 1,GOT\n LA 14,BACK\n"
           " STM 0,14,SENT\n L 15,=V(A)\n BR 15\n"
           "SENT DS 15F\nGOT DS 17F\n"
           "BACK CLC SENT(60),GOT\n BNE WRONG\n CLC GOT+60(4),GOT+64\n BNE WRONG\n"
           " SRL 0,24\n N 0,=F'63'\n C 0,=F'42'\n BNE WRONG\n BCT 11,AGAIN\n" CALL("B") //
           "WRONG LR 15,11\n");
    scratch_write_text(*state, "in/A.sysin",
                       "A CSECT\n USING A,15\n STM 0,15,0(1)\n MVC 64(4,1),=A(A)\n BALR 0,0\n"
                       " BR 14\n LTORG\n DS 3000C\n END\n");
    EXPECT(0, LOAD(1, "A") LOAD(2, "B") "B\n", "ASSEMBLE MAIN A B", "OLINK P (TRACE", "P");
}

TEST(the_module_runs_under_any_name_and_in_every_way) {
    RIVALS(CALL("A") CALL("B"));
    EXPECT(0, "A\nB\nA\nB\nEXECUTION BEGINS...\nA\nB\nEXECUTION BEGINS...\nA\nB\nA\nB\n", LINKED,
           "ALTER P MODULE P1 Q MODULE P3", "Q", "OSRUN Q", "LOADMOD Q", "START", "START", "Q");
    EXPECT(1, "~\"MAIN    \" MODULE: THE LOADED PROGRAM HAS OVERLAYS~\n", LINKED, "LOADMOD P",
           "GENMOD MAIN");
    assert_contains(CMS(*state, LINKED, "MODMAP P").out, " IN OVERLAY 2\n");
    Contents file = FILE_AFTER("p.module", LINKED);
    scratch_write(*state, "in/copy.module", file.bytes, file.size);
    EXPECT(0, "A\nB\n", "COPY");
}

// MAIN takes all that GETMAIN has, and returns 1 if that starts below the end of overlay 1.
TEST(getmain_stays_clear_of_the_overlay_areas) {
    RIVALS(" GETMAIN VU,LA=BOUNDS,A=GIVEN\n" CALL("A") CALL("B") //
           " L 2,=V(OVLFRTN)\n L 15,GIVEN\n MVC GIVEN+1(3),33(2)\n S 15,GIVEN\n S 15,36(,2)\n"
           " SRL 15,31\n B PAST\nBOUNDS DC F'8',F'16000000'\nGIVEN DS 2F\nPAST EQU *\n");
    STATEMENTS("// OPTIONS CORE-5K\n// PHASE LINKADD-X'20000'\n");
    ROUTINE("LINKER", 0, " LINK EP=P\n");
    EXPECT(0, "A\nB\nEXECUTION BEGINS...\nA\nB\n", LINKED, "P", "ASSEMBLE LINKER",
           "LOAD LINKER (XEQ");
}

#define REFUSED(cause)                                                                           \
    "EXECUTION BEGINS...\nOL201 T OVERLAY 1 CANNOT BE LOADED: " cause "\nABEND S106 AT ~ = OVLF" \
    "RTN+~\nR0-7~\nR8-15~\nPSW~\n"

TEST(an_overlay_is_read_only_from_the_file_that_the_root_came_from) {
    RIVALS(CALL("A") CALL("B"));
    EXPECT(255, REFUSED("P MODULE IS NO LONGER ON ANY DISK."), LINKED, "LOADMOD P",
           "ERASE P MODULE", "START");
    EXPECT(255, REFUSED("P MODULE P1: IT HAS BEEN REPLACED SINCE THE PROGRAM WAS LOADED."), LINKED,
           "LOADMOD P", "OLINK P (TRACE", "START");
    EXPECT(0, "EXECUTION BEGINS...\nA\nB\n", LINKED, "LOADMOD P", "OLINK P", "START");

    Contents file = FILE_AFTER("p.module", LINKED);
    session_record(file, 5).bytes[20] ^= 1;
    scratch_write(*state, "in/bad.module", file.bytes, file.size);
    EXPECT(3, "BAD \"BAD     \" MODULE: IT IS DAMAGED, FOR ITS CHECKSUM IS WRONG\n", "BAD");
    EXPECT(255, REFUSED("P MODULE P1: IT IS DAMAGED, FOR THE OVERLAY'S CHECKSUM IS WRONG."), LINKED,
           "LOADMOD P", "ERASE P MODULE", "ALTER BAD MODULE P1 P MODULE P1", "START");
}

TEST(a_failure_is_placed_in_the_overlay_that_is_in_storage) {
    RIVALS(CALL("A") CALL("B"));
    ROUTINE("B", 3000, " DC H'0'\n");
    assert_contains(CMS(*state, LINKED, "P").out, " = B+000010\n");
    RIVALS(CALL("B") " L 2,=V(OVLFRTN)\n MVI 0(2),0\n" CALL("A"));
    assert_contains(CMS(*state, LINKED, "P").out, "HAS WRITTEN OVER ITS FETCH TABLE");
}

// Each of C, D and E would be overlaid if its constant were taken for a call.
TEST(what_may_be_data_stays_in_the_root) {
    RIVALS(CALL("A") CALL("B") " EXTRN C\n L 2,=A(C)\n L 2,=V(D)\n L 3,0(,2)\n L 15,=V(E)\n"
                               " BAL 14,4(,15)\n AR 15,3\n");
    ROUTINE("C", 3000, "");
    scratch_write_text(*state, "in/d.sysin", "D CSECT\n DC F'30'\n DS 3000C\n END\n");
    scratch_write_text(*state, "in/e.sysin",
                       "E CSECT\n USING E,15\n B 0(,14)\n B TWO\nTWO LA 15,2\n BR 14\n DS 3000C\n"
                       " END\n");
    STATEMENTS("// OPTIONS CORE-13K\n");
    EXPECT(32, "A\nB\n", "ASSEMBLE MAIN A B C D E", "OLINK P", "P");
    STATEMENTS("// OPTIONS CORE-13K\n// GROUP NAME-C\n");
    EXPECT(4, "OL037 W C TEXT P1: C STAYS IN THE ROOT: MAIN HAS AN ADDRESS CONSTANT~\n",
           "ASSEMBLE MAIN A B C D E", "OLINK P");
}

// A calls F by the address that MAIN gives it, and F calls B. So A and B must not be rivals.
TEST(a_routine_that_is_an_argument_never_overlays_its_caller) {
    static const char *const ways[] = {
        " EXTRN F\n LA 1,=A(F)\n" CALL("A") CALL("C"),
        " L 1,=A(PASSED)\n B PASSED+4\nPASSED DC V(F)\n" CALL("A") CALL("C"),
    };
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        RIVALS(ways[i]);
        ROUTINE("A", 3000, " L 15,0(,1)\n BALR 14,15\n" SAY("A AGAIN"));
        ROUTINE("C", 3000, "");
        ROUTINE("F", 0, CALL("B"));
        STATEMENTS("// OPTIONS CORE-8K\n");
        EXPECT(0, LOAD(1, "A") "B\nA AGAIN\n" LOAD(2, "C"), "ASSEMBLE MAIN A B C F",
               "OLINK P (TRACE", "P");
    }
}

// The start-up routine calls C, which returns how often it has been called, before and after MAIN.
TEST(a_start_up_routine_runs_first_and_keeps_what_it_calls) {
    RIVALS(CALL("A") CALL("B"));
    ROUTINE("C", 3000, " L 15,COUNT\n LA 15,1(,15)\n ST 15,COUNT\n B COUNT+4\nCOUNT DC F'0'\n");
    scratch_write_text(*state, "in/up.sysin",
                       " PUNCH ' ENTRY UP'\nUP CSECT\n USING UP,12\n B GO\n DC C'CMS\"XEQ\"'\n"
                       "USER DC A(0)\nGO LR 11,14\n" CALL("C") " L 15,USER\n BALR 14,15\n" //
                       CALL("C") " BR 11\n END\n");
    STATEMENTS("// INCLUDE NAME-UP\n// OPTIONS CORE-7K\n");
    EXPECT(2, "A\nB\n", "ASSEMBLE MAIN A B C UP", "OLINK P", "P");
}

static const char *image_of(Scratch *scratch, const char *const *commands) {
    Contents image = session_record(session_file(scratch, "p.module", commands), 2);
    return bytes_to_hex(scratch->arena, image.bytes, image.size);
}

// B's copy of the section S is left out. C is a common that MAIN presets, and that B makes longer.
TEST(constants_and_patches_are_bound_as_by_load) {
    DECK("main", "ESD 1 SD:MAIN:100:18 ER:L WX:W; ESD 4 SD:C:118:4 SD:S:120:4 PR:Q:0:4:3;"
                 "TXT 1 100 00000104 000001 0002 03 00000000 00000000 0000; TXT 4 118 C3C3C3C3;"
                 "TXT 5 120 E2E2E2E2; *REP  000102  010108;"
                 "RLD 00010001 0C000100 00020001 0A000104 00020001 04000107 00030001 00000109;"
                 "RLD 00060001 2C00010A 00000001 3C00010E 00020001 04000112;"
                 "*REP  000112  01ABCD; END");
    DECK("b", "ESD 1 SD:S:0:4 PC:-:8:8 LD:L:C:2; ESD 3 CM:C:0:10 PR:R:0:8:7;"
              "TXT 1 0 FFFFFFFF; TXT 2 8 00000002 00000000;"
              "RLD 00010002 0C000008 00040002 2C00000C; END");
    STATEMENTS("// INCLUDE NAME-B\n");
    EXPECT(4, "OL016 W B TEXT P1, CARD 1: S IS DEFINED ALREADY, BY MAIN TEXT P1, CARD 2, ~\n",
           "OLINK P");
    assert_string_equal(image_of(*state, WORDS("OLINK P")), "00012008FEDFCD203603000000000000"
                                                            "0010ABCD00000000"
                                                            "C3C3C3C3000000000000000000000000"
                                                            "E2E2E2E200000000"
                                                            "0001202A00000008");
}

// M is a message whose first letter is the opcode of NC. A and B are two entry points of a routine.
TEST(words_are_not_code_and_two_entry_points_are_no_branch_table) {
    ROUTINE("MAIN", 0, CALL("A") CALL("C") CALL("B") " L 2,=V(M)\n IC 15,0(,2)\n");
    ROUTINE("C", 3000, "");
    scratch_write_text(*state, "in/m.sysin", "M CSECT\n DC C'Magic'\n DS 3000C\n END\n");
    scratch_write_text(
        *state, "in/a.sysin",
        "A CSECT\n ENTRY B\n B 0(,14)\nB B 4(,15)\n SR 15,15\n BR 14\n DS 3000C\n END\n");
    STATEMENTS("// OPTIONS CORE-7K\n");
    EXPECT(0xD4, LOAD(1, "A") LOAD(2, "C") "OL200 I LOAD 3: ~ = A+000004\n", "ASSEMBLE MAIN A C M",
           "OLINK P (TRACE", "P");
}

// A and B are only storage. They are routines if MAIN calls them, or has no code itself.
TEST(a_layout_can_be_tried_before_the_routines_are_written) {
    static const struct {
        const char *code, *place;
    } mainlines[] = {
        {" USING MAIN,12\n CALL A,(MAIN)\n CALL B\n", "2U"},
        {" BALR 9,0\n USING *,9\n" CALL("A") CALL("B"), "2U"},
        {" DS 100C\n DC V(A),V(B)\n", "2U"},
        {" USING MAIN,12\n L 2,=V(A)\n L 15,=V(B)\n BR 14\n", ROOT},
    };
    scratch_write_text(*state, "in/a.sysin", "A CSECT\n DS 3000C\n END\n");
    scratch_write_text(*state, "in/b.sysin", "B CSECT\n DS 3000C\n END\n");
    STATEMENTS("// OPTIONS CORE-4K\n");
    for (size_t i = 0; i < COUNT_OF(mainlines); i++) {
        char source[200];
        snprintf(source, sizeof source, "MAIN CSECT\n%s END\n", mainlines[i].code);
        scratch_write_text(*state, "in/main.sysin", source);
        assert_place(CMS(*state, "ASSEMBLE MAIN A B", "OLINK P (TERM").out, "B",
                     mainlines[i].place);
    }
}

// The common comes first, and the program starts at MAIN+6. ALIAS is another name for the file.
TEST(link_enters_a_module_at_its_start_or_at_the_entry_point_that_it_names) {
    DECK("main", "ESD 1 SD:MAIN:0:18 CM:C:0:8 LD:ALIAS:C:1;"
                 "TXT 1 0 " RETURNS(01) RETURNS(02) RETURNS(03) "; END 1 6");
    STATEMENTS("// PHASE NAME-MAIN,LINKADD-X'20000'\n");
    ROUTINE("L1", 0, " LINK EP=MAIN\n");
    ROUTINE("L2", 0, " LINK EP=ALIAS\n");
    EXPECT(2, "EXECUTION BEGINS...\n", "OLINK P", "ASSEMBLE L1", "LOAD L1 (XEQ");
    EXPECT(3, "EXECUTION BEGINS...\n", "OLINK P", "ALTER MAIN MODULE P1 ALIAS MODULE P1",
           "ASSEMBLE L2", "LOAD L2 (XEQ");
    // In GENMOD's module a section's name is a way in too.
    DECK("first", "ESD 1 SD:FIRST:0:8; END");
    EXPECT(1, "EXECUTION BEGINS...\n", "LOAD FIRST MAIN (SLC20000", "GENMOD FIRST",
           "ALTER FIRST MODULE * MAIN * *", "ERASE MAIN TEXT", "ASSEMBLE L1", "LOAD L1 (XEQ");
}

// LIB offers X twice: as an entry point of FIRST, which counts, and as the member made of X TEXT.
TEST(autolink_passes_over_the_deck_of_a_member_that_a_library_hides) {
    ROUTINE("MAIN", 0, CALL("X"));
    DECK("first", "ESD 1 SD:FIRST:0:8 LD:X:2:1; TXT 1 2 " RETURNS(01) "; END");
    DECK("x", "ESD 1 SD:X:0:8; TXT 1 0 " RETURNS(02) "; END");
#define LIBRARY "ASSEMBLE MAIN", "TXTLIB GENERATE LIB FIRST X", "GLOBAL TXTLIB LIB"
    assert_int_equal(CMS(*state, LIBRARY, "LOAD MAIN (XEQ").status, 1);
    assert_int_equal(CMS(*state, LIBRARY, "OLINK MAIN", "MAIN").status, 1);
    STATEMENTS("// INCLUDE NAME-X\n");
    assert_int_equal(CMS(*state, LIBRARY, "OLINK P", "P").status, 2);
}

TEST(the_loaders_control_cards_are_obeyed) {
    STATEMENTS("");
#define TWO_WAYS_IN "ESD 1 SD:MAIN:0:10 LD:OTHER:6:1; TXT 1 0 " RETURNS(01) RETURNS(02) "; END 1 0"
    DECK("main", TWO_WAYS_IN "; *LDT            OTHER");
    EXPECT(2, "", "OLINK P", "P");
    DECK("main", "*SLC  020000;" TWO_WAYS_IN);
    EXPECT(1, "OL005 W MAIN TEXT P1, CARD 1: THE SLC CARD IS IGNORED~\n", "OLINK P", "P");
    DECK("main", "*ICS            ROOM    0010; *ICS            MAIN    0100;"
                 "ESD 1 SD:MAIN:0:4 ER:ROOM; TXT 1 0 00000000; RLD 00020001 0C000000; END");
    EXPECT(0, "", "OLINK P");
    assert_string_equal(image_of(*state, WORDS("OLINK P")),
                        "000120080000000000000000000000000000000000000000");
}

TEST(faulty_decks_are_refused) {
    STATEMENTS("");
    DECK("main", "ESD 1 SD:MAIN:0:8; TXT 1 0 07FE @11=0063; END");
    EXPECT(8, "OL022 T MAIN TEXT P1, CARD 2: BYTE COUNT~\n", "OLINK P");
    DECK("main", "ESD 1 SD:MAIN:0:8; TXT 1 0 07FE @4=E7; END");
    EXPECT(8, "OL022 T MAIN TEXT P1, CARD 2: CARD TYPE~\n", "OLINK P");
    DECK("main", "TXT 1 12000 07FE; END");
    EXPECT(8, "OL022 T MAIN TEXT P1, CARD 1: THIS TEXT IS IN NO SECTION~\n", "OLINK P");
    DECK("main", "ESD 1 SD:MAIN:100:8; TXT 1 0 07FE; END");
    EXPECT(8,
           "OL022 W MAIN TEXT P1, CARD 2: ~ ARE OUTSIDE ~\n"
           "OL022 T MAIN TEXT P1, CARD 2: THE ADDRESS 000000 IS BEFORE~\n",
           "OLINK P");
    DECK("main", "ESD 1 SD:MAIN:0:F00000 SD:MORE:0:F00000; END");
    EXPECT(8, "OL023 T THE MODULES HAVE MORE THAN 16M IN ALL.\n", "OLINK P");
    scratch_write_text(*state, "in/main.text", "JUST WORDS\n");
    EXPECT(8, "OL022 T MAIN TEXT P1: THIS IS NOT AN OBJECT DECK.\n", "OLINK P");
}

TEST(a_full_disk_leaves_the_old_module) {
    DECK("main", "ESD 1 SD:MAIN:0:8; TXT 1 0 " RETURNS(05) "; END");
    DECK("huge", "ESD 1 SD:HUGE:0:E00000; END");
    STATEMENTS("// INCLUDE NAME-HUGE\n// PHASE NAME-MAIN\n// OPTIONS CORE-16M\n");
    EXPECT(5, "OL031 W~\nOL007 T MAIN MODULE P1: ~\n", "OLINK MAIN", "OLINK P", "MAIN");
}

TEST(the_example_in_the_manual) {
    example_run(*state, "docs/olink.md");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(check_2_a_program_prints_the_same_with_ample_and_with_tight_core),
        SCRATCH_TEST(check_3_calls_a_a_b_a_cause_three_loads_and_pass_arguments_and_codes),
        SCRATCH_TEST(check_4_categories_say_what_stays_in_the_root),
        SCRATCH_TEST(check_5_group_and_equate),
        SCRATCH_TEST(check_6_a_user_overlay_calls_a_system_overlay_and_resumes),
        SCRATCH_TEST(a_vector_keeps_the_registers_the_condition_code_and_the_mask),
        SCRATCH_TEST(the_module_runs_under_any_name_and_in_every_way),
        SCRATCH_TEST(getmain_stays_clear_of_the_overlay_areas),
        SCRATCH_TEST(an_overlay_is_read_only_from_the_file_that_the_root_came_from),
        SCRATCH_TEST(a_failure_is_placed_in_the_overlay_that_is_in_storage),
        SCRATCH_TEST(what_may_be_data_stays_in_the_root),
        SCRATCH_TEST(a_routine_that_is_an_argument_never_overlays_its_caller),
        SCRATCH_TEST(a_start_up_routine_runs_first_and_keeps_what_it_calls),
        SCRATCH_TEST(constants_and_patches_are_bound_as_by_load),
        SCRATCH_TEST(words_are_not_code_and_two_entry_points_are_no_branch_table),
        SCRATCH_TEST(a_layout_can_be_tried_before_the_routines_are_written),
        SCRATCH_TEST(link_enters_a_module_at_its_start_or_at_the_entry_point_that_it_names),
        SCRATCH_TEST(autolink_passes_over_the_deck_of_a_member_that_a_library_hides),
        SCRATCH_TEST(the_loaders_control_cards_are_obeyed),
        SCRATCH_TEST(faulty_decks_are_refused),
        SCRATCH_TEST(a_full_disk_leaves_the_old_module),
        SCRATCH_TEST(the_example_in_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
