// Stops and device failures, at every single write.
#include "cms/fs/check.h"
#include "tests/cms/fs/workload.h"

#include <string.h>

// The disk after a stop: of the writes since the last sync, only some have happened.
typedef enum Survival { ALL_SURVIVE, LAST_SURVIVES, SOME_SURVIVE, SURVIVALS } Survival;

typedef struct Wreck {
    const MemoryDisk *disk;
    Survival survival;
} Wreck;

static bool survives(const Wreck *wreck, size_t write) {
    uint64_t seed = write + 1000 * wreck->disk->writes;
    if (wreck->survival == SOME_SURVIVE)
        return random_below(&seed, 2);
    return wreck->survival == ALL_SURVIVE || write == wreck->disk->pending_count - 1;
}

static bool read_wreck(void *context, unsigned block, uint8_t *data, Error *error) {
    (void)error;
    const Wreck *wreck = context;
    const uint8_t *contents = wreck->disk->blocks[block];
    for (size_t write = wreck->disk->pending_count; write--;) {
        if (wreck->disk->pending[write].block != block)
            continue;
        if (survives(wreck, write))
            break;
        contents = wreck->disk->pending[write].before;
    }
    memcpy(data, contents, FS_BLOCK_SIZE);
    return true;
}

static void fail_on_fault(void *context, const char *fault) {
    (void)context;
    fail_msg("after a stop: %s", fault);
}

// The states that stops have left, other than the one before the step.
typedef struct Stops {
    uint64_t before, other;
    unsigned count;
} Stops;

static void stop_here(MemoryDisk *disk) {
    Stops *stops = disk->context;
    for (Survival survival = 0; survival < SURVIVALS; survival++) {
        Wreck wreck = {disk, survival};
        BlockDevice device = memorydisk_device(disk, true);
        device.read = read_wreck;
        device.context = &wreck;
        Error error;
        Volume *volume = volume_mount(disk->arena, device, &error);
        assert_non_null(volume);
        check_volume(volume, fail_on_fault, NULL);
        uint64_t digest = volume_digest(volume);
        volume_unmount(volume);
        if (digest != stops->before) {
            assert_true(stops->other == stops->before || stops->other == digest);
            stops->other = digest;
        }
    }
    stops->count++;
}

static void watch(MemoryDisk *disk, Stops *stops) {
    stops->before = stops->other = volume_digest(disk->volume);
    disk->context = stops;
    disk->after_write = stop_here;
}

static unsigned stop_at_every_write(MemoryDisk *disk, uint64_t seed, unsigned steps) {
    Workload work = {.disk = disk, .seed = seed, .longest = 2000};
    Stops stops = {0};
    for (unsigned step = 0; step < steps; step++) {
        watch(disk, &stops);
        workload_step(&work);
        model_assert(&work.model, disk->volume);
        assert_true(stops.other == volume_digest(disk->volume));
    }
    disk->after_write = NULL;
    return stops.count;
}

// pitfall 10
TEST(a_stop_leaves_the_old_files_or_the_new) {
    assert_true(stop_at_every_write(memorydisk_format(state, 2311, 6), 1, 200) > 1000);
}

TEST(a_stop_spares_the_extensions_of_the_bit_map) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 14);
    put_file(disk->volume, name_of("LOW"), 'F', FS_BLOCK_SIZE, 1695);
    assert_true(stop_at_every_write(disk, 2, 40) > 200);
    assert_true(get32(disk->blocks[FS_MASTER_BLOCK] + 376) >= 215);
}

TEST(a_stop_while_emptying_a_disk_leaves_all_or_nothing) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 14);
    put_file(disk->volume, numbered_name(1), 'F', FS_BLOCK_SIZE, 1800);
    Stops stops = {0};
    watch(disk, &stops);
    Error error;
    Volume *empty = volume_format(disk->arena, memorydisk_device(disk, false), NULL, &error);
    assert_int_equal(volume_file_count(empty), 0);
    assert_true(stops.other == volume_digest(empty));
    disk->after_write = NULL;
    put_file(empty, numbered_name(2), 'F', FS_BLOCK_SIZE, 2000);
    memorydisk_assert_sound(disk);
}

TEST(a_disk_mounted_empty_keeps_its_files_until_it_is_written) {
    MemoryDisk *disk = memorydisk_format(state, 2311, 2);
    put_file(disk->volume, numbered_name(1), 'F', FS_BLOCK_SIZE, 60);
    Error error;
    Volume *empty = volume_mount_empty(disk->arena, memorydisk_device(disk, false), &error);
    assert_int_equal(volume_erase(empty, numbered_name(1), DATA), FS_NOT_FOUND);
    assert_file(memorydisk_remount(disk), numbered_name(1), FS_BLOCK_SIZE, 60);
    put_file(empty, numbered_name(2), 'F', FS_BLOCK_SIZE, 60);
    assert_null(volume_find(memorydisk_remount(disk), numbered_name(1), DATA));
    memorydisk_assert_sound(disk);
}

