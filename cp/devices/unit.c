#include "cp/devices/unit.h"

#include <stdlib.h>

enum { COMMAND_CLOSE = 0xC0 };

uint8_t unit_refuse(UnitDevice *unit, uint8_t sense) {
    unit->sense = sense;
    return UNIT_CHECK;
}

uint8_t unit_other_command(UnitDevice *unit, Transfer *transfer) {
    switch (transfer_command(transfer)) {
    case COMMAND_SENSE:
        transfer_to_storage(transfer, &unit->sense, 1);
        unit->sense = 0;
        return UNIT_DONE;
    case COMMAND_NOP:
        return UNIT_DONE;
    default:
        return unit_refuse(unit, SENSE_COMMAND_REJECT);
    }
}

void unit_destroy(Device *device) {
    free(device);
}

bool unit_intercept_close(Device *device, Storage *storage, const uint8_t *ccw) {
    (void)storage;
    const Hopper *hopper = &((RecordDevice *)device)->hopper;
    if (ccw[0] != COMMAND_CLOSE || !hopper->close)
        return false;
    hopper->close(hopper->context);
    return true;
}

uint8_t unit_put(RecordDevice *device, const uint8_t *record, size_t length) {
    bool kept = device->hopper.put(device->hopper.context, record, length);
    if (!kept)
        device->unit.sense |= SENSE_EQUIPMENT_CHECK;
    return kept ? UNIT_DONE : UNIT_DONE | UNIT_CHECK;
}
