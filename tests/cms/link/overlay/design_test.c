// The overlay designer alone. sketch_design has every design judged, so a test states only what is
// particular to it.
#include "cms/link/overlay/graph.h"
#include "tests/cms/link/overlay/sketch.h"

enum { MAIN = 0, K = 1024, MAIN_SIZE = 700, ROOT = K }; // the root has the mainline and OVLFRTN

static int setup(void **state) {
    *state = arena_create();
    return 0;
}

static int teardown(void **state) {
    arena_destroy(*state);
    return 0;
}

#define DESIGN_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)
#define assert_fits(sketch) assert_true((sketch).design.total <= (sketch).program.limit)
#define assert_in_root(sketch, module) assert_int_equal(sketch_overlay_of(&(sketch), module), 0)
#define assert_overlaid(sketch, module) \
    assert_int_not_equal(sketch_overlay_of(&(sketch), module), 0)

// Modules 1 to `count` are leaves of 4K.
static Sketch fan(Arena *arena, uint32_t count) {
    Sketch sketch = sketch_begin(arena, MAIN_SIZE);
    while (count--)
        sketch_callee(&sketch, MAIN, 4 * K);
    return sketch;
}

TEST(a_program_that_fits_has_no_overlays) {
    Sketch sketch = fan(*state, 3);
    sketch_design(&sketch, MAIN_SIZE + 12 * K);
    assert_int_equal(sketch.design.overlay_count + sketch.design.fetch_length, 0);
    assert_int_equal(sketch.design.finding_count, 0);
}

TEST(check_4_category_0_stays_in_the_root_with_what_it_needs) {
    Sketch sketch = fan(*state, 3);
    sketch.modules[2].category = CATEGORY_ROOT;
    uint32_t needed = sketch_callee(&sketch, 2, K);
    sketch_design(&sketch, ROOT + 4 * K);
    assert_in_root(sketch, 2);
    assert_in_root(sketch, needed);
    assert_int_equal(sketch.design.total, ROOT + 9 * K);
}

TEST(check_4_the_lower_category_gets_the_room) {
    for (uint32_t favoured = 1; favoured <= 4; favoured++) {
        Sketch sketch = fan(*state, 4);
        for (uint32_t i = 1; i <= 4; i++)
            sketch.modules[i].category = i == favoured ? 9 : 20;
        sketch_design(&sketch, ROOT + 8 * K);
        for (uint32_t i = 1; i <= 4; i++)
            assert_int_equal(sketch_overlay_of(&sketch, i) == OVERLAY_ROOT, i == favoured);
    }
}

TEST(check_4_a_lone_candidate_is_never_overlaid) {
    Sketch sketch = fan(*state, 1);
    sketch_design(&sketch, 2 * K);
    assert_int_equal(sketch.design.overlay_count, 0);

    sketch = fan(*state, 3);
    sketch.modules[3].category = 2;
    sketch_call(&sketch, 1, 3);
    sketch_call(&sketch, 2, 3);
    sketch_design(&sketch, ROOT + 8 * K);
    assert_in_root(sketch, 3);
    assert_int_equal(sketch.design.overlay_count, 2);
}

TEST(a_driver_goes_to_the_root_so_that_its_callees_can_overlay) {
    Sketch sketch = sketch_begin(*state, 256);
    uint32_t driver = sketch_callee(&sketch, sketch_callee(&sketch, MAIN, 128), 128);
    for (int i = 0; i < 8; i++)
        sketch_callee(&sketch, driver, 4 * K);
    sketch_design(&sketch, ROOT + 4 * K);
    assert_fits(sketch);
    assert_int_equal(sketch.design.overlay_count, 8);
}

TEST(two_levels_of_calls_use_the_third_area) {
    Sketch sketch = fan(*state, 3);
    for (uint32_t i = 0; i < 9; i++)
        sketch_callee(&sketch, 1 + i % 3, 2 * K + i);
    sketch_design(&sketch, ROOT + 6 * K + 2 * OVERLAY_BOUNDARY);
    assert_fits(sketch);
    assert_int_equal(sketch.design.overlays[sketch_overlay_of(&sketch, 1)].area, AREA_USER);
    assert_int_equal(sketch.design.overlays[sketch_overlay_of(&sketch, 4)].area, AREA_CORESIDENT);
}

