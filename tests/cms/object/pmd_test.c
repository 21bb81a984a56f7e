// TSS modules to the byte: one built by hand from the manual's layout, random ones, damaged ones.
#include "cms/object/tss/isd.h"
#include "cms/object/tss/pmd.h"
#include "cms/object/tss/stored.h"
#include "tests/cms/object/cards.h"
#include "tests/support/test.h"

#include <stdio.h>

#define MOD "D4D6C44040404040"
#define CODE "C3D6C4C540404040"
#define DATA "C4C1E3C140404040"
#define GO "C7D6404040404040"
#define TEN "E3C5D54040404040"
#define SUB "E2E4C24040404040"
#define EXT "C5E7E34040404040"
#define REG "D9C5C74040404040"
#define DEF(name, value, r_offset) name value r_offset "00000000 00000000 00000000"
#define REF(name) name "00000000 00000000 00000000 00000000"
#define NO_RLD "0000 0002"

// clang-format off
static const char hand_pmd[] =
    "000001D4 02 60 0050 00000000 E5F1404040404040 0001 0001" // 0: the heading
    DEF(MOD, "00000004", "00000000") REF(CODE) "0000 1020"

    "00000070 00000008 00000000 0000000000000001 00000000"    // X'50': CODE, read-only and public
    "0000 0000 0002 0000 0000 0000 010C 0001"
    DEF(CODE, "00000000", "00000000") DEF(GO, "00000004", "00000000")
    NO_RLD NO_RLD NO_RLD "0000 0000"

    "00000114 00002004 00000001 0000000000000002 00000000"    // DATA, a PSECT
    "8002 0000 0001 0001 0001 0004 0110 0002"
    DEF(DATA, "00000000", "00000000") DEF(TEN, "0000000A", "00000000")
    DEF(SUB, "00000002", "00000008")
    REF(CODE) REF(EXT)
    REG "00000000 04000010 00000000 00000000"
    "0000000000000000 00000000 00000000 00000000 00000000"
    "0002 0002 0000 1128 0001 2128"                           // SUB = CODE - EXT + 2
    "0000 0006 0003 0002 0001 3000 8002 4004 0003 5008"       // R(EXT), QL2(REG), CXD
    "0000 0006 0002 0002 C000 200C 0000 1FFE"                 // AL3(-CODE), and A(CODE+4) astride
    "FFFF 0000 0001 0000";
static const char hand_text[] =
    "0001 0000 0008 0700070007FE0000"
    "0003 0000 0006 000000000000 0008 0007 00000000000000 0FFE 0002 0000"
    "0001 0000 0002 0004";
static const char hand_isd[] = "0100 0000 0000000B 010203";
static const char hand_names[] = MOD "00000005" CODE GO DATA TEN SUB;
// clang-format on

static int open_arena(void **state) {
    *state = arena_create();
    return 0;
}

static int close_arena(void **state) {
    arena_destroy(*state);
    return 0;
}

static TssBytes from_hex(Arena *arena, const char *digits) {
    uint8_t *bytes = arena_new(arena, strlen(digits));
    return (TssBytes){bytes, hex_to_bytes(bytes, digits)};
}

static void assert_same(Arena *arena, TssBytes got, TssBytes wanted) {
    if (got.size != wanted.size || (got.size && memcmp(got.data, wanted.data, got.size) != 0))
        assert_string_equal(bytes_to_hex(arena, got.data, got.size),
                            bytes_to_hex(arena, wanted.data, wanted.size));
}

static TssImage hand_image(Arena *arena) {
    return (TssImage){from_hex(arena, hand_pmd), from_hex(arena, hand_text),
                      from_hex(arena, hand_isd), from_hex(arena, hand_names)};
}

static TssImage encoded(Arena *arena, const TssModule *module) {
    TssImage image;
    Error error;
    if (!tss_encode(module, arena, &image, &error))
        fail_msg("%s", error.text);
    return image;
}

static TssModule decoded(Arena *arena, TssImage image) {
    TssModule module;
    Error error;
    if (!stored_decode(stored_pack(&image, (Namesake){0}, arena), arena, &module, &error))
        fail_msg("%s", error.text);
    return module;
}

static uint32_t add(ObjectModule *module, const char *name, Symbol symbol) {
    symbol.name = name_of(name);
    return module_add_symbol(module, symbol);
}

static void add_hex(ObjectModule *module, uint32_t section, uint32_t address, const char *digits) {
    TssBytes bytes = from_hex(module->arena, digits);
    module_add_text(module, (Text){section, address, .length = (uint32_t)bytes.size}, bytes.data);
}

