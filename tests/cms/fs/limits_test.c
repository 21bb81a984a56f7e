// Full disks, big disks, and the limits of a file. Work is counted in reads and writes.
#include "tests/cms/fs/memorydisk.h"

static uint32_t write_until_full(File *file, size_t length) {
    FsResult result;
    while (!(result = write_seeded(file, FILE_NEXT, length, file_status(file)->records + 1))) {
    }
    assert_int_equal(result, FS_DISK_FULL);
    return file_status(file)->records;
}

TEST(a_full_disk_keeps_every_write_that_it_accepted) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 13);
    File *files[30];
    for (unsigned i = 0; i < COUNT_OF(files); i++) {
        assert_ok(start_file(disk->volume, numbered_name(i), 'V', 0, &files[i]));
        assert_ok(write_seeded(files[i], FILE_NEXT, 1000, 1));
    }
    uint32_t records = write_until_full(files[0], 1000);
    assert_string_equal(volume_error(disk->volume), "the disk is full");
    for (unsigned i = 0; i < COUNT_OF(files); i++) {
        assert_ok(file_close(files[i]));
        memorydisk_assert_sound(disk);
    }
    assert_file(memorydisk_remount(disk), numbered_name(0), 1000, records);
    assert_file(disk->volume, numbered_name(29), 1000, 1);
}

static unsigned fill_with_small_files(Volume *volume) {
    for (unsigned count = 0;; count++) {
        File *file;
        assert_ok(start_file(volume, numbered_name(count), 'F', 80, &file));
        FsResult result = write_seeded(file, FILE_NEXT, 80, 1);
        assert_ok(file_close(file));
        if (result)
            return count;
    }
}

TEST(a_full_disk_can_rename_and_erase_all_its_files_at_once) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 12);
    unsigned count = fill_with_small_files(disk->volume);
    assert_in_range(count, 1300, 1400); // 1800 blocks, 1.3 to a file and 0.05 in reserve
    for (uint8_t mode = 2; mode <= 4; mode++) {
        volume_begin(disk->volume);
        for (unsigned i = 0; i < count; i++)
            assert_ok(
                volume_rename(disk->volume, numbered_name(i), DATA, numbered_name(i), DATA, mode));
        assert_ok(volume_commit(disk->volume));
    }
    volume_begin(disk->volume);
    for (unsigned i = 0; i < count; i += 4)
        assert_ok(volume_erase(disk->volume, numbered_name(i), DATA));
    assert_ok(volume_commit(disk->volume));
    memorydisk_assert_sound(disk);
}

TEST(a_replacement_that_does_not_fit_leaves_the_old_file) {
    MemoryDisk *disk = memorydisk_format(state, 2311, 2);
    put_file(disk->volume, DATA, 'F', 800, 50);
    File *file;
    assert_ok(start_file(disk->volume, DATA, 'F', 800, &file));
    assert_true(write_until_full(file, 800) < 50);
    file_abandon(file);
    assert_file(memorydisk_remount(disk), DATA, 800, 50);
}

TEST(several_records_are_written_all_or_none) {
    MemoryDisk *disk = memorydisk_format(state, 2311, 1);
    static const uint8_t zeros[40 * 800];
    File *file;
    assert_ok(start_file(disk->volume, DATA, 'F', 800, &file));
    assert_int_equal(file_write_many(file, FILE_NEXT, 40, zeros, 800), FS_DISK_FULL);
    assert_ok(file_write_many(file, FILE_NEXT, 30, zeros, 800));
    assert_int_equal(file_status(file)->records, 30);
}

