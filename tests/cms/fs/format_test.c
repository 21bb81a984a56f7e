// The bytes on the disk, against the layouts of CMS.
#include "cms/fs/fst.h"
#include "tests/cms/fs/memorydisk.h"

#include <string.h>

#define assert_bytes(at, literal) assert_memory_equal(at, literal, sizeof(literal) - 1)

static void assert_address(unsigned model, unsigned block, BlockAddress expected) {
    BlockAddress address = blocks_address(model, block);
    assert_memory_equal(&address, &expected, sizeof address);
}

TEST(blocks_lie_where_cms_put_them) {
    assert_address(2311, 4, (BlockAddress){0, 0, 4});
    assert_address(2311, 5, (BlockAddress){0, 1, 1});
    assert_address(2311, 8120, (BlockAddress){202, 9, 4});
    assert_address(2314, 8, (BlockAddress){0, 0, 8});
    assert_address(2314, 9, (BlockAddress){0, 1, 9});
    assert_address(2314, 16, (BlockAddress){0, 2, 1});
    assert_address(2314, 151, (BlockAddress){1, 0, 1});
    assert_address(2314, 30448, (BlockAddress){202, 19, 13});
    assert_int_equal(blocks_on_disk(2314, 3), 448);
    assert_int_equal(blocks_on_disk(2314, 50), 7496);
    assert_int_equal(blocks_on_disk(2314, 400), 30448);
    assert_int_equal(blocks_on_disk(2311, 203), 8120);
}

TEST(record_eight_of_a_2314_lies_on_two_tracks) {
    BlockShape shapes[BLOCK_SHAPE_LIMIT];
    assert_int_equal(blocks_track(2314, 6, shapes), 8);
    assert_true(shapes[6].number == 7 && shapes[6].length == 829 && !shapes[6].overflows);
    assert_true(shapes[7].number == 8 && shapes[7].length == 414 && shapes[7].overflows);
    assert_int_equal(blocks_track(2314, 7, shapes), 8);
    assert_true(shapes[0].number == 8 && shapes[0].length == 415 && !shapes[0].overflows);
    assert_true(shapes[7].number == 15 && shapes[7].length == 829);
    assert_int_equal(blocks_track(2311, 7, shapes), 4);
    assert_true(shapes[3].number == 4 && shapes[3].length == 829 && !shapes[3].overflows);
}

TEST(an_empty_disk_has_a_label_and_one_directory_block) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 50);
    assert_bytes(disk->blocks[3], "\xC3\xD4\xE2\x7E\xE3\xC5\xE2\xE3\x40\x40\0");
    assert_bytes(disk->blocks[4], "\0\5\xFF\xFF\0\0");
    assert_bytes(disk->blocks[4] + 364, "\0\0\x1D\x48"
                                        "\0\0\0\5"
                                        "\0\0\x1D\x43"
                                        "\0\0\0\0"
                                        "\0\0\0\x32"
                                        "\xF8\0");
    assert_bytes(disk->blocks[4] + 599, "\x08\0\0");
    assert_int_equal(memorydisk_format(state, 2311, 1)->blocks[4][599], 0x01);
}

TEST(an_entry_has_its_fields_at_their_offsets) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    FileStatus status = {name_of("AB"), name_of("C"), 5, 'F', 80, .time = {2026, 12, 31, 23, 59}};
    File *file;
    assert_ok(file_create(disk->volume, &status, &file));
    assert_ok(write_seeded(file, 11, 80, 1));
    assert_ok(write_seeded(file, 1, 80, 1));
    assert_ok(file_close(file));
    assert_bytes(memorydisk_entry(disk, 0), "\xC1\xC2\x40\x40\x40\x40\x40\x40"
                                            "\xC3\x40\x40\x40\x40\x40\x40\x40"
                                            "\x12\x31\x23\x59"
                                            "\0\x0C\0\1"
                                            "\xD7\xF5\0\x0B"
                                            "\0\x08\xC6\0"
                                            "\0\0\0\x50"
                                            "\0\2\xF2\xF6");
    assert_bytes(disk->blocks[8] + 78, "\0\0\0\7\0\6\0\0");
    assert_bytes(disk->blocks[4] + 600, "\x40\x08\x80\x08\xC0\x08\0\0");
}