// As an assembler would have it: CODE at X'100' and DATA at X'200'.
static TssModule hand_module(Arena *arena) {
    TssModule whole = {{.arena = arena}, 2, TSS_LINK_EDITED, name_of("V1"), {0}};
    ObjectModule *module = &whole.object;
    uint32_t code = add(module, "CODE",
                        (Symbol){.address = 0x100,
                                 .length = 8,
                                 .version = 1,
                                 .attributes = SECTION_READ_ONLY | SECTION_PUBLIC});
    uint32_t data = add(
        module, "DATA",
        (Symbol){.address = 0x200, .length = 0x2004, .version = 2, .attributes = SECTION_PSECT});
    uint32_t ext = add(module, "EXT", (Symbol){.kind = SYMBOL_EXTERNAL});
    uint32_t reg =
        add(module, "REG", (Symbol){.kind = SYMBOL_PSEUDO, .length = 16, .alignment = 4});
    uint32_t sub =
        add(module, "SUB",
            (Symbol){.kind = SYMBOL_COMPLEX, .address = 2, .section = data, .r_offset = 8});
    module_add_term(module, sub, (Term){code, false});
    module_add_term(module, sub, (Term){ext, true});
    add(module, "TEN", (Symbol){.kind = SYMBOL_ABSOLUTE, .address = 10, .section = data});
    add(module, "GO", (Symbol){.kind = SYMBOL_LABEL, .address = 0x104, .section = code});
    add_hex(module, code, 0x100, "0700070007FE0000");
    add_hex(module, data, 0x120C, "FFFF00");
    add_hex(module, data, 0x21FE, "00000104");
    const Relocation constants[] = {{ext, data, 0x1200, RELOCATION_R, .length = 4},
                                    {reg, data, 0x1204, RELOCATION_Q, .length = 2},
                                    {NO_INDEX, data, 0x1208, RELOCATION_CXD, .length = 4},
                                    {code, data, 0x120C, RELOCATION_A, 3, .negative = true},
                                    {code, data, 0x21FE, RELOCATION_A, .length = 4}};
    for (size_t i = 0; i < COUNT_OF(constants); i++)
        module_add_relocation(module, constants[i]);
    module->entry = (EntryPoint){true, code, 0x104};
    module_set_name(module, name_of("MOD"));
    module_add_test_data(module, (const uint8_t[]){1, 2, 3}, 3);
    whole.isd = isd_of_deck(module, arena);
    return whole;
}

static void assert_same_image(Arena *arena, TssImage got, TssImage wanted) {
    assert_same(arena, got.pmd, wanted.pmd);
    assert_same(arena, got.text, wanted.text);
    assert_same(arena, got.isd, wanted.isd);
    assert_same(arena, got.names, wanted.names);
}

TEST(a_module_is_written_and_read_as_the_manual_lays_it_out) {
    TssModule made = hand_module(*state), read = decoded(*state, hand_image(*state));
    assert_same_image(*state, encoded(*state, &made), hand_image(*state));
    assert_same_image(*state, encoded(*state, &read), hand_image(*state));
    assert_true(read.object.paged);
    assert_true(read.object.symbols[read.object.title.r_section].name == name_of("DATA"));
}

TEST(a_composite_isd_is_a_directory_and_its_inputs) {
    IsdPart parts[] = {{name_of("CODE"), 0}, {name_of("SUB"), 0x68}};
    IsdSection sections[] = {{name_of("CODE"), parts, 2}, {.name = name_of("DATA")}};
    IsdInput inputs[] = {{name_of("GO"), from_hex(*state, hand_isd), sections, 2},
                         {.name = name_of("EXT")}};
    TssBytes first = isd_compose(&(CompositeIsd){name_of("MOD"), 0, inputs, 2}, *state);
    assert_same(*state, first,
                from_hex(*state, "0000 0001 0000007C 00000000" MOD "00000002" GO
                                 "00000044 00000058 00000002" CODE "00000002" CODE "00000000" SUB
                                 "00000068" DATA "00000000" EXT "00000000 00000000 00000000"
                                 "0100 0000 0000000B 01020300"));
    inputs[1].isd = first;
    TssBytes second = isd_compose(&(CompositeIsd){name_of("TEN"), 0, inputs, 2}, *state);
    assert_int_equal(get32(second.data + 8), 0x7C);
    CompositeIsd read;
    assert_true(isd_read(second, *state, &read, &(Error){0}));
    assert_int_equal(read.level, 2);
    assert_same(*state, read.inputs[1].isd, first);
    assert_same(*state, isd_compose(&read, *state), second);
}

