// A block device in memory, for the tests of the file system. It fails any test in which a block
// is overwritten that its master directory reaches, as synced or as last written. It works that out
// from the bytes, with no help from the code under test.
#pragma once

#include "cms/fs/file.h"
#include "tests/support/test.h"

typedef struct MemoryDisk MemoryDisk;

typedef struct PendingWrite {
    unsigned block;
    uint8_t before[FS_BLOCK_SIZE];
} PendingWrite;

struct MemoryDisk {
    Arena *arena;
    unsigned model, cylinders, block_count;
    uint8_t (*blocks)[FS_BLOCK_SIZE]; // by number
    PendingWrite *pending;            // since the last sync
    size_t pending_count;
    bool *protected_blocks;
    bool unguarded; // for a disk that a test damages

    unsigned reads, writes, syncs;
    // Counts down with each write or sync; the one that takes it to zero fails, after taking
    // effect.
    unsigned operations_to_failure;
    bool stays_failed, failed;
    unsigned unreadable_block;
    void (*after_write)(MemoryDisk *disk);
    void *context;

    Volume *volume;
};

int memorydisk_setup(void **state);
int memorydisk_teardown(void **state);
#define DISK_TEST(name) cmocka_unit_test_setup_teardown(name, memorydisk_setup, memorydisk_teardown)

// Makes the fixture a new disk, formatted and mounted.
MemoryDisk *memorydisk_format(void **state, unsigned model, unsigned cylinders);
BlockDevice memorydisk_device(MemoryDisk *disk, bool read_only);
Volume *memorydisk_remount(MemoryDisk *disk);

// What the checker says of the disk as it is, a line for each fault.
const char *memorydisk_faults(MemoryDisk *disk);
// Fails unless the checker is content, and the bit map marks just what the directory reaches.
void memorydisk_assert_sound(MemoryDisk *disk);

// The 40 bytes of a directory entry, by its place; and the 200 of its first chain link.
uint8_t *memorydisk_entry(MemoryDisk *disk, unsigned slot);
uint8_t *memorydisk_first_link(MemoryDisk *disk, unsigned slot);

// Records are made from a seed; seed 0 gives zeros.
void fill_record(uint8_t *data, size_t length, uint64_t seed);

// Files of type DATA and mode 1, whose record N has the seed N.
Name numbered_name(unsigned number);
FsResult start_file(Volume *volume, Name name, char format, uint32_t length, File **file);
FsResult write_seeded(File *file, uint32_t number, size_t length, uint64_t seed);
void assert_record(File *file, uint32_t number, size_t length, uint64_t seed);
void put_file(Volume *volume, Name name, char format, uint32_t length, uint32_t records);
void assert_file(Volume *volume, Name name, uint32_t length, uint32_t records);

#define DATA name_of("DATA")
#define assert_ok(result) assert_int_equal(result, FS_OK)
