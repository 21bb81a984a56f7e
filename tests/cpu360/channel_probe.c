#include "tests/cpu360/channel_probe.h"

#include "base/memory.h"
#include "cpu360/cpu.h"

#include <stdlib.h>
#include <string.h>

static uint8_t execute(Device *device, Transfer *transfer) {
    Probe *probe = (Probe *)device;
    if (probe->stalls)
        return UNIT_WORKING;
    probe->commands++;
    probe->chained_commands += transfer_is_chained(transfer);
    memset(probe->written, 0, sizeof probe->written);
    switch (transfer_command(transfer)) {
    case WRITE:
        transfer_from_storage(transfer, (uint8_t *)probe->written, PROBE_RECORD_SIZE);
        return UNIT_DONE;
    case WRITE_ANY:
        transfer_up_to(transfer, (uint8_t *)probe->written, sizeof probe->written - 1);
        return UNIT_DONE;
    case NOP:
        return UNIT_DONE;
    case REWIND:
        return UNIT_CHANNEL_END;
    case MATCH:
        return UNIT_DONE | UNIT_MODIFIER;
    case END_OF_FILE:
        return UNIT_DONE | UNIT_EXCEPTION;
    case INVALID:
        return UNIT_CHECK;
    default:
        transfer_to_storage(transfer, probe->record, probe->record_size);
        return UNIT_DONE;
    }
}

static uint8_t poll_probe(Device *device) {
    Probe *probe = (Probe *)device;
    uint8_t status = probe->raises;
    probe->raises = 0;
    return status;
}

static void halt(Device *device) {
    ((Probe *)device)->halts++;
}

static void destroy(Device *device) {
    free(device);
}

static const DeviceType probe_type = {
    .execute = execute, .poll = poll_probe, .halt = halt, .destroy = destroy};

Probe *probe_attach(ProbeRig *fixture, uint16_t address) {
    Probe *probe = memory_new(sizeof *probe);
    *probe = (Probe){.device = {&probe_type},
                     .record = (const uint8_t *)"0123456789",
                     .record_size = PROBE_RECORD_SIZE};
    assert_true(channels_attach(fixture->channels, address, &probe->device));
    return probe;
}

int probe_setup(void **state) {
    ProbeRig *fixture = *state = memory_new(sizeof *fixture);
    channel_rig_open(&fixture->rig);
    fixture->channels = fixture->rig.channels;
    fixture->probe = probe_attach(fixture, PROBE_ADDRESS);
    return 0;
}

int probe_teardown(void **state) {
    channel_rig_close(&((ProbeRig *)*state)->rig);
    free(*state);
    return 0;
}

unsigned probe_start(ProbeRig *fixture, const Ccw *ccws, size_t count) {
    channel_rig_load(&fixture->rig, ccws, count);
    channel_rig_put(&fixture->rig, CSW_ADDRESS, "\xEE\xEE\xEE\xEE\xEE\xEE\xEE\xEE", 8);
    return channels_start_io(fixture->channels, PROBE_ADDRESS);
}

uint64_t probe_stored_csw(ProbeRig *fixture) {
    return get64(channel_rig_view(&fixture->rig, CSW_ADDRESS));
}

uint64_t probe_interruption(ProbeRig *fixture) {
    assert_int_equal(channels_pending(fixture->channels), 0x40);
    assert_int_equal(channels_take_interruption(fixture->channels, 0xFE), PROBE_ADDRESS);
    return probe_stored_csw(fixture);
}
