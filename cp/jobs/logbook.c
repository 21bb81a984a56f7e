#include "cp/jobs/logbook.h"

#include "base/bytes.h"
#include "base/hostfile.h"
#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FIELD_SIZE = 11, FIELD_LIMIT = 5, PRIVATE_MODE = 0600, NUMBER_LIMIT = 99999999 };
enum { SERVER_BYTE, MACHINE_BYTE };

char *logbook_folder(const char *spool) {
    return memory_format("%s/jobs", spool);
}

bool logbook_read_line(const char *path, uint32_t *numbers, unsigned count) {
    char line[FIELD_SIZE * FIELD_LIMIT + 1] = "";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool whole = hostfile_read_at(file, line, (size_t)FIELD_SIZE * count, 0);
    close(file);
    for (size_t i = 0; i < count && whole; i++) {
        char *end;
        numbers[i] = (uint32_t)strtoul(line + i * FIELD_SIZE, &end, 10);
        whole = end == line + (i + 1) * FIELD_SIZE - 1;
    }
    return whole;
}

bool logbook_write_line(const char *path, const uint32_t *numbers, unsigned count, Error *error) {
    Buffer line = {0};
    for (unsigned i = 0; i < count; i++)
        buffer_format(&line, "%*" PRIu32 "%c", FIELD_SIZE - 1, numbers[i],
                      i + 1 < count ? ' ' : '\n');
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, PRIVATE_MODE);
    bool written = (file >= 0 && hostfile_write_at(file, line.data, line.size, 0)) ||
                   error_system(error, "cannot write %s", path);
    if (file >= 0)
        close(file);
    buffer_free(&line);
    return written;
}

bool logbook_read_progress(const char *path, DeckProgress *progress) {
    uint32_t fields[FIELD_LIMIT];
    bool found = logbook_read_line(path, fields, COUNT_OF(fields));
    if (found)
        *progress = (DeckProgress){fields[0], fields[1], fields[2], fields[3], fields[4]};
    return found;
}

bool logbook_write_progress(const char *path, DeckProgress progress, Error *error) {
    const uint32_t fields[FIELD_LIMIT] = {progress.number, progress.next, progress.starts,
                                          progress.code, progress.decks_sent};
    return logbook_write_line(path, fields, COUNT_OF(fields), error);
}

static char *last_path(const char *spool) {
    return memory_format("%s/jobs/last", spool);
}

static int lock_byte(int file, int command, struct flock *lock, short type, off_t byte) {
    *lock = (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(file, command, lock);
}

static void drop_orphans(const Logbook *logbook) {
    DIR *entries = opendir(logbook->folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        char *deck = memory_format("%s/%s", logbook->spool, entry->d_name);
        if (strchr(entry->d_name, '.') && !hostfile_exists(deck))
            unlinkat(dirfd(entries), entry->d_name, 0);
        free(deck);
    }
    if (entries)
        closedir(entries);
}

bool logbook_open(Logbook *logbook, const char *spool, Error *error) {
    *logbook = (Logbook){.spool = spool, .folder = logbook_folder(spool), .file = -1};
    if (!hostfile_make_folder(logbook->folder, error))
        return false;
    drop_orphans(logbook);
    char *path = last_path(spool);
    if (!logbook_read_line(path, &logbook->last, 1))
        logbook->last = 0;
    struct flock lock;
    logbook->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, PRIVATE_MODE);
    bool locked = (logbook->file >= 0 &&
                   lock_byte(logbook->file, F_OFD_SETLK, &lock, F_WRLCK, SERVER_BYTE) == 0) ||
                  error_system(error, "cannot lock %s", path);
    free(path);
    return locked;
}

void logbook_close(Logbook *logbook) {
    if (logbook->file >= 0)
        close(logbook->file);
    free(logbook->folder);
}

// A failure to write shows again with the deck's own record.
uint32_t logbook_new_number(Logbook *logbook) {
    logbook->last = logbook->last % NUMBER_LIMIT + 1;
    char *path = last_path(logbook->spool);
    Error ignored;
    logbook_write_line(path, &logbook->last, 1, &ignored);
    free(path);
    return logbook->last;
}

static char *path_in(const char *folder, const char *reader, uint64_t file) {
    return memory_format("%s/%s.%019" PRIu64, folder, reader, file);
}

bool logbook_deck_is_gone(const Logbook *logbook, const char *reader, uint64_t file) {
    char *path = path_in(logbook->spool, reader, file);
    bool gone = access(path, F_OK) != 0 && errno == ENOENT;
    free(path);
    return gone;
}

bool logbook_read(const Logbook *logbook, const char *reader, uint64_t file,
                  DeckProgress *progress) {
    char *path = path_in(logbook->folder, reader, file);
    bool found = logbook_read_progress(path, progress);
    free(path);
    return found;
}

bool logbook_write(const Logbook *logbook, const char *reader, uint64_t file, DeckProgress progress,
                   Error *error) {
    char *path = path_in(logbook->folder, reader, file);
    bool written = logbook_write_progress(path, progress, error);
    free(path);
    return written;
}

void logbook_erase(const Logbook *logbook, const char *reader, uint64_t file) {
    char *path = path_in(logbook->folder, reader, file);
    unlink(path);
    free(path);
}

void logbook_show_machines(const Logbook *logbook, bool any) {
    struct flock lock;
    lock_byte(logbook->file, F_OFD_SETLK, &lock, any ? F_WRLCK : F_UNLCK, MACHINE_BYTE);
}

static bool is_locked(int file, off_t byte) {
    struct flock lock;
    return lock_byte(file, F_OFD_GETLK, &lock, F_RDLCK, byte) == 0 && lock.l_type != F_UNLCK;
}

Presence logbook_presence(const char *spool) {
    char *path = last_path(spool);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    free(path);
    if (file < 0)
        return NO_SERVER;
    Presence presence = !is_locked(file, SERVER_BYTE)   ? NO_SERVER
                        : is_locked(file, MACHINE_BYTE) ? JOBS_ARE_SERVED
                                                        : NO_BATCH_MACHINE;
    close(file);
    return presence;
}
