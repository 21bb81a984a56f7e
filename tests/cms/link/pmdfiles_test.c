// The modules that LNK stores: their bytes, their listing, their libraries, and how they are
// loaded.
#include "tests/cms/loader/session.h"

#include "base/bytes.h"

#define BEGINS "EXECUTION BEGINS...\n"
#define FILE_OF(name, text) scratch_write_text(*state, "in/" name, text)
#define RETURNING(section, code) "ESD 1 SD:" section ":0:8; TXT 1 0 " RETURNS(code) "; END"

// MAIN goes to SUB, from an entry point that is not its origin.
static void main_and_sub(void **state) {
    DECK("main", "ESD 1 SD:MAIN:0:10 ER:SUB; TXT 1 0 0000000058F0F00807FF000000000000;"
                 "RLD 00020001 1C00000C; END 1 4");
    DECK("sub", RETURNING("SUB", 07));
    DECK("sub2", RETURNING("SUB", 09));
    FILE_OF("both.lnk", " INCLUDE TEXT(MAIN,SUB)\n END\n");
}

static void assert_bytes(void **state, Contents file, size_t at, const char *digits) {
    Arena *arena = ((Scratch *)*state)->arena;
    uint8_t wanted[200];
    size_t size = hex_to_bytes(wanted, digits);
    assert_true(at + size <= file.size);
    assert_string_equal(bytes_to_hex(arena, file.bytes + at, size),
                        bytes_to_hex(arena, wanted, size));
}

#define LOADERS "00000000 00000000 00000000 00000000"
#define NO_RLDS "00000002 00000002 00000002"

TEST(acceptance_6_the_manuals_examples_are_in_the_pmd) {
    FILE_OF("a.sysin", "GAP CSECT\n ORG GAP+10000\n DC C'A'\n"
                       "EVEN CSECT\n DC 8192X'01'\nODD CSECT\n DC 8193X'02'\n"
                       "DEFS CSECT\n ENTRY A101,CHXAAA\nA101 EQU 100\n DS 1000C\nCHXAAA DC C'B'\n"
                       " END\n");
    FILE_OF("m.lnk", " INCLUDE TEXT(A)\n END\n");
    Contents file = FILE_AFTER("m.pmd", "ASSEMBLE A", "LNK M");
    static const struct {
        const char *heading, *counts, *rest;
    } sections[] = {
        {"00002711 00000000", "0100 0001", NO_RLDS "FFFF FFFF 0000 0000"},
        {"00002000 00000001", "0100 0002", NO_RLDS "0000 0001"},
        {"00002001 00000003", "0100 0003", NO_RLDS "0000 0001 0002 0000"},
        {"000003E9 00000006", "0100 0001",
         "C3C8E7C1C1C14040 000003E8" LOADERS "C1F1F0F140404040 00000064" LOADERS NO_RLDS
         "00000000"},
    };
    size_t at = 80 + get16(file.bytes + 80 + 6), last = 0;
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        uint8_t rest[200];
        size_t size = get32(file.bytes + at);
        assert_bytes(state, file, at + 4, sections[i].heading);
        assert_bytes(state, file, at + 36, sections[i].counts);
        assert_bytes(state, file, at + size - hex_to_bytes(rest, sections[i].rest),
                     sections[i].rest);
        last = at;
        at += size;
    }
    assert_bytes(state, file, last + 28, "0002 0001 0000");
    assert_int_equal(at, 80 + get32(file.bytes + 80));
    assert_bytes(state, file, at, "0001 0710 0001 C1"); // 1808 bytes are vacant
}

