// The disks that are logged in, by mode letter, and the search for a file among them.
//
// LOGIN, RELEASE and FORMAT end a disk's volume and its open files, so C code keeps neither while
// it runs a command or a program.
#pragma once

#include "cms/fs/file.h"
#include "cms/nucleus/cms.h"

enum { ANY_DISK = '*', ANY_DIGIT = -1, SYSTEM_DISK = 'S' };
enum { SYSTEM_DIGIT = 2 }; // the mode of the system's own files

// A filemode as typed: P, P1, SY, * or nothing.
typedef struct Mode {
    char letter; // or ANY_DISK
    int digit;   // or ANY_DIGIT
} Mode;

#define MODE_ANY ((Mode){ANY_DISK, ANY_DIGIT})

bool mode_parse(Name word, Mode *mode);

// Which files are meant. The mode digit counts only if the name or the type is not exact.
typedef struct FilePattern {
    Name name, type; // each may be an asterisk
    Mode mode;
    bool prefixes; // or the start of a name and an asterisk
} FilePattern;

#define EVERY_FILE ((FilePattern){NAME_STAR, NAME_STAR, MODE_ANY, false})

typedef struct Disk {
    char letter;
    uint16_t device; // the last that had this letter, if none has it now
    bool read_only;
    Volume *volume; // NULL if none is logged in
    char parent;    // the letter of which this is a read-only extension, or 0
    FilePattern filter;
    bool unformatted; // so the last attempt to log in found it
    bool current;     // known in this command to have the directory that the volume has
    Arena *arena;
} Disk;

// At IPL: logs in the system disk, 191 as P, 192 as T and 19C as C, as far as they exist.
void disks_start(Cms *cms);

// After each command, however it ended: closes the files that programs left open by SVC 202, and
// abandons any that a command in C left open. False if a file was lost; that has been typed.
bool disks_end_command(Cms *cms);

// NULL if the letter has no disk.
Disk *disks_get(Cms *cms, char letter);
// The same whether a disk is logged in or not: NULL if the letter is none of P, T, A, B, S and C.
Disk *disks_slot(Cms *cms, char letter);
// Steps through the disks that are logged in, in the order of search; NULL is before the first.
Disk *disks_next(Cms *cms, const Disk *previous);

typedef struct Found {
    Disk *disk;
    FileStatus status;
} Found;

// The first file of this name, in the order P, T, A, B, S, C. If a program has it open for writing,
// it is closed first. A mode letter stands for its disk, and then for that disk's extensions.
bool disks_find(Cms *cms, Name name, Name type, Mode mode, Found *found);

// The same, but if there is none it types the command's `message`, and then what was looked for.
bool disks_require(Cms *cms, FilePattern file, const char *message, Found *found);

// The disk for a new file: that of the letter, or for ANY_DISK the first that can be written. If
// there is none, types why and returns NULL.
Disk *disks_for_writing(Cms *cms, char letter);
// NULL, in silence, if there is none.
Disk *disks_first_writable(Cms *cms);
// Describes a new file that is made from `source`, with its format. It has that file's disk and
// mode digit too, unless the disk is read-only. False if no disk can be written; that has been
// typed.
bool disks_place_beside(Cms *cms, const Found *source, Name name, Name type, Found *place);

// The cause of the last failure on a disk, in capitals.
Error disks_cause(const Disk *disk);
Error disks_in_capitals(const char *text);
// Types "fn ft fm: " and the cause of the last failure on that disk, and returns `code`.
int disks_fail(Cms *cms, int code, const Disk *disk, Name name, Name type);
// Types "** z (cuu) what ** " and the cause, which may be empty, and returns `code`.
int disks_complain(Cms *cms, int code, const Disk *disk, const char *what, const char *cause);

typedef enum Mounting {
    MOUNT_AS_IT_IS,
    MOUNT_READ_ONLY,
    MOUNT_EMPTY, // the files stay on the disk until something is written
} Mounting;

typedef enum MountResult { MOUNTED, MOUNT_NOT_ATTACHED, MOUNT_PROTECTED, MOUNT_FAILED } MountResult;

// Gives a letter a device. After MOUNT_FAILED it has that device, for FORMAT, but is not logged in;
// after any other failure it is as it was.
MountResult disks_mount(Cms *cms, Disk *disk, uint16_t device, Mounting mounting, Error *error);
// Closes the disk's files first.
void disks_release(Cms *cms, Disk *disk);
// For a device that has been written behind the back of the file system.
void disks_read_again(Cms *cms, uint16_t device);

// Clears the first `cylinders` of the letter's device at most, and logs it in. With no `label`, the
// first three blocks stay as they are. May not return.
MountResult disks_format(Cms *cms, Disk *disk, unsigned cylinders, const char *label, Error *error);
