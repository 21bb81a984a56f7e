// Damaged disks: the checker explains, sound files stay readable, and writing harms none of them.
#include "tests/cms/fs/workload.h"

#include <string.h>

// F0 has 3 fixed records; F1, 70 variable ones and a further link; F2, one fixed record.
static MemoryDisk *victim(void **state) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 2);
    volume_begin(disk->volume);
    put_file(disk->volume, numbered_name(0), 'F', 800, 3);
    put_file(disk->volume, numbered_name(1), 'V', 798, 70);
    put_file(disk->volume, numbered_name(2), 'F', 80, 1);
    assert_ok(volume_commit(disk->volume));
    disk->unguarded = true;
    return disk;
}

static void fill_up(Volume *volume) {
    File *file;
    assert_ok(start_file(volume, DATA, 'F', 800, &file));
    while (!write_seeded(file, FILE_NEXT, 800, 99)) {
    }
    assert_ok(file_close(file));
}

static FsResult read_all(Volume *volume, Name name, Name type) {
    File *file;
    Record record;
    FsResult result = file_open(volume, name, type, &file);
    for (unsigned count = 0; !result && count < 200; count++)
        result = file_read(file, FILE_NEXT, &record);
    file_abandon(file);
    return result;
}

typedef enum Part { MASTER, ENTRY_0, ENTRY_1, LINK_0, LINK_1, FURTHER_LINK, DATA_1 } Part;

static uint8_t *part_of(MemoryDisk *disk, Part part) {
    uint8_t *link = memorydisk_first_link(disk, 1);
    uint8_t *parts[] = {disk->blocks[4],
                        memorydisk_entry(disk, 0),
                        memorydisk_entry(disk, 1),
                        memorydisk_first_link(disk, 0),
                        link,
                        disk->blocks[get16(link)],
                        disk->blocks[get16(link + 80)]};
    return parts[part];
}

// Each puts one halfword. The data of F0 is in blocks 6 to 8, and the first links in block 81.
static const struct {
    Part part;
    uint16_t offset, value;
    const char *explanation;
} damages[] = {
    {MASTER, 366, 304, "counts 304 blocks, but the disk has only 296"},
    {MASTER, 382, 7, "296 blocks on 7 cylinders, which do not agree"},
    {MASTER, 370, 9, "counts 9 blocks in use"},
    {MASTER, 378, 2, "ends the bit map at byte 2"},
    {MASTER, 384, 0xF000,
     "that the bit map calls free: 11, from block 6, which belongs to F0 DATA"},
    {MASTER, 400, 0x8000, "that belong to no file: 1, from block 129"},
    {MASTER, 598, 0x0001, "not marked as that of a 2314"},
    {MASTER, 600, 81, "quarter 1 of block 81 is listed as a free first chain link"},
    {ENTRY_0, 0, 0xC6F1, "F1 DATA: the directory has this name twice"},
    {ENTRY_0, 26, 0, "F0 DATA: the file is damaged: it has no records"},
    {ENTRY_0, 26, 4, "F0 DATA: the file is damaged: its blocks do not hold 4 records of 800"},
    {ENTRY_0, 28, 4, "its first chain link is in block 4, outside 5 to 296"},
    {ENTRY_0, 28, 0x4000 + 81, "F1 DATA: its first chain link, in block 81, is another file's too"},
    {ENTRY_0, 30, 0xD900, "F0 DATA: the file is damaged: its format is neither F nor V"},
    {ENTRY_0, 32, 0xFFFF, "its blocks do not hold 3 records of"},
    {ENTRY_0, 36, 4, "its chain links name 3 data blocks, not 4"},
    {ENTRY_1, 26, 71, "F1 DATA: the file is damaged: its records run beyond its data blocks"},
    {LINK_0, 80, 297, "F0 DATA: the file is damaged: a chain link names block 297"},
    {LINK_0, 80, 7, "F0 DATA: block 7 belongs to another part of it as well"},
    {LINK_0, 80, 82, "F0 DATA: block 82 belongs to the directory as well"},
    {LINK_1, 80, 6, "F1 DATA: block 6 belongs to F0 DATA as well"},
    {LINK_1, 0, 0xFFFF, "a chain link names block 65535"},
    {FURTHER_LINK, 0, 0, "its chain links name 69 data blocks, not 70"},
    {DATA_1, 0, 799, "record 1 has 799 bytes, but its longest has 798"},
};

