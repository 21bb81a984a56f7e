// The 2400 on a channel: status, residual counts and sense.
#include "base/hostfile.h"
#include "cp/devices/tape/drive.h"
#include "cpu360/cpu.h"
#include "cpu360/tape.h"
#include "tests/cpu360/channel_rig.h"
#include "tests/support/scratch.h"

#include <fcntl.h>
#include <unistd.h>

enum { ADDRESS = 0x180, SENSE_AREA = RIG_DATA - 8 };
enum { READ = TAPE_COMMAND_READ, WRITE = TAPE_COMMAND_WRITE, BACK = TAPE_COMMAND_READ_BACKWARD };

typedef struct Bench {
    ChannelRig rig;
    Device *drive;
    unsigned reports, syncs, count;
} Bench;

static void count_report(void *context, uint16_t address, const char *cause) {
    assert_int_equal(address, ADDRESS);
    assert_contains(cause, "/a.tap is ");
    ((Bench *)context)->reports++;
}

static bool count_sync(void *context, Reel *reel, Error *error) {
    (void)reel, (void)error;
    ((Bench *)context)->syncs++;
    return true;
}

static void set_up(Bench *bench, Scratch *scratch, ReelAccess access) {
    Error error;
    *bench = (Bench){0};
    channel_rig_open(&bench->rig);
    bench->drive = tape_drive_create((TapeOwner){count_report, count_sync, bench, ADDRESS},
                                     reel_open(scratch_path(scratch, "a.tap"), access, &error));
    channels_attach(bench->rig.channels, ADDRESS, bench->drive);
}

static Csw stored(Bench *bench) {
    return csw_unpack(channel_rig_view(&bench->rig, CSW_ADDRESS));
}

// All the status that a program gives, until the drive is free.
static unsigned run(Bench *bench, const Ccw *ccws, size_t count) {
    channel_rig_load(&bench->rig, ccws, count);
    unsigned status =
        channels_start_io(bench->rig.channels, ADDRESS) ? status_of(stored(bench)) : 0;
    while (channels_test_status(bench->rig.channels, ADDRESS))
        status |= status_of(stored(bench));
    return status;
}

// Unit status, channel status, and sense bytes 0 and 1.
static unsigned command(Bench *bench, unsigned code, unsigned count) {
    unsigned status = run(bench, CCWS({code, RIG_DATA + 0x100, 0, count}));
    bench->count = stored(bench).count;
    assert_int_equal(run(bench, CCWS({COMMAND_SENSE, SENSE_AREA, 0, TAPE_SENSE_SIZE})), 0x0C00);
    return status << 16 | get16(channel_rig_view(&bench->rig, SENSE_AREA));
}

#define GIVES(code, count, outcome) assert_int_equal(command(&bench, code, count), outcome)

TEST(blocks_and_marks_are_passed_both_ways) {
    Bench bench;
    set_up(&bench, *state, REEL_WRITE);
    GIVES(TAPE_TEST, 1, 0x0C000048);
    GIVES(TAPE_BACK_BLOCK, 1, 0x2E000048);
    GIVES(BACK, 8, 0x0E400048);
    GIVES(0xC3, 1, 0x0C000048);
    GIVES(0x06, 1, 0x02008048);
    channel_rig_put(&bench.rig, RIG_DATA + 0x100, "abcde", 5);
    GIVES(WRITE, 5, 0x0C000044);
    GIVES(TAPE_WRITE_MARK, 1, 0x0C000044);
    GIVES(WRITE, 2, 0x0C000044);
    GIVES(TAPE_REWIND, 1, 0x0C000048);
    assert_int_equal(bench.syncs, 2);
    GIVES(READ, 8, 0x0C400040);
    assert_int_equal(bench.count, 3);
    GIVES(READ, 8, 0x0D400040);
    assert_int_equal(bench.count, 8);
    GIVES(READ, 1, 0x0C400040);
    GIVES(READ, 8, 0x0E401040);
    GIVES(TAPE_FORWARD_FILE, 1, 0x2E001040);
    GIVES(TAPE_BACK_FILE, 1, 0x0C000040);
    GIVES(TAPE_FORWARD_BLOCK, 1, 0x2D000040);
    GIVES(BACK, 8, 0x0D400040);
    GIVES(BACK, 3, 0x0C400048);
    assert_memory_equal(channel_rig_view(&bench.rig, RIG_DATA + 0xFD), "\0cde", 4);
    // A mark ends a chain; an erased gap ends the tape.
    assert_int_equal(run(&bench, CCWS({TAPE_FORWARD_BLOCK, 0, CC, 1},
                                      {TAPE_FORWARD_BLOCK, 0, CC, 1}, {TAPE_REWIND, 0, 0, 1})),
                     0x2D00);
    GIVES(TAPE_ERASE_GAP, 1, 0x0C000044);
    GIVES(READ, 2, 0x0E401040);
    GIVES(TAPE_BACK_FILE, 1, 0x0C000040);
    GIVES(TAPE_BACK_FILE, 1, 0x2E000048);
    assert_int_equal(bench.reports, 0);
    channel_rig_close(&bench.rig);
}

