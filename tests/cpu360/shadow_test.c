// A guest's own translation on top of CP's paging, against a model. The guest fetches, stores and
// runs code under changing tables and keys, while CP takes frames away and channels store.
#include "cpu360/dat.h"
#include "tests/cpu360/bed.h"

#include <string.h>

// Virtual pages of segment 1, and the real pages that they may be in. Page 0 stays as the bed has
// it.
enum { VIRTUAL = 0x100000, PAGES = 6, FIRST_FRAME = 4, FRAMES = 4, PAGE_TABLE = 0x800, ABSENT = 0 };
enum { SPOTS = 4, SPOT_SPACING = 0x400, ROUNDS = 20000 };

// Each spot is a word that is zero or the instruction LA 3,n, and after it perhaps BR 14.
typedef struct Model {
    Bed bed;
    uint64_t seed;
    bool has_segment;
    unsigned frame_of[PAGES];
    uint32_t words[BED_SIZE / SPOT_SPACING];
    uint8_t keys[BED_SIZE / BLOCK_SIZE];
} Model;

static uint32_t choose(Model *model, uint32_t limit) {
    return random_below(&model->seed, limit);
}

static uint32_t real_spot(Model *model) {
    return FIRST_FRAME * PAGE_SIZE + choose(model, FRAMES * SPOTS) * SPOT_SPACING;
}

// Returns the code of the program interruption, or 0. R14 leads to the gate after the code.
static unsigned run(Model *model, const char *code, unsigned key) {
    Cpu *cpu = model->bed.cpu;
    cpu->psw = (Psw){.system_mask = EXTENDED_TRANSLATE, .key = (uint8_t)key, .address = BED_START};
    cpu->gpr[14] = bed_load(&model->bed, code);
    Stop stop = choose(model, 8) ? bed_run(&model->bed) : bed_run_by_steps(&model->bed);
    assert_int_equal(stop.kind, STOP_GATE);
    return stop.code ? bed_psw(&model->bed, PROGRAM_OLD_PSW).code : 0;
}

// The guest changes a table with translation on, and reloads control register 0.
static void change_tables(Model *model) {
    Cpu *cpu = model->bed.cpu;
    unsigned page = choose(model, PAGES);
    unsigned frame = model->frame_of[page] =
        choose(model, 5) ? FIRST_FRAME + choose(model, FRAMES) : ABSENT;
    model->has_segment = choose(model, 10);
    cpu->gpr[1] = frame ? frame << 4 : PAGE_UNAVAILABLE;
    cpu->gpr[2] = PAGE_TABLE + page * PAGE_ENTRY_SIZE;
    cpu->gpr[3] = (PAGES - 1) << 24 | PAGE_TABLE | !model->has_segment;
    assert_int_equal(run(model, "4010 2000 5030 0304 B000 0900 B800 0900", 0), 0);
}

static void set_key(Model *model) {
    uint32_t address = model->bed.cpu->gpr[2] = real_spot(model);
    model->bed.cpu->gpr[1] = model->keys[address / BLOCK_SIZE] =
        (uint8_t)(choose(model, 0x30) & 0xFE);
    assert_int_equal(run(model, "0812", 0), 0);
}

static void check_key(Model *model) {
    uint32_t address = model->bed.cpu->gpr[2] = real_spot(model);
    assert_int_equal(run(model, "1B11 0912", 0), 0);
    assert_int_equal(model->bed.cpu->gpr[1], model->keys[address / BLOCK_SIZE]);
}

static void release_page(Model *model) {
    uint32_t page = real_spot(model) / PAGE_SIZE;
    bed_release_page(&model->bed, page * PAGE_SIZE);
    memset(&model->words[page * SPOTS], 0, SPOTS * sizeof *model->words);
}

static uint32_t new_word(Model *model) {
    return 0x41300000 | choose(model, 0x1000);
}

static void store_as_channel(Model *model) {
    uint32_t address = real_spot(model);
    uint8_t bytes[] = {0, 0, 0, 0, 0x07, 0xFE};
    put32(bytes, model->words[address / SPOT_SPACING] = new_word(model));
    assert_true(storage_write(model->bed.storage, address, bytes, sizeof bytes));
    model->keys[address / BLOCK_SIZE] |= KEY_REFERENCED | KEY_CHANGED;
}

