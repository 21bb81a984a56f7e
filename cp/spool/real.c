#include "cp/spool/real.h"

#include "base/hostfile.h"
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

Handling real_take_handling(RealDevice *device, uint64_t number) {
    return handling_of(device, number, true);
}

void real_set_handling(RealDevice *device, Handling handling) {
    pthread_mutex_lock(&device->lock);
    device->handling = handling;
    pthread_mutex_unlock(&device->lock);
}

// Writing

size_t real_measure(const RealDevice *device, const SpoolFile *file) {
    return device->spool->limited ? form_measure(form_for(device->model->form, file), file) : 0;
}

static char *write_copy(RealDevice *device, const RealTask *task, bool single_spaced,
                        Error *error) {
    Spool *spool = device->spool;
    char *folder = spool_output_folder(spool, task->owner, error), *path = NULL;
    if (!folder || !hostfile_make_folder(folder, error)) {
        free(folder);
        return NULL;
    }
    if (spool_will_write(spool, folder, task->size, task->floor, error))
        path = shelf_write(folder, task->file, task->closed,
                           form_for(device->model->form, task->file), single_spaced, error);
    spool_done_writing(spool, task->size);
    free(folder);
    return path;
}

// The first copy decides whether the file has been written.
char *real_write(RealDevice *device, const RealTask *task, Error *error) {
    Handling handling = real_take_handling(device, task->number);
    char *first = write_copy(device, task, handling.single_spaced, error);
    if (!first && (handling.repeats || handling.single_spaced))
        real_set_handling(device, handling);
    for (unsigned i = 0; first && i < handling.repeats; i++) {
        char *copy = write_copy(device, task, handling.single_spaced, error);
        if (!copy) {
            journal_error(device->spool->system, "%s was not repeated: %s", first, error->text);
            break;
        }
        free(copy);
    }
    return first;
}