static Name numbered(char letter, size_t number) {
    char text[32];
    snprintf(text, sizeof text, "%c%zu", letter, number);
    return name_of(text);
}

enum { RANDOM_SECTIONS = 4, RANDOM_TARGETS = 9, RANDOM_SPAN = 3 * MODULE_PAGE_SIZE };

static void add_random_symbols(ObjectModule *module, uint64_t *seed) {
    static const SymbolKind kinds[RANDOM_TARGETS] = {
        SYMBOL_SECTION,  SYMBOL_PRIVATE, SYMBOL_SECTION, SYMBOL_PRIVATE, SYMBOL_COMMON,
        SYMBOL_EXTERNAL, SYMBOL_WEAK,    SYMBOL_PSEUDO,  SYMBOL_PSEUDO};
    for (size_t i = 0; i < RANDOM_TARGETS; i++) {
        Symbol symbol = {kinds[i] == SYMBOL_PRIVATE ? NAME_BLANK : numbered('S', i),
                         .kind = kinds[i]};
        if (symbol.kind != SYMBOL_EXTERNAL && symbol.kind != SYMBOL_WEAK)
            symbol.length = 8 + random_below(seed, RANDOM_SPAN - 8);
        if (symbol.kind == SYMBOL_PSEUDO)
            symbol.alignment = 1U << random_below(seed, 4);
        if (symbol_is_section(&symbol)) {
            symbol.address = random_below(seed, 1 << 20);
            symbol.attributes = (uint8_t)(random_next(seed) & 0xDE);
            symbol.version = i + 1; // by which it is known again
        }
        module_add_symbol(module, symbol);
    }
    for (size_t i = random_below(seed, 200); i--;) {
        static const SymbolKind defined[] = {SYMBOL_LABEL, SYMBOL_ABSOLUTE, SYMBOL_COMPLEX};
        Symbol symbol = {numbered('D', i), defined[i % 3], random_below(seed, 1 << 24),
                         .section = random_below(seed, RANDOM_SECTIONS),
                         .r_offset = random_below(seed, 64)};
        uint32_t index = module_add_symbol(module, symbol);
        for (size_t j = symbol.kind == SYMBOL_COMPLEX ? random_below(seed, 4) : 0; j--;)
            module_add_term(module, index, (Term){random_below(seed, 7), random_below(seed, 2)});
    }
}

// Constants lie four bytes apart, some of them astride two pages. Only sums share a place.
static void add_random_constant(ObjectModule *module, uint32_t section, uint64_t *seed) {
    const Symbol *holder = &module->symbols[section];
    uint32_t slot = random_below(seed, (holder->length - 2) / 4);
    if (holder->length > MODULE_PAGE_SIZE + 2 && !random_below(seed, 4))
        slot = MODULE_PAGE_SIZE / 4 - 1;
    Relocation item = {
        random_below(seed, 7),          section,
        holder->address + 2 + 4 * slot, random_below(seed, 2) ? RELOCATION_A : RELOCATION_V,
        (uint8_t)(1 + slot % 4),        .negative = random_below(seed, 2)};
    if (slot % 7 < 3) {
        item.kind = RELOCATION_Q + slot % 7;
        item.target = slot % 7 == 0 ? 7 + slot % 2 : slot % 7 == 1 ? NO_INDEX : slot % 5;
        item.negative = false;
    }
    module_add_relocation(module, item);
}

static TssModule random_module(Arena *arena, uint64_t *seed) {
    TssModule whole = {.object.arena = arena, .version = random_next(seed)};
    ObjectModule *module = &whole.object;
    add_random_symbols(module, seed);
    for (size_t i = random_below(seed, 40); i--;) {
        uint32_t section = random_below(seed, RANDOM_SECTIONS);
        const Symbol *holder = &module->symbols[section];
        uint32_t offset = random_below(seed, holder->length);
        uint8_t bytes[300];
        for (size_t j = 0; j < sizeof bytes; j++)
            bytes[j] = (uint8_t)random_next(seed);
        size_t length = min_size(1 + random_below(seed, sizeof bytes), holder->length - offset);
        module_add_text(
            module, (Text){section, holder->address + offset, .length = (uint32_t)length}, bytes);
        add_random_constant(module, random_below(seed, RANDOM_SECTIONS), seed);
    }
    module->entry = (EntryPoint){random_below(seed, 2), random_below(seed, 6), 0x1234};
    module_set_name(module, name_of("RANDOM"));
    return whole;
}

