// LNK on decks that no assembler punches, and on random programs. The acceptance checks and the
// other messages are in tests/transcripts/lnk.txt.
#include "base/buffer.h"
#include "base/bytes.h"
#include "tests/cms/link/example.h"
#include "tests/cms/loader/session.h"

#include <stdio.h>

#define STATEMENTS(name, text) scratch_write_text(*state, "in/" name ".lnk", text)
#define BEGINS "EXECUTION BEGINS...\n"

TEST(the_example_runs) {
    example_run(*state, "docs/lnk.md");
}

// L 1,12(15); L 15,96(1); BR 14; A(blank common).
TEST(check_7_the_first_blank_common_has_the_data_and_syslib_counts_for_its_length) {
    DECK("a", "ESD 1 SD:A:0:14 CM:-:0:64 ER:SYS; TXT 1 0 5810F00C58F0106007FE0000; "
              "TXT 2 60 0000002A; RLD 00020001 0C00000C 00030001 1C000010; END");
    DECK("b", "ESD 1 SD:B:0:8 CM:-:0:190; TXT 2 60 00000009; END");
    DECK("sys", "ESD 1 SD:SYS:0:8 CM:-:0:200; END");
    STATEMENTS("prog", "INCLUDE TEXT(A,B)\n");
    Outcome outcome = CMS(*state, "ERASE SYS TEXT", "LNK PROG (PMDLIST TERM", "LOAD PROG (XEQ");
    assert_contains(outcome.out, "TEXT LENGTH 000190");
    assert_int_equal(outcome.status, 42);
    outcome = CMS(*state, "TXTLIB GENERATE SYSLIB SYS", "ERASE SYS TEXT", "LNK PROG (PMDLIST TERM");
    assert_contains(outcome.out, "TEXT LENGTH 000200");
}

// The start-up routine adds 1 to R2 and goes to its word. The program returns R2 and a constant
// that a late REP card has made absolute.
TEST(control_cards_act_as_under_load) {
    DECK("a", "ESD 1 SD:A:100:10 ER:IDLE; TXT 1 100 5A20F00818F207FE00000100; "
              "RLD 00010001 0C000108 00020001 1C00010C; *REP  000108  010000,0029; END 1 100; "
              "' LIBRARY *(IDLE); ' ENTRY UP; *SLC  020000");
    DECK("up", "ESD 1 SD:UP:0:1A; TXT 1 0 47F0F010C3D4E27FE7C5D87F000000004120000158F0F00C07FF; "
               "END");
    STATEMENTS("prog", "INCLUDE TEXT(A)\n");
    EXPECT(42, "0000100 W *** 28 A TEXT P1, CARD 8, SLC IS IGNORED~\n" BEGINS,
           "TXTLIB GENERATE SYSLIB UP", "ERASE UP TEXT", "LNK PROG", "LOAD PROG (SLIBE XEQ");
    EXPECT(42, "~ 28 ~\n" BEGINS, "LNK PROG", "ERASE UP TEXT", "LOAD PROG (XEQ");
}

TEST(a_faulty_card_is_named) {
    DECK("a", "ESD 1 SD:A:0:8; TXT 9 0 07FE; END");
    STATEMENTS("prog", "INCLUDE TEXT(A)\n");
    EXPECT(8, "0000100 E *** 27 A TEXT P1, CARD 2, ESDID~\n", "LNK PROG");
}

TEST(a_link_that_is_too_large_leaves_the_old_module) {
    DECK("a", "ESD 1 SD:A:0:6; TXT 1 0 " RETURNS(05) "; END");
    DECK("b", "ESD 1 SD:B:0:900000; END");
    DECK("c", "ESD 1 SD:C:0:900000; END");
    DECK("d", "ESD 1 SD:D:0:900000 CM:E:0:900000; END");
    STATEMENTS("prog", "INCLUDE TEXT(A)\n");
    STATEMENTS("input", "INCLUDE TEXT(D)\n");
    STATEMENTS("output", "INCLUDE TEXT(B,C)\n");
    EXPECT(16, "0000100 E *** 12 TEXT OF MODULE D EXCEEDS~\n~\n~\n", "LNK PROG INPUT");
    EXPECT(5, "0000100 E *** 13 TEXT OF OUTPUT MODULE EXCEEDS~\n~\n~\n" BEGINS, "LNK PROG",
           "LNK PROG OUTPUT", "LOAD PROG (XEQ");
}