TEST(years_run_from_1960_to_2059) {
    static const uint16_t years[] = {1960, 1973, 1999, 2000, 2026, 2059, 0};
    for (size_t i = 0; i < COUNT_OF(years); i++) {
        FileStatus status = {.name = DATA, .time = {years[i], 2, 28, 0, 0}}, read;
        uint8_t fst[FST_SIZE];
        uint16_t first_link;
        fst_pack(fst, &status, 0);
        assert_true(fst_unpack(fst, &read, &first_link));
        assert_memory_equal(&read.time, &status.time, sizeof read.time);
    }
}

TEST(link_pointers_name_a_quarter_or_a_whole_block) {
    static const struct {
        LinkPlace place;
        uint16_t pointer;
    } cases[] = {{{6, 3}, 0xC006},     {{8191, 1}, 0x5FFF},  {{8192, 0}, 0x2000},
                 {{16383, 0}, 0x3FFF}, {{16384, 0}, 0xA000}, {{24575, 0}, 0xBFFF},
                 {{24576, 0}, 0x6000}, {{30448, 0}, 0x76F0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(fst_link_pointer(cases[i].place), cases[i].pointer);
        LinkPlace place = fst_link_place(cases[i].pointer);
        assert_memory_equal(&place, &cases[i].place, sizeof place);
    }
}

TEST(variable_records_follow_their_lengths_across_blocks) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    File *file;
    assert_ok(start_file(disk->volume, DATA, 'V', 0, &file));
    assert_ok(write_seeded(file, FILE_NEXT, 797, 0));
    assert_ok(write_seeded(file, FILE_NEXT, 0x102, 0));
    assert_ok(file_write(file, FILE_NEXT, (const uint8_t *)"xyz", 3));
    assert_ok(file_close(file));
    const uint8_t *link = memorydisk_first_link(disk, 0);
    const uint8_t *first = disk->blocks[get16(link + 80)], *second = disk->blocks[get16(link + 82)];
    assert_bytes(first, "\x03\x1D");
    assert_int_equal(first[799] << 8 | second[0], 0x102);
    assert_bytes(second + 1 + 0x102, "\0\3xyz\0");
    assert_bytes(memorydisk_entry(disk, 0) + 30, "\xE5\0"
                                                 "\0\0\x03\x1D"
                                                 "\0\2");
}

TEST(further_links_name_four_hundred_blocks_and_holes_have_none) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    File *file;
    assert_ok(start_file(disk->volume, DATA, 'F', 800, &file));
    static const uint32_t numbers[] = {60, 61, 460, 861, 16060};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        assert_ok(file_write(file, numbers[i], memset(disk->blocks[0], (int)i + 1, 800), 800));
    assert_ok(file_close(file));
    const uint8_t *link = memorydisk_first_link(disk, 0);
    assert_int_equal(disk->blocks[get16(link + 198)][0], 1);
    assert_int_equal(disk->blocks[get16(disk->blocks[get16(link)])][0], 2);
    assert_int_equal(disk->blocks[get16(disk->blocks[get16(link)] + 798)][0], 3);
    assert_int_equal(get16(link + 2), 0);
    assert_int_equal(disk->blocks[get16(disk->blocks[get16(link + 4)])][0], 4);
    assert_int_equal(disk->blocks[get16(disk->blocks[get16(link + 78)] + 798)][0], 5);
    assert_int_equal(get16(memorydisk_entry(disk, 0) + 36), 5);
}

