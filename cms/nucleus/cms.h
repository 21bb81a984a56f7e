// One user's CMS, from an IPL to the next. Each part keeps its state behind its own pointer.
#pragma once

#include "cms/name.h"
#include "cp/guest.h"

typedef enum Setting {
    AT_TERMINAL, // a person is there to be asked
    IN_SCRIPT,   // `cp67 run -c`
    IN_BATCH,    // the console's output is printed, and the job's cards are the only input
} Setting;

struct Snapshot; // cms/checkpoint/snapshot.h

typedef struct Cms {
    Setting setting;
    bool input_ends; // the console is standard input, so no null line need stand for its end
    // In batch: the next card of the job's data, or NULL at its end.
    const uint8_t *(*next_job_card)(void *job);
    // And what follows the report of a program that has failed.
    void (*job_failed)(struct Cms *cms, uint64_t psw, bool is_program_check);
    void *job;
    Guest *guest;
    Cpu *cpu;
    Arena *arena;   // lasts until the next IPL
    Arena *scratch; // lasts until the running command returns or is ended
    struct Settings *settings;
    struct Console *console;
    struct Supervisor *supervisor;
    struct Handlers *handlers; // NULL until the command needs them
    struct FreeStorage *free_storage;
    struct UnitRecord *unit_record;
    struct Disks *disks;
    struct ActiveFiles *active_files;
    struct Edit *edit; // the file that is being edited, or NULL
    struct Loader *loader;
    struct FileDefinitions *file_definitions;
    struct Cmscbs *cmscbs;
    struct DataManagement *data;
    struct DataStream *streams; // those that are open
    struct Step *step;          // the running program, with all that it calls; or NULL
    struct SvcTrace *svc_trace; // NULL until it is first needed, as is the next
    struct Debugger *debugger;
    struct Checkpoint *checkpoint; // NULL unless the command's program has one
} Cms;

// Long loops call this often, but never in the middle of changing a structure that outlives the
// command: it is where attention, KX and the end of a time slice take effect. May not return.
void cms_poll(Cms *cms);

// Types the message and ends the command abnormally, through any depth of calls.
_Noreturn void cms_abend(Cms *cms, const char *format, ...) PRINTF_LIKE(2);
