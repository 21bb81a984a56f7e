// Random work against a model. The device watches that nothing reachable is overwritten.
#include "tests/cms/fs/workload.h"

static unsigned run(MemoryDisk *disk, uint64_t seed, uint32_t longest, unsigned steps) {
    Workload work = {.disk = disk, .seed = seed, .longest = longest};
    for (unsigned step = 1; step <= steps; step++) {
        workload_step(&work);
        if (step % 25)
            continue;
        model_assert(&work.model, disk->volume);
        memorydisk_assert_sound(disk);
    }
    model_assert(&work.model, memorydisk_remount(disk));
    return work.refusals;
}

// A file of `blocks` pushes all the work up the disk.
static void occupy(MemoryDisk *disk, const char *name, uint32_t blocks) {
    put_file(disk->volume, name_of(name), 'F', FS_BLOCK_SIZE, blocks);
}

TEST(a_roomy_disk_follows_the_model) {
    for (uint64_t seed = 1; seed <= 3; seed++)
        assert_int_equal(run(memorydisk_format(state, 2314, 30), seed, 3000, 700), 0);
}

TEST(long_records_follow_the_model) {
    assert_int_equal(run(memorydisk_format(state, 2314, 203), 4, 30000, 150), 0);
}

TEST(a_disk_that_is_often_full_follows_the_model) {
    for (uint64_t seed = 5; seed <= 9; seed++)
        assert_true(run(memorydisk_format(state, 2311, (unsigned)seed - 4), seed, 3000, 1500) >
                    100);
}

TEST(work_goes_on_where_the_bit_map_needs_an_extension) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 12);
    occupy(disk, "LOW", 1680);
    assert_true(run(disk, 10, 900, 1000) > 0);
    assert_file(disk->volume, name_of("LOW"), FS_BLOCK_SIZE, 1680);
}

TEST(work_goes_on_where_first_links_stop_sharing_blocks) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 60);
    occupy(disk, "LOW", 8050);
    run(disk, 11, 900, 300);
    assert_file(disk->volume, name_of("LOW"), FS_BLOCK_SIZE, 8050);
}

TEST(erasing_everything_gives_back_every_block) {
    MemoryDisk *disk = memorydisk_format(state, 2311, 8);
    Workload work = {.disk = disk, .seed = 12, .longest = 3000};
    for (unsigned step = 0; step < 500; step++)
        workload_step(&work);
    file_abandon_all(disk->volume);
    while (volume_file_count(disk->volume))
        assert_ok(volume_erase(disk->volume, volume_file(disk->volume, 0)->name, DATA));
    assert_int_equal(volume_usage(disk->volume).used, 5);
    // Of 320: four fixed, the directory and its next copy, two chain links.
    occupy(disk, "ALL", 312);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(a_roomy_disk_follows_the_model),
        DISK_TEST(long_records_follow_the_model),
        DISK_TEST(a_disk_that_is_often_full_follows_the_model),
        DISK_TEST(work_goes_on_where_the_bit_map_needs_an_extension),
        DISK_TEST(work_goes_on_where_first_links_stop_sharing_blocks),
        DISK_TEST(erasing_everything_gives_back_every_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