TEST(only_what_calls_no_system_module_shares_the_system_area) {
    Sketch sketch = fan(*state, 5);
    sketch.modules[1].length = sketch.modules[2].length = K;
    sketch.modules[4].category = 2;
    sketch.modules[5].category = 3;
    sketch_call(&sketch, 1, 4);
    sketch_call(&sketch, 2, 5);
    sketch_design(&sketch, ROOT + 5 * K);
    assert_fits(sketch);
    assert_int_equal(sketch.design.overlays[sketch_overlay_of(&sketch, 3)].area, AREA_CORESIDENT);

    sketch.modules[3].group = 1;
    sketch.modules[3].user_area = true;
    sketch_design(&sketch, ROOT + 5 * K);
    assert_non_null(sketch_finding(&sketch, 27));
}

TEST(a_shared_module_is_copied_only_to_save_storage) {
    Sketch sketch = fan(*state, 3);
    uint32_t shared = sketch_callee(&sketch, 1, K);
    sketch_call(&sketch, 2, shared);
    sketch.modules[3].length = 5 * K;
    sketch_design(&sketch, ROOT + 5 * K);
    assert_fits(sketch);
    assert_int_equal(sketch_copies_of(&sketch, shared), 2);
    sketch_design(&sketch, ROOT + 6 * K);
    assert_in_root(sketch, shared);
}

TEST(data_stays_in_the_root_whatever_the_user_says) {
    Sketch sketch = fan(*state, 2);
    uint32_t table = sketch_module(&sketch, K, CATEGORY_USER);
    sketch_reference(&sketch, (OverlayReference){1, 2 * table, true});
    sketch_reference(&sketch, (OverlayReference){2, 2 * MAIN + 1, true});
    sketch_design(&sketch, ROOT + 5 * K);
    assert_fits(sketch);
    assert_in_root(sketch, table);
    assert_int_equal(sketch_finding(&sketch, 37)->severity, 'I');

    sketch.modules[table].group = 7;
    sketch_design(&sketch, ROOT + 5 * K);
    assert_in_root(sketch, table);
    assert_int_equal(sketch_finding(&sketch, 37)->severity, 'W');

    sketch.modules[1].group = 7;
    sketch_design(&sketch, ROOT + 5 * K);
    assert_overlaid(sketch, table);
}

TEST(groups_that_overlay_their_callers_draw_a_warning) {
    Sketch sketch = fan(*state, 2);
    sketch.modules[1].group = 1;
    sketch.modules[2].group = 2;
    sketch_call(&sketch, sketch_callee(&sketch, 1, 100), 2);
    sketch_design(&sketch, 0);
    assert_string_equal(sketch_finding(&sketch, 36)->text,
                        "UNSAFE CALL: M1 IN OVERLAY 1 CALLS M2 IN OVERLAY 2 BY WAY OF M3, AND IS "
                        "OVERLAID BY IT");
}

TEST(groups_with_system_modules_draw_warnings) {
    Sketch sketch = fan(*state, 5);
    for (uint32_t i = 1; i <= 4; i++)
        sketch.modules[i].group = (i + 1) / 2;
    sketch.modules[1].category = sketch.modules[3].category = 2;
    sketch.modules[2].category = 3;
    sketch_module(&sketch, 10, CATEGORY_USER);
    sketch_design(&sketch, ROOT + 12 * K);
    assert_int_equal(sketch_finding(&sketch, 33)->module, 1);
    assert_int_equal(sketch_finding(&sketch, 34)->module, 3);
    assert_int_equal(sketch_finding(&sketch, 31)->module, 6);
    assert_int_not_equal(sketch_overlay_of(&sketch, 1), sketch_overlay_of(&sketch, 2));
    assert_int_equal(sketch_overlay_of(&sketch, 3), sketch_overlay_of(&sketch, 4));
}

TEST(a_program_beyond_the_last_address_fails) {
    Sketch sketch = fan(*state, 2);
    for (uint32_t length = 1 << 24; length; length <<= 7) {
        sketch.modules[1].length = length;
        sketch.design = overlay_design(*state, &sketch.program);
        assert_true(sketch.design.failed);
        assert_non_null(sketch_finding(&sketch, 35));
    }
}

