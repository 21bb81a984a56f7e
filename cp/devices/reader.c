// The 2540's reader.
#include "base/memory.h"
#include "cp/devices/unit.h"

// The top two bits of a read choose a stacker, which makes no difference here.
enum { STACKER_BITS = 0xC0, READ_AND_FEED = 0x02 };

typedef struct Reader {
    RecordDevice device;
    bool became_ready;
} Reader;

static uint8_t execute(Device *device, Transfer *transfer) {
    Reader *reader = (Reader *)device;
    UnitDevice *unit = &reader->device.unit;
    if ((transfer_command(transfer) & ~STACKER_BITS) != READ_AND_FEED)
        return unit_other_command(unit, transfer);

    const uint8_t *record = NULL;
    size_t length = 0;
    uint8_t status = reader->device.hopper.take(reader->device.hopper.context, &record, &length);
    reader->became_ready = false;
    if (status == UNIT_CHECK)
        return unit_refuse(unit, SENSE_INTERVENTION);
    unit->sense = 0;
    if (status == UNIT_DONE)
        transfer_to_storage(transfer, record, length);
    return UNIT_DONE | status;
}

static uint8_t poll(Device *device) {
    Reader *reader = (Reader *)device;
    uint8_t status = reader->became_ready ? UNIT_DEVICE_END : 0;
    reader->became_ready = false;
    return status;
}

static const DeviceType reader_type = {
    .model = 2540,
    .execute = execute,
    .poll = poll,
    .intercept = unit_intercept_close,
    .destroy = unit_destroy,
};

Device *reader_create(Hopper hopper) {
    Reader *reader = memory_new(sizeof *reader);
    reader->device = (RecordDevice){{{&reader_type}, 0}, hopper};
    return (Device *)reader;
}

void reader_make_ready(Device *device) {
    ((Reader *)device)->became_ready = true;
}
