// Following what the program does to files. Before it changes one in a way that the marks could not
// undo, a better mark is added to the checkpoint file; and before it stores one, a trace. So
// whenever the program stops, what has reached the disks can be known as its work, and taken back.
#include "cms/checkpoint/parts.h"
#include "cms/checkpoint/state.h"

typedef struct Following {
    Cms *cms;
    Checkpoint *checkpoint;
    Arena *arena;
    Volume *home; // of the checkpoint
    Disk *disk;   // of the file
    const FileChange *change;
} Following;

static void keep_marks(Snapshot *snapshot, void *context) {
    marks_keep(snapshot, context);
}

static uint32_t records_of_checkpoint(const Following *following) {
    return volume_find(following->home, following->checkpoint->name, name_of(CHECKPOINT_TYPE))
        ->records;
}

static FsResult write_part(const Following *following, uint32_t record, Marks marks) {
    Snapshot snapshot = parts_begin(following->cms, following->arena);
    if (!snapshot_try(&snapshot, keep_marks, &marks))
        return FS_DAMAGED;
    File *file;
    FsResult result =
        file_update(following->home, following->checkpoint->name, name_of(CHECKPOINT_TYPE), &file);
    return file_finish(file, result ? result : parts_write(file, record, &snapshot));
}

// A copy may not have the room that is kept back.
static FsResult add_mark(const Following *following, Mark mark) {
    mark.grows = true;
    current_keep_room(following->cms, mark.copied);
    FsResult result = write_part(following, FILE_NEXT, (Marks){.items = &mark, .count = 1});
    mark.copy = (Contents){0};
    mark.end = records_of_checkpoint(following);
    if (!result)
        marks_add(&following->checkpoint->marks, mark);
    return result;
}

// CP types it, as the console is no place to go from within the file system.
static void warn(const Following *following, const char *fate, const char *lack, FsResult result) {
    guest_say(following->cms->guest, "CHECKPOINT %u %s %s %s %c AS IT WAS: %s%s.",
              following->checkpoint->number, fate, name_text(following->change->name).text,
              name_text(following->change->type).text, following->disk->letter, lack,
              result == FS_DISK_FULL ? ", AS THE DISK IS FULL" : "");
}

// Without the copy the checkpoint is still good for a user who has one of his own.
static FsResult add_copy(const Following *following, Mark mark) {
    Mark copied = mark;
    copied.copied = true;
    FsResult failure =
        marks_read_file(following->arena, following->disk->volume, &mark.status, &copied.copy);
    if (!failure && !(failure = add_mark(following, copied)))
        return FS_OK;
    mark.lost = true;
    FsResult result = add_mark(following, mark);
    if (!result)
        warn(following, "WILL NEED", "NO COPY CAN BE KEPT", failure);
    return result;
}

// Whether the file will still start with the records that its mark counts.
static bool spares(const FileChange *change, const Mark *mark) {
    if (!mark->status.records || change->only_adds)
        return true;
    const FileStatus *next = change->file ? file_status(change->file) : NULL;
    uint32_t digest;
    return next && next->records >= mark->status.records && next->format == mark->status.format &&
           !file_digest(change->file, mark->status.records, &digest) && digest == mark->digest;
}

// If this fails, RESTART will only take the file for somebody else's and set it aside.
static void add_trace(const Following *following, const Mark *mark) {
    Checkpoint *checkpoint = following->checkpoint;
    Marks *marks = &checkpoint->marks;
    File *file = following->change->file;
    uint32_t digest;
    if (!file || file_digest(file, file_status(file)->records, &digest))
        return;
    marks->trace_count %= TRACES_PER_PART;
    if (!marks->trace_count)
        checkpoint->trace_record = records_of_checkpoint(following) + 1;
    marks_add_trace(marks, marks_trace(mark, digest));
    current_keep_room(following->cms, false);
    if (write_part(following, checkpoint->trace_record,
                   (Marks){.traces = marks->traces, .trace_count = marks->trace_count}))
        marks->trace_count--;
}

static FsResult follow(const Following *following) {
    const FileChange *change = following->change;
    const Mark *old = marks_find(&following->checkpoint->marks, following->disk->letter,
                                 change->name, change->type);
    Mark mark = old ? *old : (Mark){0};
    FsResult result = old ? FS_OK : marks_make(following->disk, change->name, change->type, &mark);
    if (result)
        return result;
    if (!mark.copied && !mark.lost && !spares(change, &mark))
        result = add_copy(following, mark);
    else if (!mark.grows)
        result = add_mark(following, mark);
    if (!result)
        add_trace(following, &mark);
    return result;
}

// A command that the program has called may have undone its changes, and some parts with them.
static void forget_undone(Checkpoint *checkpoint, uint32_t records) {
    Marks *marks = &checkpoint->marks;
    while (marks->count && marks->items[marks->count - 1].end > records)
        marks->count--;
    if (checkpoint->trace_record > records)
        marks->trace_count = 0;
}

// A disk that has no room even for a mark has none for the file that is being opened. Later the
// program's work counts for more than its checkpoint.
FsResult checkpoint_note_change(void *context, Volume *volume, const FileChange *change) {
    Cms *cms = context;
    Checkpoint *checkpoint = cms->checkpoint;
    Disk *home, *disk = NULL;
    const FileStatus *own = checkpoint && !checkpoint->busy ? current_file(cms, &home) : NULL;
    if (!own || (volume == home->volume && change->name == own->name && change->type == own->type))
        return FS_OK;
    while ((disk = disks_next(cms, disk)) && disk->volume != volume)
        continue;
    if (!disk)
        return FS_OK;
    forget_undone(checkpoint, own->records);
    Following following = {cms,          checkpoint, arena_child(checkpoint->marks.arena),
                           home->volume, disk,       change};
    checkpoint->busy = true;
    FsResult result = follow(&following);
    checkpoint->busy = false;
    current_keep_room(cms, true);
    arena_destroy(following.arena);
    if (!result || (result == FS_DISK_FULL && change->opening && disk == home))
        return result;
    warn(&following, "IS ERASED. IT WOULD NEED", "THAT CANNOT BE NOTED", result);
    current_cancel(cms);
    return FS_OK;
}
