// The running program's checkpoint. Before the program changes a file in a way that the marks could
// not undo, a better mark is added to the checkpoint file. So whenever the program stops, what has
// reached the disks can be taken back.
#include "cms/checkpoint/parts.h"
#include "cms/checkpoint/state.h"
#include "cms/nucleus/active.h"

static const FileStatus *file_of(Cms *cms, const Checkpoint *checkpoint, Disk **disk) {
    *disk = disks_get(cms, checkpoint->disk);
    return *disk ? volume_find((*disk)->volume, checkpoint->name, name_of(CHECKPOINT_TYPE)) : NULL;
}

void checkpoint_end_command(Cms *cms) {
    if (cms->checkpoint)
        arena_destroy(cms->checkpoint->marks.arena);
    cms->checkpoint = NULL;
}

void current_adopt(Cms *cms, const Disk *disk, Name name, unsigned number, const Marks *marks) {
    Arena *arena = arena_child(cms->arena);
    Checkpoint *checkpoint = arena_new(arena, sizeof *checkpoint);
    *checkpoint = (Checkpoint){disk->letter, name, number, {.arena = arena}, false};
    for (size_t i = 0; i < marks->count; i++) {
        Mark mark = marks->items[i];
        mark.copy = (Contents){0};
        marks_add(&checkpoint->marks, mark);
    }
    checkpoint_end_command(cms);
    cms->checkpoint = checkpoint;
}

void current_cancel(Cms *cms) {
    Disk *disk;
    if (!cms->checkpoint || !file_of(cms, cms->checkpoint, &disk))
        return;
    cms->checkpoint->busy = true;
    volume_erase(disk->volume, cms->checkpoint->name, name_of(CHECKPOINT_TYPE));
    cms->checkpoint->busy = false;
}

// The checkpoint is the last thing to go, once all that was written is safe.
void checkpoint_end_step(Cms *cms, bool kept) {
    if (!cms->checkpoint)
        return;
    if (active_close_all_writers(cms) && kept)
        current_cancel(cms);
}

static void keep_newest(Snapshot *snapshot, void *context) {
    Marks *marks = context;
    marks_keep(snapshot, marks, marks->count - 1);
}

static FsResult append(Cms *cms, Arena *arena, Volume *home, Mark mark) {
    Checkpoint *checkpoint = cms->checkpoint;
    Snapshot snapshot = parts_begin(cms, arena);
    if (!snapshot_try(&snapshot, keep_newest, &(Marks){.items = &mark, .count = 1}))
        return FS_DAMAGED;
    File *file;
    FsResult result = file_update(home, checkpoint->name, name_of(CHECKPOINT_TYPE), &file);
    if (!result && !(result = parts_write(file, &snapshot)))
        mark.end = file_status(file)->records;
    mark.copy = (Contents){0};
    if (!(result = file_finish(file, result)))
        marks_add(&checkpoint->marks, mark);
    return result;
}

// Whether the file will still start with the records that its mark counts.
static bool spares(Arena *arena, const Mark *mark, const FileChange *change) {
    if (!mark->status.records || change->only_adds)
        return true;
    const FileStatus *next = change->file ? file_status(change->file) : NULL;
    Contents contents;
    return next && next->records >= mark->status.records && next->format == mark->status.format &&
           !marks_read(arena, change->file, mark->status.records, &contents) &&
           contents.digest == mark->digest;
}

static FsResult protect(Cms *cms, Arena *arena, Disk *disk, Volume *home,
                        const FileChange *change) {
    const Mark *old = marks_find(&cms->checkpoint->marks, disk->letter, change->name, change->type);
    Mark mark = old ? *old : (Mark){0};
    FsResult result = old ? FS_OK : marks_make(arena, disk, change->name, change->type, &mark);
    if (result || mark.copied)
        return result;
    mark.copied = !spares(arena, &mark, change);
    if (mark.grows && !mark.copied)
        return FS_OK;
    if (old && mark.copied)
        result = marks_read_file(arena, disk->volume, &mark.status, &mark.copy);
    mark.grows = true;
    return result ? result : append(cms, arena, home, mark);
}

// A command that the program has called may have undone its changes, and some marks with them.
static void forget_undone(Marks *marks, uint32_t records) {
    while (marks->count && marks->items[marks->count - 1].end > records)
        marks->count--;
}

// CP types it, as the console is no place to go from within the file system.
static void give_up(Cms *cms, const FileChange *change, FsResult result) {
    guest_say(cms->guest, "CHECKPOINT %u IS ERASED: %s %s AS IT WAS %s.", cms->checkpoint->number,
              name_text(change->name).text, name_text(change->type).text,
              result == FS_DISK_FULL ? "WOULD NOT FIT ON THE DISK WITH IT"
                                     : "CANNOT BE KEPT IN IT");
    current_cancel(cms);
}

// A disk that has no room even for a mark has none for the file that is being opened. Later the
// program's work counts for more than its checkpoint.
FsResult checkpoint_note_change(void *context, Volume *volume, const FileChange *change) {
    Cms *cms = context;
    Checkpoint *checkpoint = cms->checkpoint;
    Disk *home, *disk = NULL;
    const FileStatus *own =
        checkpoint && !checkpoint->busy ? file_of(cms, checkpoint, &home) : NULL;
    if (!own || (volume == home->volume && change->name == own->name && change->type == own->type))
        return FS_OK;
    while ((disk = disks_next(cms, disk)) && disk->volume != volume)
        continue;
    if (!disk)
        return FS_OK;
    forget_undone(&checkpoint->marks, own->records);
    Arena *arena = arena_child(checkpoint->marks.arena);
    checkpoint->busy = true;
    FsResult result = protect(cms, arena, disk, home->volume, change);
    checkpoint->busy = false;
    arena_destroy(arena);
    if (result == FS_DISK_FULL && change->opening && volume == home->volume)
        return result;
    if (result)
        give_up(cms, change, result);
    return FS_OK;
}
