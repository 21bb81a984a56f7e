#include "cp/spool/service.h"

#include "base/memory.h"
#include "cp/spool/shelf.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

enum { SPARE_INODES = 1000 };

Spool *spool_create(System *system) {
    const SystemConfig *config = &system->config;
    if (!config->spool)
        return NULL;
    Spool *spool = memory_new(sizeof *spool);
    spool->system = system;
    spool->folder = config->spool;
    spool->catalog = catalog_create(config->spool, !config->single_run);
    spool->quotas = quotas_create(system, config->spool);
    spool->limited = config->directory != NULL;
    real_create_all(spool);
    for (size_t i = 0; i < REAL_DEVICE_COUNT && !config->single_run; i++)
        real_catch_up(&spool->devices[i]);
    return spool;
}

void spool_destroy(Spool *spool) {
    if (!spool)
        return;
    real_destroy_all(spool);
    quotas_destroy(spool->quotas);
    catalog_destroy(spool->catalog);
    free(spool);
}

size_t spool_count_files(Spool *spool, const char *id, size_t counts[UNIT_PRINTER + 1]) {
    Entries files = catalog_select(spool->catalog, (Selection){.owner = id});
    for (size_t i = 0; i < files.count; i++)
        counts[real_kind_of(&files.items[i])]++;
    free(files.items);
    return files.count;
}

char *spool_output_folder(Spool *spool, const char *id, Error *error) {
    const SystemConfig *config = &spool->system->config;
    const char *root = config->open_output(config->context, error);
    return root ? memory_format("%s/%s", root, id) : NULL;
}

Usage spool_output_usage(Spool *spool, const char *id) {
    Error error;
    char *folder = spool_output_folder(spool, id, &error);
    Usage written = folder ? shelf_usage(folder) : (Usage){0};
    free(folder);
    return usage_sum(written, catalog_usage(spool->catalog, id, PLACE_OUTPUT));
}

// A file system that can make no more files is as full as one that has no blocks.
uint64_t spool_free_space(const char *folder) {
    struct statvfs disk;
    if (statvfs(folder, &disk) != 0 || !disk.f_blocks)
        return UINT64_MAX;
    return disk.f_files && disk.f_favail < SPARE_INODES ? 0 : disk.f_bavail * disk.f_frsize;
}

bool spool_will_write(Spool *spool, const char *folder, size_t size, uint64_t floor, Error *error) {
    uint64_t wanted = atomic_fetch_add(&spool->being_written, size) + size;
    return !spool->limited || spool_free_space(folder) >= floor + wanted ||
           error_set(error, "THE HOST'S DISK IS NEARLY FULL");
}

void spool_done_writing(Spool *spool, size_t size) {
    spool->being_written -= size;
}

void spool_hide_paths(const Spool *spool, char *text) {
    const char *last_slash = strrchr(spool->folder, '/');
    size_t length = last_slash ? (size_t)(last_slash - spool->folder) + 1 : 0;
    for (char *at = text; length > 1 && (at = memmem(at, strlen(at), spool->folder, length));)
        memmove(at, at + length, strlen(at + length) + 1);
}

void spool_say(Session *session, const char *format, ...) {
    if (!session->terminal)
        return;
    char text[PATH_MAX + sizeof(Error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!typewriter_is_local(session->terminal))
        spool_hide_paths(session->system->spool, text);
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        typewriter_say(session->terminal, "%s", line);
}
