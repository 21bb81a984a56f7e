// The 2540's punch.
#include "base/memory.h"
#include "cp/devices/hollerith.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

#include <string.h>

// The top two bits of a command choose one of three stackers, which makes no difference here.
enum { STACKER_BITS = 0xC0, NO_STACKER = 0xC0, COLUMN_BINARY = 0x20, PUNCH_AND_FEED = 0x01 };
enum { SENSE_NO_SUCH_CODE = 0x08 };

// A card is kept as 80 codes, so it can have only the holes that stand for one.
static bool receive_holes(Transfer *transfer, uint8_t card[CARD_SIZE]) {
    uint8_t columns[CARD_SIZE * COLUMN_SIZE] = {0};
    transfer_from_storage(transfer, columns, sizeof columns);
    for (size_t i = 0; i < CARD_SIZE; i++)
        if (!hollerith_read(&columns[i * COLUMN_SIZE], &card[i]))
            return false;
    return true;
}

static uint8_t execute(Device *device, Transfer *transfer) {
    RecordDevice *punch = (RecordDevice *)device;
    uint8_t command = transfer_command(transfer);
    if ((command & ~(STACKER_BITS | COLUMN_BINARY)) != PUNCH_AND_FEED ||
        (command & STACKER_BITS) == NO_STACKER)
        return unit_other_command(&punch->unit, transfer);
    punch->unit.sense = 0;
    uint8_t card[CARD_SIZE];
    memset(card, EBCDIC_BLANK, sizeof card);
    if (!(command & COLUMN_BINARY))
        transfer_from_storage(transfer, card, sizeof card);
    else if (!receive_holes(transfer, card))
        return UNIT_DONE | unit_refuse(&punch->unit, SENSE_NO_SUCH_CODE);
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
