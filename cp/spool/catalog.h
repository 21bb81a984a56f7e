// What is in the spool folder, kept in memory so that nobody need list it. The folder is the
// truth: each answer takes account of what the host's commands and its administrator have done to
// it. Any thread may call.
#pragma once

#include "cp/spool/stored.h"

typedef struct Catalog Catalog;

// `lasting` is for a server.
Catalog *catalog_create(const char *folder, bool lasting);
void catalog_destroy(Catalog *catalog);

typedef enum Place { PLACE_ANY, PLACE_READER, PLACE_OUTPUT } Place;

// What is zero or NULL leaves nothing out.
typedef struct Selection {
    const char *owner, *not_owner, *payer, *sender, *name, *type;
    Place place;
    uint16_t device;
    uint8_t flags; // of the tag
    uint64_t after_number, after_arrival;
    size_t most;
} Selection;

typedef struct Entries {
    Entry *items; // oldest first; the caller frees them
    size_t count;
} Entries;

Entries catalog_select(Catalog *catalog, Selection selection);
// False if there is none.
bool catalog_first(Catalog *catalog, Selection selection, Entry *entry);
// As spool_list, for a reader.
SpoolList catalog_reader(Catalog *catalog, const char *id);

typedef struct Usage {
    uint64_t bytes, files;
} Usage;

static inline Usage usage_sum(Usage a, Usage b) {
    return (Usage){a.bytes + b.bytes, a.files + b.files};
}

// The reader files that a user pays for, wherever they are; or his output that waits.
Usage catalog_usage(Catalog *catalog, const char *id, Place place);

// The file is safe on disk when this returns true. `device` is a real one, or IN_READER.
bool catalog_store(Catalog *catalog, const char *owner, uint16_t device, const SpoolFile *file,
                   Error *error);
// Removes files, and counts those that it found. If one cannot be removed, the others still are.
bool catalog_remove(Catalog *catalog, Entries entries, size_t *removed, Error *error);
