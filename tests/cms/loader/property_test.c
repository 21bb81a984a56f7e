// Random programs against a model of relocation, damaged files at random, and the limits.
#include "tests/cms/loader/session.h"

#include "cms/object/writer.h"

#include <string.h>

enum {
    ORIGIN = 0x12000,
    SECTIONS = 12,
    SIZE_LIMIT = 64,
    COMMONS = 2,
    TARGETS = SECTIONS + COMMONS + 1
};

// Section i is a module of its own, named A, B and so on, which refers to all the others, to two
// commons and to a weak name that nothing defines.
typedef struct Model {
    uint32_t lengths[TARGETS], addresses[TARGETS];
    uint8_t storage[TARGETS * SIZE_LIMIT];
    uint32_t size;
} Model;

static void lay_out(uint64_t *seed, Model *model) {
    for (int i = 0; i < SECTIONS + COMMONS; i++) {
        model->lengths[i] = 4 + random_below(seed, SIZE_LIMIT - 4);
        model->addresses[i] = ORIGIN + model->size;
        model->size += (model->lengths[i] + 7) / 8 * 8;
    }
}

// Byte by byte, with a carry, unlike the product.
static void add_to(uint8_t *constant, int length, int64_t amount) {
    for (int i = length - 1; i >= 0; i--) {
        int64_t sum = constant[i] + amount;
        constant[i] = (uint8_t)((uint64_t)sum % 256);
        amount = (sum - constant[i]) / 256;
    }
}

static Symbol symbol_for(uint64_t *seed, const Model *model, uint32_t target, uint32_t own) {
    Symbol symbol = {.name = name_of((char[]){(char)('A' + target), 0}), .kind = SYMBOL_EXTERNAL};
    if (target == own)
        return (Symbol){symbol.name, SYMBOL_SECTION, random_below(seed, 0x30000),
                        .length = model->lengths[own]};
    if (target >= SECTIONS) {
        symbol.kind = target == TARGETS - 1 ? SYMBOL_WEAK : SYMBOL_COMMON;
        symbol.length = own == target - SECTIONS + 3 ? model->lengths[target] : 1;
    }
    return symbol;
}

static void make_section(uint64_t *seed, Model *model, uint32_t own, Cards *cards) {
    ObjectModule module = {.arena = cards->arena};
    for (uint32_t i = 0; i < TARGETS; i++)
        module_add_symbol(&module, symbol_for(seed, model, i, own));
    uint32_t origin = module.symbols[own].address, length = model->lengths[own];
    uint8_t *text = model->storage + (model->addresses[own] - ORIGIN);
    for (uint32_t i = 0; i < length; i++)
        text[i] = (uint8_t)random_next(seed);
    module_add_text(&module, (Text){.section = own, .address = origin, .length = length}, text);
    // Constants that overlap in part would make the order of the items matter.
    for (uint32_t at = 0, size; at + (size = 1 + random_below(seed, 4)) <= length; at += size) {
        for (uint32_t items = random_below(seed, 4); items--;) {
            Relocation item = {.target = random_below(seed, TARGETS),
                               .section = own,
                               .address = origin + at,
                               .length = (uint8_t)size,
                               .negative = random_below(seed, 2)};
            module_add_relocation(&module, item);
            int64_t moved =
                (int64_t)model->addresses[item.target] - (item.target == own ? origin : 0);
            add_to(text + at, item.length, item.negative ? -moved : moved);
        }
    }
    assert_true(module_write(&module, NAME_BLANK, cards_add, cards));
}

// The first sections are in one file and the rest in another.
static Cards make_program(Scratch *scratch, uint64_t *seed, Model *model) {
    *model = (Model){0};
    lay_out(seed, model);
    Cards head = {.arena = scratch->arena}, tail = head;
    uint32_t split = 1 + random_below(seed, SECTIONS - 1);
    for (uint32_t i = 0; i < SECTIONS; i++)
        make_section(seed, model, i, i < split ? &head : &tail);
    session_cards(scratch, "head", &head);
    session_cards(scratch, "tail", &tail);
    return tail;
}

TEST(storage_is_as_the_model_says_however_it_is_loaded) {
    Scratch *scratch = *state;
    uint64_t seed = 67;
    for (int round = 0; round < 8; round++) {
        Model model;
        make_program(scratch, &seed, &model);
        const char *digits = bytes_to_hex(scratch->arena, model.storage, model.size);
        EXPECT_STORAGE(digits, "LOAD HEAD TAIL");
        EXPECT_STORAGE(digits, "LOAD HEAD", "USE TAIL");
        EXPECT_STORAGE(digits, "TXTLIB G SYSLIB HEAD TAIL", "LOAD A");
    }
}

static void write_damaged(Scratch *scratch, uint64_t *seed, Contents file, size_t from,
                          const char *path) {
    uint8_t *copy = memcpy(arena_new(scratch->arena, file.size), file.bytes, file.size);
    for (int left = 6; left--;)
        copy[from + random_below(seed, (uint32_t)(file.size - from))] =
            (uint8_t)random_below(seed, left % 2 ? 256 : 4);
    scratch_write(scratch, path, copy, file.size);
}

