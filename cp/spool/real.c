#include "cp/spool/real.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "cp/notice.h"
#include "cp/spool/service.h"
#include "cp/spool/shelf.h"

#include <errno.h>
#include <stdlib.h>

// The first of a kind is the usual one.
static const RealModel models[REAL_DEVICE_COUNT] = {
    {0x00E, UNIT_PRINTER, FORM_PAGES, "PAGES"},
    {0x01E, UNIT_PRINTER, FORM_LISTING, "LISTINGS"},
    {0x00D, UNIT_PUNCH, FORM_CARDS, "CARDS"},
    {0x01D, UNIT_PUNCH, FORM_CARD_TEXT, "TEXT"},
};

static char *marker_of(const RealDevice *device) {
    return memory_format("%s/drained-%03X", device->spool->folder, device->model->address);
}

// `cp67 run` has devices of its own, which no operator has drained.
void real_create_all(Spool *spool) {
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++) {
        RealDevice *device = &spool->devices[i];
        device->spool = spool;
        device->model = &models[i];
        pthread_mutex_init(&device->queue_lock, NULL);
        pthread_mutex_init(&device->lock, NULL);
        char *marker = marker_of(device);
        device->drained = !spool->system->config.single_run && hostfile_exists(marker);
        free(marker);
    }
}

void real_destroy_all(Spool *spool) {
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++) {
        pthread_mutex_destroy(&spool->devices[i].queue_lock);
        pthread_mutex_destroy(&spool->devices[i].lock);
    }
}

RealDevice *real_at(Spool *spool, uint32_t address) {
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
        if (models[i].address == address)
            return &spool->devices[i];
    return NULL;
}

RealDevice *real_usual(Spool *spool, UnitKind kind) {
    RealDevice *device = spool->devices;
    while (device->model->kind != kind)
        device++;
    return device;
}

UnitKind real_kind_of(const Entry *entry) {
    for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
        if (models[i].address == entry->device)
            return models[i].kind;
    return entry->device == IN_READER ? UNIT_READER : UNIT_PRINTER;
}

const char *real_kind_name(UnitKind kind) {
    return kind == UNIT_PRINTER ? "PRINTER" : "PUNCH";
}

bool real_set_drained(RealDevice *device, bool drained, Error *error) {
    char *marker = marker_of(device);
    device->drained = drained; // stops a catching up at once
    pthread_mutex_lock(&device->queue_lock);
    bool done = device->drained ? hostfile_replace(marker, "", 0, 0600, error)
                                : hostfile_remove(marker, error) || errno == ENOENT;
    pthread_mutex_unlock(&device->queue_lock);
    if (!done && drained)
        error_prefix(error, "a restart will start the device again");
    free(marker);
    return done;
}

// The operator's wishes

bool real_next_file(RealDevice *device, Entry *entry) {
    return catalog_first(device->spool->catalog, (Selection){.device = device->model->address},
                         entry);
}

static Handling handling_of(RealDevice *device, uint64_t number, bool use_up) {
    pthread_mutex_lock(&device->lock);
    bool applies = !device->handling.number || device->handling.number == number;
    Handling handling = applies ? device->handling : (Handling){0};
    if (applies && use_up)
        device->handling = (Handling){0};
    pthread_mutex_unlock(&device->lock);
    handling.number = number;
    return handling;
}

Handling real_handling(RealDevice *device) {
    Entry next;
    return handling_of(device, real_next_file(device, &next) ? next.number : 0, false);
}

void real_set_handling(RealDevice *device, Handling handling) {
    pthread_mutex_lock(&device->lock);
    device->handling = handling;
    pthread_mutex_unlock(&device->lock);
}

// Writing

typedef struct Task {
    RealDevice *device;
    const char *owner;
    const SpoolFile *file;
    time_t closed;
    Demand demand;
    Handling handling;
} Task;

static char *write_copy(const Task *task, Error *error) {
    Spool *spool = task->device->spool;
    char *folder = spool_output_folder(spool, task->owner, error), *path = NULL;
    if (!folder || !hostfile_make_folder(folder, error)) {
        free(folder);
        return NULL;
    }
    if (spool_will_write(spool, folder, task->demand.size, task->demand.floor, error))
        path = shelf_write(folder, task->file, task->closed,
                           form_for(task->device->model->form, task->file),
                           task->handling.single_spaced, error);
    spool_done_writing(spool, task->demand.size);
    free(folder);
    return path;
}

// The first copy decides whether the file has been written.
static char *write_copies(const Task *task, Error *error) {
    char *first = write_copy(task, error);
    if (!first && (task->handling.repeats || task->handling.single_spaced))
        real_set_handling(task->device, task->handling);
    for (unsigned i = 0; first && i < task->handling.repeats; i++) {
        char *copy = write_copy(task, error);
        if (!copy) {
            journal_error(task->device->spool->system, "%s was not repeated: %s", first,
                          error->text);
            break;
        }
        free(copy);
    }
    return first;
}

size_t real_measure(const RealDevice *device, const SpoolFile *file) {
    return device->spool->limited ? form_measure(form_for(device->model->form, file), file) : 0;
}

char *real_write(RealDevice *device, const char *owner, const SpoolFile *file, Demand demand,
                 Error *error) {
    return write_copies(
        &(Task){device, owner, file, time(NULL), demand, handling_of(device, 0, true)}, error);
}

// The queue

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
    Task task = {
        device, entry->owner, &file, .closed = (time_t)(entry->number / SECOND),
        .demand = {real_measure(device, &file), quotas_of(device->spool->quotas, "").floor}};
    char *path = NULL;
    if (fits_quota(device->spool, entry, task.demand.size, error)) {
        task.handling = handling_of(device, entry->number, true);
        path = write_copies(&task, error);
    }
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
        handling_of(device, entry->number, true);
        tell_owner(device, entry, "WAS THROWN AWAY BY THE OPERATOR:", tag_title(entry->tag).text);
    }
    return done;
}
