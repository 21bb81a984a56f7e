// Host files that must not be lost. Every write of an image, a spool file or the directory goes
// through here. Errors name the path.
#pragma once

#include "base/buffer.h"

#include <sys/types.h>

bool hostfile_exists(const char *path);

// Appends a whole file, which may be a pipe. One of more than `limit` bytes is an error.
bool hostfile_read(const char *path, size_t limit, Buffer *contents, Error *error);

// All the bytes or false, with errno set; a file that ends early is ENODATA.
bool hostfile_read_at(int file, void *data, size_t size, off_t offset);
bool hostfile_write_at(int file, const void *data, size_t size, off_t offset);
bool hostfile_sync(int file);

// Makes a folder and those above it, for its owner alone.
bool hostfile_make_folder(const char *path, Error *error);
bool hostfile_sync_folder(const char *path, Error *error);
bool hostfile_remove(const char *path, Error *error);
// Removes a folder and all that it holds, following no links.
void hostfile_remove_tree(const char *path);

// A file that is written under a hidden name and then appears whole, or not at all. It is locked
// while it is open, which tells it from one that a crash has left.
#define DRAFT_PREFIX ".draft-"
// After an open draft's name, this names a file that its writer may make, and that is swept with
// it.
#define DRAFT_COMPANION "-image"
typedef struct Draft {
    int file;
    char *path;
} Draft;

// Opens a draft in the folder that `path` is in. `mode` is cut by the umask.
bool draft_open(Draft *draft, const char *path, mode_t mode, Error *error);
// Syncs the draft and gives it its name. Without `replace`, a name that is taken fails with errno
// EEXIST and leaves the draft open; any other outcome ends it.
bool draft_publish(Draft *draft, const char *path, bool replace, Error *error);
void draft_discard(Draft *draft);
// Removes the drafts that dead processes have left in a folder, and in `depth` levels of folders
// under it.
void draft_sweep(const char *folder, unsigned depth);

// Gives `path` these contents in one step.
bool hostfile_replace(const char *path, const void *data, size_t size, mode_t mode, Error *error);
// The same for a name that must be new; one that is taken fails with errno EEXIST.
bool hostfile_create(const char *path, const void *data, size_t size, mode_t mode, Error *error);

// Adds `text` to a file of lines, which starts with `heading` if it is new. One that has reached
// `limit` bytes is first renamed to PATH.old. Callers take turns.
bool hostfile_append(const char *path, const char *heading, const char *text, off_t limit,
                     Error *error);
