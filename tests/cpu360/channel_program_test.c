// What a channel does with CCWs. A CSW is written as one number: key, 0, CCW address (6 digits),
// unit status, channel status, count (4 digits). The first CCW is at X'800'.
#include "cpu360/cpu.h"
#include "tests/cpu360/channel_probe.h"

enum { DATA = RIG_DATA, SKIP = CCW_SKIP };

static uint64_t ending(ProbeRig *fixture, const Ccw *ccws, size_t count) {
    assert_int_equal(probe_start(fixture, ccws, count), 0);
    return probe_interruption(fixture);
}

#define ENDS(csw, ...) assert_int_equal(ending(*state, CCWS(__VA_ARGS__)), csw)

static const char *text_at(ProbeRig *fixture, uint32_t address) {
    return (const char *)channel_rig_view(&fixture->rig, address);
}

static unsigned start_with_caw(ProbeRig *fixture, uint32_t caw) {
    uint8_t bytes[4];
    put32(bytes, caw);
    channel_rig_put(&fixture->rig, CAW_ADDRESS, bytes, sizeof bytes);
    return channels_start_io(fixture->channels, PROBE_ADDRESS);
}

TEST(a_count_that_differs_from_the_record_is_an_incorrect_length) {
    ENDS(0x000008080C400000, {READ, DATA, 0, 4});
    assert_string_equal(text_at(*state, DATA), "0123");
    ENDS(0x000008080C400002, {READ, DATA, 0, 12});
    assert_string_equal(text_at(*state, DATA), "0123456789");
    ENDS(0x000008080C400000, {WRITE, DATA, 0, 9});
    ENDS(0x000008080C400001, {WRITE, DATA, 0, 11});
    ENDS(0x000008080C000000, {READ, DATA, SLI, 4});
    ENDS(0x000008080C00FFF5, {READ, DATA, SLI, 0xFFFF});
}

TEST(a_record_of_no_set_length_is_as_long_as_the_count) {
    ENDS(0x000008080C000000, {WRITE_ANY, DATA, 0, 3});
    ENDS(0x000008080C400004, {WRITE_ANY, DATA, 0, 20});
}

TEST(only_clean_endings_chain) {
    ProbeRig *fixture = *state;
    ENDS(0x000008180C000001, {READ, DATA, CC, 10}, {READ, DATA, CC | SLI, 4}, {NOP, 0, 0, 1});
    assert_int_equal(fixture->probe->chained_commands, 2);
    ENDS(0x000008080C400000, {READ, DATA, CC, 4}, {NOP, 0, 0, 1});
    ENDS(0x000008100D000001, {NOP, 0, CC, 1}, {END_OF_FILE, 0, CC, 1}, {NOP, 0, 0, 1});
    ENDS(0x0000081002000007, {NOP, 0, CC, 1}, {INVALID, 0, CC, 7}, {NOP, 0, 0, 1});
}

// pitfall 20
TEST(an_immediate_command_has_no_length_to_be_incorrect) {
    ENDS(0x000008100C000000, {NOP, 0xFFFFFF, CC, 1}, {READ, DATA, 0, 10});
    ENDS(0x000008100C000005, {READ, DATA, CC, 10}, {NOP, 0, 0, 5});
}

TEST(the_status_modifier_skips_a_ccw) {
    ENDS(0x000008180C000003, {MATCH, 0, CC, 1}, TIC(0), {NOP, 0, 0, 3});
    ENDS(0x000008104C000001, {NOP, 0, CC, 1}, {MATCH, 0, 0, 1});
}

TEST(data_chaining_scatters_and_gathers) {
    ProbeRig *fixture = *state;
    ENDS(0x000008280C000000, {READ, DATA, CD, 3}, {0, 0xFFFFFF, CD | SKIP, 2}, TIC(4), {0},
         {INVALID, DATA + 16, 0, 5});
    assert_string_equal(text_at(fixture, DATA), "012");
    assert_string_equal(text_at(fixture, DATA + 16), "56789");
    ENDS(0x000008100C000000, {WRITE_ANY, DATA + 16, CD | SKIP, 5}, {0, DATA, 0, 3});
    assert_string_equal(fixture->probe->written, "56789012");
    assert_int_equal(fixture->probe->commands, 2);
}

TEST(the_last_ccw_of_a_data_chain_gives_the_flags) {
    ENDS(0x000008180C000001, {READ, DATA, CD, 5}, {0, DATA, CC | SLI, 6}, {NOP, 0, 0, 1});
    ENDS(0x000008100C400001, {READ, DATA, CD | CC | SLI, 5}, {0, DATA, 0, 6});
    ENDS(0x000008080C400002, {READ, DATA, CD | CC | SLI, 12}, {NOP, 0, 0, 1});
    // The next CCW takes over as soon as the count runs out.
    ENDS(0x000008100C400007, {READ, DATA, CD, 10}, {0, DATA, 0, 7});
}

TEST(an_endless_data_chain_ends_with_the_record) {
    ENDS(0x000008080C400001, {READ, DATA, CD, 1}, TIC(0));
    assert_string_equal(text_at(*state, DATA), "9");
    ENDS(0x000008080C400001, {WRITE_ANY, DATA, CD, 1}, TIC(0));
}

