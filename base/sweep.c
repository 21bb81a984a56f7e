// Finds the drafts whose writers have died. Other processes may be writing drafts meanwhile.
#include "base/hostfile.h"
#include "base/memory.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_draft(const char *name) {
    size_t length = strlen(DRAFT_PREFIX);
    return strncmp(name, DRAFT_PREFIX, length) == 0 &&
           !name[length + strspn(name + length, "0123456789-")];
}

// Its writer may have published it, and begun another of the same name, since it was opened.
static bool is_abandoned(int folder, const char *name, int file) {
    struct stat opened, named;
    return flock(file, LOCK_EX | LOCK_NB) == 0 && fstat(file, &opened) == 0 &&
           fstatat(folder, name, &named, AT_SYMLINK_NOFOLLOW) == 0 && opened.st_ino == named.st_ino;
}

static void sweep_draft(int folder, const char *name) {
    int file = openat(folder, name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return;
    if (is_abandoned(folder, name, file)) {
        char *companion = memory_format("%s" DRAFT_COMPANION, name);
        unlinkat(folder, companion, 0);
        unlinkat(folder, name, 0);
        free(companion);
    }
    close(file);
}

void draft_sweep(const char *folder, unsigned depth) {
    DIR *names = opendir(folder);
    if (!names)
        return;
    for (const struct dirent *entry; (entry = readdir(names));) {
        if (is_draft(entry->d_name)) {
            sweep_draft(dirfd(names), entry->d_name);
        } else if (depth && entry->d_type != DT_REG && entry->d_name[0] != '.') {
            char *inner = memory_format("%s/%s", folder, entry->d_name);
            draft_sweep(inner, depth - 1);
            free(inner);
        }
    }
    closedir(names);
}