static const char listing[] = "MODULE NAME M  LENGTH 0001C4  DIAG SEVERITY 0\n"
                              "  VERSION V1  TEXT PAGES 2\n"
                              "  STANDARD ENTRY POINT A + 000000\n"
                              "\n"
                              "CONTROL SECTION NUMBER 1  NAME A  TYPE CSECT\n"
                              "  ATTRIBUTES FIXED  VERSION ~/~/~ ~:~:~\n"
                              "  CSD LENGTH 0000A8  TEXT LENGTH 00000C  TEXT PAGES 1\n"
                              "  RELOCATABLE DEFINITIONS\n"
                              "      NAME      A\n"
                              "      VALUE     00000000\n"
                              "  REFERENCES\n"
                              "      REF #     0\n"
                              "      NAME      EXT\n"
                              "  Q AND CXD REFERENCES\n"
                              "      REF #     1         2\n"
                              "      NAME      REG       (CXD)\n"
                              "      LENGTH    00000C\n"
                              "      ALIGN     4\n"
                              "  MODIFIERS FOR TEXT (EXTERNAL REFS)\n"
                              "    TEXT PAGE 00  VIRTUAL PAGE 00  # MODIFIERS 0003\n"
                              "      LENGTH    4         4         4\n"
                              "      REF #     0         1         2\n"
                              "      TYPE      +         Q         CXD\n"
                              "      BYTE      000       004       008\n"
                              "  PAGE TABLE    0000\n"
                              "\n"
                              "CONTROL SECTION NUMBER 2  NAME DATA  TYPE PSECT\n"
                              "  ATTRIBUTES FIXED,PROTO  VERSION ~\n"
                              "  CSD LENGTH 0000CC  TEXT LENGTH 001007  TEXT PAGES 1\n"
                              "  RELOCATABLE DEFINITIONS\n"
                              "      NAME      DATA\n"
                              "      VALUE     00000000\n"
                              "  ABSOLUTE DEFINITIONS\n"
                              "      NAME      TEN\n"
                              "      VALUE     0000000A\n"
                              "  COMPLEX DEFINITIONS\n"
                              "      NAME      GO\n"
                              "      VALUE     00000000\n"
                              "  REFERENCES\n"
                              "      REF #     0         1\n"
                              "      NAME      A         GO\n"
                              "  MODIFIERS FOR COMPLEX DEFS\n"
                              "    PAGE 00  # MODIFIERS 0001\n"
                              "      LENGTH    4\n"
                              "      REF #     0\n"
                              "      TYPE      +\n"
                              "      BYTE      160\n"
                              "  MODIFIERS FOR TEXT (INTERNAL REFS)\n"
                              "    TEXT PAGE 00  VIRTUAL PAGE 01  # MODIFIERS 0002\n"
                              "      LENGTH    3         4\n"
                              "      REF #     0         1\n"
                              "      TYPE      +         R\n"
                              "      BYTE      004       000\n"
                              "  PAGE TABLE    FFFF 0000\n"
                              "\n"
                              "ISD LEVEL 1  LENGTH 000044  INPUT MODULES 1\n"
                              "  INPUT MODULE A  NO ISD\n"
                              "      A\n"
                              "      DATA\n";

TEST(the_listing_shows_each_part_of_the_pmd) {
    FILE_OF("a.sysin",
            "A CSECT\nGO DC V(EXT),Q(REG)\n CXD\nREG DXD 3F\n"
            "DATA PSECT\n ENTRY GO,TEN\nTEN EQU 10\n DS 4096C\n DC R(GO),AL3(A)\n END GO\n");
    FILE_OF("m.lnk", " INCLUDE TEXT(A)\n END\n");
    const char *map =
        (const char *)FILE_AFTER("m.map", "ASSEMBLE A", "LNK M (PMDLIST VERID V1").bytes;
    assert_non_null(strstr(map, "MODULE NAME"));
    assert_matches(strstr(map, "MODULE NAME"), listing);
}

TEST(a_module_runs_wherever_a_deck_would) {
    main_and_sub(state);
    FILE_OF("caller.sysin", "CALLER CSECT\n USING *,15\n L 15,=V(PROG)\n BR 15\n END CALLER\n");
    FILE_OF("linker.sysin", "LINKER CSECT\n LR 11,14\n BALR 12,0\n USING *,12\n LINK EP=PROG\n"
                            " LR 2,15\n LINK EP=PROG\n AR 15,2\n BR 11\n END\n");
#define LINKED "LNK PROG BOTH", "ERASE MAIN TEXT", "ERASE SUB TEXT"
    EXPECT(7, BEGINS BEGINS BEGINS, LINKED, "LOAD PROG", "START", "$ PROG", "LOAD PROG",
           "START SUB");
    EXPECT(7, BEGINS, LINKED, "ASSEMBLE CALLER", "LOAD CALLER (XEQ");
    EXPECT(7, "~\n~PROG\n" BEGINS, LINKED, "ASSEMBLE CALLER", "LOAD CALLER (SAUTO", "USE PROG",
           "START");
    EXPECT(14, BEGINS, LINKED, "ASSEMBLE LINKER", "$ LINKER");
    EXPECT(14, BEGINS, "LNK PROG BOTH (LIB LIB", "ERASE * TEXT", "GLOBAL TXTLIB LIB",
           "ASSEMBLE LINKER", "$ LINKER");
    EXPECT(4, "~\n~ SUB\n PROG PMD HAS SUB, AND IS READ IF LOAD OR USE NAMES IT.\n",
           "LNK PROG BOTH", "ERASE SUB TEXT", "LOAD MAIN");
    EXPECT(7, "", LINKED, "LOAD PROG", "GENMOD PROG", "ERASE PROG PMD", "PROG");
    assert_contains(MAP_AFTER(LINKED, "LOAD PROG"), " SUB      AT 13000\n");
}

