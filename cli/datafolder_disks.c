// The disks that machines get: the images in the data folder, which are made when they are first
// needed, and the system disk.
#include "cli/datafolder.h"

#include "base/embedded.h"
#include "base/hostfile.h"
#include "base/memory.h"
#include "cli/minidisk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LABEL_SIZE = 6, EXAMPLE_MODE = 1, SYSTEM_MODE = 2 };

// Stores the embedded files whose paths start with `prefix`.
static bool put_embedded(Pack *pack, const char *prefix, uint8_t mode, Error *error) {
    Datasets datasets = {0};
    bool done = true;
    for (const EmbeddedFile *file = embedded_files; done && file->path; file++) {
        if (strncmp(file->path, prefix, strlen(prefix)) != 0)
            continue;
        datasets.items = memory_resize(datasets.items, (datasets.count + 1) * sizeof(Dataset));
        Dataset *dataset = &datasets.items[datasets.count++];
        *dataset = (Dataset){0};
        done = convert_name(file->path, &dataset->name, &dataset->type, error) &&
               convert_in(dataset, file->path, file->data, file->size, &(Conversion){0}, error);
    }
    done = done && minidisk_put(pack, &datasets, mode, error);
    datasets_free(&datasets);
    return done;
}

Pack *datafolder_system_disk(void) {
    enum { CYLINDERS = 54 }; // its empty tracks take no room
    Pack *pack = minidisk_create_in_memory(2314, CYLINDERS, "CMS190");
    Error error;
    if (!put_embedded(pack, "cms/system/", SYSTEM_MODE, &error)) {
        fprintf(stderr, "cp67: this program was built with a bad system disk: %s\n", error.text);
        abort();
    }
    return pack;
}

char *datafolder_image_path(const DataFolder *folder, const Unit *unit) {
    char *path = datafolder_find_file(folder->disks, unit->volume, DISK_SUFFIX);
    return path ? path : memory_format("%s/%s" DISK_SUFFIX, folder->disks, unit->volume);
}

static bool create_image(const char *path, const Unit *unit, Error *error) {
    if (unit->first_cylinder)
        return error_set(error, "%s is missing, and only a disk that starts at cylinder 0 is made",
                         path);
    char label[LABEL_SIZE + 1];
    snprintf(label, sizeof label, "%.*s", (int)strcspn(unit->volume, "."), unit->volume);
    return minidisk_create_image(path, unit->model, unit->cylinders, label, error);
}

Pack *datafolder_open_disk(const DataFolder *folder, const Unit *unit, bool writable,
                           Error *error) {
    if (unit_is_temporary(unit))
        return minidisk_create_in_memory(unit->model, unit->cylinders, "T-DISK");
    char *path = datafolder_image_path(folder, unit);
    Pack *pack = NULL;
    // Of two threads that make the same image, one fails and finds the other's.
    if (hostfile_exists(path) || create_image(path, unit, error) || hostfile_exists(path))
        pack =
            pack_open(path, (PackExtent){unit->first_cylinder, unit->cylinders}, writable, error);
    if (pack && pack_model(pack) != unit->model) {
        error_set(error, "%s is a %u, but the directory says %u", path, pack_model(pack),
                  unit->model);
        pack_close(pack);
        pack = NULL;
    }
    free(path);
    return pack;
}

Pack *datafolder_open_user_disk(const DataFolder *folder, const User *user, bool writable,
                                Error *error) {
    const Unit *unit = directory_find_unit(user, USER_DISK_ADDRESS);
    if (!unit || unit->kind != UNIT_DISK)
        error_set(error, "%s has no disk at 191", user->id);
    else if (writable && unit->read_only)
        error_set(error, "the directory gives %s a read-only 191", user->id);
    else
        return datafolder_open_disk(folder, unit, writable, error);
    return NULL;
}

// The disk is filled under another name, so that it appears with all the examples or not at all.
bool datafolder_make_example_disk(const DataFolder *folder, const User *user, Error *error) {
    const Unit *unit = directory_find_unit(user, USER_DISK_ADDRESS);
    if (!unit || unit->kind != UNIT_DISK || unit->first_cylinder)
        return true;
    char *path = datafolder_image_path(folder, unit), *draft = memory_format("%s.new", path);
    bool done = hostfile_exists(path);
    unlink(draft);
    if (!done && create_image(draft, unit, error)) {
        Pack *pack = pack_open(draft, (PackExtent){0}, true, error);
        done = pack && put_embedded(pack, "examples/", EXAMPLE_MODE, error);
        if (pack)
            pack_close(pack);
        done = done && (rename(draft, path) == 0 || error_system(error, "cannot write %s", path)) &&
               hostfile_sync_folder(folder->disks, error);
    }
    free(draft);
    free(path);
    return done;
}