TEST(reading_backward_stores_downward) {
    ENDS(0x000008100C400000, {READ_BACKWARD, DATA + 3, CD, 4}, {0, DATA + 18, 0, 3});
    assert_string_equal(text_at(*state, DATA), "6789");
    assert_string_equal(text_at(*state, DATA + 16), "345");
    ENDS(0x000008080C200007, {READ_BACKWARD, 2, 0, 10});
    assert_string_equal(text_at(*state, 0), "789");
}

TEST(a_pci_that_is_not_taken_in_time_comes_with_the_ending) {
    ENDS(0x000008100C800001, {READ, DATA, CC | CCW_PCI, 10}, {NOP, 0, 0, 1});
    ENDS(0x000008100C800000, {READ, DATA, CD, 5}, {0, DATA, CCW_PCI, 5});
}

TEST(a_bad_caw_or_first_ccw_is_refused_before_the_device_is_started) {
    ProbeRig *fixture = *state;
    const Ccw bad[] = {{READ, DATA, 0, 0},  {READ, DATA, 1, 10}, {READ, DATA, 4, 10},
                       {0x00, DATA, 0, 10}, {0xF0, DATA, 0, 10}, {COMMAND_TIC, CCW_AT(1), 0, 1}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_int_equal(START(fixture, bad[i], {NOP, 0, 0, 1}), 1);
        assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0020EEEE);
    }
    const uint32_t caws[] = {0x01000000 | CCW_AT(1), CCW_AT(1) + 4, RIG_STORAGE};
    for (size_t i = 0; i < COUNT_OF(caws); i++) {
        assert_int_equal(start_with_caw(fixture, caws[i]), 1);
        assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0020EEEE);
    }
    assert_int_equal(fixture->probe->commands, 0);
}

// The count is unpredictable after these.
#define FAILS(csw, ...) assert_int_equal(ending(*state, CCWS(__VA_ARGS__)) >> 16, csw)

TEST(a_bad_chained_ccw_is_a_program_check) {
    FAILS(0x000008100020, {NOP, 0, CC, 1}, {NOP, 0, 0, 0});
    FAILS(0x000008100020, {NOP, 0, CC, 1}, {0x10, 0, 0, 1});
    FAILS(0x000008180020, {NOP, 0, CC, 1}, TIC(2), TIC(0));
    FAILS(0x000008100020, {NOP, 0, CC, 1}, {COMMAND_TIC, CCW_AT(0) + 4, 0, 0});
    FAILS(0x000008100020, {NOP, 0, CC, 1}, {0xF8, RIG_STORAGE, 0, 0});
    FAILS(0x000008100C20, {READ, DATA, CD, 5}, {0, DATA, 0, 0});
    FAILS(0x000008100C20, {READ, DATA, CD, 10}, {0, DATA, 2, 1});
}

TEST(data_stops_at_the_end_of_storage) {
    ENDS(0x000008080C200006, {READ, RIG_STORAGE - 4, CC, 10}, {NOP, 0, 0, 1});
    assert_memory_equal(text_at(*state, RIG_STORAGE - 4), "0123", 4);
    ENDS(0x000008080C200006, {WRITE, RIG_STORAGE - 4, 0, 10});
    ENDS(0x000008080C20000A, {READ, 0xFFFFFF, 0, 10});
    ENDS(0x000008080C000002, {READ, RIG_STORAGE - 10, SLI, 12});
}

TEST(the_caws_key_protects_storage) {
    ProbeRig *fixture = *state;
    channel_rig_load(&fixture->rig, CCWS({WRITE, DATA, CC, 10}, {READ, DATA, CC, 10}));
    assert_int_equal(start_with_caw(fixture, 0x50000000 | RIG_PROGRAM), 0);
    assert_int_equal(probe_interruption(fixture), 0x500008100C10000A);
    assert_string_equal(text_at(fixture, DATA), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PROBE_TEST(a_count_that_differs_from_the_record_is_an_incorrect_length),
        PROBE_TEST(a_record_of_no_set_length_is_as_long_as_the_count),
        PROBE_TEST(only_clean_endings_chain),
        PROBE_TEST(an_immediate_command_has_no_length_to_be_incorrect),
        PROBE_TEST(the_status_modifier_skips_a_ccw),
        PROBE_TEST(data_chaining_scatters_and_gathers),
        PROBE_TEST(the_last_ccw_of_a_data_chain_gives_the_flags),
        PROBE_TEST(an_endless_data_chain_ends_with_the_record),
        PROBE_TEST(reading_backward_stores_downward),
        PROBE_TEST(a_pci_that_is_not_taken_in_time_comes_with_the_ending),
        PROBE_TEST(a_bad_caw_or_first_ccw_is_refused_before_the_device_is_started),
        PROBE_TEST(a_bad_chained_ccw_is_a_program_check),
        PROBE_TEST(data_stops_at_the_end_of_storage),
        PROBE_TEST(the_caws_key_protects_storage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
