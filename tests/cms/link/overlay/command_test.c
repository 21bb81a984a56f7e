// The designer and the map through OLINK, mostly with System/3's R modules. CB1 is the program of
// Figures 18 and 19 of SY21-0530-1.
#include "base/buffer.h"
#include "cms/link/overlay/rmodule.h"
#include "cpu360/ebcdic.h"
#include "tests/support/scratch.h"

#include <stdio.h>

enum { FIELD_SIZE = 12, FIELDS_IN_RECORD = 5, SYMBOL_LIMIT = 10 };

typedef struct Source {
    const char *name;
    uint16_t length;
    uint8_t category;
    uint16_t start, entry_offset;
    const char *entry, *externals[SYMBOL_LIMIT];
} Source;

#define SERVICES "$$CSOP", "CB01", "$CB002", "SUBRTN", "COMMON"

static const Source cb1[] = {
    {"MAIN", 0x11FF, 127, 0x19C, .externals = {"MAIN50", "MAIN60", SERVICES}},
    {"COMMON", 0x67, .category = 0},
    {"MAIN50", 0x866, 8, .externals = {"MAIN", "MAIN60", SERVICES}},
    {"MAIN60", 0x842, 9, .externals = {"MAIN", "MAIN50", SERVICES}},
    {"$$CSOP", 0x1D, 2, .externals = {"$$SRBR", "$$SRUA", "$$SRDF", "$$SRTC"}},
    {"$$SRBR", 0x79, 2, .externals = {"$$SRMO", "$$SRSB", "$$SRDI"}},
    {"$$SRUA", 0x26, 2, .externals = {"$$SRBP"}},
    {"$$SRDF", 0x1C, .category = 2},
    {"$$SRTC", 0x1C, .category = 2},
    {"$$SRMO", 0x81, .category = 2},
    {"$$SRSB", 0x43, 2, .externals = {"$$SRDI", "$$SRBP"}},
    {"$$SRDI", 0x38, 2, .externals = {"$$SRTC"}},
    {"$$SRBP", 0x2F, .category = 2},
    {"CB01", 0x1C2, 3, .entry = "$CB002", .entry_offset = 0x4F},
    {"SUBRTN", 0xFA, .category = 4},
};

static const char cb1_map[] =
    "OVERLAY LINKAGE EDITOR CORE USAGE MAP AND CROSS REFERENCE LIST      ~\n\n"
    "START    OVERLAY      CATEGORY  NAME AND   CODE LENGTH           REFERENCED\n"
    "ADDRESS  NUMBER AREA            ENTRY      HEXADECIMAL  DECIMAL  BY\n"
    "1300                  127       MAIN       11FF         4607     MAIN50 MAIN60\n"
    "24FF                  0         COMMON     0067         103      MAIN MAIN50 MAIN60\n"
    "2566                            OVLFRTN    00D9         217\n"
    "2700     1      U     8         MAIN50     0866         2150     MAIN MAIN60\n"
    "2700     2      U     9         MAIN60     0842         2114     MAIN MAIN50\n"
    "3000     3      S     2         $$CSOP     001D         29       MAIN MAIN50 MAIN60\n"
    "301D     3      S     2         $$SRBR     0079         121      $$CSOP\n"
    "3096     3      S     2         $$SRUA     0026         38       $$CSOP\n"
    "30BC     3      S     2         $$SRDF     001C         28       $$CSOP\n"
    "30D8     3      S     2         $$SRTC     001C         28       $$CSOP $$SRDI\n"
    "30F4     3      S     2         $$SRMO     0081         129      $$SRBR\n"
    "3175     3      S     2         $$SRSB     0043         67       $$SRBR\n"
    "31B8     3      S     2         $$SRDI     0038         56       $$SRBR $$SRSB\n"
    "31F0     3      S     2         $$SRBP     002F         47       $$SRUA $$SRSB\n"
    "3000     4      S     3         CB01       01C2         450      MAIN MAIN50 MAIN60\n"
    "304F                            $CB002                           MAIN MAIN50 MAIN60\n"
    "3000     5      S     4         SUBRTN     00FA         250      MAIN MAIN50 MAIN60\n\n"
    "FETCH TABLE\n" // the dump has X'80', for "in storage", in the flags of overlays 1 and 4
    "  AT 25D9: 0014 09 2700 66 10\n"
    "  AT 25E0: 0085 09 2700 42 10\n"
    "  AT 25E7: 008E 03 3000 1F 60\n"
    "  AT 25EE: 0091 02 3000 C2 60\n"
    "  AT 25F5: 0093 01 3000 FA 20\n"
    "  AT 25FC: FF\n\n"
    "TRANSFER VECTORS\n"
    "  AT 25FD: 3408 25D0 C087 2566 01 2700\n"
    "  AT 2608: 3408 25D0 C087 2566 02 2700\n"
    "  AT 2613: 3408 25D0 C087 2566 03 3000\n"
    "  AT 261E: 3408 25D0 C087 2566 04 3000\n"
    "  AT 2629: 3408 25D0 C087 2566 04 304F\n"
    "  AT 2634: 3408 25D0 C087 2566 05 3000\n";