TEST(the_largest_disk_can_be_filled) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 203);
    // First links land in each of the ranges that their pointers tell apart.
    static const uint32_t sizes[] = {9000, 8000, 8000};
    static const unsigned marks[] = {0x2000, 0xA000, 0x6000};
    for (unsigned i = 0; i < COUNT_OF(sizes); i++) {
        put_file(disk->volume, numbered_name(i), 'F', 800, sizes[i]);
        File *spacer; // takes the low blocks that have come free
        assert_ok(start_file(disk->volume, DATA, 'F', 800, &spacer));
        for (uint32_t number = 1; number <= 10; number++)
            assert_ok(write_seeded(spacer, number, 800, 1));
        put_file(disk->volume, numbered_name(10 + i), 'F', 80, 1);
        assert_int_equal(get16(memorydisk_entry(disk, 2 * i + 1) + 28) & 0xE000, marks[i]);
    }
    File *file;
    assert_ok(start_file(memorydisk_remount(disk), DATA, 'F', 800, &file));
    uint32_t records = write_until_full(file, 800);
    assert_ok(file_close(file));
    assert_in_range(volume_usage(disk->volume).used, 30448 - 8, 30448);
    memorydisk_assert_sound(disk);
    assert_file(memorydisk_remount(disk), DATA, 800, records);
    assert_file(disk->volume, numbered_name(11), 80, 1);
}

TEST(a_disk_has_3500_files_and_a_commit_writes_only_what_changed) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 60);
    volume_begin(disk->volume);
    for (unsigned i = 0; i < 3499; i++)
        put_file(disk->volume, numbered_name(i), 'F', 80, 1);
    assert_ok(volume_commit(disk->volume));
    File *last, *extra;
    assert_ok(start_file(disk->volume, DATA, 'F', 80, &last));
    assert_int_equal(start_file(disk->volume, name_of("EXTRA"), 'F', 80, &extra),
                     FS_TOO_MANY_FILES);
    assert_ok(write_seeded(last, 1, 80, 1));
    assert_ok(file_close(last));

    disk->reads = disk->writes = 0;
    put_file(disk->volume, numbered_name(1234), 'F', 80, 2);
    assert_int_equal(disk->reads, 0);
    assert_int_equal(disk->writes, 5); // data, first link, directory, bit map, master
    memorydisk_assert_sound(disk);
    memorydisk_remount(disk);
    for (unsigned i = 0; i < 3499; i++)
        assert_file(disk->volume, numbered_name(i), 80, i == 1234 ? 2 : 1);
}

TEST(a_file_has_65533_records_and_each_block_is_read_once) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 20);
    put_file(disk->volume, DATA, 'V', 10, 65533);
    disk->reads = 0;
    assert_file(disk->volume, DATA, 10, 65533);
    assert_int_equal(disk->reads, volume_find(disk->volume, DATA, DATA)->blocks);

    File *file;
    assert_ok(file_update(disk->volume, DATA, DATA, &file));
    assert_int_equal(write_seeded(file, FILE_NEXT, 10, 1), FS_TOO_MANY_RECORDS);
    disk->reads = 0;
    for (uint32_t number = 65533; number; number--)
        assert_record(file, number, 10, number);
    assert_true(disk->reads <= 4 * file_status(file)->blocks);
}

TEST(an_update_rewrites_only_its_block_and_its_link) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 11);
    put_file(disk->volume, DATA, 'F', 80, 15000);
    File *file;
    disk->writes = 0;
    assert_ok(file_update(disk->volume, DATA, DATA, &file));
    assert_ok(file_close(file));
    assert_int_equal(disk->writes, 0);
    assert_ok(file_update(disk->volume, DATA, DATA, &file));
    assert_ok(write_seeded(file, 7001, 80, 7001));
    assert_ok(file_close(file));
    assert_int_equal(disk->writes, 5); // data, further link, first link, directory, master
    assert_file(memorydisk_remount(disk), DATA, 80, 15000);
}

TEST(a_variable_record_of_another_length_ends_the_file) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 5);
    put_file(disk->volume, DATA, 'V', 1000, 500);
    File *file;
    assert_ok(file_update(disk->volume, DATA, DATA, &file));
    assert_ok(write_seeded(file, 1, 7, 1));
    assert_ok(file_close(file));
    assert_file(memorydisk_remount(disk), DATA, 7, 1);
    assert_int_equal(volume_file(disk->volume, 0)->record_length, 7);
    assert_int_equal(volume_usage(disk->volume).used, 7);
}

