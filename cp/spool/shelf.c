#include "cp/spool/shelf.h"

#include "base/hostfile.h"
#include "base/memory.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define TWO_DIGITS "[0-9][0-9]"
#define STAMP_PATTERN \
    TWO_DIGITS TWO_DIGITS TWO_DIGITS TWO_DIGITS "-" TWO_DIGITS TWO_DIGITS TWO_DIGITS

// Nothing of a user's word but its letters and digits reaches the host.
static void add_word(Buffer *path, const char *word) {
    buffer_add(path, "-", 1);
    for (size_t i = 0; i < FIELD_SIZE && word[i]; i++) {
        unsigned char character = (unsigned char)word[i];
        buffer_format(path, "%c",
                      character < 0x80 && isalnum(character) ? tolower(character) : '_');
    }
}

static Buffer stem_of(const char *folder, const SpoolFile *file, time_t closed) {
    struct tm local;
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", localtime_r(&closed, &local));
    Buffer stem = {0};
    buffer_format(&stem, "%s/%s", folder, stamp);
    if (*tag_word(file->tag, TAG_NAME).text) {
        add_word(&stem, tag_word(file->tag, TAG_NAME).text);
        add_word(&stem, tag_word(file->tag, TAG_TYPE).text);
    }
    return stem;
}

char *shelf_write(const char *folder, const SpoolFile *file, time_t closed, Form form,
                  bool single_spaced, Error *error) {
    Buffer stem = stem_of(folder, file, closed);
    char *path = memory_format("%s.%s", buffer_text(&stem), form_suffix(form));
    Draft draft = {.file = -1};
    bool written = hostfile_make_folder(folder, error) && draft_open(&draft, path, 0600, error) &&
                   (form_write(form, single_spaced, file, draft.file) ||
                    error_system(error, "cannot write %s", path));
    for (unsigned count = 2;
         written && (hostfile_exists(path) || !draft_publish(&draft, path, false, error));
         count++) {
        written = draft.path != NULL; // only the name was taken
        free(path);
        path = memory_format("%s_%u.%s", buffer_text(&stem), count, form_suffix(form));
    }
    draft_discard(&draft);
    buffer_free(&stem);
    if (written)
        return path;
    free(path);
    return NULL;
}

static bool has_name(const char *host_name, const char *name, const char *type) {
    static const char *const endings[] = {".*", "_[0-9]*.*"};
    if (!name && !type)
        return fnmatch(STAMP_PATTERN "[-_.]*", host_name, 0) == 0;
    Buffer pattern = {0};
    buffer_format(&pattern, STAMP_PATTERN);
    const char *words[] = {name, type};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (words[i])
            add_word(&pattern, words[i]);
        else
            buffer_format(&pattern, "-*");
    }
    bool found = false;
    for (size_t i = 0, stem = pattern.size; i < COUNT_OF(endings) && !found; i++) {
        buffer_truncate(&pattern, stem);
        buffer_format(&pattern, "%s", endings[i]);
        found = fnmatch(buffer_text(&pattern), host_name, 0) == 0;
    }
    buffer_free(&pattern);
    return found;
}

// With no `chosen`, the files are only summed.
static Usage scan(const char *folder, const char *name, const char *type, Buffer *chosen) {
    Usage usage = {0};
    DIR *names = opendir(folder);
    if (!names)
        return usage;
    struct stat status;
    for (const struct dirent *entry; (entry = readdir(names));) {
        if (!has_name(entry->d_name, name, type) ||
            fstatat(dirfd(names), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        Shelved file = {.size = (uint64_t)status.st_size};
        snprintf(file.name, sizeof file.name, "%s", entry->d_name);
        usage = (Usage){usage.bytes + file.size, usage.files + 1};
        if (chosen)
            buffer_add(chosen, &file, sizeof file);
    }
    closedir(names);
    return usage;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Shelved *)a)->name, ((const Shelved *)b)->name);
}

Shelf shelf_select(const char *folder, const char *name, const char *type) {
    Buffer chosen = {0};
    size_t count = scan(folder, name, type, &chosen).files;
    if (chosen.data)
        qsort(chosen.data, count, sizeof(Shelved), compare_names);
    return (Shelf){(Shelved *)chosen.data, count};
}

Usage shelf_usage(const char *folder) {
    return scan(folder, NULL, NULL, NULL);
}

bool shelf_remove(const char *folder, Shelf files, size_t *removed, Error *error) {
    bool all = true;
    *removed = 0;
    for (size_t i = 0; i < files.count; i++) {
        char *path = memory_format("%s/%s", folder, files.items[i].name);
        if (unlink(path) == 0)
            ++*removed;
        else if (errno != ENOENT)
            all = error_system(error, "cannot remove %s", path);
        free(path);
    }
    return (!*removed || hostfile_sync_folder(folder, error)) && all;
}
