// The reader and the control cards, on decks whose meaning is worked out from the card layouts.
#include "cms/object/reader.h"

#include "base/buffer.h"
#include "cms/object/control.h"
#include "tests/cms/object/cards.h"
#include "tests/support/test.h"

static void note_fault(void *context, uint32_t card, const Error *fault) {
    buffer_format(context, "card %u: %s; ", card, fault->text);
}

static void describe(Buffer *out, const ObjectModule *module) {
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        buffer_format(out, "%d:%s:%X:%X", symbol->kind, name_text(symbol->name).text,
                      symbol->address,
                      symbol->kind == SYMBOL_LABEL ? symbol->section : symbol->length);
        buffer_format(out, symbol->alignment ? "/%u " : " ", symbol->alignment);
    }
    for (const Text *text = module->texts; text && text < module->texts + module->text_count;
         text++)
        buffer_format(out, "%d+%X=%s ", (int)text->section, text->address,
                      bytes_to_hex(module->arena, module->bytes + text->offset, text->length));
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        buffer_format(out, "%d+%X:%cL%u(%s%d) ", (int)item->section, item->address,
                      "AVQX"[item->kind], item -> length, item -> negative ? "-" : "",
                      (int)item->target);
    }
    if (module->entry.given)
        buffer_format(out, "entry %d+%X ", (int)module->entry.symbol, module->entry.address);
}

// The complaints about a deck, and then its modules.
#define assert_reads(deck, meaning) check_reads(deck, meaning, __LINE__)
static void check_reads(const char *deck, const char *meaning, int line) {
    Cards cards = {.arena = arena_create()};
    cards_punch(&cards, "%s", deck);
    Buffer out = {0};
    Reader reader = {.arena = cards.arena, .complain = note_fault, .context = &out};
    for (uint32_t i = 0; i < cards.count; i++) {
        if (reader_take(&reader, cards.bytes + i * CARD_SIZE, i + 1) == CARD_END) {
            ObjectModule module = reader_finish(&reader);
            describe(&out, &module);
        }
    }
    buffer_truncate(&out, out.size - (out.size > 0));
    check_matches(buffer_text(&out), meaning, __FILE__, line);
    buffer_free(&out);
    arena_destroy(cards.arena);
}

// pitfall, object decks in the wild: the ESD types X'F0' to X'FA' of the DOS assemblers
TEST(symbols) {
    assert_reads("ESD 1 SD:A:100:20 LD:B:108:1 ER:C; ESD 3 PC:-:120:8 CM:-:0:40 WX:W; END",
                 "0:A:100:20 1:B:108:0 2:C:0:0 4::120:8 5::0:40 10:W:0:0");
    assert_reads("ESD 1 PR:B:0:1:0 PR:D:0:8:7 PR:F:0:4; END", "6:B:0:1/1 6:D:0:8/8 6:F:0:4/4");
    assert_reads("ESD 1 F0:A:0:8 F1:B:4:1 F2:C; ESD 3 F4:-:8:8 FA:W; END",
                 "0:A:0:8 1:B:4:0 2:C:0:0 4::8:8 10:W:0:0");
    assert_reads("ESD 1 SD:-:0:8; END", "4::0:8");
    assert_reads("ESD 1 SD:A:0:8 ER:B @11=001D; END", "0:A:0:8 2:B:0:0");
    assert_reads("ESD 4040 LD:B:4:9; ESD 9 SD:A:0:8; END", "1:B:4:1 0:A:0:8");
    assert_reads("ESD 1 LD:B:4:1 SD:A:0:8; TXT 1 0 11; END", "1:B:4:1 0:A:0:8 1+0=11");
}

TEST(relocations) {
    assert_reads("ESD 1 SD:A:0:20 ER:B; RLD 00020001 01000000 05000001 0B000004 0E000008 00010001 "
                 "1C00000C; END",
                 "~ 0+0:AL1(1) 0+1:AL2(1) 0+4:AL3(-1) 0+8:AL4(-1) 0+C:VL4(0)");
    assert_reads("ESD 1 SD:A:0:20 PR:Q:0:4:3; RLD 00020001 24000000 00000001 3C000004; END",
                 "~ 0+0:QL2(1) 0+4:XL4(-1)");
    assert_reads("RLD 00010001 0D000000; RLD 00010001 0C000004; TXT 1 0 11; ESD 1 SD:A:0:8; END",
                 "0:A:0:8 0+0=11 0+0:AL4(0) 0+4:AL4(0)");
}

