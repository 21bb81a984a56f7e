// A library is always written afresh, so it has no gaps and never needs to be condensed.
#include "cms/link/phases/update.h"

#include "cms/object/table.h"

#include <stdlib.h>

static bool blame(const DoslibUpdate *update, Error *error) {
    return error_prefix(error, "%s %s", name_text(update->name).text, DOSLIB_TYPE);
}

static void append(DoslibUpdate *update, Phase *phase) {
    phase->disk_address = (uint32_t)(update->size / DOSLIB_SECTOR) + 1;
    update->size += doslib_phase_size(phase);
    update->phases =
        arena_grow(update->cms->scratch, update->phases, update->count + 1, sizeof *phase);
    update->phases[update->count++] = *phase;
}

static bool keep_old(DoslibUpdate *update, const NameTable *leaving, Error *error) {
    update->size = DOSLIB_SECTOR;
    Found found;
    if (!doslib_exists(update->cms, update->name, &found))
        return true;
    if (doslib_open(update->cms, &found, &update->old, error))
        update->kept = doslib_directory(&update->old, update->cms->scratch, error);
    for (size_t i = 0; update->kept && i < update->old.header.count; i++) {
        Phase phase = update->kept[i].phase;
        if (table_find(leaving, phase.name) == NO_INDEX) {
            update->kept[update->kept_count++] = update->kept[i];
            append(update, &phase);
        } else if (!update->replaced) {
            update->replaced = phase.name;
        }
    }
    return update->kept;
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

static size_t whole_size(const DoslibUpdate *update) {
    return update->size + update->count * DOSLIB_ENTRY_SIZE;
}

static bool add_new(DoslibUpdate *update, Phase *phases, size_t count, Error *error) {
    set_reach(phases, count);
    for (size_t i = 0; i < count; i++) {
        if (!doslib_check_phase(&phases[i], error))
            return error_prefix(error, "PHASE %s", name_text(phases[i].name).text);
        append(update, &phases[i]);
    }
    if (update->count > DOSLIB_PHASE_LIMIT) {
        update->shortage = SHORT_OF_ENTRIES;
        return error_set(error, "IT WOULD HAVE %zu PHASES, AND THE LIMIT IS %d", update->count,
                         DOSLIB_PHASE_LIMIT);
    }
    if (whole_size(update) > FS_SIZE_LIMIT) {
        update->shortage = SHORT_OF_SPACE;
        return error_set(error, "IT WOULD HAVE %zu BYTES, AND A FILE HOLDS %d", whole_size(update),
                         FS_SIZE_LIMIT);
    }
    return true;
}

bool doslib_plan(DoslibUpdate *update, Phase *phases, size_t count, Error *error) {
    NameTable leaving = {.arena = update->cms->scratch};
    for (size_t i = 0; i < count; i++)
        table_add(&leaving, phases[i].name, 0);
    return keep_old(update, &leaving, error) &&
           (add_new(update, phases, count, error) || blame(update, error));
}

static bool read_kept(DoslibUpdate *update, Error *error) {
    for (size_t i = 0; i < update->kept_count; i++) {
        Phase old;
        if (!doslib_read(&update->old, &update->kept[i], update->cms->scratch, &old, error))
            return false;
        update->phases[i].text = old.text;
        update->phases[i].items = old.items;
    }
    return true;
}

static int by_name(const void *a, const void *b) {
    Name first = ((const Phase *)a)->name, second = ((const Phase *)b)->name;
    return (first > second) - (first < second);
}

static FsResult write_records(DoslibUpdate *update, uint32_t length) {
    uint32_t records = (uint32_t)((whole_size(update) - 1) / length + 1);
    uint8_t *bytes = arena_new(update->cms->scratch, (size_t)records * length);
    uint32_t directory = (uint32_t)(update->size / DOSLIB_SECTOR) + 1;
    doslib_pack_header(bytes, (DoslibHeader){(uint32_t)update->count, directory});
    qsort(update->phases, update->count, sizeof(Phase), by_name);
    for (size_t i = 0; i < update->count; i++)
        doslib_pack_phase(bytes + update->size + i * DOSLIB_ENTRY_SIZE,
                          bytes + doslib_offset(update->phases[i].disk_address),
                          &update->phases[i]);
    return file_write_many(update->file, FILE_NEXT, records, bytes, length);
}

static bool check_disk(DoslibUpdate *update, FsResult result, Error *error) {
    if (result == FS_OK)
        return true;
    if (result == FS_DISK_FULL)
        update->shortage = SHORT_OF_SPACE;
    *error = disks_cause(update->disk);
    return blame(update, error);
}

bool doslib_write(DoslibUpdate *update, Error *error) {
    if (!read_kept(update, error))
        return false;
    Found old = update->old.deck.found;
    doslib_close(&update->old);
    bool in_place = old.disk && !old.disk->read_only;
    update->disk = in_place ? old.disk : disks_first_writable(update->cms);
    if (!update->disk) {
        error_set(error, "NO DISK CAN BE WRITTEN");
        return blame(update, error);
    }
    FileStatus status = {update->name, name_of(DOSLIB_TYPE),
                         in_place ? old.status.mode : FS_ORDINARY_DIGIT, .format = 'F',
                         .record_length = doslib_record_length(whole_size(update))};
    FsResult result = file_create(update->disk->volume, &status, &update->file);
    if (result == FS_OK && update->count)
        result = write_records(update, status.record_length);
    return check_disk(update, result, error);
}

bool doslib_commit(DoslibUpdate *update, Error *error) {
    cms_poll(update->cms);
    File *file = update->file;
    update->file = NULL;
    return check_disk(update, file_close(file), error);
}

void doslib_end(DoslibUpdate *update) {
    doslib_close(&update->old);
    if (update->file)
        file_abandon(update->file);
}

bool doslib_delete(Cms *cms, Name library, Words phases, Error *error) {
    NameTable leaving = {.arena = cms->scratch};
    for (size_t i = 0; i < phases.count; i++)
        table_add(&leaving, phases.items[i], 0);
    DoslibUpdate update = {cms, .name = library};
    bool done = keep_old(&update, &leaving, error) && doslib_write(&update, error) &&
                doslib_commit(&update, error);
    doslib_end(&update);
    return done;
}
