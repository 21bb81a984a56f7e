// Plain images and packs in memory.
#include "base/hostfile.h"
#include "tests/dasd/drive_rig.h"
#include "tests/support/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEADER = 512, SLOT = 7680, CYLINDER = 20 * SLOT, FIRST_COUNT = 5 + 16, BLOCK = 800 };

static const PackExtent whole = {0};

static const char *make_image(Scratch *scratch, unsigned cylinders) {
    const char *path = scratch_path(scratch, "disk");
    Error error;
    assert_true(pack_create_image(path, 2314, cylinders, fifteen_to_a_pair, &error));
    return path;
}

static void patch(const char *path, off_t offset, const void *bytes, size_t size) {
    int file = open(path, O_WRONLY);
    assert_true(hostfile_write_at(file, bytes, size, offset));
    close(file);
}

static Pack *must_open(const char *path, PackExtent extent, bool writable) {
    Error error;
    Pack *pack = pack_open(path, extent, writable, &error);
    if (!pack)
        fail_msg("%s", error.text);
    return pack;
}

static void refused(const char *path, PackExtent extent, bool writable, const char *cause) {
    Error error;
    assert_null(pack_open(path, extent, writable, &error));
    assert_contains(error.text, path);
    assert_contains(error.text, cause);
}

static void put(Pack *pack, RecordAddress address, const char *text) {
    Error error;
    assert_true(pack_write_record(pack, address, (const uint8_t *)text, strlen(text), &error));
}

static void holds(Pack *pack, RecordAddress address, const char *text) {
    uint8_t data[BLOCK];
    Error error;
    assert_true(pack_read_record(pack, address, data, sizeof data, &error));
    assert_string_equal((const char *)data, text);
}

static void unreadable(Pack *pack, RecordAddress address, size_t length, const char *cause) {
    uint8_t data[2 * BLOCK];
    Error error;
    assert_false(pack_read_record(pack, address, data, length, &error));
    assert_contains(error.text, cause);
}

