#include "tests/cms/fs/memorydisk.h"

#include "base/buffer.h"
#include "cms/fs/check.h"

#include <stdio.h>
#include <string.h>

int memorydisk_setup(void **state) {
    Arena *arena = arena_create();
    MemoryDisk *disk = *state = arena_new(arena, sizeof *disk);
    disk->arena = arena;
    return 0;
}

int memorydisk_teardown(void **state) {
    arena_destroy(((MemoryDisk *)*state)->arena);
    return 0;
}

static uint8_t *link_at(MemoryDisk *disk, unsigned pointer, unsigned *block) {
    bool whole = pointer & 0x2000;
    *block = !whole ? pointer & 0x3FFF : pointer & 0x8000 ? pointer - 0x6000 : pointer;
    assert_in_range(*block, 5, disk->block_count);
    return disk->blocks[*block] + (whole ? 0 : 200 * (pointer >> 14));
}

static void reach_list(const uint8_t *list, size_t count, bool *reached) {
    for (size_t i = 0; i < count; i++)
        reached[get16(list + 2 * i)] = true;
}

static void reach_file(MemoryDisk *disk, const uint8_t *entry, bool *reached) {
    unsigned block;
    const uint8_t *link = link_at(disk, get16(entry + 28), &block);
    reached[block] = true;
    reach_list(link, 100, reached);
    for (size_t i = 0; i < 40; i++)
        if (get16(link + 2 * i))
            reach_list(disk->blocks[get16(link + 2 * i)], 400, reached);
}

static void reach_all(MemoryDisk *disk, bool *reached) {
    const uint8_t *list = disk->blocks[4];
    for (; get16(list) && get16(list) < 0xFFFD; list += 2) {
        reached[get16(list)] = true;
        for (size_t at = 0; at < 800; at += 40)
            if (get32(disk->blocks[get16(list)] + at))
                reach_file(disk, disk->blocks[get16(list)] + at, reached);
    }
    if (get16(list) == 0xFFFD)
        reach_list(list + 2, (get32(disk->blocks[4] + 364) / 8 - 215 + 799) / 800, reached);
}

static bool fails_now(MemoryDisk *disk, Error *error) {
    disk->failed = (disk->failed && disk->stays_failed) ||
                   (disk->operations_to_failure && !--disk->operations_to_failure);
    return disk->failed && !error_set(error, "the device failed");
}

static bool read_block(void *context, unsigned block, uint8_t *data, Error *error) {
    MemoryDisk *disk = context;
    assert_in_range(block, 1, disk->block_count);
    disk->reads++;
    memcpy(data, disk->blocks[block], FS_BLOCK_SIZE);
    return block != disk->unreadable_block || error_set(error, "no record found");
}

static bool write_block(void *context, unsigned block, const uint8_t *data, Error *error) {
    MemoryDisk *disk = context;
    assert_in_range(block, FS_LABEL_BLOCK, disk->block_count);
    if (!disk->unguarded && disk->protected_blocks[block])
        fail_msg("block %u is overwritten while the directory reaches it", block);
    disk->writes++;
    disk->pending =
        arena_grow(disk->arena, disk->pending, disk->pending_count + 1, sizeof(PendingWrite));
    PendingWrite *pending = &disk->pending[disk->pending_count++];
    pending->block = block;
    memcpy(pending->before, disk->blocks[block], FS_BLOCK_SIZE);
    memcpy(disk->blocks[block], data, FS_BLOCK_SIZE);
    if (block == FS_MASTER_BLOCK && !disk->unguarded)
        reach_all(disk, disk->protected_blocks);
    if (disk->after_write)
        disk->after_write(disk);
    return !fails_now(disk, error);
}

static bool sync_disk(void *context, Error *error) {
    MemoryDisk *disk = context;
    disk->syncs++;
    if (fails_now(disk, error))
        return false;
    bool new_master =
        disk->pending_count && disk->pending[disk->pending_count - 1].block == FS_MASTER_BLOCK;
    if (new_master && !disk->unguarded) {
        memset(disk->protected_blocks, 0, disk->block_count + 1);
        reach_all(disk, disk->protected_blocks);
    }
    disk->pending_count = 0;
    return true;
}

static bool sync_nothing(void *context, Error *error) {
    (void)context;
    (void)error;
    return true;
}

BlockDevice memorydisk_device(MemoryDisk *disk, bool read_only) {
    return (BlockDevice){.model = disk->model,
                         .cylinders = disk->cylinders,
                         .read_only = read_only,
                         .read = read_block,
                         .write = read_only ? NULL : write_block,
                         .sync = read_only ? sync_nothing : sync_disk,
                         .context = disk};
}

