// The tapes that the directory can name: the images in the data folder's tapes/.
#include "cli/datafolder.h"

#include "base/hostfile.h"
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static char *path_with(const DataFolder *folder, const Unit *unit, const char *suffix) {
    return memory_format("%s/%s%s", folder->tapes, unit->volume, suffix);
}

char *datafolder_tape_path(const DataFolder *folder, const Unit *unit) {
    for (size_t i = 0; i < REEL_SUFFIX_COUNT; i++) {
        char *path = datafolder_find_file(folder->tapes, unit->volume, reel_suffixes[i]);
        if (path)
            return path;
    }
    return path_with(folder, unit, reel_suffixes[0]);
}

Reel *datafolder_open_tape(const DataFolder *folder, const Unit *unit, Error *error) {
    char *path = datafolder_tape_path(folder, unit);
    struct stat status;
    Reel *reel = NULL;
    if (lstat(path, &status) == 0 && S_ISLNK(status.st_mode))
        error_set(error, "%s is a link, and a tape must be in the data folder itself", path);
    else if (hostfile_make_folder(folder->tapes, error))
        reel = reel_open(path, unit->read_only ? REEL_READ : REEL_WRITE, error);
    free(path);
    return reel;
}

static bool is_taken(const DataFolder *folder, const Directory *directory, const Unit *unit) {
    char *path = datafolder_tape_path(folder, unit);
    bool taken = hostfile_exists(path) || directory_sharer(directory, "", unit);
    free(path);
    return taken;
}

char *datafolder_add_tape(const DataFolder *folder, const Directory *directory, const char *id,
                          const char *source, Unit *unit, Error *error) {
    enum { PRIVATE_MODE = 0600 };
    unsigned number = 0;
    do
        snprintf(unit->volume, sizeof unit->volume, "%s.T%u", id, ++number);
    while (is_taken(folder, directory, unit));
    Reel *reel = source ? reel_open(source, REEL_READ, error) : NULL;
    if (source && !reel)
        return NULL;
    char *path = path_with(folder, unit, reel ? reel_suffix(reel) : reel_suffixes[0]);
    bool made =
        hostfile_make_folder(folder->tapes, error) &&
        (reel ? reel_copy(reel, path, error) : hostfile_create(path, "", 0, PRIVATE_MODE, error));
    if (reel)
        reel_close(reel);
    if (made)
        return path;
    free(path);
    return NULL;
}
