// One CMS disk and its directory. What is on the disk is always a whole, sound file system: no
// block that its directory reaches is overwritten, and a change takes effect when the master file
// directory is written, between two syncs.
#pragma once

#include "base/arena.h"
#include "cms/fs/blocks.h"
#include "cms/name.h"

typedef struct Volume Volume;

typedef enum FsResult {
    FS_OK,
    FS_NOT_FOUND,
    FS_END_OF_FILE,
    FS_READ_ONLY,
    FS_DISK_FULL,
    FS_TOO_MANY_FILES,
    FS_TOO_MANY_RECORDS,
    FS_TOO_MANY_BLOCKS,
    FS_WRONG_LENGTH,
    FS_GAP, // a V record beyond the next
    FS_EXISTS,
    FS_DAMAGED,
    FS_DEVICE_ERROR,
    FS_BAD_NAME,
} FsResult;

enum {
    FS_FILE_LIMIT = 3500,
    FS_RECORD_LIMIT = 65533,
    FS_LENGTH_LIMIT = 65535, // of a V record
    FS_BLOCK_LIMIT = 16060,  // the data blocks of one file
    FS_SIZE_LIMIT = FS_BLOCK_LIMIT * FS_BLOCK_SIZE,
    FS_ORDINARY_DIGIT = 1,
    FS_DIGIT_LIMIT = 6,
    FS_LABEL_SIZE = 6,
};

// A file with no date has month 0.
typedef struct FileTime {
    uint16_t year; // in full, from 1960 to 2059; 0 if it is not known
    uint8_t month, day, hour, minute;
} FileTime;

typedef struct FileStatus {
    Name name, type;
    uint8_t mode;           // the digit, 0 to 6
    char format;            // 'F' or 'V'
    uint32_t record_length; // of a V file, the longest
    uint32_t records;
    uint32_t blocks;
    FileTime time;
} FileStatus;

// The volume and its open files live in a child of `arena`. NULL if the disk holds no file system.
Volume *volume_mount(Arena *arena, BlockDevice device, Error *error);
// The same as if it had no files. The disk keeps those it has until something is written.
Volume *volume_mount_empty(Arena *arena, BlockDevice device, Error *error);
// Writes an empty directory, and a label unless that is NULL, on a disk whose tracks already have
// their records.
Volume *volume_format(Arena *arena, BlockDevice device, const char *label, Error *error);
// Abandons the files that are open.
void volume_unmount(Volume *volume);

// The cause of the last failure on this volume or one of its files, as a sentence without a stop.
const char *volume_error(const Volume *volume);

// Why part of the directory is lost or in doubt, so that the disk cannot be written; or NULL.
const char *volume_flaw(const Volume *volume);

// Whether someone else has written the directory since it was read. Until then, all that has been
// read from the disk is right.
bool volume_is_stale(Volume *volume);

// The cylinders of the file system on a device, which may be larger; 0 if it has none. `sure` says
// whether the two figures that tell this agree.
unsigned volume_measure(BlockDevice device, bool *sure);

typedef struct VolumeUsage {
    unsigned model, cylinders;
    unsigned total, used; // blocks
} VolumeUsage;

VolumeUsage volume_usage(const Volume *volume);
Name volume_label(const Volume *volume);
FsResult volume_set_label(Volume *volume, const char *label);

// Makes the file system `total` blocks long and counts them again. Blocks that are marked in use
// but belong to no file become free, unless a file is damaged. FS_DISK_FULL if the files don't fit.
FsResult volume_resize(Volume *volume, unsigned total);

// From now on the disk counts as full while so many more blocks are still free.
void volume_keep_back(Volume *volume, unsigned blocks);

// Whether a file may have this filename or filetype.
bool volume_accepts_name(Name name);

// These pointers and indexes hold until the directory next changes.
const FileStatus *volume_find(const Volume *volume, Name name, Name type);
size_t volume_file_count(const Volume *volume);
const FileStatus *volume_file(const Volume *volume, size_t index);

// The pointer that the file's entry has on the disk, or 0.
uint16_t volume_first_link(const Volume *volume, Name name, Name type);
// Whether the file's entry or chain links were found damaged when a writable disk was mounted.
bool volume_file_is_damaged(const Volume *volume, Name name, Name type);

// These two always have room.
FsResult volume_erase(Volume *volume, Name name, Name type);
FsResult volume_rename(Volume *volume, Name name, Name type, Name new_name, Name new_type,
                       uint8_t new_mode);

// Between these two, changes are seen at once but reach the disk together, at the second. If that
// fails they are all undone. Pairs may nest; the outermost counts.
void volume_begin(Volume *volume);
FsResult volume_commit(Volume *volume);
// Undoes the changes since the outermost volume_begin, and ends it.
void volume_rollback(Volume *volume);