TEST(each_kind_of_damage_is_explained_and_harms_no_other_file) {
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        MemoryDisk *disk = victim(state);
        put16(part_of(disk, damages[i].part) + damages[i].offset, damages[i].value);
        assert_contains(memorydisk_faults(disk), damages[i].explanation);
        Volume *volume = memorydisk_remount(disk);
        bool spoils_second = damages[i].part == ENTRY_1 || damages[i].part >= LINK_1;
        unsigned spoiled = spoils_second || !volume_find(volume, numbered_name(0), DATA);
        if (damages[i].part != MASTER)
            assert_ok(volume_erase(volume, numbered_name(spoiled), DATA));
        fill_up(volume);
        volume = memorydisk_remount(disk);
        assert_file(volume, numbered_name(2), 80, 1);
        if (spoils_second)
            assert_file(volume, numbered_name(0), 800, 3);
        else
            assert_file(volume, numbered_name(1), 798, 70);
    }
}

TEST(a_lying_bit_map_is_put_right_by_the_next_commit) {
    MemoryDisk *disk = victim(state);
    memset(disk->blocks[4] + 384, 0, 215);
    disk->unguarded = false;
    fill_up(memorydisk_remount(disk));
    memorydisk_assert_sound(disk);
}

TEST(the_blocks_of_a_damaged_file_are_kept_until_it_is_erased_and_they_are_counted) {
    MemoryDisk *disk = victim(state);
    uint8_t *entry = memorydisk_entry(disk, 1);
    uint16_t pointer = get16(entry + 28);
    put16(entry + 28, 0);
    Volume *volume = memorydisk_remount(disk);
    assert_true(volume_file_is_damaged(volume, numbered_name(1), DATA));
    assert_ok(volume_resize(volume, 296));
    assert_int_equal(volume_usage(volume).used, 81);
    assert_int_equal(read_all(volume, numbered_name(1), DATA), FS_DAMAGED);
    put16(memorydisk_entry(disk, 1) + 28, pointer);
    assert_file(memorydisk_remount(disk), numbered_name(1), 798, 70);

    put16(memorydisk_entry(disk, 1) + 28, 0);
    assert_ok(volume_erase(memorydisk_remount(disk), numbered_name(1), DATA));
    assert_contains(memorydisk_faults(disk), "belong to no file: 71");
    assert_ok(volume_resize(disk->volume, 296));
    memorydisk_assert_sound(disk);
}

static void assert_only_readable(MemoryDisk *disk, const char *explanation) {
    assert_contains(memorydisk_faults(disk), explanation);
    Volume *volume = memorydisk_remount(disk);
    assert_file(volume, numbered_name(2), 80, 1);
    assert_int_equal(volume_erase(volume, numbered_name(2), DATA), FS_DAMAGED);
    assert_contains(volume_error(volume), explanation);
}

TEST(a_disk_whose_blocks_in_use_cannot_be_known_is_not_written) {
    MemoryDisk *disk = victim(state);
    put32(disk->blocks[4] + 2, 500U << 16 | 0xFFFF);
    assert_only_readable(disk, "part of its directory is lost: block 500 is outside 5 to 296");
    put16(disk->blocks[4] + 2, get16(disk->blocks[4]));
    assert_only_readable(disk, "block 82 is named twice");
    put16(disk->blocks[4] + 2, 0);
    assert_only_readable(disk, "its master directory is damaged");
    disk = victim(state);
    disk->unreadable_block = get16(memorydisk_first_link(disk, 1));
    assert_only_readable(disk, "no record found");
}

