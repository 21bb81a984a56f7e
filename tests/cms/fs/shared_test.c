// A reader of a disk that another machine writes gets the right records, or an error.
#include "tests/cms/fs/memorydisk.h"

#include <string.h>

enum { LENGTH = 80, RECORDS = 100 };

static Volume *mount_reader(MemoryDisk *disk) {
    BlockDevice device = memorydisk_device(disk, true);
    device.shared = true;
    Error error;
    Volume *volume = volume_mount(disk->arena, device, &error);
    assert_non_null(volume);
    return volume;
}

// Record N of a version has the seed N + 1000 * version.
static void put_version(Volume *volume, Name name, uint32_t records, uint64_t version) {
    File *file;
    assert_ok(start_file(volume, name, 'F', LENGTH, &file));
    for (uint32_t number = 1; number <= records; number++)
        assert_ok(write_seeded(file, number, LENGTH, number + 1000 * version));
    assert_ok(file_close(file));
}

TEST(work_on_other_files_does_not_disturb_him) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 2);
    put_file(disk->volume, name_of("OPEN"), 'V', LENGTH, RECORDS);
    put_file(disk->volume, name_of("LATER"), 'F', LENGTH, RECORDS);
    Volume *reader = mount_reader(disk);
    uint16_t first_link = volume_first_link(reader, name_of("LATER"), DATA);
    File *file;
    assert_ok(file_open(reader, name_of("OPEN"), DATA, &file));
    for (uint32_t number = 1; number <= RECORDS; number++) {
        put_version(disk->volume, numbered_name(number % 5), number, number);
        assert_record(file, number, LENGTH, number);
    }
    assert_int_not_equal(volume_first_link(disk->volume, name_of("LATER"), DATA), first_link);
    assert_file(reader, name_of("LATER"), LENGTH, RECORDS);
}

TEST(a_file_that_is_erased_is_an_error_and_not_another_files_data) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 2);
    put_file(disk->volume, name_of("A"), 'F', LENGTH, RECORDS);
    Volume *reader = mount_reader(disk);
    File *file;
    Record record;
    assert_ok(file_open(reader, name_of("A"), DATA, &file));
    assert_record(file, 1, LENGTH, 1);
    assert_ok(volume_erase(disk->volume, name_of("A"), DATA));
    put_version(disk->volume, name_of("B"), RECORDS, 1);
    assert_int_equal(file_read(file, 50, &record), FS_DEVICE_ERROR);
    assert_int_equal(file_read(file, 50, &record), FS_DEVICE_ERROR);
    assert_contains(volume_error(reader), "has changed the file");
    assert_int_equal(file_open(reader, name_of("A"), DATA, &file), FS_DEVICE_ERROR);
}

// Each version has a length of its own, which tells the reader which he has opened.
TEST(whatever_the_writer_does_no_record_is_wrong) {
    enum { FILES = 4, STEPS = 3000 };
    MemoryDisk *disk = memorydisk_format(state, 2314, 3);
    uint64_t seed = 67, version = 0;
    unsigned right = 0, refused = 0;
    Volume *reader = mount_reader(disk);
    File *file = NULL;
    for (unsigned step = 0; step < STEPS; step++) {
        Name name = numbered_name(random_below(&seed, FILES));
        uint32_t choice = random_below(&seed, 20);
        Record record;
        if (choice == 0) {
            version++;
            put_version(disk->volume, name, (uint32_t)version, version);
        } else if (choice == 1) {
            volume_unmount(reader);
            reader = mount_reader(disk);
            file = NULL;
        } else if (!file || choice == 2) {
            file_open(reader, name, DATA, &file);
        } else {
            uint32_t records = file_status(file)->records,
                     number = 1 + random_below(&seed, records);
            uint8_t wanted[LENGTH];
            fill_record(wanted, LENGTH, number + 1000ULL * records);
            bool read = file_read(file, number, &record) == FS_OK;
            assert_true(!read || memcmp(record.data, wanted, LENGTH) == 0);
            right += read;
            refused += !read;
        }
    }
    assert_true(right > refused && refused > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(work_on_other_files_does_not_disturb_him),
        DISK_TEST(a_file_that_is_erased_is_an_error_and_not_another_files_data),
        DISK_TEST(whatever_the_writer_does_no_record_is_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
