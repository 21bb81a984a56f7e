// The files that programs have open by SVC 202 (the active file table, AFT). There is no call to
// open one: the first RDBUF, WRBUF or POINT does it, and FINIS or the end of the command closes it.
#pragma once

#include "cms/nucleus/disks.h"

// The values are the flags that STATE shows.
typedef enum Activity {
    ACTIVE_POINTED = 0x01,
    ACTIVE_WRITING = 0x02,
    ACTIVE_READING = 0x04
} Activity;

typedef struct ActiveFile {
    struct ActiveFile *next;
    Disk *disk;
    FileStatus status;
    Activity activity;
    File *file; // NULL while it is only pointed
    uint32_t read_pointer, write_pointer;
} ActiveFile;

void active_start(Cms *cms);

// A mode letter stands for its disk, and unless `writable_only` for that disk's extensions.
ActiveFile *active_find(Cms *cms, FilePattern pattern, bool writable_only);
// As a file that is only pointed, at its start for reading and its end for writing.
ActiveFile *active_add(Cms *cms, Found found);
// Forgets what has been written.
void active_drop(Cms *cms, ActiveFile *active);

// False if what was written is lost; that has been typed.
bool active_close(Cms *cms, ActiveFile *active);
void active_close_writers(Cms *cms, FilePattern pattern);
void active_close_disk(Cms *cms, const Disk *disk); // NULL is every disk
// Closes them all. False if any was lost during this command.
bool active_end_command(Cms *cms);

// The same for those that are being written, before the command has ended.
bool active_close_all_writers(Cms *cms);

// For a checkpoint. The first stores what has been written to one disk, and leaves the files open.
void active_save_output(struct Snapshot *snapshot, const Disk *disk);
void active_keep(struct Snapshot *snapshot);