TEST(a_library_that_cannot_be_written_gets_no_deck) {
    DECK("a", "ESD 1 SD:A:0:6; TXT 1 0 " RETURNS(05) "; END");
    STATEMENTS("prog", "INCLUDE TEXT(A)\n");
    EXPECT(1, "0000200 E *** 32 NOTHING IS STORED. CMSLIB TXTLIB~\n", "LNK PROG (LIB CMSLIB DECK",
           "STATE PROG TEXT");
}

// 200 copies of 100 SYM cards are more than 256 pages.
TEST(an_isd_that_is_too_large_is_omitted) {
    Scratch *scratch = *state;
    Cards cards = {scratch->arena, NULL, 0};
    for (int i = 0; i < 100; i++)
        cards_punch(&cards, "TXT 1 0 00 @2=E2E8D4 @11=0038");
    cards_punch(&cards, "ESD 1 SD:A:0:6; TXT 1 0 " RETURNS(05) "; END");
    session_cards(scratch, "a", &cards);
    Buffer statements = {0};
    for (int i = 0; i < 200; i++)
        buffer_format(&statements, "INCLUDE TEXT(A)\n");
    STATEMENTS("prog", buffer_text(&statements));
    buffer_free(&statements);
    EXPECT(5, "0020100 W *** 26 ISD OF OUTPUT MODULE EXCEEDS 256 PAGES~\n" BEGINS, "LNK PROG",
           "LOAD PROG (XEQ");
}

enum { ROUTINES = 9, PER_DECK = 3, PROGRAMS = 12, EDITS = 3, MODULUS = 4093 };

// Routine n has the code Cn, the PSECT Pn and the entry point En. With R1 as its R, it folds two
// numbers from its PSECT into R2, and goes on to the next routine; the last prints R2.
static uint32_t write_routines(Scratch *scratch, uint64_t *seed) {
    uint32_t sum = 0;
    Buffer source = {0};
    for (int n = 0; n < ROUTINES; n++) {
        uint32_t by_r = random_below(seed, 1000), by_a = random_below(seed, 1000);
        sum = (3 * sum + by_r + 2 * by_a) % MODULUS;
        buffer_format(&source,
                      "P%d PSECT\n ENTRY E%d\n DC F'%u'\n DS %uC\nD%d DC FL4'%u'\n"
                      "C%d CSECT\n DS %uH\n USING *,15\nE%d DS 0H\n",
                      n, n, by_r, random_below(seed, 30), n, by_a, n, random_below(seed, 3000), n);
        if (!n)
            buffer_format(&source, " SR 2,2\n L 1,OWN\n");
        buffer_format(&source,
                      " LR 3,2\n AR 3,2\n AR 3,2\n A 3,0(,1)\n L 4,A%d\n MVC W%d,0(4)\n"
                      " A 3,W%d\n A 3,W%d\n SR 2,2\n LA 4,%d\n DR 2,4\n L 1,A%d+4\n L 15,A%d+8\n"
                      " BR 15\nW%d DS F\nA%d DC A(D%d),R(E%d),V(E%d)\n",
                      n, n, n, n, MODULUS, n, n, n, n, n, n + 1, n + 1);
        if (!n)
            buffer_format(&source, "OWN DC R(E0)\n");
        if (n % PER_DECK < PER_DECK - 1)
            continue;
        char path[sizeof "in/d99.sysin"];
        snprintf(path, sizeof path, "in/d%d.sysin", n / PER_DECK);
        buffer_format(&source, " END %s\n", n < PER_DECK ? "E0" : "");
        scratch_write_text(scratch, path, buffer_text(&source));
        buffer_truncate(&source, 0);
    }
    buffer_free(&source);
    scratch_write_text(scratch, "in/e9.sysin",
                       "E9 CSECT\n USING *,15\n XDECO 2,LINE\n XPRNT LINE,12\n BR 14\n"
                       "LINE DS CL12\n END\n");
    return sum;
}

// What the edits so far have made of the routines' code, PSECTs and entry points.
typedef struct Names {
    char text[3][ROUTINES][sizeof "N4294967295"];
    bool absorbed[3][ROUTINES];
    unsigned made;
} Names;

enum { CODE, PSECT, ENTRY };

