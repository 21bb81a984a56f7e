// One user's folder of what the real devices have written: output/USERID/. A file there is called
// 20261220-142205-name-type.txt, with _2 and so on before the dot if that is taken. CP counts,
// lists and removes only plain files whose names start with such a time.
#pragma once

#include "cp/spool/catalog.h"
#include "cp/spool/forms.h"

#include <limits.h>
#include <time.h>

// Returns the new file's path, to be freed, or NULL.
char *shelf_write(const char *folder, const SpoolFile *file, time_t closed, Form form,
                  bool single_spaced, Error *error);

typedef struct Shelved {
    char name[NAME_MAX + 1];
    uint64_t size;
} Shelved;

typedef struct Shelf {
    Shelved *items; // oldest first; the caller frees them
    size_t count;
} Shelf;

// The files of a filename and a filetype, either of which may be NULL for any.
Shelf shelf_select(const char *folder, const char *name, const char *type);
Usage shelf_usage(const char *folder);
// Counts those that it removed. If one cannot be removed, the others still are.
bool shelf_remove(const char *folder, Shelf files, size_t *removed, Error *error);
