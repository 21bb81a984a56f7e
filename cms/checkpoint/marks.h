// What files were like at a checkpoint. A file that is open gets its mark with the checkpoint, and
// any other when the program first changes it. The mark has only the number of records and their
// digest, until the program is about to lose any of them; then it has a copy too.
#pragma once

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/disks.h"

// Records, end to end.
typedef struct Contents {
    Record bytes;
    size_t *lengths, count;
    uint32_t digest;
} Contents;

typedef struct Mark {
    char disk;
    Name label;
    FileStatus status; // it has no records if there was no such file
    uint32_t digest;
    bool grows;    // the program may have added to it since
    bool copied;   // or have done anything to it
    Contents copy; // only while that is being written, and for RESTART
    uint32_t end;  // the checkpoint file has the mark if it has so many records
} Mark;

// Of several for one file, the last counts.
typedef struct Marks {
    Arena *arena;
    Mark *items;
    size_t count;
} Marks;

// NULL if there is none. It holds until the next is added.
Mark *marks_find(const Marks *marks, char disk, Name name, Name type);
void marks_add(Marks *marks, Mark mark);
// The mark for a file as it is now, with its contents in `copy`.
FsResult marks_make(Arena *arena, Disk *disk, Name name, Name type, Mark *mark);
// Saves those from `first` on, or adds those that are read.
void marks_keep(Snapshot *snapshot, Marks *marks, size_t first);

// The first `count` records of a file, which has so many.
FsResult marks_read(Arena *arena, File *file, size_t count, Contents *contents);
FsResult marks_read_file(Arena *arena, Volume *volume, const FileStatus *status,
                         Contents *contents);

// For state that is of no use without a file as it was at the checkpoint. Gives its bytes then,
// which last as long as the arena; none if there was no such file.
Record marks_rely_on(Snapshot *snapshot, Arena *arena, char letter, const FileStatus *file,
                     bool grows);
// The same when saving, if the bytes are not wanted.
void marks_insist_on(Snapshot *snapshot, char disk, const FileStatus *file, bool grows);

// putback.c. The first refuses unless every file is as its mark says, or can be made so; the
// second makes it so.
void marks_verify(Snapshot *snapshot);
void marks_put_back(Snapshot *snapshot);
