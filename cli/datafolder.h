// The data folder:
//
//   format      the version of this layout
//   directory   the user directory
//   disks/      one image for each volume
//   tapes/      one image for each tape; made when the first is needed
//   spool/      the files that wait in virtual readers
//   output/     what users have printed and punched, in a folder for each
//   accounting.csv  what each session and job has used
//   logmsg          the log message, if there is one
//   removed/    the files of users who have been removed
#pragma once

#include "cp/devices/tape/image.h"
#include "dasd/pack.h"
#include "directory/directory.h"

// Absolute paths.
typedef struct DataFolder {
    char *root, *directory, *disks, *tapes, *spool, *output, *accounting, *log_message;
} DataFolder;

// Works out the paths and touches nothing. `path` is --data, or NULL for the default.
bool datafolder_locate(DataFolder *folder, const char *path, Error *error);
// The same, and makes the folder with its first users if it is new. A newer format is refused.
bool datafolder_open(DataFolder *folder, const char *path, Error *error);
void datafolder_close(DataFolder *folder);
// Removes the half-written files that crashes have left.
void datafolder_sweep(const DataFolder *folder);

// Reads the directory and copies out one user, given as typed.
bool datafolder_find_user(const DataFolder *folder, const char *id, User *user, Error *error);

#define DISK_SUFFIX ".ckd"

// The path of a volume's file, whatever the case of its name, to be freed; NULL if there is none.
char *datafolder_find_file(const char *folder, const char *volume, const char *suffix);
// Finds the tape or disk image of a typed name, which may have its suffix, and fills in the unit's
// kind and volume, and a disk's model and size. It must be a plain file, or with `new_tape` absent.
bool datafolder_find_image(const DataFolder *folder, const char *name, bool new_tape, Unit *unit,
                           Error *error);
// Calls `visit` for each image of a kind, in order of name.
void datafolder_list_images(const DataFolder *folder, UnitKind kind,
                            void (*visit)(void *context, const char *volume), void *context);

// The path of a UNIT_DISK's image, to be freed.
char *datafolder_image_path(const DataFolder *folder, const Unit *unit);
// Opens a UNIT_DISK. A volume that does not exist yet is made, as an empty CMS disk; so is a
// temporary disk, in memory.
Pack *datafolder_open_disk(const DataFolder *folder, const Unit *unit, bool writable, Error *error);
// Opens a user's 191.
Pack *datafolder_open_user_disk(const DataFolder *folder, const User *user, bool writable,
                                Error *error);
// Makes a user's 191 with the embedded examples/ on it, unless it exists.
bool datafolder_make_example_disk(const DataFolder *folder, const User *user, Error *error);

// The path of a UNIT_TAPE's image, to be freed.
char *datafolder_tape_path(const DataFolder *folder, const Unit *unit);
Reel *datafolder_open_tape(const DataFolder *folder, const Unit *unit, Error *error);
// Makes a tape for a user, as a copy of the image `source` or else blank, and puts its new name in
// the unit. Returns its path, to be freed, or NULL.
char *datafolder_add_tape(const DataFolder *folder, const Directory *directory, const char *id,
                          const char *source, Unit *unit, Error *error);

// The system disk, in memory, made from the embedded cms/system/.
Pack *datafolder_system_disk(void);
