// The I/O instructions, interruptions, IPL and DIAGNOSE's programs. A CSW is written as one number:
// key, 0, CCW address (6 digits), unit status, channel status, count (4 digits).
#include "tests/cpu360/channel_probe.h"

#include <string.h>

#define PLAIN_READ \
    { READ, RIG_DATA, 0, 10 }

static unsigned test_io(ProbeRig *fixture) {
    return channels_test_io(fixture->channels, PROBE_ADDRESS);
}

static unsigned halt_io(ProbeRig *fixture) {
    return channels_halt_io(fixture->channels, PROBE_ADDRESS);
}

TEST(a_missing_device_or_channel_is_not_operational) {
    Channels *channels = ((ProbeRig *)*state)->channels;
    const uint16_t addresses[] = {0x181, 0x080, 0x780, 0x1180, 0xFFFF};
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        assert_int_equal(channels_start_io(channels, addresses[i]), 3);
        assert_int_equal(channels_test_io(channels, addresses[i]), 3);
        assert_int_equal(channels_halt_io(channels, addresses[i]), 3);
        assert_int_equal(channels_test_channel(channels, addresses[i]), i == 0 ? 0 : 3);
        assert_false(channels_start_ipl(channels, addresses[i]));
    }
}

TEST(an_address_is_attached_once_and_only_on_a_channel) {
    ProbeRig *fixture = *state;
    Device *device = &fixture->probe->device;
    assert_false(channels_attach(fixture->channels, PROBE_ADDRESS, device));
    assert_false(channels_attach(fixture->channels, 0x700, device));
    assert_ptr_equal(channels_device(fixture->channels, PROBE_ADDRESS), device);
    START(fixture, PLAIN_READ);
    channels_detach(fixture->channels, PROBE_ADDRESS);
    assert_null(channels_device(fixture->channels, PROBE_ADDRESS));
    assert_int_equal(channels_pending(fixture->channels), 0);
}

TEST(a_short_program_is_pending_as_soon_as_it_is_started) {
    ProbeRig *fixture = *state;
    assert_int_equal(test_io(fixture), 0);
    assert_int_equal(START(fixture, PLAIN_READ), 0);
    assert_int_equal(channels_test_channel(fixture->channels, 0x100), 1);
    assert_int_equal(START(fixture, PLAIN_READ), 2);
    assert_int_equal(halt_io(fixture), 0);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEEEEEEEEEE);
    assert_int_equal(test_io(fixture), 1);
    assert_int_equal(probe_stored_csw(fixture), 0x000008080C000000);
    assert_int_equal(channels_pending(fixture->channels), 0);
    assert_int_equal(test_io(fixture), 0);
}

TEST(an_unchained_immediate_command_stores_only_status) {
    ProbeRig *fixture = *state;
    assert_int_equal(START(fixture, {NOP, 0, 0, 1}), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0C00EEEE);
    assert_int_equal(START(fixture, {NOP, 0, CD | CC, 1}, PLAIN_READ), 1);
    assert_int_equal(START(fixture, {END_OF_FILE, 0, CC, 1}, PLAIN_READ), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0D00EEEE);
    assert_int_equal(START(fixture, {INVALID, 0, CC, 1}, PLAIN_READ), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0200EEEE);
    assert_int_equal(channels_pending(fixture->channels), 0);
}

TEST(a_device_that_keeps_the_channel_waiting_is_busy) {
    ProbeRig *fixture = *state;
    fixture->probe->stalls = true;
    assert_int_equal(START(fixture, {NOP, 0, 0, 1}), 0);
    assert_false(channels_work(fixture->channels));
    assert_int_equal(test_io(fixture), 2);
    assert_int_equal(channels_start_io(fixture->channels, PROBE_ADDRESS), 2);
    assert_int_equal(channels_test_channel(fixture->channels, 0x100), 0);
    fixture->probe->stalls = false;
    assert_false(channels_work(fixture->channels));
    assert_int_equal(probe_interruption(fixture), 0x000008080C000001);
}

// pitfall 6
TEST(halting_a_waiting_read_sets_code_1_and_raises_no_attention) {
    ProbeRig *fixture = *state;
    fixture->probe->stalls = true;
    START(fixture, {READ, RIG_DATA, CC, 10}, PLAIN_READ);
    assert_int_equal(halt_io(fixture), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0000EEEE);
    assert_int_equal(fixture->probe->halts, 1);
    assert_int_equal(probe_interruption(fixture), 0x000008080C00000A);
    assert_int_equal(halt_io(fixture), 1);
    channels_work(fixture->channels);
    assert_int_equal(channels_pending(fixture->channels), 0);
}