TEST(wrong_writes_are_refused_and_change_nothing) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    File *fixed, *variable, *other;
    assert_ok(start_file(disk->volume, numbered_name(1), 'F', 800, &fixed));
    assert_int_equal(write_seeded(fixed, 1, 799, 1), FS_WRONG_LENGTH);
    assert_int_equal(write_seeded(fixed, 16061, 800, 1), FS_TOO_MANY_BLOCKS);
    assert_int_equal(write_seeded(fixed, UINT32_MAX, 800, 1), FS_TOO_MANY_RECORDS);
    assert_ok(start_file(disk->volume, numbered_name(2), 'V', 0, &variable));
    assert_int_equal(write_seeded(variable, 2, 1, 1), FS_GAP);
    assert_int_equal(write_seeded(variable, 1, 65536, 1), FS_WRONG_LENGTH);
    assert_ok(write_seeded(variable, 1, 65535, 1));
    assert_ok(file_close(fixed));
    assert_ok(file_close(variable));
    assert_int_equal(volume_file_count(disk->volume), 1);
    assert_int_equal(start_file(disk->volume, 0, 'F', 80, &other), FS_BAD_NAME);
    assert_ok(file_open(disk->volume, numbered_name(2), DATA, &other));
    assert_int_equal(write_seeded(other, 1, 1, 1), FS_READ_ONLY);
    assert_record(other, 1, 65535, 1);
}

TEST(a_read_only_disk_refuses_every_change) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    put_file(disk->volume, DATA, 'F', 80, 1);
    Error error;
    Volume *volume = volume_mount(disk->arena, memorydisk_device(disk, true), &error);
    File *file;
    assert_int_equal(start_file(volume, DATA, 'F', 80, &file), FS_READ_ONLY);
    assert_int_equal(file_update(volume, DATA, DATA, &file), FS_READ_ONLY);
    assert_int_equal(volume_erase(volume, DATA, DATA), FS_READ_ONLY);
    assert_int_equal(volume_rename(volume, DATA, DATA, DATA, DATA, 2), FS_READ_ONLY);
    assert_int_equal(volume_set_label(volume, "X"), FS_READ_ONLY);
    assert_int_equal(volume_resize(volume, 80), FS_READ_ONLY);
    assert_file(volume, DATA, 80, 1);
}

TEST(a_disk_shrinks_only_as_far_as_its_files_allow) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 60);
    put_file(disk->volume, DATA, 'F', 800, 2000);
    assert_int_equal(volume_resize(disk->volume, 2000), FS_DISK_FULL);
    assert_int_equal(volume_resize(disk->volume, 0), FS_DISK_FULL);
    assert_ok(volume_resize(disk->volume, 2100));
    assert_int_equal(volume_usage(memorydisk_remount(disk)).total, 2096);
    assert_int_equal(volume_usage(disk->volume).cylinders, 14);
    memorydisk_assert_sound(disk);
    assert_ok(volume_resize(disk->volume, 20000));
    put_file(disk->volume, numbered_name(1), 'F', 800, 6900);
    memorydisk_assert_sound(disk);
}

TEST(an_emptied_disk_shrinks_wherever_its_directory_lay) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 20);
    volume_begin(disk->volume);
    put_file(disk->volume, numbered_name(1), 'F', 800, 2000);
    assert_ok(volume_erase(disk->volume, numbered_name(1), DATA));
    assert_ok(volume_commit(disk->volume));
    assert_ok(volume_resize(disk->volume, 144));
    memorydisk_assert_sound(disk);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(a_full_disk_keeps_every_write_that_it_accepted),
        DISK_TEST(a_full_disk_can_rename_and_erase_all_its_files_at_once),
        DISK_TEST(a_replacement_that_does_not_fit_leaves_the_old_file),
        DISK_TEST(several_records_are_written_all_or_none),
        DISK_TEST(the_largest_disk_can_be_filled),
        DISK_TEST(a_disk_has_3500_files_and_a_commit_writes_only_what_changed),
        DISK_TEST(a_file_has_65533_records_and_each_block_is_read_once),
        DISK_TEST(an_update_rewrites_only_its_block_and_its_link),
        DISK_TEST(a_variable_record_of_another_length_ends_the_file),
        DISK_TEST(wrong_writes_are_refused_and_change_nothing),
        DISK_TEST(a_read_only_disk_refuses_every_change),
        DISK_TEST(a_disk_shrinks_only_as_far_as_its_files_allow),
        DISK_TEST(an_emptied_disk_shrinks_wherever_its_directory_lay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
