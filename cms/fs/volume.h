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
} FsResult;

enum { FS_RECORD_LIMIT = 65533, FS_LENGTH_LIMIT = 65535 };

typedef struct FileTime {
    uint16_t year; // in full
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
// Writes a label and an empty directory on a disk whose tracks already have their records.
Volume *volume_format(Arena *arena, BlockDevice device, const char *label, Error *error);
// Abandons the files that are open.
void volume_unmount(Volume *volume);

// The cause of the last failure on this volume or one of its files, as a sentence without a stop.
const char *volume_error(const Volume *volume);

// These pointers and indexes hold until the directory next changes.
const FileStatus *volume_find(const Volume *volume, Name name, Name type);
size_t volume_file_count(const Volume *volume);
const FileStatus *volume_file(const Volume *volume, size_t index);

FsResult volume_erase(Volume *volume, Name name, Name type);

// Between these two, changes are seen at once but reach the disk together, at the second.
void volume_begin(Volume *volume);
FsResult volume_commit(Volume *volume);