TEST(an_endless_program_runs_in_turns_until_it_is_halted) {
    ProbeRig *fixture = *state;
    assert_int_equal(START(fixture, {NOP, 0, CC, 1}, TIC(0)), 0);
    unsigned before = fixture->probe->commands;
    assert_true(channels_work(fixture->channels));
    assert_true(fixture->probe->commands > before);
    assert_int_equal(test_io(fixture), 2);
    assert_int_equal(halt_io(fixture), 1);
    assert_false(channels_work(fixture->channels));
    assert_int_equal(probe_interruption(fixture), 0x000008080C000001);
}

TEST(a_running_program_sees_its_ccws_change) {
    ProbeRig *fixture = *state;
    START(fixture, {NOP, 0, CC | CCW_PCI, 1}, {NOP, 0, CC, 1}, TIC(1));
    assert_int_equal(probe_interruption(fixture), 0x0000081000800001);
    assert_int_equal(channels_pending(fixture->channels), 0);
    channel_rig_load(&fixture->rig, CCWS({NOP, 0, CC, 1}, {NOP, 0, CC, 1}, PLAIN_READ));
    channels_work(fixture->channels);
    assert_int_equal(probe_interruption(fixture), 0x000008180C000000);
}

TEST(attention_waits_in_the_device) {
    ProbeRig *fixture = *state;
    fixture->probe->raises = UNIT_ATTENTION;
    channels_work(fixture->channels);
    assert_int_equal(halt_io(fixture), 1);
    assert_int_equal(probe_interruption(fixture), 0x0000000080000000);

    fixture->probe->raises = UNIT_ATTENTION;
    assert_int_equal(test_io(fixture), 1);
    assert_int_equal(probe_stored_csw(fixture), 0x0000000080000000);

    fixture->probe->raises = UNIT_ATTENTION;
    channels_work(fixture->channels);
    assert_int_equal(START(fixture, PLAIN_READ), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE9000EEEE);
    assert_int_equal(START(fixture, PLAIN_READ), 0);
}

TEST(attention_follows_the_end_of_a_program) {
    ProbeRig *fixture = *state;
    START(fixture, PLAIN_READ);
    fixture->probe->raises = UNIT_ATTENTION;
    channels_work(fixture->channels);
    assert_int_equal(probe_interruption(fixture), 0x000008080C000000);
    channels_work(fixture->channels);
    assert_int_equal(probe_interruption(fixture), 0x0000000080000000);
}

TEST(a_device_is_busy_between_channel_end_and_device_end) {
    ProbeRig *fixture = *state;
    assert_int_equal(START(fixture, {REWIND, 0, 0, 1}), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE0800EEEE);
    assert_int_equal(START(fixture, PLAIN_READ), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE1000EEEE);
    assert_int_equal(test_io(fixture), 1);
    assert_int_equal(probe_stored_csw(fixture), 0x0000000010000000);
    fixture->probe->raises = UNIT_DEVICE_END;
    assert_int_equal(START(fixture, PLAIN_READ), 1);
    assert_int_equal(probe_stored_csw(fixture), 0xEEEEEEEE1400EEEE);
    assert_int_equal(test_io(fixture), 0);
}

TEST(chaining_waits_for_device_end) {
    ProbeRig *fixture = *state;
    assert_int_equal(START(fixture, {REWIND, 0, CC, 1}, PLAIN_READ), 0);
    assert_int_equal(test_io(fixture), 2);
    fixture->probe->raises = UNIT_DEVICE_END;
    channels_work(fixture->channels);
    assert_int_equal(probe_interruption(fixture), 0x000008100C000000);
}

TEST(interruptions_come_by_address_within_the_mask) {
    ProbeRig *fixture = *state;
    const uint16_t addresses[] = {0x6FF, 0x00E, 0x009, 0x190};
    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        probe_attach(fixture, addresses[i])->raises = UNIT_DEVICE_END;
    channels_work(fixture->channels);
    assert_int_equal(channels_pending(fixture->channels), 0xC2);
    assert_int_equal(channels_take_interruption(fixture->channels, 0x7E), 0x190);
    assert_int_equal(channels_take_interruption(fixture->channels, 0xFE), 0x009);
    assert_int_equal(channels_pending(fixture->channels), 0x82);
    assert_int_equal(channels_take_interruption(fixture->channels, 0xFE), 0x00E);
    assert_int_equal(channels_take_interruption(fixture->channels, 0xFE), 0x6FF);
    assert_int_equal(channels_pending(fixture->channels), 0);
}