TEST(patches) {
    assert_reads("ESD 1 SD:A:0:8; *REP  000002  0147F0,ABCD ANY REMARK; *REP  000020   10700; END",
                 "0:A:0:8 0+2=47F0ABCD 0+20=0700");
    assert_reads(
        "*REP  012000    0001,0002,0003,0004,0005,0006,0007,0008,0009,000A,000B,000C,000D; END",
        "-1+12000=000100020003000400050006000700080009000A000B000C000D");
}

TEST(the_end_card) {
    assert_reads("ESD 1 SD:A:10:8; END 1 14", "0:A:10:8 entry 0+14");
    assert_reads("ESD 1 SD:A:0:8 ER:B; END 2 0", "~ entry 1+0");
    assert_reads("ESD 1 SD:A:0:8; END @17=C2", "0:A:0:8 2:B:0:0 entry 1+0");
    assert_reads("ESD 1 PC:-:0:0 SD:A:0:0 SD:B:40:0; TXT 2 0 11; END @29=00000030",
                 "4::0:0 0:A:0:30 0:B:40:0 1+0=11");
    assert_reads("ESD 1 PC:-:0:0 SD:A:0; END @29=00000030", "4::0:0 0:A:0:30");
    assert_reads("ESD 1 SD:A:8:0; TXT 1 10 1122; END", "0:A:8:A 0+10=1122");
    assert_reads("ESD 1 SD:A:0:8; END; ESD 1 SD:B:0:8; TXT 1 0 11; END", "0:A:0:8 0:B:0:8 0+0=11");
}

TEST(a_module_with_no_section_is_absolute) {
    assert_reads("TXT 1 20000 07FE; RLD 00010001 0C020000; END 1 20000",
                 "-1+20000=07FE entry -1+20000");
}

TEST(a_bad_symbol_costs_only_itself) {
    assert_reads("ESD 1 SD:A:0:8 03:B SD:C:8:8; TXT 3 8 11; END",
                 "card 1: SYMBOL TYPE (COLUMN 41): X'03' IS NOT KNOWN; 0:A:0:8 0:C:8:8 1+8=11");
    assert_reads("ESD 1 PR:Q:0:4:5; END",
                 "card 1: ALIGNMENT (COLUMN 29): X'05' IS NOT 0, 1, 3 OR 7;");
    assert_reads("ESD 0 ER:A; END", "card 1: ESDID (COLUMNS 15-16): 0 IS NOT FROM 1 TO 65535;");
    assert_reads("ESD FFFF ER:A ER:B; END", "card 1: ESDID ~ 65536 IS NOT FROM ~; 2:A:0:0");
    assert_reads("ESD 1 ER:A; ESD 1 ER:B; END", "card 2: ESDID ~: 1 IS ALREADY IN USE; 2:A:0:0");
    assert_reads("ESD 1 ER:A @11=0031; END",
                 "card 1: BYTE COUNT (COLUMNS 11-12): 49 IS MORE THAN 48;");
    assert_reads("ESD 1 @11=0000; END", "card 1: BYTE COUNT ~: THE CARD HAS NO ITEM;");
    assert_reads("ESD 1 SD:A:0:8 LD:B:0:2; END",
                 "card 1: ENTRY POINT'S ESDID ~ NUMBER 2; 0:A:0:8 10:B:0:0");
    assert_reads("ESD 1 07:A:0:8; TXT 1 0 11; END", "card 1: ~; card 2: ESDID ~ NUMBER 1;");
}

#define HEAD "ESD 1 SD:A:10:8 ER:B; "
#define KEPT "; 0:A:10:8 2:B:0:0"

TEST(bad_text_is_left_out) {
    assert_reads(HEAD "TXT 1 10 11 @11=0039; END", "card 2: BYTE COUNT ~: 57 IS MORE THAN 56" KEPT);
    assert_reads(HEAD "TXT 3 10 11; END",
                 "card 2: ESDID (COLUMNS 15-16): NO ESD ITEM HAS THE NUMBER 3" KEPT);
    assert_reads(HEAD "TXT 2 10 11; END", "card 2: ESDID ~: \"B\" IS NOT A SECTION" KEPT);
    assert_reads(HEAD "TXT 1 17 1122; END", "card 2: ADDRESS (COLUMNS 6-8): 2 BYTES AT 000017 ARE "
                                            "OUTSIDE \"A\", 000010 TO 000018" KEPT);
    assert_reads(HEAD "TXT 1 F 11; END", "card 2: ADDRESS ~ OUTSIDE ~" KEPT);
    assert_reads(HEAD "*REP  00001G  010000; END",
                 "card 2: ADDRESS (COLUMNS 7-12): \"00001G\" IS NOT HEXADECIMAL" KEPT);
    assert_reads(HEAD "*REP  000010  0X0000; END", "card 2: ESDID (COLUMNS 15-16): ~" KEPT);
    assert_reads(HEAD "*REP  000010  010000,123; END",
                 "card 2: CORRECTION (COLUMNS 22-25): FOUR DIGITS ~" KEPT);
    assert_reads(HEAD "*TXU; END",
                 "card 2: CARD TYPE (COLUMNS 1-4): X'02E3E7E4' IS NOT KNOWN" KEPT);
    assert_reads(HEAD "TXT 1 10 11 @1=40; END", "card 2: CARD TYPE ~" KEPT);
}