TEST(a_protected_tape_is_unloaded_and_loaded) {
    Bench bench;
    Error error;
    scratch_write(*state, "a.tap", "\0\0\0", 4);
    set_up(&bench, *state, REEL_READ);
    GIVES(WRITE, 1, 0x0200804A);
    GIVES(TAPE_WRITE_MARK, 1, 0x0200804A);
    GIVES(TAPE_ERASE_GAP, 1, 0x0200804A);
    channel_rig_load(&bench.rig, CCWS({TAPE_FORWARD_FILE, 0, 0, 1}));
    assert_int_equal(channels_start_io(bench.rig.channels, ADDRESS), 1);
    assert_int_equal(status_of(stored(&bench)), 0x0800);
    assert_int_equal(channels_test_io(bench.rig.channels, ADDRESS), 1);
    assert_int_equal(status_of(stored(&bench)), 0x0400);
    GIVES(TAPE_UNLOAD, 1, 0x2E004022);
    assert_int_equal(channels_test_io(bench.rig.channels, ADDRESS), 1);
    assert_int_equal(status_of(stored(&bench)), 0x0200);
    GIVES(READ, 1, 0x02004022);
    GIVES(TAPE_TEST, 1, 0x02004022);
    tape_drive_load(bench.drive, reel_open(scratch_path(*state, "a.tap"), REEL_WRITE, &error));
    assert_int_equal(channels_test_io(bench.rig.channels, ADDRESS), 1);
    assert_int_equal(status_of(stored(&bench)), 0x0400);
    assert_int_equal(channels_test_io(bench.rig.channels, ADDRESS), 0);
    GIVES(TAPE_TEST, 1, 0x0C000048);
    channel_rig_close(&bench.rig);
}

TEST(a_bad_block_stays_bad_when_it_is_tried_again) {
    Bench bench;
    scratch_write(*state, "a.tap", "\0\0\0\0\7\0\0\0cut", 11);
    set_up(&bench, *state, REEL_WRITE);
    GIVES(READ, 8, 0x0D400040);
    for (int attempt = 0; attempt < 3; attempt++) {
        GIVES(READ, 8, 0x0E4008C0);
        GIVES(TAPE_BACK_BLOCK, 1, 0x0C000040);
    }
    assert_int_equal(bench.reports, 1);
    GIVES(WRITE, 8, 0x0C000044);
    GIVES(BACK, 8, 0x0C000040);
    channel_rig_close(&bench.rig);
}

// The tape starts with one huge block, which is a hole in the file.
TEST(the_tape_ends_soon_after_its_marker) {
    enum { SIZE = 0x8000 };
    uint8_t length[4];
    Bench bench;
    put_little(length, 4, REEL_LENGTH - 100);
    scratch_write(*state, "a.tap", length, 4);
    int file = open(scratch_path(*state, "a.tap"), O_WRONLY | O_CLOEXEC);
    assert_true(hostfile_write_at(file, length, 4, REEL_LENGTH - 96));
    close(file);
    set_up(&bench, *state, REEL_WRITE);
    GIVES(READ, 8, 0x0E4008C0);
    GIVES(WRITE, 80, 0x0C000044);
    GIVES(WRITE, 80, 0x0D000044);
    GIVES(TAPE_WRITE_MARK, 1, 0x2D000044);
    for (int i = 1; i < REEL_TRAILER / SIZE; i++)
        GIVES(WRITE, SIZE, 0x0D000044);
    GIVES(WRITE, SIZE, 0x0E001044);
    assert_int_equal(bench.reports, 2);
    GIVES(BACK, SIZE / 16, 0x0C400040);
    channel_rig_close(&bench.rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(blocks_and_marks_are_passed_both_ways),
        SCRATCH_TEST(a_protected_tape_is_unloaded_and_loaded),
        SCRATCH_TEST(a_bad_block_stays_bad_when_it_is_tried_again),
        SCRATCH_TEST(the_tape_ends_soon_after_its_marker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
