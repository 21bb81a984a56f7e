// What files were like at a checkpoint. A file that is open gets its mark with the checkpoint, and
// any other when the program first changes it. The mark has only the number of records and their
// digest, until the program is about to lose any of them; then it has a copy too.
//
// Each version of a file that the program stores after the checkpoint leaves a trace. By these
// RESTART tells the program's work, which it may undo, from anybody else's, which it must not lose.
#pragma once

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/disks.h"

// Records, end to end.
typedef struct Contents {
    Record bytes;
    size_t *lengths, count;
} Contents;

typedef struct Mark {
    char disk;
    Name label;
    FileStatus status; // it has no records if there was no such file
    uint32_t digest;
    bool grows;    // the program may have added to it since
    bool copied;   // or have done anything to it
    bool lost;     // or has, with no room for a copy; this is not stored
    Contents copy; // only while that is being written, and for RESTART
    uint32_t end;  // the checkpoint file has the mark if it has so many records
} Mark;

// Of several for one file, the last counts.
typedef struct Marks {
    Arena *arena;
    Mark *items;
    size_t count;
    uint32_t *traces;
    size_t trace_count;
} Marks;

// So many always fit in a part of one block.
enum { TRACES_PER_PART = 128 };

// NULL if there is none. It holds until the next is added.
Mark *marks_find(const Marks *marks, char disk, Name name, Name type);
void marks_add(Marks *marks, Mark mark);
// The mark for a file as it is now, with no copy.
FsResult marks_make(Disk *disk, Name name, Name type, Mark *mark);
// Saves the marks and the traces, or adds those that are read.
void marks_keep(Snapshot *snapshot, Marks *marks);

// The trace of a version, which has that digest, of a mark's file.
uint32_t marks_trace(const Mark *mark, uint32_t digest);
void marks_add_trace(Marks *marks, uint32_t trace);
bool marks_have_trace(const Marks *marks, uint32_t trace);

// The first records of a file, as many as the status says.
FsResult marks_read_file(Arena *arena, Volume *volume, const FileStatus *status,
                         Contents *contents);

// For state that is of no use without a file as it was at the checkpoint. Gives its bytes then,
// which last as long as the arena; none if there was no such file.
Record marks_rely_on(Snapshot *snapshot, Arena *arena, char letter, const FileStatus *file,
                     bool grows);
// The same when saving, if the bytes are not wanted.
void marks_insist_on(Snapshot *snapshot, char letter, const FileStatus *file, bool grows);

// putback.c. The first refuses unless every file is as its mark says, or can be made so; the
// second makes it so.
void marks_verify(Snapshot *snapshot);
void marks_put_back(Snapshot *snapshot);
