// What the files of cms/checkpoint/ share.
#pragma once

#include "cms/checkpoint/checkpoint.h"
#include "cms/checkpoint/marks.h"

#define CHECKPOINT_NAME "LAST"
#define CHECKPOINT_TYPE "CHKPT"

enum { HIGHEST_NUMBER = 99 };

// In R15. The first two are System/3's completion codes.
enum { CODE_TAKEN = 0x40, CODE_IGNORED = 0x41, CODE_RESTARTED = 0x42 };

// The last that the running program has taken, or was restarted from.
typedef struct Checkpoint {
    char disk;
    Name name; // of its file
    unsigned number;
    Marks marks;           // it lives in their arena. The traces are those of one part
    uint32_t trace_record; // where that part starts in the file
    bool busy; // being replaced or added to, so that changes to its disk are not the program's
} Checkpoint;

// current.c. Makes this the program's checkpoint, with a copy of the marks that its file has now.
void current_adopt(Cms *cms, const Disk *disk, Name name, unsigned number, const Marks *marks);
// NULL if it is gone, as the program may have erased it.
const FileStatus *current_file(Cms *cms, Disk **home);
// Keeps some room on its disk from the program, for what must still be added to it; or gives that
// up.
void current_keep_room(Cms *cms, bool keep);
// Erases its file, if there is one.
void current_cancel(Cms *cms);

// machine.c
typedef struct Heading {
    Name program;
    unsigned number;
    uint32_t storage_size;
} Heading;

void machine_keep_heading(Snapshot *snapshot, Heading *heading);
// All that follows. `cpu` is as the program is to go on.
void machine_keep(Snapshot *snapshot, const Heading *heading, Cpu *cpu);

struct Program;
void names_keep(Snapshot *snapshot, struct Program *program);
void programs_keep(Snapshot *snapshot);
void tapes_keep(Snapshot *snapshot);