// pitfall 19: an END card with ESDID 0
TEST(bad_relocations_and_entries_are_left_out) {
    assert_reads(HEAD "RLD 00000001 0C000010; END", "card 2: RELOCATION ESDID ~ NUMBER 0" KEPT);
    assert_reads(HEAD "RLD 00010002 0C000010; END", "card 2: POSITION ESDID ~ NOT A SECTION" KEPT);
    assert_reads(HEAD "RLD 00020001 0C000015; END",
                 "card 2: CONSTANT'S ADDRESS ~ 4 BYTES AT 000015 ~" KEPT);
    assert_reads(HEAD "RLD 00020001 0C00; END", "card 2: BYTE COUNT ~: 6 ENDS WITHIN AN ITEM" KEPT);
    assert_reads(HEAD "END 0 10", "card 2: ESDID (COLUMNS 15-16): ~ NUMBER 0" KEPT);
    assert_reads(HEAD "END 1 19", "card 2: ENTRY ADDRESS (COLUMNS 6-8): ~" KEPT);
    assert_reads(HEAD "END @29=01000000", "card 2: SECTION LENGTH (COLUMNS 29-32): ~" KEPT);
}

#define assert_control(card, meaning) check_control(card, meaning, __LINE__)
static void check_control(const char *card, const char *meaning, int line) {
    static const char *const kinds[] = {"none", "slc", "ics", "ldt", "entry", "library"};
    Cards cards = {.arena = arena_create()};
    cards_punch(&cards, "%s", card);
    Control control;
    Error out;
    if (control_read(cards.bytes, &control, &out)) {
        error_set(&out, "%s %X", kinds[control.kind], control.number);
        for (size_t i = 0; i < control.name_count; i++) {
            Error so_far = out;
            error_set(&out, "%s %s", so_far.text, name_text(control.names[i]).text);
        }
    }
    check_matches(out.text, meaning, __FILE__, line);
    arena_destroy(cards.arena);
}

TEST(control_cards) {
    assert_control("*SLC  020000", "slc 20000");
    assert_control("*SLC            MAIN", "slc 0 MAIN");
    assert_control("*SLC  000100    MAIN", "slc 100 MAIN");
    assert_control("*SLC", "ADDRESS (COLUMNS 7-12): AN ADDRESS OR A NAME IS NEEDED");
    assert_control("*ICS            ROOM    0200", "ics 200 ROOM");
    assert_control("*ICS            ROOM", "LENGTH (COLUMNS 25-28): ~");
    assert_control("*ICS                    0200", "NAME (COLUMNS 17-24): ~");
    assert_control("*LDT", "ldt 0");
    assert_control("*LDT            GO", "ldt 0 GO");
    assert_control("'entry   longername", "entry 0 LONGERNA");
    assert_control("' ENTRY", "OPERAND (COLUMN 7): A NAME IS NEEDED");
    assert_control("' LIBRARY *(A,B)", "library 0 A B");
    assert_control(
        "' LIBRARY (A)                                                           SEQ00010",
        "library 0 A");
    assert_control("' LIBRARY DD(A)", "OPERAND (COLUMN 10): A LIST OF NAMES ~");
    assert_control("' LIBRARY *(A,B", "OPERAND ~: A CLOSING PARENTHESIS IS NEEDED");
    assert_control("' INCLUDE A", "none 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(symbols),
        cmocka_unit_test(relocations),
        cmocka_unit_test(patches),
        cmocka_unit_test(the_end_card),
        cmocka_unit_test(a_module_with_no_section_is_absolute),
        cmocka_unit_test(a_bad_symbol_costs_only_itself),
        cmocka_unit_test(bad_text_is_left_out),
        cmocka_unit_test(bad_relocations_and_entries_are_left_out),
        cmocka_unit_test(control_cards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