// Only routines `from` to `to` are in the module.
static void add_edits(Buffer *text, Names *names, uint32_t from, uint32_t to, uint64_t *seed) {
    bool is_host[3][ROUTINES] = {0};
    for (int i = 0; i < 6; i++) {
        bool whole = to - from == ROUTINES;
        uint32_t kind = random_below(seed, whole ? 3 : 2);
        uint32_t a = from + random_below(seed, to - from), b = from + random_below(seed, to - from);
        if (kind == ENTRY || random_below(seed, 3) == 0) {
            buffer_format(text, "RENAME %s(N%u)\n", names->text[kind][a], ++names->made);
            snprintf(names->text[kind][a], sizeof names->text[0][0], "N%u", names->made);
        } else if (a != b && !names->absorbed[kind][a] && !names->absorbed[kind][b] &&
                   !is_host[kind][b]) {
            buffer_format(text, "COMBINE %s,%s\n", names->text[kind][a], names->text[kind][b]);
            names->absorbed[kind][b] = is_host[kind][a] = true;
        }
    }
}

// Each edit takes the last one's module; the first takes the decks, starting at any of them.
static void write_edits(Scratch *scratch, int program, Buffer *commands, uint64_t *seed) {
    Names names = {0};
    for (int i = 0; i < 3 * ROUTINES; i++)
        snprintf(names.text[i % 3][i / 3], sizeof names.text[0][0], "%c%d", "CPE"[i % 3], i / 3);
    for (int edit = 0; edit < EDITS; edit++) {
        Buffer text = {0};
        uint32_t decks = edit ? 0 : ROUTINES / PER_DECK, first = random_below(seed, ROUTINES);
        for (uint32_t i = 0; i < decks; i++) {
            uint32_t deck = (first + i) % decks;
            add_edits(&text, &names, deck * PER_DECK, (deck + 1) * PER_DECK, seed);
            buffer_format(&text, "INCLUDE TEXT(D%u)\n", deck);
        }
        if (!edit)
            buffer_format(&text, "INCLUDE TEXT\n");
        if (edit) {
            add_edits(&text, &names, 0, ROUTINES, seed);
            buffer_format(&text, "INCLUDE TEXT(M%dX%d)\n", program, edit - 1);
        }
        char path[sizeof "in/m2147483647x2147483647.lnk"];
        snprintf(path, sizeof path, "in/m%dx%d.lnk", program, edit);
        scratch_write_text(scratch, path, buffer_text(&text));
        buffer_free(&text);
        buffer_format(commands, "LNK M%dX%d (DECK\nLOAD M%dX%d (SAUTO XEQ\n", program, edit,
                      program, edit);
    }
    buffer_format(commands, "ERASE M%dX%d PMD\nLOAD M%dX%d (SAUTO XEQ\n", program, EDITS - 1,
                  program, EDITS - 1);
}

TEST(random_edits_leave_a_programs_output_as_it_was) {
    uint64_t seed = 1967;
    uint32_t sum = write_routines(*state, &seed);
    Buffer commands = {0}, expected = {0};
    buffer_format(&commands, "&TYPEOUT OFF\nASSEMBLE D0 D1 D2 E9\n");
    for (int program = 0; program < PROGRAMS; program++)
        write_edits(*state, program, &commands, &seed);
    for (int run = 0; run < PROGRAMS * (EDITS + 1); run++)
        buffer_format(&expected, "%s" BEGINS "%11u\n",
                      run % (EDITS + 1) < EDITS ? "~ W *** 33 ~\n" : "", sum);
    scratch_write_text(*state, "in/all.exec", buffer_text(&commands));
    EXPECT(0, buffer_text(&expected), "ALL");
    buffer_free(&commands);
    buffer_free(&expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_example_runs),
        SCRATCH_TEST(check_7_the_first_blank_common_has_the_data_and_syslib_counts_for_its_length),
        SCRATCH_TEST(control_cards_act_as_under_load),
        SCRATCH_TEST(a_faulty_card_is_named),
        SCRATCH_TEST(a_link_that_is_too_large_leaves_the_old_module),
        SCRATCH_TEST(a_library_that_cannot_be_written_gets_no_deck),
        SCRATCH_TEST(an_isd_that_is_too_large_is_omitted),
        SCRATCH_TEST(random_edits_leave_a_programs_output_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