#define CB1_GROUPS \
    "// GROUP NAME-MAIN50\n// GROUP NAME-MAIN60\n// GROUP NAME-'CB01,SUBRTN'\n// END\n"

static void add_record(Buffer *file, const uint8_t *record, size_t size) {
    uint8_t card[CARD_SIZE];
    ebcdic_field(card + R_RECORD_SIZE, CARD_SIZE - R_RECORD_SIZE, "        SEQ00010");
    buffer_add(file, memcpy(card, record, R_RECORD_SIZE), size);
}

static uint8_t *named_field(uint8_t *field, const char *name, uint8_t type) {
    ebcdic_field(field, 6, name);
    field[6] = type;
    return field;
}

static void add_module(Buffer *file, const Source *source, size_t size) {
    enum { ASSEMBLED = 0x100 };
    uint8_t fields[3 * FIELDS_IN_RECORD][FIELD_SIZE] = {0};
    put16(named_field(fields[0], source->name, 0) + 7, ASSEMBLED);
    put16(fields[0] + 9, source->length);
    fields[0][11] = source->category;
    size_t count = 1;
    if (source->entry)
        put16(named_field(fields[count++], source->entry, 1) + 7, ASSEMBLED + source->entry_offset);
    for (const char *const *name = source->externals; *name; name++)
        named_field(fields[count++], *name, 2)[7] = strcmp(*name, "$CB002") == 0 ? 0x80 : 0;
    for (size_t i = 0; i < count; i += FIELDS_IN_RECORD) {
        uint8_t record[R_RECORD_SIZE] = {ebcdic('S'), FIELDS_IN_RECORD * FIELD_SIZE};
        memcpy(record + 2, fields + i, FIELDS_IN_RECORD * sizeof *fields);
        add_record(file, record, size);
    }
    add_record(file, (uint8_t[R_RECORD_SIZE]){ebcdic('T'), 3, 1, 0, 0xC0, 0x87, 0, 4}, size);
    uint8_t end[R_RECORD_SIZE] = {ebcdic('E')};
    put16(end + 1, ASSEMBLED + source->start);
    add_record(file, end, size);
}

static void write_file(Scratch *scratch, const char *name, Buffer *file) {
    scratch_write(scratch, name, file->data, file->size);
    buffer_free(file);
}

static void assert_is_cb1(Scratch *scratch) {
    Outcome outcome = CP67(scratch, "run", "--in", "in", "-c", "OLINK CB1", "--out", "cb1.map");
    assert_int_equal(outcome.status, 4);
    assert_contains(outcome.out, "OL027 W");
    assert_contains(outcome.out, "OL033 W");
    const char *listing = scratch_read(scratch, "cb1.map", NULL);
    const char *start = strstr(listing, "OVERLAY LINKAGE EDITOR CORE"),
               *end = strstr(listing, "05 3000\n");
    assert_true(start && end);
    size_t length = (size_t)(end - start) + strlen("05 3000\n");
    assert_matches(memcpy(arena_new(scratch->arena, length + 1), start, length), cb1_map);
    assert_contains(listing, "OL100 I THE TOTAL CORE USED BY CB1 IS 8192 DECIMAL");
    assert_contains(listing, "OL101 I THE START CONTROL ADDRESS OF THIS MODULE IS 149C");
    assert_contains(listing, "OL102 I THE NON-OVERLAY CORE SIZE IS 10217 DECIMAL");
    assert_contains(listing, "OL104 I TOTAL NUMBER OF LIBRARY SECTORS REQUIRED IS 44");
}

// A file for each module, in each form; autolink finds the system's.
TEST(check_1_cb1_has_the_manuals_map_table_and_vectors) {
    for (size_t i = 0; i < COUNT_OF(cb1); i++) {
        Buffer file = {0};
        char path[32];
        add_module(&file, &cb1[i], i % 2 ? CARD_SIZE : R_RECORD_SIZE);
        snprintf(path, sizeof path, "in/%s.%s", cb1[i].name, i % 3 ? "text" : "rmod");
        write_file(*state, path, &file);
    }
    scratch_write_text(*state, "in/cb1.olink",
                       "// PHASE NAME-CB1,LINKADD-X'1300'\n// OPTIONS CORE-7K,MAP-XREF\n"
                       "// INCLUDE NAME-'MAIN,MAIN50,MAIN60'\n" CB1_GROUPS);
    assert_is_cb1(*state);
}

