// The loader's state: the loaded program's names, the programs that have been fetched, and GLOBAL.
#include "cms/checkpoint/state.h"
#include "cms/loader/fetch.h"
#include "cms/loader/program.h"
#include "cms/nucleus/access.h"

// The program will fetch more of itself from this file.
static void rely_on(Snapshot *snapshot, Name name, const char *type) {
    Found found;
    if (snapshot_saves(snapshot) &&
        disks_find(snapshot->cms, name, name_of(type), MODE_ANY, &found))
        marks_insist_on(snapshot, found.disk->letter, &found.status, false);
}

// Which of them are in storage, storage itself says.
static void keep_overlays(Snapshot *snapshot, Program *program) {
    OverlayNames *overlays = &program->overlays;
    size_t size = overlays->count * OVERLAY_NAME_SIZE;
    KEEP_ADDRESS(snapshot, overlays->routine);
    KEEP_ARRAY(snapshot, program->arena, overlays->items, size, UINT32_MAX);
    snapshot_bytes(snapshot, overlays->items, size);
    overlays->count = size / OVERLAY_NAME_SIZE;
    if (overlays->routine && cms_contains(snapshot->cms, overlays->routine, OVLFRTN_HEADER_SIZE))
        rely_on(snapshot, cms_get_name(snapshot->cms, overlays->routine + OVLFRTN_FILE), "MODULE");
}

static void keep_dos(Snapshot *snapshot, DosProgram *dos) {
    if (!KEEP(snapshot, dos->job))
        return;
    KEEP(snapshot, dos->library);
    uint32_t raised = (uint32_t)(dos->area + STORAGE_LIMIT);
    dos->area = (int32_t)KEEP_UP_TO(snapshot, raised, 2 * STORAGE_LIMIT) - STORAGE_LIMIT;
    rely_on(snapshot, dos->library, "DOSLIB");
}

static Program *keep_program(Snapshot *snapshot, Program *program) {
    if (!snapshot_saves(snapshot)) {
        Arena *arena = arena_child(snapshot->cms->arena);
        program = arena_new(arena, sizeof *program);
        program->arena = program->names.arena = program->pseudo_names.arena = arena;
    }
    names_keep(snapshot, program);
    keep_overlays(snapshot, program);
    keep_dos(snapshot, &program->dos);
    KEEP(snapshot, program->decks_read);
    KEEP(snapshot, program->private_count);
    KEEP_ADDRESS(snapshot, program->pseudo_length);
    KEEP_ADDRESS(snapshot, program->next);
    KEEP_ADDRESS(snapshot, program->end);
    KEEP(snapshot, program->transient);
    KEEP(snapshot, program->movable);
    KEEP(snapshot, program->paged);
    KEEP(snapshot, program->has_read_only);
    KEEP_ADDRESS(snapshot, program->base);
    KEEP(snapshot, program->spent);
    KEEP(snapshot, program->start);
    KEEP(snapshot, program->start_fixed);
    KEEP(snapshot, program->keep_map);
    KEEP(snapshot, program->type_map);
    return program;
}

static void keep_fetched(Snapshot *snapshot, Fetched *fetched) {
    snapshot_enroll(snapshot, ROLL_FETCHED, fetched);
    KEEP(snapshot, fetched->name);
    KEEP(snapshot, fetched->entry);
    KEEP_ADDRESS(snapshot, fetched->address);
    KEEP_ADDRESS(snapshot, fetched->length);
    KEEP(snapshot, fetched->overlaid);
    if (snapshot_flag(snapshot, fetched->program))
        fetched->program = keep_program(snapshot, fetched->program);
}

static void keep_libraries(Snapshot *snapshot, Loader *loader) {
    size_t kinds = LIBRARY_KINDS;
    KEEP_UP_TO(snapshot, kinds, LIBRARY_KINDS);
    for (size_t kind = 0; kind < kinds; kind++) {
        LibraryList *list = &loader->libraries[kind];
        KEEP(snapshot, loader->libraries_named[kind]);
        KEEP_UP_TO(snapshot, list->count, LIBRARY_LIMIT);
        for (size_t i = 0; i < list->count; i++)
            KEEP(snapshot, list->names[i]);
    }
}

// No program is running, so none has been fetched.
static void start_afresh(Cms *cms) {
    Loader *old = cms->loader;
    if (old) {
        arena_destroy(old->program->arena);
        if (old->draft)
            arena_destroy(old->draft->arena);
        arena_free(cms->arena, old);
    }
    cms->loader = arena_new(cms->arena, sizeof *cms->loader);
}

void programs_keep(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE LOADED PROGRAMS";
    if (!snapshot_saves(snapshot))
        start_afresh(cms);
    Loader *loader = cms->loader;
    loader->program = keep_program(snapshot, loader->program);
    snapshot_check(snapshot, !loader->program->movable);
    KEEP(snapshot, loader->transient);
    KEEP(snapshot, loader->keyed);
    for (Fetched **link = &loader->fetched; KEEP_ITEM(snapshot, cms->arena, *link);
         link = &(*link)->next)
        keep_fetched(snapshot, *link);
    keep_libraries(snapshot, loader);
}
