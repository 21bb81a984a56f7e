#include "tests/cpu360/channel_rig.h"

#include "cpu360/cpu.h"

void channel_rig_open(ChannelRig *rig) {
    rig->storage = storage_create(RIG_STORAGE, NULL);
    rig->channels = channels_create(rig->storage);
}

void channel_rig_close(ChannelRig *rig) {
    channels_destroy(rig->channels);
    storage_destroy(rig->storage);
}

void channel_rig_put(ChannelRig *rig, uint32_t address, const void *data, size_t size) {
    assert_true(storage_write(rig->storage, address, data, size));
}

void channel_rig_load(ChannelRig *rig, const Ccw *ccws, size_t count) {
    uint8_t bytes[CCW_SIZE];
    for (uint32_t i = 0; i < count; i++) {
        ccw_pack(bytes, (uint8_t)ccws[i].command, ccws[i].address, (uint8_t)ccws[i].flags,
                 (uint16_t)ccws[i].count);
        channel_rig_put(rig, CCW_AT(i), bytes, CCW_SIZE);
    }
    put32(bytes, RIG_PROGRAM);
    channel_rig_put(rig, CAW_ADDRESS, bytes, 4);
}

const uint8_t *channel_rig_view(ChannelRig *rig, uint32_t address) {
    assert_true(storage_read(rig->storage, address, rig->view,
                             min_size(sizeof rig->view, RIG_STORAGE - address)));
    return rig->view;
}
