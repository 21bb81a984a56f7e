// Keeps the ledger in step with the spool folder. A name that may have changed is simply looked at
// again, so it does not matter how often, or in what order, changes are told.
#include "cp/spool/catalog.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "base/memory.h"
#include "cp/spool/ledger.h"
#include "cp/spool/watch.h"

#include <dirent.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct Catalog {
    const char *folder;
    pthread_mutex_t lock;
    Watch *watch;
    Ledger ledger;
};

Catalog *catalog_create(const char *folder, bool lasting) {
    Catalog *catalog = memory_new(sizeof *catalog);
    catalog->folder = folder;
    catalog->watch = watch_create(folder, lasting);
    pthread_mutex_init(&catalog->lock, NULL);
    return catalog;
}

void catalog_destroy(Catalog *catalog) {
    pthread_mutex_destroy(&catalog->lock);
    watch_destroy(catalog->watch);
    ledger_free(&catalog->ledger);
    free(catalog);
}

static void look_again(void *context, const char *name) {
    Catalog *catalog = context;
    Entry entry;
    if (!entry_parse_name(&entry, name))
        return;
    if (entry_read(&entry, catalog->folder))
        ledger_enter(&catalog->ledger, &entry);
    else
        ledger_strike(&catalog->ledger, &entry);
}

static void strike_missing(Catalog *catalog, const Ledger *present) {
    Entries known = ledger_select(&catalog->ledger, &(Selection){0});
    for (size_t i = 0; i < known.count; i++)
        if (!ledger_find(present, &known.items[i]))
            ledger_strike(&catalog->ledger, &known.items[i]);
    free(known.items);
}

// A spool file never changes, so only those that are new are read. They come in order, which
// spares the ledger much moving.
static void take_stock(Catalog *catalog) {
    struct dirent **names = NULL;
    int count = scandir(catalog->folder, &names, NULL, alphasort);
    if (count < 0 && errno != ENOENT) {
        watch_forget(catalog->watch);
        return;
    }
    Ledger present = {0};
    for (int i = 0; i < count; i++) {
        Entry entry;
        if (entry_parse_name(&entry, names[i]->d_name)) {
            ledger_enter(&present, &entry);
            if (!ledger_find(&catalog->ledger, &entry))
                look_again(catalog, names[i]->d_name);
        }
        free(names[i]);
    }
    free((void *)names);
    strike_missing(catalog, &present);
    ledger_free(&present);
}

static const Ledger *open_ledger(Catalog *catalog) {
    pthread_mutex_lock(&catalog->lock);
    if (!watch_tell(catalog->watch, look_again, catalog))
        take_stock(catalog);
    return &catalog->ledger;
}

static void close_ledger(Catalog *catalog) {
    pthread_mutex_unlock(&catalog->lock);
}

Entries catalog_select(Catalog *catalog, Selection selection) {
    Entries entries = ledger_select(open_ledger(catalog), &selection);
    close_ledger(catalog);
    return entries;
}

bool catalog_first(Catalog *catalog, Selection selection, Entry *entry) {
    selection.most = 1;
    Entries entries = catalog_select(catalog, selection);
    if (entries.count)
        *entry = entries.items[0];
    free(entries.items);
    return entries.count > 0;
}

SpoolList catalog_reader(Catalog *catalog, const char *id) {
    Entries entries = catalog_select(catalog, (Selection){.owner = id, .place = PLACE_READER});
    SpoolList list = {memory_new((entries.count + 1) * sizeof *list.numbers), entries.count};
    for (size_t i = 0; i < entries.count; i++)
        list.numbers[i] = entries.items[i].number;
    free(entries.items);
    return list;
}

Usage catalog_usage(Catalog *catalog, const char *id, Place place) {
    Usage usage = ledger_usage(open_ledger(catalog), id, place);
    close_ledger(catalog);
    return usage;
}

bool catalog_store(Catalog *catalog, const char *owner, uint16_t device, const SpoolFile *file,
                   Error *error) {
    uint64_t last = ledger_last_number(open_ledger(catalog), owner);
    close_ledger(catalog);
    uint64_t now = (uint64_t)clock_read(CLOCK_REALTIME);
    Entry entry = {.device = device, .number = now > last ? now : last + 1};
    snprintf(entry.owner, sizeof entry.owner, "%s", owner);
    return spool_store(catalog->folder, entry_queue(&entry).text, file, &entry.number, error);
}

bool catalog_remove(Catalog *catalog, Entries entries, size_t *removed, Error *error) {
    bool all = true;
    *removed = 0;
    for (size_t i = 0; i < entries.count; i++) {
        char *path = entry_path(&entries.items[i], catalog->folder);
        if (unlink(path) == 0)
            ++*removed;
        else if (errno != ENOENT)
            all = error_system(error, "cannot remove %s", path);
        free(path);
    }
    return (!*removed || hostfile_sync_folder(catalog->folder, error)) && all;
}