// The bytes are those of Hercules' dasdinit, and of a minidisk that CMS formatted under Hercules.
TEST(a_new_image_is_in_hercules_format) {
    struct stat status;
    assert_int_equal(stat(make_image(*state, 2), &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    assert_int_equal(status.st_size, 307712);
    const char *image = scratch_read(*state, "disk", NULL);
    assert_memory_equal(image, "CKD_P370\x14\0\0\0\0\x1E\0\0\x14\0\0\0", 20);
    const char *track = image + HEADER + CYLINDER + 2 * SLOT;
    assert_memory_equal(track, "\0\0\1\0\2\0\1\0\2\0\0\0\10", 13);
    assert_memory_equal(track + FIRST_COUNT, "\0\1\0\2\1\0\x03\x3D", 8);
    assert_memory_equal(track + FIRST_COUNT + 7 * 837, "\x80\1\0\2\10\0\x01\x9E", 8);
    assert_int_equal(get64((const uint8_t *)track + FIRST_COUNT + 7 * 837 + 422), UINT64_MAX);

    Error error;
    size_t size = 0;
    assert_true(pack_create_image(scratch_path(*state, "small"), 2311, 1, NULL, &error));
    image = scratch_read(*state, "small", &size);
    assert_int_equal(size, HEADER + 10 * 4096);
    assert_memory_equal(image, "CKD_P370\x0A\0\0\0\0\x10\0\0\x11\0\0\0", 20);
}

TEST(creating_replaces_nothing_and_leaves_nothing_behind) {
    Error error;
    const char *path = scratch_path(*state, "in/disk");
    scratch_write_text(*state, "in/disk", "precious");
    assert_false(pack_create_image(path, 2314, 1, NULL, &error));
    assert_int_equal(errno, EEXIST);
    assert_string_equal(scratch_read(*state, "in/disk", NULL), "precious");
    unlink(path);
    assert_false(pack_create_image(path, 3330, 1, NULL, &error));
    assert_false(pack_create_image(path, 2314, 204, NULL, &error));
    assert_contains(error.text, "1 to 203 cylinders");
    assert_int_equal(rmdir(scratch_path(*state, "in")), 0);
}

TEST(an_update_writes_its_own_bytes_at_once_and_no_others) {
    const char *path = make_image(*state, 1);
    Pack *pack = must_open(path, whole, true);
    holds(pack, (RecordAddress){0, 0, 2}, "");
    // The cached track knows nothing of these, so writing any more of it would undo them.
    const off_t data = HEADER + FIRST_COUNT + 837 + 8;
    patch(path, data - 1, "<", 1);
    patch(path, data + 828, "?>", 2);
    put(pack, (RecordAddress){0, 0, 2}, "new");
    const char *image = scratch_read(*state, "disk", NULL);
    assert_string_equal(image + data - 1, "<new");
    assert_memory_equal(image + data + 828, "\0>", 2);
    pack_close(pack);
}

TEST(a_minidisk_counts_from_its_first_cylinder) {
    const char *path = make_image(*state, 4);
    Pack *pack = must_open(path, (PackExtent){1, 2}, true);
    assert_int_equal(pack_cylinders(pack), 2);
    put(pack, (RecordAddress){1, 3, 9}, "here");
    unreadable(pack, (RecordAddress){2, 0, 1}, 1, "cylinder 2 head 0 is beyond");
    unreadable(pack, (RecordAddress){0, 20, 1}, 1, "cylinder 0 head 20 is beyond");
    pack_close(pack);
    pack = must_open(path, (PackExtent){2, 0}, false);
    assert_int_equal(pack_cylinders(pack), 2);
    holds(pack, (RecordAddress){0, 3, 9}, "here");
    pack_close(pack);
    refused(path, (PackExtent){4, 0}, false, "has no cylinder 4");
    refused(path, (PackExtent){1, UINT32_MAX}, false, "its last is 3");
}

TEST(a_guest_sees_its_own_cylinders_and_the_image_keeps_its_own) {
    Scratch *scratch = *state;
    const char *path = make_image(scratch, 3);
    drive_setup(state);
    drive_mount(*state, must_open(path, (PackExtent){2, 1}, true));
    READS(ID("\2", "\0", "\1") "\0\x03\x3D", TAKE(READ_COUNT));
    READS("\0\0\0\0\0", SEND(SET_FILE_MASK, "\xC0"), SEND(WRITE_HA, "\0\0\0\0\0"),
          SEND(WRITE_R0, ID("\0", "\0", "\0") "\0\0\10"), TAKE(READ_HA));
    GIVES(SEEK_CHECK, SEEK_TO("\1", "\0"));
    drive_teardown(state);
    *state = scratch;
    assert_memory_equal(scratch_read(scratch, "disk", NULL) + HEADER + 2 * CYLINDER,
                        "\0\0\2\0\0\0\0\0\0\0\0\0\10", 13);
}

TEST(an_extent_has_one_writer) {
    const char *path = make_image(*state, 4);
    Pack *writer = must_open(path, (PackExtent){1, 2}, true);
    pack_close(must_open(path, whole, false));
    pack_close(must_open(path, (PackExtent){0, 1}, true));
    pack_close(must_open(path, (PackExtent){3, 1}, true));
    refused(path, whole, true, "is in use");
    refused(path, (PackExtent){2, 1}, true, "is in use");
    pack_close(writer);
    pack_close(must_open(path, whole, true));
}

TEST(a_reader_sees_another_writer_after_a_sync) {
    const char *path = make_image(*state, 1);
    const RecordAddress address = {0, 0, 4};
    Pack *reader = must_open(path, whole, false);
    Pack *writer = must_open(path, whole, true);
    holds(reader, address, "");
    put(writer, address, "fresh");
    Error error;
    assert_true(pack_sync(reader, &error));
    holds(reader, address, "fresh");
    assert_false(pack_write_record(reader, address, (const uint8_t *)"x", 1, &error));
    assert_contains(error.text, "read-only");
    holds(reader, address, "fresh");
    pack_close(reader);
    pack_close(writer);
}

TEST(shared_handles_agree_at_once) {
    const RecordAddress address = {202, 18, 8};
    Pack *owner = pack_create_in_memory(2314, 203, fifteen_to_a_pair);
    Pack *reader = pack_share(owner, false);
    Pack *pretender = pack_share(reader, true);
    assert_false(pack_is_writable(pretender));
    holds(reader, (RecordAddress){202, 18, 1}, "");
    put(owner, (RecordAddress){202, 18, 1}, "first");
    holds(reader, (RecordAddress){202, 18, 1}, "first");
    char text[BLOCK] = "";
    put(owner, address, memset(text, 'x', sizeof text - 1));
    holds(reader, address, text);
    put(owner, address, "short");
    holds(reader, (RecordAddress){202, 18, 1}, "first");
    assert_true(pack_read_record(reader, address, (uint8_t *)text, BLOCK, &(Error){""}));
    assert_int_equal(text[500], 0);
    unreadable(reader, address, 830, "record 8 is 1 bytes too short");
    unreadable(reader, (RecordAddress){1, 2, 9}, 1, "cylinder 1 head 2: there is no record 9");
    pack_close(pretender);
    pack_close(reader);
    pack_close(owner);
}

TEST(what_is_not_an_image_is_refused_with_the_cause) {
    static const struct {
        off_t offset;
        const char *bytes, *cause;
    } faults[] = {{0, "FBA", "is not a Hercules CKD"},
                  {4, "S", "shadow file"},
                  {8, "\x13", "claims 19 tracks"},
                  {14, "\1", "of 73216 bytes"},
                  {16, "\x30", "ends in 30"},
                  {17, "\1", "split"},
                  {HEADER + CYLINDER, "x", "ends within cylinder 1"}};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const char *path = make_image(*state, 1);
        patch(path, faults[i].offset, faults[i].bytes, strlen(faults[i].bytes));
        refused(path, whole, false, faults[i].cause);
        unlink(path);
    }
    const char *path = scratch_path(*state, "other");
    refused(path, whole, false, "No such file");
    assert_int_equal(mkfifo(path, 0600), 0);
    refused(path, whole, false, "is not a Hercules CKD");
    refused(scratch_path(*state, "in"), whole, false, "is not a Hercules CKD");
}

TEST(a_damaged_track_is_named_and_can_be_formatted_again) {
    Scratch *scratch = *state;
    const char *path = make_image(scratch, 1);
    patch(path, HEADER + SLOT + FIRST_COUNT + 6, "\x7F", 1);
    drive_setup(state);
    DriveRig *fixture = *state;
    drive_mount(fixture, must_open(path, whole, true));
    unreadable(fixture->pack, (RecordAddress){0, 0, 8}, BLOCK, "cylinder 0 head 1: the track's");
    GIVES(0x0E1000, SEEK_TO("\0", "\1"), TAKE(READ_DATA));
    assert_contains(drive_host_error(fixture->drive), "/disk, cylinder 0 head 1");
    GIVES(CLEAN, SEND(SET_FILE_MASK, "\xC0"), SEND(WRITE_HA, "\0\0\0\0\1"));
    assert_string_equal(drive_host_error(fixture->drive), "");
    unreadable(fixture->pack, (RecordAddress){0, 0, 8}, BLOCK, "overflow record 8 is missing");
    assert_int_equal(truncate(path, HEADER), 0);
    GIVES(0x0E1000, SEEK_TO("\0", "\2"), TAKE(READ_DATA));
    assert_contains(drive_host_error(fixture->drive), "cannot read");
    drive_teardown(state);
    *state = scratch;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_new_image_is_in_hercules_format),
        SCRATCH_TEST(creating_replaces_nothing_and_leaves_nothing_behind),
        SCRATCH_TEST(an_update_writes_its_own_bytes_at_once_and_no_others),
        SCRATCH_TEST(a_minidisk_counts_from_its_first_cylinder),
        SCRATCH_TEST(a_guest_sees_its_own_cylinders_and_the_image_keeps_its_own),
        SCRATCH_TEST(an_extent_has_one_writer),
        SCRATCH_TEST(a_reader_sees_another_writer_after_a_sync),
        SCRATCH_TEST(shared_handles_agree_at_once),
        SCRATCH_TEST(what_is_not_an_image_is_refused_with_the_cause),
        SCRATCH_TEST(a_damaged_track_is_named_and_can_be_formatted_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
