#include "base/hostfile.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static char *folder_of(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return memory_format(".");
    return memory_format("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

bool hostfile_exists(const char *path) {
    return access(path, F_OK) == 0;
}

static bool read_all(int file, const char *path, size_t limit, Buffer *contents, Error *error) {
    enum { STEP = 65536 };
    for (size_t total = 0; total <= limit;) {
        size_t before = contents->size;
        ssize_t got = read(file, buffer_extend(contents, STEP), STEP);
        buffer_truncate(contents, before + (got > 0 ? (size_t)got : 0));
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR)
            return error_system(error, "cannot read %s", path);
        total += contents->size - before;
    }
    return error_set(error, "%s is larger than the limit of %zu bytes", path, limit);
}

bool hostfile_read(const char *path, size_t limit, Buffer *contents, Error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return error_system(error, "cannot open %s", path);
    bool done = read_all(file, path, limit, contents, error);
    close(file);
    return done;
}

bool hostfile_read_at(int file, void *data, size_t size, off_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t step = pread(file, (char *)data + done, size - done, offset + (off_t)done);
        if (step == 0)
            errno = ENODATA;
        if (step > 0)
            done += (size_t)step;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool hostfile_write_at(int file, const void *data, size_t size, off_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t step = pwrite(file, (const char *)data + done, size - done, offset + (off_t)done);
        if (step >= 0)
            done += (size_t)step;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool hostfile_sync(int file) {
    return fdatasync(file) == 0;
}

bool hostfile_sync_folder(const char *path, Error *error) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    // Some file systems cannot sync a folder, and say so with EINVAL.
    bool done = (folder >= 0 && (fsync(folder) == 0 || errno == EINVAL)) ||
                error_system(error, "cannot sync the folder %s", path);
    if (folder >= 0)
        close(folder);
    return done;
}

static bool sync_folder_of(const char *path, Error *error) {
    char *folder = folder_of(path);
    bool done = hostfile_sync_folder(folder, error);
    free(folder);
    return done;
}

bool hostfile_make_folder(const char *path, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) || error_set(error, "%s is not a folder", path);
    char *parent = folder_of(path);
    bool done = strcmp(parent, path) == 0 || hostfile_make_folder(parent, error);
    free(parent);
    if (done && mkdir(path, 0700) != 0 && errno != EEXIST)
        return error_system(error, "cannot make the folder %s", path);
    return done && sync_folder_of(path, error);
}

bool hostfile_remove(const char *path, Error *error) {
    if (unlink(path) != 0)
        return error_system(error, "cannot remove %s", path);
    return sync_folder_of(path, error);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void hostfile_remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

// A sweep may take the file before it is locked, which is as if the name had been in use.
static int create_locked(const char *path, mode_t mode) {
    int file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    struct stat status;
    if (file < 0 || flock(file, LOCK_EX) != 0 || fstat(file, &status) != 0 || status.st_nlink)
        return file;
    close(file);
    errno = EEXIST;
    return -1;
}

bool draft_open(Draft *draft, const char *path, mode_t mode, Error *error) {
    char *folder = folder_of(path);
    *draft = (Draft){.file = -1};
    unsigned attempt = 0;
    do {
        free(draft->path);
        draft->path = memory_format("%s/" DRAFT_PREFIX "%d-%u", folder, gettid(), attempt++);
        draft->file = create_locked(draft->path, mode);
    } while (draft->file < 0 && errno == EEXIST);
    if (draft->file < 0) {
        error_system(error, "cannot write %s", path);
        draft_discard(draft);
    }
    free(folder);
    return draft->file >= 0;
}

static bool give_name(const char *from, const char *to, bool replace) {
    if (replace)
        return rename(from, to) == 0;
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return true;
    return errno == EINVAL && link(from, to) == 0 && unlink(from) == 0;
}

bool draft_publish(Draft *draft, const char *path, bool replace, Error *error) {
    if (!hostfile_sync(draft->file) || !give_name(draft->path, path, replace)) {
        error_system(error, "cannot write %s", path);
        if (replace || errno != EEXIST)
            draft_discard(draft);
        return false;
    }
    close(draft->file);
    free(draft->path);
    *draft = (Draft){.file = -1};
    return sync_folder_of(path, error);
}

void draft_discard(Draft *draft) {
    int cause = errno;
    if (draft->path && draft->file >= 0) {
        unlink(draft->path);
        close(draft->file);
    }
    free(draft->path);
    *draft = (Draft){.file = -1};
    errno = cause;
}

static bool write_whole(const char *path, const void *data, size_t size, mode_t mode, bool replace,
                        Error *error) {
    Draft draft;
    if (!draft_open(&draft, path, mode, error))
        return false;
    bool done = hostfile_write_at(draft.file, data, size, 0)
                    ? draft_publish(&draft, path, replace, error)
                    : error_system(error, "cannot write %s", path);
    draft_discard(&draft);
    return done;
}

bool hostfile_replace(const char *path, const void *data, size_t size, mode_t mode, Error *error) {
    return write_whole(path, data, size, mode, true, error);
}

bool hostfile_create(const char *path, const void *data, size_t size, mode_t mode, Error *error) {
    return write_whole(path, data, size, mode, false, error);
}

bool hostfile_append(const char *path, const char *heading, const char *text, off_t limit,
                     Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size >= limit) {
        char *old = memory_format("%s.old", path);
        bool renamed = rename(path, old) == 0 || error_system(error, "cannot rename %s", path);
        free(old);
        if (!renamed)
            return false;
    }
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0)
        return error_system(error, "cannot open %s", path);
    off_t end = lseek(file, 0, SEEK_END);
    char *lines = memory_format("%s%s", end == 0 ? heading : "", text);
    bool added = hostfile_write_at(file, lines, strlen(lines), end) ||
                 error_system(error, "cannot write %s", path);
    // Half a line would spoil the next one too.
    if (!added && ftruncate(file, end) != 0)
        error_system(error, "cannot write %s, which ends with part of a line", path);
    free(lines);
    close(file);
    return added;
}
