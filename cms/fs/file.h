// The records of one file, numbered from 1. A reader sees the file as it was when it was opened,
// even if it is replaced or erased meanwhile; nobody sees what is written until it is closed.
#pragma once

#include "cms/fs/volume.h"

typedef struct File File;

FsResult file_open(Volume *volume, Name name, Name type, File **file);

// Starts an empty file that will replace any other of its name. `status` gives the name, type, mode
// and format, the record length of an F file, and a time if it is not to be now.
FsResult file_create(Volume *volume, const FileStatus *status, File **file);

// Opens an existing file for writing as well as reading.
FsResult file_update(Volume *volume, Name name, Name type, File **file);

const FileStatus *file_status(const File *file);

typedef struct Record {
    const uint8_t *data; // holds until the next call on the file
    size_t length;
} Record;

enum { FILE_NEXT = 0 };

// FILE_NEXT reads the record after the last one read, and writes after the end. Records of an F
// file that were skipped read as zeros. A V record that replaces one of another length becomes the
// last. A write that is refused changes nothing; after one that the device fails, closing fails.
FsResult file_read(File *file, uint32_t number, Record *record);
FsResult file_write(File *file, uint32_t number, const uint8_t *data, size_t length);
// Writes `count` records of `length` bytes each to an F file: all of them, or none.
FsResult file_write_many(File *file, uint32_t number, uint32_t count, const uint8_t *data,
                         size_t length);

// The CRC-32 of the first `count` records, each after its length in a word. It goes on from the
// last that was asked for, so a file that stays as it is, or only grows, is read just once.
FsResult file_digest(File *file, uint32_t count, uint32_t *value);
// The same for the file of that name, and as many records as the status says.
FsResult file_digest_stored(Volume *volume, const FileStatus *status, uint32_t *value);

// Drops the records after the first `count`, of which there is one at least.
FsResult file_cut(File *file, uint32_t count);
// Stores what has been written so far, as closing would, and leaves the file open.
FsResult file_save(File *file);

// Each ends the file's use. If closing fails, or the file is abandoned, the disk keeps what it had.
// A created file with no records cannot be stored: closing it erases any other of its name.
FsResult file_close(File *file);
void file_abandon(File *file);
// Closes the file if `writing` is FS_OK; otherwise abandons it, and returns that result.
FsResult file_finish(File *file, FsResult writing);
void file_abandon_all(Volume *volume);

// What is about to be done to a file, which need not exist.
typedef struct FileChange {
    Name name, type;
    bool opening;   // for writing: that changes nothing yet
    bool only_adds; // it is sure that no record is lost or altered
    File *file;     // that will take its place, and may be read; or NULL
} FileChange;

// A volume's watcher is told first. It may use the volume, and may refuse a file's opening.
typedef FsResult FileWatcher(void *context, Volume *volume, const FileChange *change);
void file_watch_all(Volume *volume, FileWatcher *watcher, void *context);