TEST(more_candidates_than_overlay_numbers_share_overlays) {
    Sketch sketch = fan(*state, 2000);
    uint32_t root = align_up(MAIN_SIZE + 116 + 7 * 250 + 11 * 2000, OVERLAY_BOUNDARY);
    sketch_design(&sketch, root + 8 * 4 * K);
    assert_fits(sketch);
    assert_int_equal(sketch.design.overlay_count, 250);

    for (uint32_t i = 1; i <= 2000; i++)
        sketch.modules[i].group = i;
    sketch_design(&sketch, 0);
    assert_int_equal(sketch.design.overlay_count, 250);
}

TEST(a_long_chain_that_many_share_is_not_copied) {
    enum { LENGTH = 20000 };
    Sketch sketch = fan(*state, 10);
    uint32_t first = sketch_callee(&sketch, 1, 8), last = first;
    for (uint32_t i = 1; i < LENGTH; i++)
        last = sketch_callee(&sketch, last, 8);
    for (uint32_t i = 0; i < 20; i++)
        sketch_call(&sketch, sketch_callee(&sketch, MAIN, 4 * K), first);
    sketch_design(&sketch, 2 * K + 8 * LENGTH + 4 * K);
    assert_fits(sketch);
    assert_true(sketch.design.copy_count == sketch.program.module_count);
}

TEST(closures_count_each_node_once) {
    enum { COUNT = 300 };
    uint64_t seed = 3;
    uint32_t weights[COUNT];
    Edges edges = {.arena = *state};
    for (uint32_t node = 0; node < COUNT; node++) {
        weights[node] = random_below(&seed, 1000);
        for (uint32_t i = node ? random_below(&seed, 5) : 0; i--;)
            edges_add(&edges, node, node - 1 - random_below(&seed, (uint32_t)min_size(node, 30)));
    }
    Graph graph = graph_make(&edges, COUNT);
    const uint32_t *closures = graph_closures(*state, &graph, weights);
    for (uint32_t top = 0; top < COUNT; top++) {
        bool is_below[COUNT] = {0};
        is_below[top] = true;
        uint32_t sum = 0;
        for (uint32_t node = top + 1; node--;) {
            sum += is_below[node] ? weights[node] : 0;
            EACH_EDGE (next, graph, node)
                is_below[*next] |= is_below[node];
        }
        assert_int_equal(closures[top], sum);
    }
}

// A chain must be in storage all at once, so no design needs much less.
TEST(chains_fit_in_the_room_that_the_longest_needs) {
    uint64_t seed = 5;
    for (int round = 0; round < 300; round++) {
        Sketch sketch = sketch_begin(*state, 1 + random_below(&seed, 2000));
        uint32_t chains = 2 + random_below(&seed, 30), longest = 0;
        for (uint32_t chain = 0; chain < chains; chain++) {
            uint32_t last = MAIN, size = 0;
            for (uint32_t links = 1 + random_below(&seed, 4); links--;) {
                last = sketch_callee(&sketch, last, 1 + random_below(&seed, 3000));
                size += sketch.modules[last].length;
            }
            longest = (uint32_t)max_size(longest, size);
        }
        uint32_t root = sketch.modules[MAIN].length + 116 + (7 + 11) * chains;
        sketch_design(&sketch, align_up(root, 256) + align_up(longest, 256) +
                                   (round % 2 ? random_below(&seed, 9000) : 0));
        assert_fits(sketch);
    }
}

static bool one_in(uint64_t *seed, uint32_t odds) {
    return odds && random_below(seed, odds) == 0;
}

// How seldom each complication comes differs from one program to the next; 0 is never.
static uint32_t random_odds(uint64_t *seed) {
    static const uint32_t odds[] = {0, 0, 40, 12, 4};
    return odds[random_below(seed, COUNT_OF(odds))];
}

