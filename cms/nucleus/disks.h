// The disks that are logged in, by mode letter, and the search for a file among them.
#pragma once

#include "cms/fs/file.h"
#include "cms/nucleus/cms.h"

typedef struct Disk {
    char letter;
    uint16_t device;
    bool read_only;
    Volume *volume;
} Disk;

enum { ANY_DISK = '*', ANY_DIGIT = -1 };

// A filemode as typed: P, P1, * or nothing.
typedef struct Mode {
    char letter; // or ANY_DISK
    int digit;   // or ANY_DIGIT
} Mode;

#define MODE_ANY ((Mode){ANY_DISK, ANY_DIGIT})

bool mode_parse(Name word, Mode *mode);

// At IPL: logs in the system disk, 191 as P (empty, if `fresh`) and 192 as T, as far as they exist.
void disks_start(Cms *cms, bool fresh);

// After each command, however it ended: closes the files that programs left open by SVC 202, and
// abandons any that a command in C left open. False if a file was lost; that has been typed.
bool disks_end_command(Cms *cms);

// NULL if the letter has no disk.
Disk *disks_get(Cms *cms, char letter);

typedef struct Found {
    Disk *disk;
    FileStatus status;
} Found;

// The first file of this name, in the order P, T, A, B, S, C. If a program has it open for writing,
// it is closed first.
bool disks_find(Cms *cms, Name name, Name type, Mode mode, Found *found);

// The disk for a new file: that of the letter, or for ANY_DISK the first that can be written. If
// there is none, types why and returns NULL.
Disk *disks_for_writing(Cms *cms, char letter);

// Types "fn ft fm: " and the cause of the last failure on that disk, and returns `code`.
int disks_fail(Cms *cms, int code, const Disk *disk, Name name, Name type);
