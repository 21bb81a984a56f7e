// Random programs under random storage limits: each prints, overlaid, what it prints after LOAD.
// OLINK_ROUNDS in the environment asks for more than one round of them.
//
// R2 is a sum to which every step adds, R3 the depth that calls may still go, and R4 a stack. A
// routine is addressed by the R15 that it is given, and reads its own constants after each call.
#include "base/buffer.h"
#include "cms/object/writer.h"
#include "tests/cms/object/cards.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    PROGRAMS = 100,
    MODULE_LIMIT = 16,
    CALL_LIMIT = 3,
    DEPTH = 5,
    COMMONS = 2,
    ORIGIN = 0x12000
};
// A module has two routines, each followed by its constants; then a word of data, and spare room.
enum { ROUTINE_SIZE = 0x100, CONSTANTS = 0xC0, DATA = 2 * ROUTINE_SIZE, LEAST_SIZE = DATA + 8 };

typedef struct Plan {
    uint64_t *seed;
    unsigned count;
    uint32_t sizes[MODULE_LIMIT], total;
    unsigned categories[MODULE_LIMIT], groups[MODULE_LIMIT];
} Plan;

typedef struct Coder {
    ObjectModule *module;
    uint32_t base, next, constant;
} Coder;

static bool one_in(const Plan *plan, uint32_t odds) {
    return !random_below(plan->seed, odds);
}

static bool is_system(const Plan *plan, unsigned module) {
    return plan->categories[module] % 128 >= 1 && plan->categories[module] % 128 <= 7;
}

static Name numbered(char letter, unsigned number) {
    char text[sizeof "X4294967295"];
    snprintf(text, sizeof text, "%c%u", letter, number);
    return name_of(text);
}