// MAIN50 and MAIN60 need no GROUP if they do not refer to each other.
TEST(check_1_cb1_needs_no_steering) {
    Buffer file = {0};
    for (size_t i = 0; i < COUNT_OF(cb1); i++) {
        Source source = cb1[i];
        if (source.category == 8 || source.category == 9)
            source.externals[1] = "MAIN";
        add_module(&file, &source, CARD_SIZE);
    }
    write_file(*state, "in/work.text", &file);
    scratch_write_text(*state, "in/cb1.olink", "// OPTIONS CORE-7K\n// INCLUDE NAME-WORK\n");
    Outcome outcome = CMS(*state, "OLINK CB1 (TERM");
    assert_contains(outcome.out, "\n2700     2      U     9         MAIN60 ");
    assert_contains(outcome.out, strstr(cb1_map, "TRANSFER VECTORS"));
    assert_contains(outcome.out, "IS 8192 DECIMAL");
    assert_lacks(outcome.out, "OL036");
}

// As a compiler left it in $WORK. Its 64-byte records come in as cards, since they fill whole ones.
TEST(check_1_cb1_from_one_file_with_an_options_record) {
    Buffer file = {0};
    uint8_t record[R_RECORD_SIZE] = {[8] = 0x1C, [12] = 0x01, [13] = 0x13};
    ebcdic_field(record, 6, " OPTNS");
    add_record(&file, record, R_RECORD_SIZE);
    for (size_t i = 0; i < COUNT_OF(cb1); i++)
        add_module(&file, &cb1[i], R_RECORD_SIZE);
    ebcdic_field(record, R_RECORD_SIZE, "/*");
    do
        add_record(&file, record, R_RECORD_SIZE);
    while (file.size % CARD_SIZE);
    write_file(*state, "in/work.text", &file);
    scratch_write_text(*state, "in/cb1.olink",
                       "// PHASE NAME-CB1\n// INCLUDE NAME-WORK\n" CB1_GROUPS);
    assert_is_cb1(*state);
}

// Each changes one byte of CB01, whose records are S, T and E; or cuts the file there.
TEST(faults_in_r_modules_name_the_record_and_the_cause) {
    enum { CUT = -1 };
    static const struct {
        size_t at;
        int byte;
        const char *message;
    } faults[] = {
        {2, 0x01, "RECORD 1: POSITIONS 3-14: THE NAME IS BLANK, OR IS NOT EBCDIC CHARACTERS"},
        {8, 0x01, "RECORD 1: POSITIONS 3-14: THE FIELD THAT NAMES THE MODULE MUST COME FIRST"},
        {9, 0xFF, "RECORD 1: POSITIONS 3-14: MODULE CB01 RUNS PAST ADDRESS FFFF"},
        {20, 0x00, "RECORD 1: POSITIONS 15-26: MODULE $CB002 BEGINS BEFORE THE E RECORD OF CB01"},
        {20, 0x02, "RECORD 1: POSITIONS 15-26: THE SUBTYPE IS X'01', NOT ~"},
        {20, 0x07, "RECORD 1: POSITIONS 15-26: THE TYPE IS X'07', NOT 00, 01 OR 02"},
        {21, 0x09, "RECORD 1: ~ $CB002 AT 094F LIES OUTSIDE CB01, WHICH HAS 450 BYTES FROM 0100"},
        {64, 0xE7, "RECORD 2: IT STARTS WITH X'E7', AND IS NO S, T OR E RECORD"},
        {64, 0xC5, "RECORD 2: THE START AT 0301 LIES OUTSIDE CB01~"},
        {65, 60, "RECORD 2: A T RECORD HOLDS UP TO 60 BYTES OF TEXT, NOT 61"},
        {66, 0x05, "RECORD 2: THE TEXT AT 0500 LIES OUTSIDE CB01~"},
        {128, CUT, "RECORD 2: THE FILE ENDS BEFORE THE E RECORD OF CB01"},
        {131, CUT, "RECORD 3: IT HAS ONLY 3 OF ITS 64 BYTES"},
    };
    Scratch *scratch = *state;
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        Buffer file = {0};
        add_module(&file, &cb1[COUNT_OF(cb1) - 2], R_RECORD_SIZE);
        if (faults[i].byte == CUT)
            file.size = faults[i].at;
        else
            file.data[faults[i].at] = (uint8_t)faults[i].byte;
        RFile read;
        Error error;
        assert_true(rfile_recognize(file.data, file.size));
        assert_false(rfile_read(scratch->arena, file.data, file.size, &read, &error));
        assert_matches(error.text, faults[i].message);
        buffer_free(&file);
    }
}

