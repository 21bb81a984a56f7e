// The 2540's punch.
#include "base/memory.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

#include <string.h>

enum { STACKER_BITS = 0xC0, PUNCH_AND_FEED = 0x01 };

static uint8_t execute(Device *device, Transfer *transfer) {
    RecordDevice *punch = (RecordDevice *)device;
    if ((transfer_command(transfer) & ~STACKER_BITS) != PUNCH_AND_FEED)
        return unit_other_command(&punch->unit, transfer);
    uint8_t card[CARD_SIZE];
    memset(card, EBCDIC_BLANK, sizeof card);
    transfer_from_storage(transfer, card, sizeof card);
    return unit_put(punch, card, sizeof card);
}

static const DeviceType punch_type = {
    .model = 2540,
    .execute = execute,
    .intercept = unit_intercept_close,
    .destroy = unit_destroy,
};

Device *punch_create(Hopper hopper) {
    RecordDevice *punch = memory_new(sizeof *punch);
    *punch = (RecordDevice){{{&punch_type}, 0}, hopper};
    return (Device *)punch;
}