TEST(of_a_deck_and_a_module_the_newer_is_loaded) {
    main_and_sub(state);
    DECK("main2", RETURNING("MAIN", 03));
#define NEW_SUB "ERASE SUB TEXT", "ALTER SUB2 TEXT * SUB * *"
    EXPECT(7, BEGINS BEGINS, "LNK MAIN BOTH", NEW_SUB, "LOAD MAIN (XEQ", "$ MAIN");
    EXPECT(9, BEGINS, "LNK MAIN BOTH", NEW_SUB, "LNK MAIN BOTH", "$ MAIN");
    EXPECT(7,
           " WARNING - SUB (SUB TEXT P1) IS LOADED ALREADY: MAIN MEANS MAIN PMD, NOT MAIN "
           "TEXT.\n" BEGINS,
           "LNK MAIN BOTH", NEW_SUB, "LOAD MAIN SUB (XEQ");
    EXPECT(3, " MAIN TEXT P1 IS NEWER THAN MAIN PMD P1, AND IS THE ONE LOADED.\n" BEGINS,
           "LNK MAIN BOTH", "ERASE MAIN TEXT", "ALTER MAIN2 TEXT * MAIN * *", "$ MAIN");
    assert_contains(MAP_AFTER("LNK PROG BOTH (DECK", "LOAD PROG"),
                    " PROG PMD P1 IS LOADED, AND NOT PROG TEXT P1.\n");
}

TEST(a_txtlib_holds_modules_among_decks) {
    main_and_sub(state);
    DECK("other", RETURNING("OTHER", 05));
    FILE_OF("again.lnk", " INCLUDE LIB(SUB)\n END\n");
#define FILLED                                                                           \
    "LNK PROG BOTH (LIB LIB", "TXTLIB ADD LIB OTHER", NEW_SUB, "LNK PROG BOTH (LIB LIB", \
        "ERASE * TEXT"
#define HEADING "     ENTRY  INDEX   SIZE\n"
    EXPECT(9, HEADING "  PROG ~\n  MAIN\n  SUB\n  OTHER ~\n~4 ENTRYS IN LIBE\n" BEGINS, FILLED,
           "TXTLIB LIST LIB", "GLOBAL TXTLIB LIB", "LOAD PROG (XEQ");
    EXPECT(9, BEGINS, FILLED, "LNK AGAIN", "ERASE LIB TXTLIB", "$ AGAIN");
    EXPECT(0, HEADING "  OTHER ~\n~1 ENTRYS IN LIBE\n", FILLED, "TXTLIB DELETE LIB PROG",
           "TXTLIB LIST LIB");
    EXPECT(0, "~ W *** 37 LIB TXTLIB P1 ALREADY HAS SUB, AND THE FIRST IS THE ONE FOUND~\n",
           "TXTLIB GENERATE LIB SUB", "LNK PROG BOTH (LIB LIB");
}

TEST(the_other_editors_take_a_module_from_a_library) {
    main_and_sub(state);
    FILE_OF("one.lnk", " INCLUDE TEXT(SUB2)\n END\n");
    EXPECT(9, BEGINS, "LNK SUB ONE (LIB LIB", "ERASE SUB TEXT", "ERASE SUB2 TEXT",
           "GLOBAL TXTLIB LIB", "DOSLKED MAIN", "GLOBAL DOSLIB MAIN", "FETCH MAIN", "START");
    FILE_OF("whole.olink", "// PHASE NAME-WHOLE\n// INCLUDE NAME-PROG\n// END\n");
    EXPECT(7, "", "LNK PROG BOTH (LIB LIB", "ERASE * TEXT", "GLOBAL TXTLIB LIB", "OLINK WHOLE",
           "WHOLE");
}

