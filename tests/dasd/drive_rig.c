#include "tests/dasd/drive_rig.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { STEP_LIMIT = 128, COMMAND_LIMIT = 10000, SENSE_AREA = 0x100 };

void drive_mount(DriveRig *fixture, Pack *pack) {
    assert_non_null(pack);
    channels_detach(fixture->rig.channels, DRIVE_ADDRESS);
    fixture->pack = pack;
    fixture->drive = drive_create(pack);
    assert_true(channels_attach(fixture->rig.channels, DRIVE_ADDRESS, fixture->drive));
}

int drive_setup(void **state) {
    DriveRig *fixture = *state = memory_new(sizeof *fixture);
    channel_rig_open(&fixture->rig);
    drive_mount(fixture, pack_create_in_memory(2314, DRIVE_CYLINDERS, NULL));
    return 0;
}

int drive_teardown(void **state) {
    channel_rig_close(&((DriveRig *)*state)->rig);
    free(*state);
    return 0;
}

static Csw run(DriveRig *fixture, const Ccw *ccws, size_t count) {
    Csw csw = {0};
    channel_rig_load(&fixture->rig, ccws, count);
    assert_true(
        channels_run(fixture->rig.channels, DRIVE_ADDRESS, RIG_PROGRAM, COMMAND_LIMIT, &csw));
    assert_int_equal(csw.channel_status, 0);
    return csw;
}

unsigned drive_run(DriveRig *fixture, const Step *steps, size_t count) {
    Ccw ccws[2 * STEP_LIMIT + 1];
    uint32_t used = 0;
    uint32_t output = RIG_DATA;
    assert_in_range(count, 1, STEP_LIMIT);
    for (const Step *step = steps; step < steps + count; step++) {
        ccws[used++] =
            (Ccw){step->command, step->bytes ? output : INPUT_AREA, CC | SLI, step->size};
        if (step->bytes) {
            channel_rig_put(&fixture->rig, output, step->bytes, step->size);
            output += step->size;
        }
        if (step->loops) {
            ccws[used] = (Ccw)TIC(used - 1);
            used++;
        }
    }
    if (steps[count - 1].loops)
        ccws[used++] = (Ccw){NO_OP, 0, 0, 1};
    ccws[used - 1].flags = SLI;
    fixture->csw = run(fixture, ccws, used);
    run(fixture, CCWS({COMMAND_SENSE, SENSE_AREA, 0, sizeof fixture->sense}));
    memcpy(fixture->sense, channel_rig_view(&fixture->rig, SENSE_AREA), sizeof fixture->sense);
    return (unsigned)fixture->csw.unit_status << 16 | get16(fixture->sense);
}

const uint8_t *drive_input(DriveRig *fixture) {
    return channel_rig_view(&fixture->rig, INPUT_AREA);
}

size_t fifteen_to_a_pair(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]) {
    (void)model;
    for (unsigned i = 0; i < 8; i++)
        shapes[i] = (RecordShape){i + (head % 2 ? 8 : 1), 829, false};
    if (head % 2)
        shapes[0].length = 415;
    else
        shapes[7] = (RecordShape){8, 414, true};
    return 8;
}