MemoryDisk *memorydisk_format(void **state, unsigned model, unsigned cylinders) {
    MemoryDisk *disk = *state;
    volume_unmount(disk->volume);
    arena_free(disk->arena, disk->blocks);
    *disk = (MemoryDisk){.arena = disk->arena, .model = model, .cylinders = cylinders};
    disk->block_count = cylinders * (model == 2311 ? 40 : 150);
    disk->blocks = arena_new(disk->arena, (disk->block_count + 1) * FS_BLOCK_SIZE);
    disk->protected_blocks = arena_new(disk->arena, disk->block_count + 1);
    Error error;
    disk->volume = volume_format(disk->arena, memorydisk_device(disk, false), "TEST", &error);
    assert_non_null(disk->volume);
    return disk;
}

Volume *memorydisk_remount(MemoryDisk *disk) {
    Error error;
    volume_unmount(disk->volume);
    disk->volume = volume_mount(disk->arena, memorydisk_device(disk, false), &error);
    assert_non_null(disk->volume);
    return disk->volume;
}

static void add_line(void *text, const char *fault) {
    buffer_format(text, "%s\n", fault);
}

const char *memorydisk_faults(MemoryDisk *disk) {
    Error error;
    Buffer text = {0};
    Volume *volume = volume_mount(disk->arena, memorydisk_device(disk, true), &error);
    if (volume)
        check_volume(volume, add_line, &text);
    else
        add_line(&text, error.text);
    volume_unmount(volume);
    char *copy = memcpy(arena_new(disk->arena, text.size + 1), buffer_text(&text), text.size);
    buffer_free(&text);
    return copy;
}

static bool is_marked(MemoryDisk *disk, unsigned block) {
    const uint8_t *master = disk->blocks[4], *list = master;
    unsigned byte = (block - 1) / 8, bit = 0x80U >> (block - 1) % 8;
    if (byte < 215)
        return master[384 + byte] & bit;
    while (get16(list) < 0xFFFD)
        list += 2;
    return get16(list) == 0xFFFD && block <= get32(master + 364) &&
           disk->blocks[get16(list + 2 + (byte - 215) / 800 * 2)][(byte - 215) % 800] & bit;
}

void memorydisk_assert_sound(MemoryDisk *disk) {
    assert_string_equal(memorydisk_faults(disk), "");
    bool *reached = arena_new(disk->arena, disk->block_count + 1);
    reach_all(disk, reached);
    for (unsigned block = 1; block <= disk->block_count; block++)
        if (is_marked(disk, block) != (block <= 4 || reached[block]))
            fail_msg("the bit map is wrong about block %u", block);
    arena_free(disk->arena, reached);
}

uint8_t *memorydisk_entry(MemoryDisk *disk, unsigned slot) {
    return disk->blocks[get16(disk->blocks[4] + slot / 20 * 2)] + slot % 20 * 40;
}

uint8_t *memorydisk_first_link(MemoryDisk *disk, unsigned slot) {
    unsigned block;
    return link_at(disk, get16(memorydisk_entry(disk, slot) + 28), &block);
}

void fill_record(uint8_t *data, size_t length, uint64_t seed) {
    uint64_t state = seed;
    for (size_t done = 0; done < length; done += sizeof state) {
        uint64_t bytes = seed ? random_next(&state) : 0;
        memcpy(data + done, &bytes, min_size(length - done, sizeof bytes));
    }
}

Name numbered_name(unsigned number) {
    char text[16];
    snprintf(text, sizeof text, "F%u", number);
    return name_of(text);
}

FsResult start_file(Volume *volume, Name name, char format, uint32_t length, File **file) {
    FileStatus status = {
        .name = name, .type = DATA, .mode = 1, .format = format, .record_length = length};
    return file_create(volume, &status, file);
}

FsResult write_seeded(File *file, uint32_t number, size_t length, uint64_t seed) {
    uint8_t data[FS_LENGTH_LIMIT + 1];
    fill_record(data, length, seed);
    return file_write(file, number, data, length);
}

void assert_record(File *file, uint32_t number, size_t length, uint64_t seed) {
    uint8_t data[FS_LENGTH_LIMIT];
    Record record;
    fill_record(data, length, seed);
    assert_ok(file_read(file, number, &record));
    assert_int_equal(record.length, length);
    assert_true(memcmp(record.data, data, length) == 0);
}

void put_file(Volume *volume, Name name, char format, uint32_t length, uint32_t records) {
    File *file;
    assert_ok(start_file(volume, name, format, length, &file));
    for (uint32_t number = 1; number <= records; number++)
        assert_ok(write_seeded(file, FILE_NEXT, length, number));
    assert_ok(file_close(file));
}

void assert_file(Volume *volume, Name name, uint32_t length, uint32_t records) {
    File *file;
    assert_ok(file_open(volume, name, DATA, &file));
    assert_int_equal(file_status(file)->records, records);
    for (uint32_t number = 1; number <= records; number++)
        assert_record(file, FILE_NEXT, length, number);
    assert_ok(file_close(file));
}
