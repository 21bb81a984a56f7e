#include "tests/cp/devices/bench.h"

#include "cpu360/cpu.h"
#include "cpu360/ebcdic.h"

enum { SENSE_AREA = RIG_DATA - 8, CSW_STORED = 1 };

void device_bench_open(ChannelRig *rig, Device *device) {
    channel_rig_open(rig);
    assert_true(channels_attach(rig->channels, BENCH_ADDRESS, device));
}

Csw device_bench_csw(ChannelRig *rig) {
    return csw_unpack(channel_rig_view(rig, CSW_ADDRESS));
}

unsigned device_bench_run(ChannelRig *rig, const Ccw *ccws, size_t count) {
    channel_rig_load(rig, ccws, count);
    unsigned status =
        channels_start_io(rig->channels, BENCH_ADDRESS) ? status_of(device_bench_csw(rig)) : 0;
    for (unsigned condition; (condition = channels_test_status(rig->channels, BENCH_ADDRESS));) {
        assert_int_equal(condition, CSW_STORED);
        status |= status_of(device_bench_csw(rig));
    }
    return status;
}

uint8_t device_bench_sense(ChannelRig *rig) {
    assert_int_equal(device_bench_run(rig, CCWS({COMMAND_SENSE, SENSE_AREA, 0, 1})), 0x0C00);
    return *channel_rig_view(rig, SENSE_AREA);
}

unsigned device_bench_command(ChannelRig *rig, unsigned code, unsigned count) {
    unsigned status = device_bench_run(rig, CCWS({code, RIG_DATA, SLI, count}));
    assert_int_equal(status & 0xFF, 0);
    return status | device_bench_sense(rig);
}

unsigned device_bench_put(ChannelRig *rig, const char *text) {
    uint8_t bytes[256];
    size_t length = ebcdic_from_text(bytes, sizeof bytes, text);
    channel_rig_put(rig, RIG_DATA, bytes, length);
    return (unsigned)length;
}
