// A fixture with one drive on a channel, and a short way to give it commands.
#pragma once

#include "dasd/drive.h"
#include "tests/cpu360/channel_rig.h"

enum { DRIVE_ADDRESS = 0x191, DRIVE_CYLINDERS = 3, INPUT_AREA = 0x10000, INPUT_SIZE = 8000 };

enum {
    NO_OP = 0x03,
    SEEK = 0x07,
    SEEK_CYLINDER = 0x0B,
    SEEK_HEAD = 0x1B,
    RECALIBRATE = 0x13,
    RESTORE = 0x17,
    SET_FILE_MASK = 0x1F,
    SPACE_COUNT = 0x0F,
    READ_IPL = 0x02,
    READ_HA = 0x1A,
    READ_R0 = 0x16,
    READ_COUNT = 0x12,
    READ_DATA = 0x06,
    READ_KD = 0x0E,
    READ_CKD = 0x1E,
    WRITE_HA = 0x19,
    WRITE_R0 = 0x15,
    WRITE_CKD = 0x1D,
    WRITE_SPECIAL = 0x01,
    WRITE_DATA = 0x05,
    WRITE_KD = 0x0D,
    ERASE = 0x11,
    // A search is a field and a condition.
    SEARCH_HA = 0x19,
    SEARCH_ID = 0x11,
    SEARCH_KEY = 0x09,
    SEARCH_KD = 0x0D,
    EQUAL = 0x20,
    HIGH = 0x40,
    MT = 0x80,
};

// One command of a chain, with length checks suppressed. It sends `bytes`, or if there are none it
// receives up to `size`. A search that `loops` is followed by a TIC to itself.
typedef struct Step {
    uint8_t command;
    bool loops;
    uint16_t size;
    const char *bytes;
} Step;

// clang-format off
#define SEND(command, bytes) {command, false, sizeof(bytes) - 1, bytes}
#define SEARCH(command, bytes) {command, true, sizeof(bytes) - 1, bytes}
#define TAKE(command) {command, false, INPUT_SIZE, NULL}
// clang-format on
#define SEEK_TO(cylinder, head) SEND(SEEK, "\0\0\0" cylinder "\0" head)
#define ID(cylinder, head, record) "\0" cylinder "\0" head record
#define FIND(id) SEARCH(SEARCH_ID | EQUAL, id)

typedef struct DriveRig {
    ChannelRig rig;
    Device *drive;
    Pack *pack;
    Csw csw;
    uint8_t sense[6];
} DriveRig;

// With an empty 2314 in memory.
int drive_setup(void **state);
int drive_teardown(void **state);
#define DRIVE_TEST(name) cmocka_unit_test_setup_teardown(name, drive_setup, drive_teardown)

// Puts another pack in the drive, and closes the one that was there.
void drive_mount(DriveRig *fixture, Pack *pack);

// Runs a chain and then a sense. Returns unit status and sense bytes 0 and 1, as in X'0E0008'.
unsigned drive_run(DriveRig *fixture, const Step *steps, size_t count);
#define RUN(fixture, ...) \
    drive_run(fixture, (const Step[]){__VA_ARGS__}, COUNT_OF(((const Step[]){__VA_ARGS__})))
#define GIVES(outcome, ...) assert_int_equal(RUN(*state, __VA_ARGS__), outcome)

enum {
    CLEAN = 0x0C0000,
    FILE_END = 0x0D0000,
    NO_RECORD = 0x0E0008,
    END_OF_CYLINDER = 0x0E0020,
    TRACK_OVERRUN = 0x0E0040,
    SEEK_CHECK = 0x0E8100,
    OUT_OF_SEQUENCE = 0x028010,
    WRITE_PROTECTED = 0x028004,
    SEEK_PROTECTED = 0x020004,
};

// Checks all that the last step of a chain receives.
#define READS(bytes, ...)                                                                  \
    do {                                                                                   \
        GIVES(CLEAN, __VA_ARGS__);                                                         \
        assert_int_equal(INPUT_SIZE - ((DriveRig *)*state)->csw.count, sizeof(bytes) - 1); \
        assert_memory_equal(drive_input(*state), bytes, sizeof(bytes) - 1);                \
    } while (0)

const uint8_t *drive_input(DriveRig *fixture);

// CMS's layout: fifteen records of 829 bytes to a pair of tracks, the eighth split between them.
size_t fifteen_to_a_pair(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]);