static void code(Coder *coder, const char *format, ...) PRINTF_LIKE(2);
static void code(Coder *coder, const char *format, ...) {
    char digits[2 * ROUTINE_SIZE];
    uint8_t bytes[ROUTINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(digits, sizeof digits, format, arguments);
    va_end(arguments);
    uint32_t length = (uint32_t)hex_to_bytes(bytes, digits);
    module_add_text(coder->module, (Text){.address = coder->next, .length = length}, bytes);
    coder->next += length;
}

// These two return the constant's displacement.
static uint32_t word(Coder *coder, uint32_t value) {
    uint8_t bytes[4];
    put32(bytes, value);
    module_add_text(coder->module, (Text){.address = coder->constant, .length = 4}, bytes);
    coder->constant += 4;
    return coder->constant - 4 - coder->base;
}

static uint32_t address_of(Coder *coder, Symbol symbol, RelocationKind kind) {
    uint32_t target = module_add_symbol(coder->module, symbol);
    module_add_relocation(coder->module,
                          (Relocation){target, 0, coder->constant, kind, .length = 4});
    return word(coder, 0);
}

// LR 5,2; SLL 2,5; ALR 2,5; AL 2,constant
static void stir(Coder *coder, const Plan *plan) {
    code(coder, "1852 89200005 1E25 5E20C%03X", word(coder, (uint32_t)random_next(plan->seed)));
}

// L 5,address; AL 2,0(,5); and perhaps ST 2,0(,5)
static void use_data(Coder *coder, Symbol symbol, bool changes) {
    code(coder, "5850C%03X 5E205000 %s", address_of(coder, symbol, RELOCATION_A),
         changes ? "50205000" : "");
}

// LTR 3,3; BZ past; BCTR 3,0; L 15,constant; BALR 14,15; LA 3,1(,3)
static void call(Coder *coder, const Plan *plan, unsigned callee) {
    Symbol entry = {numbered(one_in(plan, 3) ? 'E' : 'M', callee), .kind = SYMBOL_EXTERNAL};
    RelocationKind kind = one_in(plan, 50) ? RELOCATION_A : RELOCATION_V;
    code(coder, "1233 4780C%03X 0630 58F0C%03X 05EF 41303001", coder->next + 18 - coder->base,
         address_of(coder, entry, kind));
    stir(coder, plan);
}

// Most calls go to a later module, and the others make cycles.
static void call_at_random(Coder *coder, const Plan *plan, unsigned caller) {
    unsigned callee = 1 + random_below(plan->seed, plan->count - 1);
    bool allowed = is_system(plan, caller) ? plan->categories[callee] == plan->categories[caller]
                                           : callee > caller || one_in(plan, 5);
    if (allowed)
        call(coder, plan, callee);
}

// What is overlaid with its user does not keep changes, so there the data is only read.
static void make_routine(ObjectModule *module, const Plan *plan, unsigned number, uint32_t base) {
    Coder coder = {module, base, base, base + CONSTANTS};
    code(&coder, "50E04000 50C04004 41404008 18CF");
    stir(&coder, plan);
    if (one_in(plan, 3))
        use_data(&coder,
                 (Symbol){numbered('C', random_below(plan->seed, COMMONS)), SYMBOL_COMMON,
                          .length = 4 + 4 * random_below(plan->seed, 40)},
                 true);
    unsigned owner = random_below(plan->seed, plan->count);
    if (owner != number && one_in(plan, 25))
        use_data(&coder, (Symbol){numbered('D', owner), .kind = SYMBOL_EXTERNAL},
                 !is_system(plan, owner) && !plan->groups[owner]);
    for (unsigned calls = one_in(plan, 2) ? 0 : 1 + random_below(plan->seed, CALL_LIMIT); calls;
         calls--)
        call_at_random(&coder, plan, number);
    code(&coder, "5F40C%03X 58E04000 58C04004 07FE", word(&coder, 8));
}

static void go_on_at(Coder *coder, uint32_t address) {
    code(coder, "47F0C%03X", address);
    coder->next = address;
}

// It clears the commons, makes its calls three times, and types three words in hexadecimal: the
// sum, the first free address, and the count of loads. Its work areas are at X'400', and the stack
// is at X'480'.
static void make_mainline(ObjectModule *module, const Plan *plan) {
    Coder coder = {module, 0, 0, 0x500};
    code(&coder, "18CF 18BE 1B22 41300%03X 4140C480 41600003", DEPTH);
    for (unsigned i = 0; i < COMMONS; i++)
        code(&coder, "5850C%03X 50205000",
             address_of(&coder, (Symbol){numbered('C', i), SYMBOL_COMMON, .length = 4},
                        RELOCATION_A));
    go_on_at(&coder, LEAST_SIZE);
    for (unsigned i = 1; i < plan->count; i++)
        if (!one_in(plan, 4))
            call(&coder, plan, i);
    code(&coder, "4660C%03X", LEAST_SIZE);
    go_on_at(&coder, 0x5C0);
    code(&coder, "5020C400 D203C40401C8 5850C%03X 1255 4780C5DA D203C4085008",
         address_of(&coder, (Symbol){name_of("OVLFRTN"), .kind = SYMBOL_WEAK}, RELOCATION_A));
    code(&coder, "F384C415C400 F384C41DC404 F384C425C408 DC17C415C340 4110C410 0A23 1BFF 07FB");
    coder.next = 0x400;
    code(&coder, "00000000 00000000 00000000 00000000 001D0000 7E");
    coder.next = 0x430;
    code(&coder, "F0F1F2F3F4F5F6F7F8F9C1C2C3C4C5C6");
}

static void punch_module(Cards *cards, const Plan *plan, unsigned number) {
    ObjectModule module = {.arena = cards->arena};
    module_add_symbol(&module, (Symbol){numbered('M', number), .length = plan->sizes[number]});
    module_add_symbol(&module,
                      (Symbol){numbered('E', number), SYMBOL_LABEL, .address = ROUTINE_SIZE});
    module_add_symbol(&module, (Symbol){numbered('D', number), SYMBOL_LABEL, .address = DATA});
    if (!number)
        make_mainline(&module, plan);
    for (uint32_t base = 0; base < DATA && number; base += ROUTINE_SIZE)
        make_routine(&module, plan, number, base);
    code(&(Coder){&module, .next = DATA}, "%08X", (uint32_t)random_next(plan->seed));
    assert_true(module_write(&module, NAME_BLANK, cards_add, cards));
}

static Plan make_plan(uint64_t *seed) {
    static const unsigned categories[] = {8, 8, 8, 8, 8, 8, 8, 8, 9, 20, 127, 136, 1, 1, 2, 131, 0};
    Plan plan = {seed, 6 + random_below(seed, MODULE_LIMIT - 5), .sizes = {0x600}, .total = 0x600};
    bool has_groups = one_in(&plan, 4);
    for (unsigned i = 1; i < plan.count; i++) {
        plan.total += plan.sizes[i] =
            LEAST_SIZE + random_below(seed, one_in(&plan, 3) ? 6000 : 2500);
        plan.categories[i] = categories[random_below(seed, COUNT_OF(categories))];
        plan.groups[i] = has_groups && one_in(&plan, 3) ? 1 + random_below(seed, 2) : 0;
    }
    return plan;
}

static void write_file(Scratch *scratch, unsigned program, const char *type, const void *bytes,
                       size_t size) {
    char path[CARD_SIZE];
    snprintf(path, sizeof path, "in/p%u.%s", program, type);
    scratch_write(scratch, path, bytes, size);
}

// Returns its limit.
static uint32_t write_program(Scratch *scratch, uint64_t *seed, unsigned program) {
    Plan plan = make_plan(seed);
    uint32_t limit = plan.total * (60 + random_below(seed, 45)) / 100 / 8 * 8;
    Cards cards = {.arena = scratch->arena};
    Buffer text = {0};
    buffer_format(&text, "// OPTIONS CORE-%u,MAP-NO\n// INCLUDE NAME-P%u\n", limit, program);
    for (unsigned i = 0; i < plan.count; i++) {
        punch_module(&cards, &plan, i);
        if (i)
            buffer_format(&text, "// CATEGORY NAME-M%u,VALUE-%u\n", i, plan.categories[i]);
    }
    for (unsigned group = 1; group <= 2; group++) {
        const char *before = "// GROUP NAME-";
        for (unsigned i = 0; i < plan.count; i++) {
            if (plan.groups[i] == group) {
                buffer_format(&text, "%sM%u", before, i);
                before = ",";
            }
        }
        buffer_format(&text, "%s\n", *before == ',' && one_in(&plan, 2) ? ",AREA-USER" : "");
    }
    write_file(scratch, program, "text", cards.bytes, cards.count * CARD_SIZE);
    write_file(scratch, program, "olink", text.data, text.size);
    buffer_free(&text);
    return limit;
}

// What the next command typed.
static const char *next_answer(char **output) {
    char *answer = *output, *ready = strstr(answer, "; T=");
    assert_non_null(ready);
    *ready = 0;
    *output = ready + 1;
    return answer;
}

static char *converse(Scratch *scratch, Buffer *commands) {
    Outcome outcome = scratch_run(scratch, buffer_text(commands), WORDS("run", "--in", "in"));
    buffer_free(commands);
    char *output = (char *)outcome.out;
    next_answer(&output); // the greeting
    return output;
}

typedef struct Result {
    uint32_t sum, top, loads;
} Result;

static Result next_result(char **output) {
    const char *answer = next_answer(output), *line = strstr(answer, "\n=");
    assert_contains(answer, "\n=");
    uint32_t words[3] = {0};
    for (size_t i = 0; line && i < COUNT_OF(words); i++)
        name_number(name_of(line + 2 + NAME_SIZE * i), 16, &words[i]);
    return (Result){words[0], words[1], words[2]};
}

typedef struct Tally {
    unsigned run, overlaid, overlaid_within;
    uint64_t loads;
} Tally;

static void compare(char **output, uint32_t limit, Tally *tally) {
    Result plain = next_result(output);
    bool too_large = strstr(next_answer(output), "OL027");
    Result linked = next_result(output);
    assert_int_equal(linked.sum, plain.sum);
    assert_int_equal(linked.top - ORIGIN > limit, too_large);
    tally->run++;
    tally->overlaid += linked.loads > 1;
    tally->overlaid_within += linked.loads > 1 && !too_large;
    tally->loads += linked.loads;
}

// A program is not run if its groups and categories have forced an unsafe call.
static void run_round(Scratch *scratch, uint64_t seed, Tally *tally) {
    uint32_t limits[PROGRAMS];
    bool is_safe[PROGRAMS];
    Buffer commands = {0};
    for (unsigned i = 0; i < PROGRAMS; i++) {
        limits[i] = write_program(scratch, &seed, i);
        buffer_format(&commands, "olink p%u\n", i);
    }
    char *output = converse(scratch, &commands);
    for (unsigned i = 0; i < PROGRAMS; i++) {
        is_safe[i] = !strstr(next_answer(&output), "OL036");
        if (is_safe[i])
            buffer_format(&commands, "load p%u (xeq nomap\nolink p%u\np%u\n", i, i, i);
    }
    output = converse(scratch, &commands);
    for (unsigned i = 0; i < PROGRAMS; i++)
        if (is_safe[i])
            compare(&output, limits[i], tally);
}

TEST(an_overlaid_program_prints_what_the_plain_one_does) {
    const char *asked = getenv("OLINK_ROUNDS");
    unsigned rounds = asked ? (unsigned)strtoul(asked, NULL, 10) : 1;
    Tally tally = {0};
    for (unsigned round = 0; round < rounds; round++)
        run_round(*state, 1967 + round, &tally);
    if (asked)
        print_message("%u run, %u overlaid, %u of those within the limit, %llu loads\n", tally.run,
                      tally.overlaid, tally.overlaid_within, (unsigned long long)tally.loads);
    assert_true(tally.run >= rounds * PROGRAMS * 4 / 5);
    assert_true(tally.overlaid >= tally.run / 2);
    assert_true(tally.overlaid_within >= tally.run / 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_overlaid_program_prints_what_the_plain_one_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