TEST(an_unreadable_block_spoils_only_its_file) {
    MemoryDisk *disk = victim(state);
    disk->unreadable_block = 7;
    assert_string_equal(memorydisk_faults(disk), "F0 DATA: cannot read block 7: no record found\n");
    assert_int_equal(read_all(memorydisk_remount(disk), numbered_name(0), DATA), FS_DEVICE_ERROR);
    assert_ok(volume_erase(disk->volume, numbered_name(0), DATA));
}

TEST(a_disk_with_no_directory_is_not_mounted_but_can_be_formatted) {
    for (int byte = 0; byte <= 0xFF; byte += 0x55) {
        MemoryDisk *disk = victim(state);
        memset(disk->blocks[3], byte, FS_BLOCK_SIZE);
        memset(disk->blocks[4], byte, FS_BLOCK_SIZE);
        assert_string_equal(memorydisk_faults(disk), "the disk has no CMS file directory\n");
        Error error;
        assert_non_null(volume_format(disk->arena, memorydisk_device(disk, false), NULL, &error));
        memorydisk_assert_sound(disk);
    }
}

TEST(files_that_all_claim_one_huge_chain_take_bounded_memory) {
    MemoryDisk *disk = victim(state);
    for (size_t at = 0; at < FS_BLOCK_SIZE; at += 2)
        put16(disk->blocks[100] + at, 100);
    for (unsigned i = 0; i < 175; i++) {
        put32(disk->blocks[4] + 2 * i, (110 + i) << 16 | 0xFFFF);
        for (unsigned slot = 20 * i; slot < 20 * i + 20; slot++) {
            put64(memorydisk_entry(disk, slot), numbered_name(slot));
            put16(memorydisk_entry(disk, slot) + 28, 100);
        }
    }
    arena_limit(disk->arena, 32 << 20, NULL, NULL);
    assert_string_equal(volume_flaw(memorydisk_remount(disk)),
                        "its files have more chain links than it has blocks");
}

static void scramble(MemoryDisk *disk, uint64_t *seed) {
    uint8_t *places[6];
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        Part part = random_below(seed, DATA_1 + 1);
        unsigned size = part == MASTER    ? (i % 2 ? 8 : 800)
                        : part <= ENTRY_1 ? 40
                        : part <= LINK_1  ? 200
                                          : 30;
        places[i] = part_of(disk, part) + (random_below(seed, size) & ~1U);
    }
    for (size_t i = 0, count = 1 + random_below(seed, COUNT_OF(places)); i < count; i++)
        put16(places[i], random_below(seed, random_below(seed, 2) ? 90 : 0x10000));
}

// Whatever could be read before other files are written and erased reads the same afterwards.
TEST(random_damage_is_survived) {
    for (uint64_t round = 1; round <= 1000; round++) {
        uint64_t seed = round;
        MemoryDisk *disk = victim(state);
        scramble(disk, &seed);
        memorydisk_faults(disk);
        Error error;
        Volume *volume = volume_mount(disk->arena, memorydisk_device(disk, false), &error);
        if (!volume || volume_flaw(volume) || volume_usage(volume).total < 100)
            continue;
        for (size_t i = volume_file_count(volume); i--;) {
            FileStatus status = *volume_file(volume, i);
            if (read_all(volume, status.name, status.type) != FS_END_OF_FILE)
                assert_ok(volume_erase(volume, status.name, status.type));
        }
        uint64_t before = volume_digest(volume);
        fill_up(volume);
        volume_unmount(volume);
        assert_true(volume_digest(memorydisk_remount(disk)) == before);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(each_kind_of_damage_is_explained_and_harms_no_other_file),
        DISK_TEST(a_lying_bit_map_is_put_right_by_the_next_commit),
        DISK_TEST(the_blocks_of_a_damaged_file_are_kept_until_it_is_erased_and_they_are_counted),
        DISK_TEST(a_disk_whose_blocks_in_use_cannot_be_known_is_not_written),
        DISK_TEST(an_unreadable_block_spoils_only_its_file),
        DISK_TEST(a_disk_with_no_directory_is_not_mounted_but_can_be_formatted),
        DISK_TEST(files_that_all_claim_one_huge_chain_take_bounded_memory),
        DISK_TEST(random_damage_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
