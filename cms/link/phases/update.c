// A library is always written afresh, so it has no gaps and never needs to be condensed.
#include "cms/link/phases/update.h"

#include "cms/link/phases/doslib.h"
#include "cms/object/table.h"

#include <stdlib.h>

typedef struct Update {
    Cms *cms;
    Arena *arena;
    Name name;
    bool writes;       // otherwise the texts of the old phases are not read
    NameTable leaving; // the names of the old phases that go
    Found old;         // its disk is NULL if the library is new
    Phase *phases;     // of the new library
    size_t count;
    size_t size; // of the header and their blocks
} Update;

static Update update_of(Cms *cms, Name name, bool writes) {
    Arena *arena = arena_child(cms->scratch);
    return (Update){cms, arena, name, writes, {.arena = arena}, .size = DOSLIB_SECTOR};
}

static bool blame(const Update *update, Error *error) {
    return error_prefix(error, "%s %s", name_text(update->name).text, DOSLIB_TYPE);
}

static void append(Update *update, Phase *phase) {
    phase->disk_address = (uint32_t)(update->size / DOSLIB_SECTOR) + 1;
    update->size += doslib_phase_size(phase);
    update->phases = arena_grow(update->arena, update->phases, update->count + 1, sizeof *phase);
    update->phases[update->count++] = *phase;
}

static bool keep_phases(Update *update, Doslib *library, Error *error) {
    const DoslibEntry *entries = doslib_directory(library, update->arena, error);
    for (size_t i = 0; entries && i < library->header.count; i++) {
        Phase phase = entries[i].phase;
        if (table_find(&update->leaving, phase.name) != NO_INDEX)
            continue;
        if (update->writes && !doslib_read(library, &entries[i], update->arena, &phase, error))
            return false;
        append(update, &phase);
    }
    return entries;
}

static bool keep_old(Update *update, Error *error) {
    Found found;
    if (!doslib_exists(update->cms, update->name, &found))
        return true;
    update->old = found;
    Doslib library;
    bool kept =
        doslib_open(update->cms, &found, &library, error) && keep_phases(update, &library, error);
    doslib_close(&library);
    return kept;
}

// Self-relocating phases have addresses of another kind than the rest.
static void set_reach(Phase *phases, size_t count) {
    uint32_t reach[2] = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t *highest = &reach[phase_is_self_relocating(&phases[i])];
        *highest = (uint32_t)max_size(*highest, phases[i].address + phases[i].length);
    }
    for (size_t i = 0; i < count; i++)
        phases[i].reach = reach[phase_is_self_relocating(&phases[i])];
}

static size_t whole_size(const Update *update) {
    return update->size + update->count * DOSLIB_ENTRY_SIZE;
}

static bool add_new(Update *update, Phase *phases, size_t count, Error *error) {
    set_reach(phases, count);
    for (size_t i = 0; i < count; i++) {
        if (!doslib_check_phase(&phases[i], error))
            return error_prefix(error, "PHASE %s", name_text(phases[i].name).text);
        append(update, &phases[i]);
    }
    if (update->count > DOSLIB_PHASE_LIMIT)
        return error_set(error, "IT WOULD HAVE %zu PHASES, AND THE LIMIT IS %d", update->count,
                         DOSLIB_PHASE_LIMIT);
    return whole_size(update) <= FS_SIZE_LIMIT ||
           error_set(error, "IT WOULD HAVE %zu BYTES, AND A FILE HOLDS %d", whole_size(update),
                     FS_SIZE_LIMIT);
}

static int by_name(const void *a, const void *b) {
    Name first = ((const Phase *)a)->name, second = ((const Phase *)b)->name;
    return (first > second) - (first < second);
}

static void pack(Update *update, uint8_t *bytes) {
    uint32_t directory = (uint32_t)(update->size / DOSLIB_SECTOR) + 1;
    doslib_pack_header(bytes, (DoslibHeader){(uint32_t)update->count, directory});
    qsort(update->phases, update->count, sizeof(Phase), by_name);
    for (size_t i = 0; i < update->count; i++)
        doslib_pack_phase(bytes + update->size + i * DOSLIB_ENTRY_SIZE,
                          bytes + doslib_offset(update->phases[i].disk_address),
                          &update->phases[i]);
}

static bool write_library(Update *update, Error *error) {
    bool in_place = update->old.disk && !update->old.disk->read_only;
    Disk *disk = in_place ? update->old.disk : disks_first_writable(update->cms);
    if (!disk)
        return error_set(error, "NO DISK CAN BE WRITTEN");
    FileStatus status = {update->name, name_of(DOSLIB_TYPE),
                         in_place ? update->old.status.mode : FS_ORDINARY_DIGIT,
                         .record_length = doslib_record_length(whole_size(update))};
    if (update->count)
        status.records = (uint32_t)((whole_size(update) - 1) / status.record_length + 1);
    uint8_t *bytes = arena_new(update->arena, (size_t)status.records * status.record_length);
    if (update->count)
        pack(update, bytes);
    return deck_store(update->cms, disk, status, bytes) == FS_OK ||
           error_set(error, "%s", disks_cause(disk).text);
}

static bool perform(Update *update, Phase *phases, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++)
        table_add(&update->leaving, phases[i].name, 0);
    bool done = keep_old(update, error);
    if (done && (!add_new(update, phases, count, error) ||
                 (update->writes && !write_library(update, error))))
        done = blame(update, error);
    arena_destroy(update->arena);
    return done;
}

bool doslib_place(Cms *cms, Name library, Phase *phases, size_t count, Error *error) {
    Update update = update_of(cms, library, false);
    return perform(&update, phases, count, error);
}

bool doslib_store(Cms *cms, Name library, Phase *phases, size_t count, Error *error) {
    Update update = update_of(cms, library, true);
    return perform(&update, phases, count, error);
}

bool doslib_delete(Cms *cms, Name library, Words phases, Error *error) {
    Update update = update_of(cms, library, true);
    for (size_t i = 0; i < phases.count; i++)
        table_add(&update.leaving, phases.items[i], 0);
    return perform(&update, NULL, 0, error);
}