// Where a pretended loader puts a symbol.
static uint32_t value_of(const Symbol *symbol) {
    uint64_t seed = symbol->name + symbol->version + symbol->kind + symbol->length +
                    ((uint64_t)symbol->alignment << 16) + ((uint64_t)symbol->attributes << 24);
    return (uint32_t)random_next(&seed);
}

static uint32_t moved(const ObjectModule *module, uint32_t symbol) {
    return value_of(&module->symbols[symbol]) - module->symbols[symbol].address;
}

static uint32_t definition_value(const ObjectModule *module, const Symbol *symbol) {
    uint32_t value = symbol->address;
    if (symbol->kind == SYMBOL_LABEL)
        value += moved(module, symbol->section);
    for (size_t i = 0; i < symbol->term_count; i++) {
        Term term = module->terms[symbol->first_term + i];
        uint32_t target = value_of(&module->symbols[term.target]);
        value += term.negative ? 0 - target : target;
    }
    return value;
}

// All that a module means: its sections' storage, and then a sum over its names.
static TssBytes pretend_to_load(const ObjectModule *module) {
    size_t size = (size_t)RANDOM_SECTIONS * RANDOM_SPAN;
    uint8_t *storage = arena_new(module->arena, size + sizeof(uint64_t));
    for (size_t i = 0; i < module->text_count; i++) {
        const Text *text = &module->texts[i];
        const Symbol *holder = &module->symbols[text->section];
        memcpy(storage + (holder->version - 1) * RANDOM_SPAN + (text->address - holder->address),
               module->bytes + text->offset, text->length);
    }
    uint64_t sum = 0;
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        const Symbol *holder = &module->symbols[item->section];
        uint8_t *at =
            storage + (holder->version - 1) * RANDOM_SPAN + (item->address - holder->address);
        uint32_t distance = item->target == NO_INDEX ? 77 : moved(module, item->target);
        if (item->kind == RELOCATION_R) {
            memset(at, 0, item->length);
            distance = ~value_of(&module->symbols[item->target]);
        }
        constant_relocate(at, item->length, item->negative, distance);
        sum += (uint64_t)(at - storage) * item->kind;
    }
    for (size_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        sum += !symbol_is_definition(symbol)
                   ? value_of(symbol)
                   : symbol->name * definition_value(module, symbol) +
                         (symbol->name >> 32) *
                             (value_of(&module->symbols[symbol->section]) + symbol->r_offset);
    }
    if (module->entry.given)
        sum += (uint32_t)(module->entry.address + moved(module, module->entry.symbol));
    put64(storage + size, sum);
    return (TssBytes){storage, size + sizeof sum};
}

TEST(random_modules_mean_the_same_when_read_back) {
    for (uint64_t round = 0, seed = 7; round < 150; round++) {
        Arena *arena = arena_child(*state);
        TssModule made = random_module(arena, &seed), read = decoded(arena, encoded(arena, &made));
        assert_true(read.version == made.version);
        assert_same(arena, pretend_to_load(&read.object), pretend_to_load(&made.object));
        arena_destroy(arena);
    }
}

static TssBytes damaged(Arena *arena, TssBytes bytes, uint64_t *seed) {
    size_t size = random_below(seed, 16) ? bytes.size : random_below(seed, (uint32_t)bytes.size);
    uint8_t *copy = memcpy(arena_new(arena, size), bytes.data, size);
    if (size)
        copy[random_below(seed, (uint32_t)size)] ^=
            (uint8_t)(random_below(seed, 2) ? 1U << random_below(seed, 8)
                                            : 1 + random_below(seed, 255));
    return (TssBytes){copy, size};
}

TEST(damage_to_a_file_is_always_refused) {
    TssImage image = hand_image(*state);
    TssBytes records = stored_pack(&image, (Namesake){0}, *state);
    for (uint64_t round = 0, seed = 1; round < 2000; round++)
        assert_false(stored_unpack(damaged(*state, records, &seed), &image, &(Error){0}));
}

