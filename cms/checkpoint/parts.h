// The checkpoint file: a series of parts, each a snapshot. The first has the machine's state, and
// each of the others some marks (marks.h). A part is padded with zeros to a multiple of 800 bytes:
//
//    0  CP67CKPT, in EBCDIC      12  the snapshot's length     20  the CRC-32 of all the rest
//    8  the format's version     16  its length as stored      24  the snapshot, as zlib packs it
#pragma once

#include "cms/checkpoint/snapshot.h"

enum { CHECKPOINT_VERSION = 1 };

// An empty one to save into.
Snapshot parts_begin(Cms *cms, Arena *arena);
// Writes it from a record on, or at FILE_NEXT. The records may have any length that divides 800.
FsResult parts_write(File *file, uint32_t record, const Snapshot *snapshot);

// Whether a file starts as a checkpoint does.
bool parts_are_in(Volume *volume, Name name, Name type);

// Makes the snapshot the next part of `*rest`, to be read from its start; or refuses.
void parts_read(Snapshot *snapshot, Record *rest);
