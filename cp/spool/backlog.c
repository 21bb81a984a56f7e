// The files that wait for a real device: writing them when it is started, or throwing one away.
#include "base/clock.h"
#include "cp/notice.h"
#include "cp/spool/service.h"

#include <stdlib.h>

static void tell_owner(RealDevice *device, const Entry *entry, const char *what, const char *file) {
    char *text = memory_format("%s OUTPUT %s %s", real_kind_name(device->model->kind), what, file);
    spool_hide_paths(device->spool, text);
    notice_send(device->spool->system, entry->owner, NOTICE_REPORT, text);
    free(text);
}

static bool remove_file(RealDevice *device, Entry *entry, Error *error) {
    size_t removed;
    return catalog_remove(device->spool->catalog, (Entries){entry, 1}, &removed, error);
}

// A file that waits is charged as it is stored, and one of many skips is far larger when printed.
static bool fits_quota(Spool *spool, const Entry *entry, size_t size, Error *error) {
    if (size <= entry->size)
        return true;
    uint64_t limit = quotas_of(spool->quotas, entry->owner).output.bytes;
    return spool_output_usage(spool, entry->owner).bytes + size <= limit + entry->size ||
           error_set(error, "as text it takes %s, which would pass his OUTPUT quota",
                     size_text(size).text);
}

// It leaves the spool only once it is safe in the output folder.
static bool write_waiting(RealDevice *device, Entry *entry, Error *error) {
    SpoolFile file;
    if (!spool_load(device->spool->folder, entry_queue(entry).text, entry->number, &file, error))
        return false;
    RealTask task = {.owner = entry->owner,
                     .file = &file,
                     .number = entry->number,
                     .closed = (time_t)(entry->number / SECOND),
                     .size = real_measure(device, &file),
                     .floor = quotas_of(device->spool->quotas, "").floor};
    char *path = fits_quota(device->spool, entry, task.size, error)
                     ? real_write(device, &task, error)
                     : NULL;
    spool_file_free(&file);
    bool done = path && remove_file(device, entry, error);
    if (path)
        tell_owner(device, entry, "IS IN", path);
    free(path);
    return done;
}

CaughtUp real_catch_up(RealDevice *device) {
    Spool *spool = device->spool;
    if (device->drained)
        return (CaughtUp){0};
    Entries waiting = catalog_select(spool->catalog, (Selection){.device = device->model->address});
    CaughtUp count = {0};
    for (size_t i = 0; i < waiting.count && !device->drained && !spool->system->shutting_down;
         i++) {
        Entry *entry = &waiting.items[i];
        Error error;
        pthread_mutex_lock(&device->queue_lock);
        bool there = entry_read(entry, spool->folder);
        bool written = there && write_waiting(device, entry, &error);
        pthread_mutex_unlock(&device->queue_lock);
        count.written += written;
        if (there && !written && !count.failed++)
            journal_error(spool->system, "%03X cannot write a file of %s: %s",
                          device->model->address, entry->owner, error.text);
    }
    free(waiting.items);
    return count;
}

bool real_terminate(RealDevice *device, Entry *entry, bool *found, Error *error) {
    pthread_mutex_lock(&device->queue_lock);
    *found = real_next_file(device, entry);
    bool done = !*found || remove_file(device, entry, error);
    pthread_mutex_unlock(&device->queue_lock);
    if (*found && done) {
        real_take_handling(device, entry->number);
        tell_owner(device, entry, "WAS THROWN AWAY BY THE OPERATOR:", tag_title(entry->tag).text);
    }
    return done;
}