// With a checksum made to fit. What is accepted is sound, for the encoder checks every place.
TEST(damage_to_a_part_is_refused_or_harmless) {
    TssImage sound = hand_image(*state);
    IsdInput input = {name_of("GO"), sound.isd, &(IsdSection){1, &(IsdPart){2, 3}, 1}, 1};
    sound.isd = isd_compose(&(CompositeIsd){name_of("MOD"), 0, &input, 1}, *state);
    size_t refused = 0, rounds = 6000;
    for (uint64_t round = 0, seed = 2; round < rounds; round++) {
        Arena *arena = arena_child(*state);
        TssImage image = sound;
        TssBytes *parts[] = {&image.pmd,  &image.pmd, &image.pmd,
                             &image.text, &image.isd, &image.names};
        TssBytes *part = parts[round % COUNT_OF(parts)];
        *part = damaged(arena, *part, &seed);
        TssModule module;
        Error error = {""};
        if (tss_decode(&image, arena, &module, &error))
            decoded(arena, encoded(arena, &module));
        else
            refused += error.text[0] != 0;
        arena_destroy(arena);
    }
    assert_in_range(refused, rounds / 3, rounds - 1);
}

static void assert_refused(Arena *arena, const TssModule *module, const char *cause) {
    TssImage image;
    Error error;
    assert_false(tss_encode(module, arena, &image, &error));
    assert_string_equal(error.text, cause);
}

static TssModule one_section(Arena *arena, uint32_t length) {
    TssModule module = {.object.arena = arena};
    add(&module.object, "A", (Symbol){.length = length});
    module_set_name(&module.object, name_of("A"));
    return module;
}

TEST(what_the_format_cannot_hold_is_refused) {
    static const struct {
        SymbolKind kind;
        size_t most;
        const char *cause;
    } limits[] = {
        {SYMBOL_EXTERNAL, 16384, "SECTION \"A\": IT HAS 16385 REFERENCES, AND THE LIMIT IS 16384"},
        {SYMBOL_PSEUDO, 8191, "SECTION \"A\": IT HAS 8192 Q REFERENCES, AND THE LIMIT IS 8191"},
        {SYMBOL_ABSOLUTE, 65535,
         "SECTION \"A\": IT HAS 65536 DEFINITIONS OF ONE KIND, AND THE LIMIT IS 65535"}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        TssModule module = one_section(*state, 4);
        for (size_t j = 1; j <= limits[i].most; j++)
            module_add_symbol(&module.object, (Symbol){j, .kind = limits[i].kind});
        assert_int_equal(decoded(*state, encoded(*state, &module)).object.symbol_count,
                         limits[i].most + 1);
        add(&module.object, "MORE", (Symbol){.kind = limits[i].kind});
        assert_refused(*state, &module, limits[i].cause);
    }
    TssModule module = one_section(*state, 4);
    for (size_t i = 0; i <= 65535; i++)
        module_add_relocation(&module.object, (Relocation){.length = 4});
    assert_refused(*state, &module,
                   "SECTION \"A\": IT HAS 65536 MODIFIERS ON ONE PAGE, AND THE LIMIT IS 65535");
    add_hex(&module.object, 0, 2, "010203");
    assert_refused(*state, &module, "THE TEXT AT 000002 IS OUTSIDE THE SECTION \"A\"");
    module = one_section(*state, TSS_SIZE_LIMIT);
    module_add_text(&module.object, (Text){.length = TSS_SIZE_LIMIT},
                    arena_new(*state, TSS_SIZE_LIMIT));
    assert_refused(*state, &module,
                   "THE MODULE NEEDS MORE THAN THE 5242560 BYTES THAT A FILE HOLDS");
}

// COMBINE of 2,000 sections soon has more modifiers than a pointer's distance reaches.
TEST(a_section_may_have_more_modifiers_than_a_halfword_spans) {
    enum { CONSTANTS = 40000 };
    TssModule module = one_section(*state, 4 * CONSTANTS);
    for (uint32_t i = 0; i < CONSTANTS; i++)
        module_add_relocation(&module.object, (Relocation){.address = 4 * i, .length = 4});
    ObjectModule read = decoded(*state, encoded(*state, &module)).object;
    assert_int_equal(read.relocation_count, CONSTANTS);
    for (uint32_t i = 0; i < CONSTANTS; i++)
        assert_int_equal(read.relocations[i].address, 4 * i);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_module_is_written_and_read_as_the_manual_lays_it_out),
        cmocka_unit_test(a_composite_isd_is_a_directory_and_its_inputs),
        cmocka_unit_test(random_modules_mean_the_same_when_read_back),
        cmocka_unit_test(damage_to_a_file_is_always_refused),
        cmocka_unit_test(damage_to_a_part_is_refused_or_harmless),
        cmocka_unit_test(what_the_format_cannot_hold_is_refused),
        cmocka_unit_test(a_section_may_have_more_modifiers_than_a_halfword_spans),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