TEST(four_first_links_share_a_block) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    for (unsigned number = 0; number < 16; number++)
        put_file(disk->volume, numbered_name(number), 'F', 80, 1);
    assert_int_equal(volume_usage(disk->volume).used, 5 + 16 + 4);
    assert_int_equal(get16(disk->blocks[4] + 600), 0);
    unsigned freed = get16(memorydisk_entry(disk, 5) + 28);
    assert_ok(volume_erase(disk->volume, numbered_name(5), DATA));
    assert_int_equal(get32(disk->blocks[4] + 600), freed << 16);
    put_file(disk->volume, numbered_name(20), 'F', 80, 1);
    assert_int_equal(volume_usage(disk->volume).used, 5 + 16 + 4);
}

TEST(the_bit_map_has_extensions_only_while_it_needs_them) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 203);
    const uint8_t *master = disk->blocks[4];
    put_file(disk->volume, DATA, 'F', 800, 1800);
    assert_int_equal(get16(master + 2), 0xFFFD);
    assert_true(get16(master + 12) && !get16(master + 14));
    assert_int_equal(disk->blocks[get16(master + 4)][0], 0xFF);
    assert_ok(volume_erase(disk->volume, DATA, DATA));
    put_file(disk->volume, DATA, 'F', 800, 1);
    assert_int_equal(get16(master + 2), 0xFFFF);
    memorydisk_assert_sound(disk);
}

TEST(a_bit_map_extension_from_before_1969_is_read) {
    MemoryDisk *disk = memorydisk_format(state, 2311, 203);
    uint8_t *master = disk->blocks[4];
    put_file(disk->volume, DATA, 'F', 800, 1800);
    put16(master + 2, get16(master + 4));
    put16(master + 4, 0xFFFE);
    assert_string_equal(memorydisk_faults(disk), "");
    put_file(memorydisk_remount(disk), numbered_name(1), 'F', 80, 1);
    memorydisk_assert_sound(disk);
}

TEST(gaps_in_a_directory_are_closed_at_the_next_commit) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    for (unsigned number = 0; number < 25; number++)
        put_file(disk->volume, numbered_name(number), 'F', 80, 1);
    memcpy(memorydisk_entry(disk, 30), memorydisk_entry(disk, 2), FST_SIZE);
    memset(memorydisk_entry(disk, 2), 0, FST_SIZE);
    assert_ok(volume_rename(memorydisk_remount(disk), numbered_name(24), DATA, DATA, DATA, 1));
    memorydisk_assert_sound(disk);
    assert_int_equal(volume_file_count(memorydisk_remount(disk)), 25);
    assert_file(disk->volume, numbered_name(20), 80, 1);
}

TEST(a_new_label_keeps_the_rest_of_its_block) {
    MemoryDisk *disk = memorydisk_format(state, 2314, 1);
    disk->blocks[3][10] = 0x99;
    assert_ok(volume_set_label(disk->volume, "TOOLONG"));
    assert_true(name_is(volume_label(memorydisk_remount(disk)), "TOOLON"));
    assert_int_equal(disk->blocks[3][10], 0x99);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(blocks_lie_where_cms_put_them),
        DISK_TEST(record_eight_of_a_2314_lies_on_two_tracks),
        DISK_TEST(an_empty_disk_has_a_label_and_one_directory_block),
        DISK_TEST(an_entry_has_its_fields_at_their_offsets),
        DISK_TEST(years_run_from_1960_to_2059),
        DISK_TEST(link_pointers_name_a_quarter_or_a_whole_block),
        DISK_TEST(variable_records_follow_their_lengths_across_blocks),
        DISK_TEST(further_links_name_four_hundred_blocks_and_holes_have_none),
        DISK_TEST(four_first_links_share_a_block),
        DISK_TEST(the_bit_map_has_extensions_only_while_it_needs_them),
        DISK_TEST(a_bit_map_extension_from_before_1969_is_read),
        DISK_TEST(gaps_in_a_directory_are_closed_at_the_next_commit),
        DISK_TEST(a_new_label_keeps_the_rest_of_its_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