static void add_random_modules(Sketch *sketch, uint64_t *seed) {
    uint32_t system = random_odds(seed), grouped = random_odds(seed), odd = random_odds(seed);
    for (uint32_t count = 1 + random_below(seed, 40); count--;) {
        uint32_t category =
            one_in(seed, system) ? random_below(seed, 5) : 8 + random_below(seed, 3);
        uint32_t index =
            sketch_module(sketch, 1 + random_below(seed, one_in(seed, 4) ? 40 : 3000),
                          (uint8_t)(category + (one_in(seed, odd) ? CATEGORY_ALIGNED : 0)));
        OverlayModule *module = &sketch->modules[index];
        module->group = one_in(seed, grouped) ? 1 + random_below(seed, 4) : 0;
        module->user_area = module->group == 1;
        module->resident = one_in(seed, odd);
    }
}

static void add_random_references(Sketch *sketch, uint64_t *seed) {
    uint32_t count = (uint32_t)sketch->program.module_count;
    uint32_t data = random_odds(seed), backward = random_odds(seed), again = random_odds(seed);
    for (uint32_t to = 1; to < count; to++)
        do {
            uint32_t from = one_in(seed, 3) ? MAIN : random_below(seed, to);
            bool reversed = one_in(seed, backward);
            sketch_reference(sketch,
                             (OverlayReference){reversed ? to : from,
                                                2 * (reversed ? from : to) + one_in(seed, 3),
                                                one_in(seed, data)});
        } while (one_in(seed, again ? 2 : 6));
}

TEST(random_programs_keep_every_rule) {
    enum { ROUNDS = 3000 };
    static const OverlayCommon commons[] = {{NAME_BLANK, 99}, {NAME_STAR, 300}};
    size_t overlaid = 0, copied = 0, third_area = 0, unsafe = 0;
    for (uint64_t round = 0; round < ROUNDS; round++) {
        uint64_t seed = round;
        Sketch sketch = sketch_begin(arena_child(*state), 1 + random_below(&seed, 1000));
        sketch.program.target.alignment = one_in(&seed, 2) ? 1 : 8;
        sketch.program.target.overlay_limit = one_in(&seed, 2) ? 16 : 255;
        sketch.program.commons = commons;
        sketch.program.common_count = random_below(&seed, 3);
        add_random_modules(&sketch, &seed);
        add_random_references(&sketch, &seed);
        sketch_design(&sketch,
                      1 + random_below(&seed, 1200 * (uint32_t)sketch.program.module_count));
        const OverlayDesign *design = &sketch.design;
        overlaid += design->overlay_count > 0;
        copied += design->copy_count > sketch.program.module_count;
        third_area += design->overlays[design->overlay_count].area == AREA_CORESIDENT;
        unsafe += sketch_finding(&sketch, 36) != NULL;
        arena_destroy(sketch.arena);
    }
    assert_true(overlaid > ROUNDS / 2);
    assert_true(min_size(copied, min_size(third_area, unsafe)) > ROUNDS / 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DESIGN_TEST(a_program_that_fits_has_no_overlays),
        DESIGN_TEST(check_4_category_0_stays_in_the_root_with_what_it_needs),
        DESIGN_TEST(check_4_the_lower_category_gets_the_room),
        DESIGN_TEST(check_4_a_lone_candidate_is_never_overlaid),
        DESIGN_TEST(a_driver_goes_to_the_root_so_that_its_callees_can_overlay),
        DESIGN_TEST(two_levels_of_calls_use_the_third_area),
        DESIGN_TEST(only_what_calls_no_system_module_shares_the_system_area),
        DESIGN_TEST(a_shared_module_is_copied_only_to_save_storage),
        DESIGN_TEST(data_stays_in_the_root_whatever_the_user_says),
        DESIGN_TEST(groups_that_overlay_their_callers_draw_a_warning),
        DESIGN_TEST(groups_with_system_modules_draw_warnings),
        DESIGN_TEST(a_program_beyond_the_last_address_fails),
        DESIGN_TEST(more_candidates_than_overlay_numbers_share_overlays),
        DESIGN_TEST(a_long_chain_that_many_share_is_not_copied),
        DESIGN_TEST(closures_count_each_node_once),
        DESIGN_TEST(chains_fit_in_the_room_that_the_longest_needs),
        DESIGN_TEST(random_programs_keep_every_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