TEST(the_master_directory_is_written_last_between_two_syncs) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    disk->syncs = 0;
    disk->operations_to_failure = 6; // data, first link, directory, sync, master, sync
    disk->stays_failed = true;
    File *file;
    assert_ok(start_file(disk->volume, numbered_name(1), 'F', 80, &file));
    assert_ok(write_seeded(file, 1, 80, 1));
    assert_int_equal(file_close(file), FS_DEVICE_ERROR);
    assert_int_equal(disk->syncs, 2);
    assert_int_equal(disk->pending[0].block, FS_MASTER_BLOCK);
}

static MemoryDisk *disk_of_three_files(void **state) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 2);
    for (unsigned number = 1; number <= 3; number++)
        put_file(disk->volume, numbered_name(number), 'V', 700, 4 * number);
    return disk;
}

// Stops at the first failure, as a command would, but closes what it has open.
static FsResult change_three_files(Volume *volume) {
    File *file;
    volume_begin(volume);
    assert_ok(volume_erase(volume, numbered_name(1), DATA));
    assert_ok(volume_rename(volume, numbered_name(2), DATA, numbered_name(5), DATA, 2));
    assert_ok(file_update(volume, numbered_name(3), DATA, &file));
    FsResult result = FS_OK;
    for (uint32_t number = 13; number <= 75 && !result; number++)
        result = write_seeded(file, number, 700, number);
    FsResult closed = file_close(file);
    assert_true(closed || !result);
    if (!closed)
        return volume_commit(volume);
    volume_rollback(volume);
    return closed;
}

TEST(a_failure_at_any_write_or_sync_leaves_memory_and_disk_as_they_were) {
    for (unsigned failure = 1;; failure++) {
        MemoryDisk *disk = disk_of_three_files(state);
        uint64_t before = volume_digest(disk->volume);
        disk->operations_to_failure = failure;
        FsResult result = change_three_files(disk->volume);
        if (!result) {
            assert_true(failure > 60 && disk->operations_to_failure);
            return;
        }
        assert_int_equal(result, FS_DEVICE_ERROR);
        assert_true(volume_digest(disk->volume) == before);
        Error error;
        assert_true(volume_digest(volume_mount(disk->arena, memorydisk_device(disk, true),
                                               &error)) == before);
        assert_ok(change_three_files(disk->volume));
        assert_file(disk->volume, numbered_name(3), 700, 75);
        memorydisk_assert_sound(disk);
    }
}

TEST(a_master_directory_in_doubt_ends_all_writing) {
    MemoryDisk *disk = disk_of_three_files(state);
    File *open;
    assert_ok(start_file(disk->volume, numbered_name(9), 'F', 80, &open));
    assert_ok(write_seeded(open, 1, 80, 1));
    disk->operations_to_failure = 3; // directory, sync, master
    disk->stays_failed = true;
    assert_int_equal(volume_erase(disk->volume, numbered_name(1), DATA), FS_DEVICE_ERROR);
    disk->stays_failed = false;
    unsigned writes = disk->writes;
    assert_int_equal(file_close(open), FS_DAMAGED);
    assert_int_equal(volume_erase(disk->volume, numbered_name(2), DATA), FS_DAMAGED);
    assert_contains(volume_error(disk->volume), "master directory could not be written");
    assert_int_equal(disk->writes, writes);
    assert_file(disk->volume, numbered_name(1), 700, 4);
}

TEST(a_reader_elsewhere_learns_of_every_commit) {
    MemoryDisk *disk = disk_of_three_files(state);
    Error error;
    Volume *reader = volume_mount(disk->arena, memorydisk_device(disk, true), &error);
    assert_false(volume_is_stale(reader));
    // Soon the same blocks are in use again, and only the count of commits differs.
    for (unsigned round = 0; round < 6; round++) {
        assert_ok(volume_rename(disk->volume, numbered_name(1), DATA, numbered_name(1), DATA, 1));
        assert_true(volume_is_stale(reader));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(a_stop_leaves_the_old_files_or_the_new),
        DISK_TEST(a_stop_spares_the_extensions_of_the_bit_map),
        DISK_TEST(a_stop_while_emptying_a_disk_leaves_all_or_nothing),
        DISK_TEST(a_disk_mounted_empty_keeps_its_files_until_it_is_written),
        DISK_TEST(the_master_directory_is_written_last_between_two_syncs),
        DISK_TEST(a_failure_at_any_write_or_sync_leaves_memory_and_disk_as_they_were),
        DISK_TEST(a_master_directory_in_doubt_ends_all_writing),
        DISK_TEST(a_reader_elsewhere_learns_of_every_commit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
