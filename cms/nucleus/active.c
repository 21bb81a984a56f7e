#include "cms/nucleus/active.h"

#include "cms/checkpoint/marks.h"
#include "cms/nucleus/lookup.h"

typedef struct ActiveFiles {
    ActiveFile *first; // the oldest
    bool lost;
} ActiveFiles;

void active_start(Cms *cms) {
    cms->active_files = arena_new(cms->arena, sizeof *cms->active_files);
}

static bool matches(const ActiveFile *active, FilePattern pattern) {
    return lookup_matches(pattern, &active->status) &&
           lookup_reaches(pattern.mode.letter, active->disk);
}

ActiveFile *active_find(Cms *cms, FilePattern pattern, bool writable_only) {
    ActiveFile *active = cms->active_files->first;
    while (active && (!matches(active, pattern) || (writable_only && active->disk->read_only)))
        active = active->next;
    return active;
}

// Where the list points at a file; for NULL, its end.
static ActiveFile **link_to(Cms *cms, const ActiveFile *active) {
    ActiveFile **link = &cms->active_files->first;
    while (*link != active)
        link = &(*link)->next;
    return link;
}

ActiveFile *active_add(Cms *cms, Found found) {
    ActiveFile *active = arena_new(cms->arena, sizeof *active);
    *active = (ActiveFile){.disk = found.disk,
                           .status = found.status,
                           .activity = ACTIVE_POINTED,
                           .read_pointer = 1,
                           .write_pointer = found.status.records + 1};
    return *link_to(cms, NULL) = active;
}

void active_drop(Cms *cms, ActiveFile *active) {
    *link_to(cms, active) = active->next;
    file_abandon(active->file);
    arena_free(cms->arena, active);
}

bool active_close(Cms *cms, ActiveFile *active) {
    ActiveFile closing = *active;
    active->file = NULL;
    active_drop(cms, active);
    Found found = {closing.disk, closing.status};
    if (closing.file && file_close(closing.file)) {
        cms->active_files->lost = true;
        return lookup_fail(cms, false, NULL, &found);
    }
    if (closing.activity == ACTIVE_READING)
        lookup_finish_reading(cms, &found);
    return true;
}

void active_close_writers(Cms *cms, FilePattern pattern) {
    for (ActiveFile *active = cms->active_files->first, *next; active; active = next) {
        next = active->next;
        if (active->activity == ACTIVE_WRITING && matches(active, pattern))
            active_close(cms, active);
    }
}

void active_close_disk(Cms *cms, const Disk *disk) {
    for (ActiveFile *active = cms->active_files->first, *next; active; active = next) {
        next = active->next;
        if (!disk || active->disk == disk)
            active_close(cms, active);
    }
}

bool active_end_command(Cms *cms) {
    active_close_disk(cms, NULL);
    bool kept = !cms->active_files->lost;
    cms->active_files->lost = false;
    return kept;
}

bool active_close_all_writers(Cms *cms) {
    active_close_writers(cms, EVERY_FILE);
    return !cms->active_files->lost;
}

// ---- Checkpoints

static _Noreturn void refuse(Snapshot *snapshot, const ActiveFile *active, const char *what) {
    snapshot_refuse(snapshot, "%s CANNOT BE %s: %s",
                    lookup_file_text(&(Found){active->disk, active->status}).text, what,
                    disks_cause(active->disk).text);
}

void active_save_output(Snapshot *snapshot, const Disk *disk) {
    for (ActiveFile *active = snapshot->cms->active_files->first; active; active = active->next)
        if (active->disk == disk && active->activity == ACTIVE_WRITING && file_save(active->file))
            refuse(snapshot, active, "STORED");
}

static void reopen(Snapshot *snapshot, ActiveFile kept) {
    Volume *volume = kept.disk->volume;
    FileStatus *status = &kept.status;
    const FileStatus *now = volume_find(volume, status->name, status->type);
    *status = now ? *now : *status;
    FsResult result = FS_OK;
    if (kept.activity == ACTIVE_READING)
        result = file_open(volume, status->name, status->type, &kept.file);
    else if (kept.activity == ACTIVE_WRITING)
        result = now ? file_update(volume, status->name, status->type, &kept.file)
                     : file_create(volume, status, &kept.file);
    if (result)
        refuse(snapshot, &kept, "OPENED");
    *active_add(snapshot->cms, (Found){kept.disk, *status}) = kept;
}

static void keep_file(Snapshot *snapshot, ActiveFile active) {
    char letter = 0;
    if (active.disk)
        letter = active.disk->letter;
    const FileStatus *status = &active.status;
    snapshot_letter(snapshot, &letter);
    snapshot_status(snapshot, &active.status);
    KEEP_UP_TO(snapshot, active.activity, ACTIVE_READING);
    KEEP_UP_TO(snapshot, active.read_pointer, INT32_MAX);
    KEEP_UP_TO(snapshot, active.write_pointer, INT32_MAX);
    bool writing = active.activity == ACTIVE_WRITING;
    if (snapshot_saves(snapshot))
        marks_insist_on(snapshot, letter, status, writing);
    const Mark *mark = marks_find(snapshot->marks, letter, status->name, status->type);
    snapshot_check(snapshot, mark && status->format &&
                                 (active.activity == ACTIVE_POINTED ||
                                  (mark->status.records == status->records &&
                                   (writing ? mark->grows : active.activity == ACTIVE_READING))));
    active.disk = disks_get(snapshot->cms, letter);
    if (snapshot->passage == RESTORING)
        reopen(snapshot, active);
}

void active_keep(Snapshot *snapshot) {
    snapshot->subject = "THE OPEN FILES";
    if (snapshot_saves(snapshot) && snapshot->cms->active_files->lost)
        snapshot_refuse(snapshot, "SOME OF THE PROGRAM'S OUTPUT HAS BEEN LOST");
    const ActiveFile *active = snapshot_saves(snapshot) ? snapshot->cms->active_files->first : NULL;
    for (; snapshot_flag(snapshot, active); active = active ? active->next : NULL)
        keep_file(snapshot, active ? *active : (ActiveFile){0});
}