// A crash would fail scratch_cms; the sound program at the end shows that the machine is unharmed.
TEST(damaged_files_harm_nothing) {
    Scratch *scratch = *state;
    uint64_t seed = 360;
    Model model;
    Cards tail = make_program(scratch, &seed, &model);
    DECK("good", "ESD 1 SD:GOOD:0:8; TXT 1 0 " RETURNS(2A) "; END");
    Contents library = FILE_AFTER("l.txtlib", "TXTLIB G L TAIL");
    Contents module = FILE_AFTER("a.module", "LOAD HEAD TAIL", "GENMOD A");
    size_t table = (size_t)(session_record(module, 3).bytes - module.bytes);
    for (int round = 0; round < 20; round++) {
        write_damaged(scratch, &seed, (Contents){tail.bytes, tail.count * CARD_SIZE}, 0,
                      "in/tail.text");
        write_damaged(scratch, &seed, library, round % 2 ? 0 : library.size - 2 * CARD_SIZE,
                      "in/l.txtlib");
        write_damaged(scratch, &seed, module, table, "in/m.module");
        assert_int_equal(CMS(scratch, "LOAD HEAD TAIL", "GENMOD A", "LOAD HEAD (LIBE) L",
                             "TXTLIB A L GOOD", "TXTLIB D L L", "LOADMOD M", "USE HEAD", "GENMOD A",
                             "MODMAP M", "$ GOOD")
                             .status,
                         42);
    }
}

// Section n needs section n + 1, so that a search goes from one member to the next.
static void make_chain(Scratch *scratch, const char *name, int first, int last, bool ends) {
    Cards cards = {.arena = scratch->arena};
    for (int i = first; i <= last; i++)
        cards_punch(&cards, "ESD 1 SD:S%d:0:8 LD:E%d:4:1 %s:E%d; END", i, i,
                    ends && i == last ? "WX" : "ER", i + 1);
    session_cards(scratch, name, &cards);
}

TEST(twenty_thousand_names_across_libraries) {
    make_chain(*state, "low", 0, 4999, false);
    make_chain(*state, "high", 5000, 9999, true);
    Outcome outcome = CMS(*state, "TXTLIB G L1 HIGH", "TXTLIB G L2 LOW", "GLOBAL T L1 L2",
                          "LOAD S0", "PRINTF LOAD MAP 19999", "GENMOD S0", "MODMAP S0");
    assert_contains(outcome.out, " S9999    AT 25878\n E9999    AT 2587C\n");
    assert_contains(outcome.out, "E10000   000000\nS9999    025878\nE9999    02587C\n");
    assert_contains(outcome.out, "S0       012000\nNUCON");
    assert_int_equal(outcome.status, 0);
}

static void make_labels(Scratch *scratch, const char *name, int count) {
    Cards cards = {.arena = scratch->arena};
    cards_punch(&cards, "ESD 1 SD:%s:0:8", name);
    for (int i = 0; i < count; i += 3)
        cards_punch(&cards, "ESD 1 LD:%s%d:0:1 LD:%s%d:0:1 LD:%s%d:0:1", name, i, name, i + 1, name,
                    i + 2);
    cards_punch(&cards, "TXT 1 0 " RETURNS(05) "; END");
    session_cards(scratch, name, &cards);
}

TEST(the_limits_of_the_table_and_the_map) {
    make_labels(*state, "A", 99996);
    make_labels(*state, "B", 3);
    EXPECT(3,
           " REFERENCE TABLE OVERFLOW. THERE IS ROOM FOR 100000 NAMES, AND \"B0\" IS ONE MORE.\n",
           "LOAD A B (NOMAP");
    EXPECT(
        5,
        "LOAD MAP~\nTHE LOAD MAP WAS NOT WRITTEN~\n\n B        AT 12000\n\nEXECUTION BEGINS...\n",
        "LOAD B", "LOAD A", "PRINTF LOAD MAP 1 1", "GENMOD A", "LOADMOD A", "START A99995");
}

TEST(a_full_disk_keeps_the_old_files) {
    make_chain(*state, "many", 0, 349, true);
    make_labels(*state, "A", 3);
    DECK("big", "ESD 1 SD:A:0:20000; END");
#define SMALL_DISK "FORMAT P R 1"
    EXPECT(0, "~\n TXL004: ~ FULL~\n        4 ENTRYS IN LIBE\n", SMALL_DISK, "TXTLIB G L A",
           "TXTLIB A L MANY", "TXTLIB P L");
    EXPECT(13, "~\nBAD \"A       \" MODULE: ~ FULL~\n", SMALL_DISK, "LOAD BIG", "GENMOD A");
    EXPECT(5, "~\nBAD ~\n", SMALL_DISK, "LOAD A", "GENMOD A", "LOAD BIG", "GENMOD A", "A");
    EXPECT(0, "~\nLOAD MAP~ FULL~\nTHE LOAD MAP WAS NOT WRITTEN~\n", SMALL_DISK, "LOAD MANY");
    assert_contains(MAP_AFTER(SMALL_DISK, "LOAD A", "LOAD MANY"), " A2       AT 12000\n");
}

TEST(a_library_is_full_at_the_records_of_a_file) {
    make_chain(*state, "low", 0, 9999, false);
    make_chain(*state, "high", 10000, 19999, true);
    EXPECT(0, "HIGH\n TXL006:  CAUSED OVERFLOW...OK UP TO THERE\n    20000 ENTRYS IN LIBE\n",
           "TXTLIB G L LOW HIGH", "TXTLIB P L");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(storage_is_as_the_model_says_however_it_is_loaded),
        SCRATCH_TEST(damaged_files_harm_nothing),
        SCRATCH_TEST(twenty_thousand_names_across_libraries),
        SCRATCH_TEST(the_limits_of_the_table_and_the_map),
        SCRATCH_TEST(a_full_disk_keeps_the_old_files),
        SCRATCH_TEST(a_library_is_full_at_the_records_of_a_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
