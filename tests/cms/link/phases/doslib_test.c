// Core image libraries: their format, DOSLIB, and where FETCH looks.
#include "base/buffer.h"
#include "base/bytes.h"
#include "tests/cms/loader/session.h"

#include <stdio.h>
#include <zlib.h>

#define BEGINS "EXECUTION BEGINS...\n"
#define HEADING "PHASE    XFR-AD  LOCORE  HICORE  DSK-AD    BLOCKS  TYPE\n"
#define PHASE(name, origin, code) \
    "' PHASE " name "," origin "; ESD 1 SD:" name ":0:8; TXT 1 0 " RETURNS(code) "; END"

// One phase, A, which returns the low half of its constant A(A+1). It is laid out as the manual's
// page says, without the product's code.
enum { TEXT_AT = 512, ITEM_AT = TEXT_AT + 12, ENTRY_AT = 1536, SAMPLE_SIZE = 1600 };

static void seal(uint8_t *library) {
    put32(library + ENTRY_AT + 40, (uint32_t)crc32(0, library + TEXT_AT, 1024));
    put32(library + ENTRY_AT + 44, (uint32_t)crc32(0, library + ENTRY_AT, 44));
}

static uint8_t *sample(Scratch *scratch) {
    uint8_t *library = arena_new(scratch->arena, SAMPLE_SIZE);
    hex_to_bytes(library, "C4D6E2D3C9C2 00 01 00000001 00000004");
    hex_to_bytes(library + TEXT_AT, "48F0F00A 07FE 0000 00012001 0C012008");
    hex_to_bytes(library + ENTRY_AT, "C140404040404040 40 012000 00012000 00000002 0001 000C"
                                     "00000001 00012000 00000000 0001200C");
    seal(library);
    return library;
}

TEST(the_format_is_as_documented) {
    const uint8_t *expected = sample(*state);
    scratch_write(*state, "in/old.doslib", expected, SAMPLE_SIZE);
    EXPECT(1, BEGINS, "FETCH A ORIGIN 20000", "START");
    EXPECT(9, BEGINS, "FETCH A ORIGIN 20008", "START");
    DECK("new", "' PHASE A,S; ESD 1 SD:A:0:C; TXT 1 0 48F0F00A07FE000000000001;"
                "RLD 00010001 0C000008; END");
    Contents made = FILE_AFTER("new.doslib", "DOSLKED NEW");
    assert_int_equal(made.size, SAMPLE_SIZE);
    assert_memory_equal(made.bytes, expected, SAMPLE_SIZE);
}