TEST(a_fault_on_a_card_names_the_file) {
    Buffer file = {0};
    add_module(&file, &cb1[1], CARD_SIZE);
    file.data[CARD_SIZE] = ebcdic('X');
    write_file(*state, "in/bad.text", &file);
    Outcome outcome = CMS(*state, "OLINK BAD");
    assert_int_equal(outcome.status, 8);
    assert_contains(outcome.out, "OL022 T BAD TEXT P1: RECORD 2: IT STARTS WITH X'E7'");
}

// The T record is given twice, first with a higher address.
TEST(text_out_of_sequence_draws_a_warning) {
    enum { TEXT_AT = R_RECORD_SIZE, END_AT = 2 * R_RECORD_SIZE, ADDRESS_END = TEXT_AT + 3 };
    Buffer module = {0}, file = {0};
    add_module(&module, &cb1[1], R_RECORD_SIZE);
    memcpy(buffer_extend(&file, END_AT), module.data, END_AT);
    memcpy(buffer_extend(&file, END_AT), module.data + TEXT_AT, END_AT);
    file.data[ADDRESS_END] += 8;
    buffer_free(&module);
    write_file(*state, "in/odd.text", &file);
    assert_string_equal(CMS(*state, "OLINK ODD").out,
                        "OL022 W ODD TEXT P1: RECORD 3: THE TEXT IS OUT OF SEQUENCE.\n");
}

// MAIN's S record has room for a global common and a weak name that nothing defines.
TEST(commons_come_first_and_fix_the_start) {
    for (uint16_t start = 0; start <= 2; start += 2) {
        Buffer file = {0};
        add_module(&file, &(Source){"MAIN", 0x100, 127, .start = start}, R_RECORD_SIZE);
        uint8_t *common = named_field(file.data + 2 + FIELD_SIZE, "", 2);
        common[7] = 0x04;
        put16(common + 8, 0x20);
        named_field(common + FIELD_SIZE, "ABSENT", 2)[7] = 0x83;
        write_file(*state, "in/main.text", &file);
        Outcome outcome = CMS(*state, "OLINK MAIN (TERM");
        assert_int_equal(outcome.status, start ? 8 : 0);
        assert_contains(outcome.out, start ? "OL042 T" : "1320                  127       MAIN");
    }
}

// A reaches B through the mainline, by an A-type constant, and returns 7 if it is still there. B, C
// and D use the mainline's data, which does not keep them from being overlays.
TEST(an_address_in_the_mainline_may_be_a_way_to_an_overlay) {
    static const char *const ways[] = {" L 15,=A(HELPER)\n", " L 15,=A(TABLE)\n L 15,0(,15)\n"};
    scratch_write_text(*state, "in/main.sysin",
                       "MAIN CSECT\n ENTRY HELPER,TABLE,TITLE\n LR 11,14\n USING MAIN,12\n"
                       " CALL C\n CALL D\n CALL A\n BR 11\n"
                       "HELPER L 15,TABLE\n BR 15\nTABLE DC V(B)\nTITLE DC C'NAME'\n END\n");
    static const char *const leaves[] = {"in/b.sysin", "in/c.sysin", "in/d.sysin"};
    char source[256];
    for (size_t i = 0; i < COUNT_OF(leaves); i++) {
        snprintf(source, sizeof source,
                 "%c CSECT\n EXTRN TITLE\n BR 14\n DC 4000X'00',A(TITLE)\n END\n", "BCD"[i]);
        scratch_write_text(*state, leaves[i], source);
    }
    scratch_write_text(*state, "in/p.olink", "// OPTIONS CORE-9K\n// INCLUDE NAME-MAIN\n");
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        snprintf(source, sizeof source,
                 "A CSECT\n EXTRN HELPER,TABLE\n USING A,9\n LR 9,15\n LR 10,14\n%s BALR 14,15\n"
                 " LA 15,7\n BR 10\n LTORG\n DS 4000C\n END\n",
                 ways[i]);
        scratch_write_text(*state, "in/a.sysin", source);
        Outcome outcome = CMS(*state, "ASSEMBLE MAIN A B C D", "OLINK P", "P");
        assert_lacks(outcome.out, "OL027");
        assert_int_equal(outcome.status, 7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(check_1_cb1_has_the_manuals_map_table_and_vectors),
        SCRATCH_TEST(check_1_cb1_needs_no_steering),
        SCRATCH_TEST(check_1_cb1_from_one_file_with_an_options_record),
        SCRATCH_TEST(faults_in_r_modules_name_the_record_and_the_cause),
        SCRATCH_TEST(a_fault_on_a_card_names_the_file),
        SCRATCH_TEST(text_out_of_sequence_draws_a_warning),
        SCRATCH_TEST(commons_come_first_and_fix_the_start),
        SCRATCH_TEST(an_address_in_the_mainline_may_be_a_way_to_an_overlay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
