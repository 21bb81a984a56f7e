// The images in disks/ and tapes/, by their volumes' names. Those are in capitals, while a file
// that somebody has copied in seldom is, so the case of a file's name does not count.
#include "cli/datafolder.h"

#include "base/memory.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

char *datafolder_find_file(const char *folder, const char *volume, const char *suffix) {
    char *path = memory_format("%s/%s%s", folder, volume, suffix), *name = strrchr(path, '/') + 1;
    struct stat status;
    if (lstat(path, &status) == 0)
        return path;
    char *wanted = memory_format("%s", name);
    bool found = false;
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (strcasecmp(entry->d_name, wanted) == 0 && (!found || strcmp(entry->d_name, name) < 0)) {
            memcpy(name, entry->d_name, strlen(name));
            found = true;
        }
    if (listing)
        closedir(listing);
    free(wanted);
    if (!found)
        free(path);
    return found ? path : NULL;
}

// The length of the name without a suffix of this kind of image, or 0 if it has none.
static size_t stem_length(const char *name, UnitKind kind) {
    const char *dot = strrchr(name, '.');
    bool fits = dot && kind == UNIT_DISK && strcasecmp(dot, DISK_SUFFIX) == 0;
    for (size_t i = 0; dot && kind == UNIT_TAPE && i < REEL_SUFFIX_COUNT; i++)
        fits |= strcasecmp(dot, reel_suffixes[i]) == 0;
    return fits ? (size_t)(dot - name) : 0;
}

static bool parse_stem(const char *name, size_t length, Unit *unit, Error *error) {
    char stem[VOLUME_NAME_SIZE + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)length, name);
    return directory_parse_volume(stem, unit->volume, error);
}

static char *path_of(const DataFolder *folder, const Unit *unit) {
    return (unit->kind == UNIT_TAPE ? datafolder_tape_path : datafolder_image_path)(folder, unit);
}

// The type of the file itself, even if it is a link; 0 if there is none.
static mode_t type_of(const DataFolder *folder, const Unit *unit) {
    char *path = path_of(folder, unit);
    struct stat status;
    mode_t type = lstat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
    free(path);
    return type;
}

// A volume of just this name comes before one whose name and suffix it is.
static bool has_image(const DataFolder *folder, const char *name, Unit *unit) {
    Error unused;
    return (parse_stem(name, strlen(name), unit, &unused) && type_of(folder, unit)) ||
           (parse_stem(name, stem_length(name, unit->kind), unit, &unused) &&
            type_of(folder, unit));
}

static bool measure_disk(const DataFolder *folder, Unit *unit, Error *error) {
    char *path = path_of(folder, unit);
    Pack *pack = pack_open(path, (PackExtent){0}, false, error);
    free(path);
    if (!pack)
        return false;
    unit->model = pack_model(pack);
    unit->cylinders = pack_cylinders(pack);
    pack_close(pack);
    return true;
}

bool datafolder_find_image(const DataFolder *folder, const char *name, bool new_tape, Unit *unit,
                           Error *error) {
    Unit tape = *unit, disk = *unit;
    tape.kind = UNIT_TAPE;
    disk.kind = UNIT_DISK;
    bool is_tape = has_image(folder, name, &tape), is_disk = has_image(folder, name, &disk);
    *unit = is_disk ? disk : tape;
    if (new_tape && (is_tape || is_disk))
        return error_set(error, "there is an image of that name already");
    if (is_tape && is_disk)
        return error_set(error, "a tape and a disk have that name; add .aws or .ckd");
    if (!is_tape && !is_disk) {
        size_t stem = max_size(stem_length(name, UNIT_TAPE), stem_length(name, UNIT_DISK));
        return parse_stem(name, stem ? stem : strlen(name), unit, error) &&
               ((new_tape && !type_of(folder, unit)) ||
                error_set(error, "there is no such image in %s or %s", folder->tapes,
                          folder->disks));
    }
    if (!S_ISREG(type_of(folder, unit)))
        return error_set(error, "it is a link or a special file, and an image must be in the data "
                                "folder itself");
    return is_tape || measure_disk(folder, unit, error);
}

static int by_name(const void *a, const void *b) {
    return strcmp(a, b);
}

void datafolder_list_images(const DataFolder *folder, UnitKind kind,
                            void (*visit)(void *context, const char *volume), void *context) {
    DIR *listing = opendir(kind == UNIT_TAPE ? folder->tapes : folder->disks);
    if (!listing)
        return;
    Buffer names = {0};
    for (const struct dirent *entry; (entry = readdir(listing));) {
        Unit unit = {0};
        Error unused;
        if (parse_stem(entry->d_name, stem_length(entry->d_name, kind), &unit, &unused))
            buffer_add(&names, unit.volume, VOLUME_NAME_SIZE);
    }
    closedir(listing);
    if (names.size)
        qsort(names.data, names.size / VOLUME_NAME_SIZE, VOLUME_NAME_SIZE, by_name);
    const char *previous = "";
    for (size_t at = 0; at < names.size; at += VOLUME_NAME_SIZE) {
        const char *name = buffer_text(&names) + at;
        if (strcmp(name, previous) != 0)
            visit(context, name);
        previous = name;
    }
    buffer_free(&names);
}