TEST(a_reset_forgets_programs_and_status) {
    ProbeRig *fixture = *state;
    START(fixture, {NOP, 0, CC | CCW_PCI, 1}, TIC(0));
    channels_reset(fixture->channels);
    assert_int_equal(fixture->probe->halts, 1);
    assert_int_equal(channels_pending(fixture->channels), 0);
    assert_int_equal(test_io(fixture), 0);
}

TEST(ipl_reads_24_bytes_and_chains_to_location_8) {
    ProbeRig *fixture = *state;
    uint8_t card[80];
    memset(card, 0x77, sizeof card);
    ccw_pack(card + 8, READ, RIG_DATA, CC | CCW_PCI, sizeof card);
    ccw_pack(card + 16, NOP, 0, 0, 1);
    fixture->probe->record = card;
    fixture->probe->record_size = sizeof card;
    fixture->probe->stalls = true;
    Csw csw;
    assert_true(channels_start_ipl(fixture->channels, PROBE_ADDRESS));
    assert_false(channels_take_status(fixture->channels, PROBE_ADDRESS, &csw));
    fixture->probe->stalls = false;
    channels_work(fixture->channels);
    assert_true(channels_take_status(fixture->channels, PROBE_ADDRESS, &csw));
    assert_int_equal(status_of(csw), 0x0C00);
    assert_memory_equal(channel_rig_view(&fixture->rig, 0), card, 24);
    assert_int_equal(*channel_rig_view(&fixture->rig, 24), 0);
    assert_memory_equal(channel_rig_view(&fixture->rig, RIG_DATA), card, sizeof card);
    assert_int_equal(probe_stored_csw(fixture), 0);
    assert_int_equal(channels_pending(fixture->channels), 0);
}

static bool run(ProbeRig *fixture, unsigned limit, Csw *csw) {
    return channels_run(fixture->channels, PROBE_ADDRESS, RIG_PROGRAM, limit, csw);
}

TEST(a_program_run_whole_leaves_no_trace_in_the_channel) {
    ProbeRig *fixture = *state;
    Csw csw;
    fixture->probe->raises = UNIT_ATTENTION;
    channels_work(fixture->channels);
    channel_rig_load(&fixture->rig, CCWS({NOP, 0, CC, 1}, {READ, RIG_DATA, 0, 12}));
    assert_true(run(fixture, 2, &csw));
    assert_int_equal(status_of(csw), 0x0C40);
    assert_int_equal(csw.address, CCW_AT(2));
    assert_int_equal(csw.count, 2);
    assert_int_equal(probe_stored_csw(fixture), 0);
    assert_int_equal(probe_interruption(fixture), 0x0000000080000000);
}

TEST(a_program_that_cannot_be_run_whole_is_given_up) {
    ProbeRig *fixture = *state;
    Csw csw;
    channel_rig_load(&fixture->rig, CCWS({NOP, 0, CC, 1}, TIC(0)));
    assert_false(run(fixture, 1000, &csw));
    assert_int_equal(fixture->probe->commands, 1000);
    fixture->probe->stalls = true;
    assert_false(run(fixture, 1000, &csw));
    assert_int_equal(test_io(fixture), 0);
    fixture->probe->stalls = false;
    START(fixture, PLAIN_READ);
    assert_false(run(fixture, 1000, &csw));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PROBE_TEST(a_missing_device_or_channel_is_not_operational),
        PROBE_TEST(an_address_is_attached_once_and_only_on_a_channel),
        PROBE_TEST(a_short_program_is_pending_as_soon_as_it_is_started),
        PROBE_TEST(an_unchained_immediate_command_stores_only_status),
        PROBE_TEST(a_device_that_keeps_the_channel_waiting_is_busy),
        PROBE_TEST(halting_a_waiting_read_sets_code_1_and_raises_no_attention),
        PROBE_TEST(an_endless_program_runs_in_turns_until_it_is_halted),
        PROBE_TEST(a_running_program_sees_its_ccws_change),
        PROBE_TEST(attention_waits_in_the_device),
        PROBE_TEST(attention_follows_the_end_of_a_program),
        PROBE_TEST(a_device_is_busy_between_channel_end_and_device_end),
        PROBE_TEST(chaining_waits_for_device_end),
        PROBE_TEST(interruptions_come_by_address_within_the_mask),
        PROBE_TEST(a_reset_forgets_programs_and_status),
        PROBE_TEST(ipl_reads_24_bytes_and_chains_to_location_8),
        PROBE_TEST(a_program_run_whole_leaves_no_trace_in_the_channel),
        PROBE_TEST(a_program_that_cannot_be_run_whole_is_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