// The exception that an access is to meet, or else its real address, with the key brought up to
// date.
static Translation predict(Model *model, uint32_t address, unsigned key, bool stores) {
    unsigned page = (address - VIRTUAL) / PAGE_SIZE;
    if (!model->has_segment)
        return (Translation){.exception = EXCEPTION_SEGMENT};
    if (page == PAGES || model->frame_of[page] == ABSENT)
        return (Translation){.exception = EXCEPTION_PAGE};
    uint32_t real = model->frame_of[page] * PAGE_SIZE + address % PAGE_SIZE;
    uint8_t *lock = &model->keys[real / BLOCK_SIZE];
    if (key && key != *lock >> 4 && (stores || *lock & KEY_FETCH_PROTECTED))
        return (Translation){.exception = EXCEPTION_PROTECTION};
    *lock |= stores ? KEY_REFERENCED | KEY_CHANGED : KEY_REFERENCED;
    return (Translation){.address = real};
}

static void use_virtual_spot(Model *model) {
    enum { FETCH, STORE, CALL, KINDS };
    static const char *const codes[] = {"5830 2000", "9045 2000", "07F2"};
    Cpu *cpu = model->bed.cpu;
    unsigned kind = choose(model, KINDS), key = choose(model, 3);
    uint32_t address = cpu->gpr[2] = VIRTUAL + choose(model, (PAGES + 1) * SPOTS) * SPOT_SPACING;
    cpu->gpr[4] = new_word(model);
    cpu->gpr[5] = 0x07FE0000;
    Translation real = predict(model, address, key, kind == STORE);
    uint32_t *word = &model->words[real.address / SPOT_SPACING];
    if (!real.exception && kind == CALL && !*word)
        real.exception = EXCEPTION_OPERATION;
    assert_int_equal(run(model, codes[kind], key), real.exception);
    if (real.exception >= EXCEPTION_SEGMENT)
        assert_int_equal(cpu->control[CR_FAILED_ADDRESS], address);
    else if (!real.exception && kind == STORE)
        *word = cpu->gpr[4];
    else if (!real.exception)
        assert_int_equal(cpu->gpr[3], kind == FETCH ? *word : *word & 0xFFF);
}

TEST(a_virtual_67_sees_only_its_own_tables_and_keys) {
    static void (*const actions[])(Model *) = {change_tables, set_key, check_key, release_page,
                                               store_as_channel};
    Model model = {.bed = bed_create(BED_SIZE, true), .seed = 67};
    bed_set(&model.bed, "dat @800=000800080008000800080008");
    for (unsigned round = 0; round < ROUNDS; round++) {
        uint32_t choice = choose(&model, 5 * COUNT_OF(actions));
        (choice < COUNT_OF(actions) ? actions[choice] : use_virtual_spot)(&model);
    }
    for (uint32_t i = FIRST_FRAME * SPOTS; i < (FIRST_FRAME + FRAMES) * SPOTS; i++)
        assert_int_equal(bed_word(&model.bed, i * SPOT_SPACING), model.words[i]);
    bed_destroy(&model.bed);
}

static unsigned exception_without_v67(const char *code, const char *given, const char *mnemonic) {
    Bed bed = bed_create(BED_SIZE, true);
    machine_set_v67(bed.machine, false);
    bed_set(&bed, given);
    bed_load(&bed, code);
    unsigned exception = bed_run(&bed).code ? bed_psw(&bed, PROGRAM_OLD_PSW).code : 0;
    S370Trap trap = machine_take_s370_trap(bed.machine);
    assert_string_equal(trap.needs_v67 ? trap.mnemonic : "", mnemonic);
    bed_destroy(&bed);
    return exception;
}

TEST(a_plain_360_has_no_control_registers) {
    assert_int_equal(exception_without_v67("B800 0800", "", "LMC"), EXCEPTION_OPERATION);
    assert_int_equal(exception_without_v67("B000 0800", "s370", "STMC"), EXCEPTION_OPERATION);
    assert_int_equal(exception_without_v67("B112 3000", "", "LRA"), EXCEPTION_OPERATION);
    assert_int_equal(exception_without_v67("B110 0000", "state=1", ""), EXCEPTION_OPERATION);
    assert_int_equal(exception_without_v67("0D10 4D20 0406", "", ""), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_virtual_67_sees_only_its_own_tables_and_keys),
        cmocka_unit_test(a_plain_360_has_no_control_registers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
