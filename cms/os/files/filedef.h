// What FILEDEF has said about each DD name (the chain of CMSCBs, which stand for DD cards). A
// definition lasts until it is cleared or CMS is loaded again.
#pragma once

#include "cms/nucleus/disks.h"
#include "cms/nucleus/tapeio.h"

typedef enum DeviceKind {
    ON_DUMMY,
    ON_PRINTER,
    ON_READER,
    ON_CONSOLE,
    ON_TAPE,
    ON_DISK,
    ON_PUNCH,
    ON_DISPLAY,
    ON_BATCH, // the job's cards and its listing
    DEVICE_KIND_COUNT,
} DeviceKind;

// The bits of a DCB.
enum {
    RECFM_FIXED = 0x80,
    RECFM_VARIABLE = 0x40,
    RECFM_UNDEFINED = RECFM_FIXED | RECFM_VARIABLE,
    RECFM_BLOCKED = 0x10,
    RECFM_SPANNED = 0x08, // or, if fixed, standard
    RECFM_ASA = 0x04,
    RECFM_MACHINE = 0x02,
};
enum { DSORG_INDEXED = 0x80, DSORG_SEQUENTIAL = 0x40, DSORG_DIRECT = 0x20, DSORG_LIBRARY = 0x02 };
enum { OPTCD_EXTENDED = 0x20, OPTCD_FEEDBACK = 0x10, OPTCD_ACTUAL = 0x08, OPTCD_RELATIVE = 0x01 };

enum { DISP_MOD = 1 };
enum { CASE_UPPER = 1, CASE_LOWER };

// One for each keyword.
typedef enum Parameter {
    DD_RECFM,
    DD_LRECL,
    DD_BLKSIZE,
    DD_DSORG,
    DD_KEYLEN,
    DD_XTENT,
    DD_LIMCT,
    DD_OPTCD,
    DD_DISP,
    DD_MODE,
    DD_CASE,
    DD_AUXPROC,
    DD_BUFNO,
    DD_PARAMETER_COUNT,
} Parameter;

// A command's own AUXPROC: it sees each record that a DCB has written.
typedef struct Watcher {
    void (*see)(void *context, Record record);
    void *context;
} Watcher;

typedef struct FileDefinition {
    Name ddname;
    DeviceKind device;
    Name name, type; // of a disk file
    Mode mode;
    unsigned tape; // the n of TAPn
    Name member;   // of a library, to be read as a sequential data set; 0 if none
    bool permanent;
    bool concatenated; // it follows the others of its DD name, rather than replacing them
    bool temporary;    // it hides the user's own of its DD name, until the command ends
    uint32_t parameters[DD_PARAMETER_COUNT]; // 0 if not given
    uint32_t cmscb;  // 0 unless a program has asked for one during this command
    Watcher watcher; // only of a temporary one
} FileDefinition;

enum { FILEDEF_LIMIT = 1000 };

void filedef_start(Cms *cms);

// These hold until the next change. NULL if there is none.
const FileDefinition *filedef_find(const Cms *cms, Name ddname);
const FileDefinition *filedef_at(const Cms *cms, size_t index); // the oldest is first
FileDefinition *filedef_to_change(Cms *cms, Name ddname);
// What is concatenated after a definition.
const FileDefinition *filedef_next(const Cms *cms, const FileDefinition *definition);

// Adds or replaces. False if there are too many.
bool filedef_set(Cms *cms, const FileDefinition *definition);
// False if there is none.
bool filedef_clear(Cms *cms, Name ddname);
// All but the permanent ones.
void filedef_clear_all(Cms *cms);
// However a command ends: clears the temporary ones, and what points into storage.
void filedef_end_command(Cms *cms);

// What stands for a DD name that has no FILEDEF: FILE ddname, on any disk.
FileDefinition filedef_default(Name ddname);
FilePattern filedef_pattern(const FileDefinition *definition);
// Where its file would be made, or NULL; and with what mode digit.
Disk *filedef_new_disk(Cms *cms, const FileDefinition *definition);
uint8_t filedef_new_digit(const FileDefinition *definition);
Tape filedef_tape(const FileDefinition *definition);

// Such as DSK.
const char *filedef_device_name(DeviceKind device);

void filedef_keep(struct Snapshot *snapshot, FileDefinition *definition);
void filedef_keep_all(struct Snapshot *snapshot);