TEST(damage_is_named) {
    static const struct {
        size_t at;
        const char *bytes;
        bool sealed;
        const char *message;
    } cases[] = {
        {0, "C1", false, ": IT IS NOT A LIBRARY THAT DOSLKED HAS MADE"},
        {7, "02", false, ": ITS FORMAT IS VERSION 2, AND ONLY 1 CAN BE READ"},
        {8, "FF", false, ": ITS HEADER IS DAMAGED"},
        {12, "FF", false, ": IT HAS BEEN CUT SHORT, TO 1600 OF ITS ~ BYTES"},
        {15, "03", false, ": IT GOES ON BEYOND ITS DIRECTORY"},
        {TEXT_AT, "47", false, ", PHASE A: ITS CHECKSUM IS WRONG"},
        {ITEM_AT, "0C012009", true, ", PHASE A: RELOCATION ITEM 1 IS NOT A CONSTANT IN IT"},
        {ITEM_AT, "0C011FFF", true, ", PHASE A: RELOCATION ITEM 1 IS NOT A CONSTANT IN IT"},
        {ENTRY_AT, "C2", false, ", DIRECTORY ENTRY 1: ITS CHECKSUM IS WRONG"},
        {ENTRY_AT + 8, "C0", true, ", DIRECTORY ENTRY 1: ITS TYPE, C0, IS NOT KNOWN"},
        {ENTRY_AT + 8, "00", true, ", DIRECTORY ENTRY 1: IT CANNOT HAVE 1 RELOCATION ITEMS"},
        {ENTRY_AT + 9, "FFFFF8", true, ", DIRECTORY ENTRY 1: IT HAS AN ADDRESS BEYOND 16M"},
        {ENTRY_AT + 19, "03", true, ", DIRECTORY ENTRY 1: ITS BLOCKS ARE NOT IN THE LIBRARY"},
        {ENTRY_AT + 21, "00", true, ", DIRECTORY ENTRY 1: IT CANNOT HAVE 0 BLOCKS, ~"},
        {ENTRY_AT + 39, "00", true, ", DIRECTORY ENTRY 1: IT ENDS BEYOND ITS PROGRAM"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t *library = sample(*state);
        hex_to_bytes(library + cases[i].at, cases[i].bytes);
        if (cases[i].sealed)
            seal(library);
        scratch_write(*state, "in/old.doslib", library, SAMPLE_SIZE);
        char twice[256];
        snprintf(twice, sizeof twice, "OLD DOSLIB P1%s.\nOLD DOSLIB P1%s.\n", cases[i].message,
                 cases[i].message);
        EXPECT(3, twice, "DOSLIB COMP OLD", "FETCH A");
    }
}

TEST(a_damaged_phase_can_be_replaced_but_is_never_copied) {
    uint8_t *library = sample(*state);
    library[TEXT_AT]++;
    scratch_write(*state, "in/old.doslib", library, SAMPLE_SIZE);
    DECK("a", PHASE("A", "S", 07));
    DECK("b", PHASE("B", "S", 08));
    assert_memory_equal(FILE_AFTER("old.doslib", "DOSLKED B OLD").bytes, library, SAMPLE_SIZE);
    EXPECT(7, BEGINS, "DOSLKED A OLD", "FETCH A (START");
}

TEST(map_and_del) {
    DECK("lib",
         PHASE("ZED", "S,SVA", 01) ";" PHASE("AB", "+X'30000'", 02) ";" PHASE("A1", "+0", 03));
    DECK("more", "' PHASE AB,S; ESD 1 SD:AB:0:401; TXT 1 0 07FE; END;" PHASE("LAST", "*", 04));
    EXPECT(0,
           HEADING "ZED      012000  012000  012007  00000002       1  RELOCATABLE, SVA\n"
                   "A1       000000  000000  000007  00000004       1  SELF-RELOCATING\n"
                   "AB       012000  012000  012400  00000006       2  RELOCATABLE\n"
                   "LAST     012408  012408  01240F  00000010       1  RELOCATABLE\n",
           "DOSLKED LIB", "DOSLKED MORE LIB", "DOSLIB COMP LIB", "DOSLIB MAP LIB");
    assert_contains(
        (const char *)FILE_AFTER("lib.map", "DOSLKED LIB", "DOSLIB MAP LIB (DISK").bytes,
        "\nAB       030000  030000  030007  00000004       1  ABSOLUTE\n");
    EXPECT(1, "PHASE NONE IS NOT FOUND IN LIB DOSLIB P1.\n" HEADING "ZED ~\n" BEGINS, "DOSLKED LIB",
           "DOSLIB DEL LIB A* NONE", "DOSLIB MAP LIB", "FETCH ZED (START");
    EXPECT(2, "LIB DOSLIB P1 HAS NO PHASE LEFT, AND IS ERASED.\nLIB DOSLIB IS NOT FOUND.\n",
           "DOSLKED LIB", "DOSLIB DEL LIB *", "DOSLIB MAP LIB");
    EXPECT(4, "~\nLIB DOSLIB A1 IS ON A READ-ONLY DISK.\n", "DOSLKED LIB", READ_ONLY,
           "DOSLIB DEL LIB AB");
    assert_contains(CMS(*state, "DOSLIB DEL LIB").out, "A PHASE'S NAME IS MISSING.\nUSE: DOSLIB");
}

// Constants of each length and sign, for the phase itself, another phase and a common.
#define TANGLED                                                                               \
    "' PHASE ONE,ROOT,SVA; ESD 1 SD:ONE:100:14 ER:TWO CM:C:0:30; TXT 1 100 07FE07FE;"         \
    "TXT 1 104 00000102 000004 00 0010 0000 00000008;"                                        \
    "RLD 00010001 0C000104 00020001 08000108 00030001 0600010C 00030001 0C000110; END 1 102;" \
    "' PHASE TWO,*+X'40'; ESD 1 SD:TWO:0:8 ER:ONE; TXT 1 0 0000000000000004;"                 \
    "RLD 00020001 1C000000 00010001 0E000004; END"

TEST(punched_phases_link_to_the_same_library) {
    const char *const decks[] = {
        TANGLED,
        "' PHASE GAPS,S; ESD 1 SD:GAPS:0:1000; TXT 1 37 0102; TXT 1 F00 03; END",
        PHASE("FIXED", "+X'30000'", 02) ";" PHASE("SELF", "+0", 03),
        "' PHASE A,S; ESD 1 SD:A:0:8 ER:B; TXT 1 0 00000000; RLD 00020001 1C000000; END;" PHASE(
            "B", "*", 04) "; ' ENTRY B",
    };
    for (size_t i = 0; i < COUNT_OF(decks); i++) {
        DECK("lib", decks[i]);
        Contents first = FILE_AFTER("lib.doslib", "DOSLKED LIB");
        Contents second = FILE_AFTER("again.doslib", "DOSLKED LIB", "DOSLIB PUNCH LIB (DISK AGAIN",
                                     "DOSLKED AGAIN");
        assert_int_equal(first.size, second.size);
        assert_memory_equal(first.bytes, second.bytes, first.size);
    }
}

TEST(a_library_too_large_for_cards_comes_back_from_the_host) {
    DECK("big", "' PHASE BIG,S; ESD 1 SD:BIG:0:510000; TXT 1 0 " RETURNS(07) "; END");
    Contents library = FILE_AFTER("big.doslib", "DOSLKED BIG");
    assert_true(library.size > 65533 * 80);
    assert_int_equal(
        CP67(*state, "run", "--storage", "6M", "--in", "big.doslib", "-c", "FETCH BIG (START")
            .status,
        7);
}

TEST(punch_replaces_only_a_file_that_is_named) {
    DECK("a", PHASE("A", "S", 05));
    EXPECT(4, "A TEXT P1 EXISTS ALREADY: ~\n", "DOSLKED A", "DOSLIB PUNCH A A (DISK");
    Contents deck = FILE_AFTER("a.text", "DOSLKED A", "DOSLIB PUNCH A A (DISK A");
    size_t size;
    const char *cards =
        scratch_read_output(*state, CMS(*state, "DOSLKED A", "DOSLIB PUNCH A A"), &size);
    assert_int_equal(size, deck.size);
    assert_memory_equal(cards, deck.bytes, size);
}

TEST(where_fetch_looks) {
    DECK("one", PHASE("BOTH", "S", 01) ";" PHASE("TWO", "S", 03) ";" PHASE("ONLY", "S", 05));
    DECK("two", PHASE("BOTH", "S", 02) ";" PHASE("TWO", "S", 04));
#define LINK "DOSLKED ONE", "DOSLKED TWO"
    EXPECT(5, BEGINS, LINK, "FETCH ONLY", "START");
    EXPECT(4, BEGINS, LINK, "FETCH TWO", "START");
    EXPECT(2, "PHASE BOTH IS IN ONE DOSLIB AND IN TWO DOSLIB: ~\n", LINK, "FETCH BOTH");
    EXPECT(2, "PHASE NONE IS NOT FOUND IN A DOSLIB ON ANY DISK.\n", LINK, "FETCH NONE");
    EXPECT(3, BEGINS, LINK, "GLOBAL DOSLIB ONE TWO", "FETCH TWO", "START");
    EXPECT(5, BEGINS, LINK, "GLOBAL DOSLIB TWO ONE", "FETCH ONLY", "START");
    EXPECT(2, "PHASE ONLY IS NOT FOUND IN TWO DOSLIB. IT IS FOUND AFTER GLOBAL DOSLIB ONE.\n", LINK,
           "GLOBAL DOSLIB TWO", "FETCH ONLY");
    EXPECT(2, "PHASE NONE IS NOT FOUND: GLOBAL DOSLIB HAS NAMED NO LIBRARY.\n", "GLOBAL DOSLIB",
           "FETCH NONE");
    assert_contains(CMS(*state, LINK, "GLOBAL DOSLIB TWO ONE", "GLOBAL PRINT").out,
                    "THE CURRENT PHASE LIBRARIES (DOSLIB) ARE:\nTWO      ONE\n");
}

TEST(each_of_many_phases_is_found) {
    enum { PHASES = 37 };
    Cards deck = {.arena = ((Scratch *)*state)->arena};
    Buffer commands = {0}, expected = {0};
    buffer_format(&commands, "DOSLKED LIB\n");
    for (unsigned i = 1; i <= PHASES; i++) {
        unsigned n = i * 10 % PHASES + 1;
        cards_punch(&deck, "' PHASE P%u,S; ESD 1 SD:P%u:0:8; TXT 1 0 41F000%02X07FE; END", n, n, n);
        buffer_format(&commands, "FETCH P%u (START\n", i);
        buffer_format(&expected, BEGINS "E(%05u);~\n\n", i);
    }
    session_cards(*state, "lib", &deck);
    const char *typed = scratch_run(*state, buffer_text(&commands), WORDS("run", "--in", "in")).out;
    assert_non_null(strstr(typed, BEGINS));
    assert_matches(strstr(typed, BEGINS), buffer_text(&expected));
    buffer_free(&commands);
    buffer_free(&expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_format_is_as_documented),
        SCRATCH_TEST(damage_is_named),
        SCRATCH_TEST(a_damaged_phase_can_be_replaced_but_is_never_copied),
        SCRATCH_TEST(map_and_del),
        SCRATCH_TEST(punched_phases_link_to_the_same_library),
        SCRATCH_TEST(a_library_too_large_for_cards_comes_back_from_the_host),
        SCRATCH_TEST(punch_replaces_only_a_file_that_is_named),
        SCRATCH_TEST(where_fetch_looks),
        SCRATCH_TEST(each_of_many_phases_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