// Its text looks like cards that are out of step.
TEST(a_module_and_a_library_survive_the_host) {
    DECK("a", "ESD 1 SD:A:0:18; TXT 1 0 " RETURNS(06) "0002C5E2C40202E3E7E30245534402C5D5C4; END");
    FILE_OF("m.lnk", " INCLUDE TEXT(A)\n END\n");
    Contents module = FILE_AFTER("m.pmd", "LNK M");
    Contents library = FILE_AFTER("lib.txtlib", "LNK N M (LIB LIB");
    scratch_write(*state, "in/m.pmd", module.bytes, module.size);
    scratch_write(*state, "in/lib.txtlib", library.bytes, library.size);
    EXPECT(6, BEGINS, "LOAD M (XEQ");
    EXPECT(6, BEGINS, "GLOBAL TXTLIB LIB", "LOAD N (XEQ");

    scratch_write(*state, "in/m.pmd", module.bytes, module.size - 80);
    EXPECT(6, " READ ERROR ON - M PMD P1: THE MODULE HAS ONLY ~ OF ITS ~ RECORDS\n", "LOAD M");
    module.bytes[200] ^= 1;
    scratch_write(*state, "in/m.pmd", module.bytes, module.size);
    EXPECT(6, " READ ERROR ON - M PMD P1: THE MODULE IS DAMAGED: ITS CHECKSUM IS WRONG\n",
           "LOAD M");
    FILE_OF("a.pmd", "SOMEBODY'S NOTES\n");
    EXPECT(6, BEGINS, "LOAD A (XEQ");
}

// One cylinder has room for the module, but not for its deck as well.
TEST(a_full_disk_leaves_the_module_and_the_deck_as_they_were) {
    FILE_OF("big.sysin", "BIG CSECT\n LA 15,1\n BR 14\n DC 30000X'00'\n END\n");
    FILE_OF("big.lnk", " INCLUDE TEXT(BIG)\n END\n");
    main_and_sub(state);
#define SMALL_DISK "FORMAT P R 1", "ASSEMBLE BIG"
    EXPECT(1, "~\n" BEGINS, SMALL_DISK, "LNK PROG BIG", "$ PROG");
    EXPECT(7, "~\n~ PROG TEXT P1: THE DISK IS FULL.\n" BEGINS BEGINS, SMALL_DISK,
           "LNK PROG BOTH (DECK", "LNK PROG BIG (DECK", "$ PROG", "ERASE PROG PMD",
           "LOAD PROG (XEQ");
    EXPECT(7, "~\n~ THE DISK IS FULL.\n" BEGINS, SMALL_DISK, "LNK PROG BOTH (LIB LIB",
           "LNK PROG BIG (LIB LIB DECK", "GLOBAL TXTLIB LIB", "LOAD PROG (XEQ");
}

TEST(sections_are_packed_if_storage_is_short) {
    enum { SECTIONS = 2000 };
    Cards cards = {.arena = ((Scratch *)*state)->arena};
    for (int i = 0; i < SECTIONS; i++)
        cards_punch(&cards,
                    "ESD 1 SD:S%d:0:C ER:S%d; TXT 1 0 58F0F00807FF000000000000;"
                    "RLD 00020001 1C000008; END",
                    i, i + 1);
    cards_punch(&cards, RETURNING("S%d", 2A), SECTIONS);
    session_cards(*state, "many", &cards);
    FILE_OF("m.lnk", " INCLUDE TEXT(MANY)\n END\n");
    EXPECT(42, BEGINS, "LNK M", "$ M");
    assert_contains(MAP_AFTER("LNK M", "LOAD M"), "SECTIONS ARE PACKED");
    assert_in_range(FILE_AFTER("m.pmd", "LNK M").size, 1, 200 * SECTIONS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(acceptance_6_the_manuals_examples_are_in_the_pmd),
        SCRATCH_TEST(the_listing_shows_each_part_of_the_pmd),
        SCRATCH_TEST(a_module_runs_wherever_a_deck_would),
        SCRATCH_TEST(of_a_deck_and_a_module_the_newer_is_loaded),
        SCRATCH_TEST(a_txtlib_holds_modules_among_decks),
        SCRATCH_TEST(the_other_editors_take_a_module_from_a_library),
        SCRATCH_TEST(a_module_and_a_library_survive_the_host),
        SCRATCH_TEST(a_full_disk_leaves_the_module_and_the_deck_as_they_were),
        SCRATCH_TEST(sections_are_packed_if_storage_is_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
