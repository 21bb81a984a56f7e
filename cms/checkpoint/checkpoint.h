// Checkpoint and restart, after System/3's $$STKP and $$RSTR. This header is what the rest of CMS
// calls; start reading at snapshot.h.
//
//   take.c, restart.c    CHKPT and RESTART
//   machine.c            all that is kept, in its order; programs.c, names.c and tapes.c have
//                        some of it, and the rest is beside the state itself
//   marks.c, putback.c   the files that the state relies on
//   current.c, follow.c  the running program's checkpoint, which follows what it does to files
//   parts.c, format.c    the checkpoint file, and what it takes for granted
#pragma once

#include "cms/fs/file.h"
#include "cms/nucleus/call.h"
#include "cms/os/service.h"

// It takes the restart entry in R15, or 0 for the next instruction.
enum { SVC_CHECKPOINT = 187 };
OsService checkpoint_take, checkpoint_serve_os; // the second is SVC 63

Command command_restart;

// Every volume's watcher. Its context is the Cms.
FileWatcher checkpoint_note_change;

// The step has ended normally, and has `kept` what it wrote, or not.
void checkpoint_end_step(Cms *cms, bool kept);
// After the command's files have been closed, however it ended.
void checkpoint_end_command(Cms *cms);
