#include "cms/checkpoint/marks.h"

#include <zlib.h>

Mark *marks_find(const Marks *marks, char disk, Name name, Name type) {
    for (size_t i = marks->count; i-- > 0;) {
        Mark *mark = &marks->items[i];
        if (mark->status.name == name && mark->status.type == type && mark->disk == disk)
            return mark;
    }
    return NULL;
}

void marks_add(Marks *marks, Mark mark) {
    marks->items = arena_grow(marks->arena, marks->items, marks->count + 1, sizeof mark);
    marks->items[marks->count++] = mark;
}

// The CRC-32 of the records' lengths, a word each, and then of their bytes.
static uint32_t digest_of(Arena *arena, const Contents *contents) {
    uint8_t *lengths = arena_new(arena, 4 * contents->count + 1);
    for (size_t i = 0; i < contents->count; i++)
        put32(lengths + 4 * i, (uint32_t)contents->lengths[i]);
    uLong digest = crc32_z(0, lengths, 4 * contents->count);
    arena_free(arena, lengths);
    return (uint32_t)crc32_z(digest, contents->bytes.data, contents->bytes.length);
}

FsResult marks_read(Arena *arena, File *file, size_t count, Contents *contents) {
    uint8_t *bytes = arena_grow(arena, NULL, 1, 1);
    size_t size = 0, *lengths = arena_new(arena, (count + 1) * sizeof *lengths);
    for (uint32_t i = 0; i < count; i++) {
        Record record;
        FsResult result = file_read(file, i + 1, &record);
        if (result)
            return result;
        bytes = arena_grow(arena, bytes, size + record.length + 1, 1);
        if (record.length)
            memcpy(bytes + size, record.data, record.length);
        size += lengths[i] = record.length;
    }
    *contents = (Contents){{bytes, size}, lengths, count, 0};
    contents->digest = digest_of(arena, contents);
    return FS_OK;
}

FsResult marks_read_file(Arena *arena, Volume *volume, const FileStatus *status,
                         Contents *contents) {
    File *file = NULL;
    FsResult result =
        status->records ? file_open(volume, status->name, status->type, &file) : FS_OK;
    if (!result)
        result = marks_read(arena, file, status->records, contents);
    file_abandon(file);
    return result;
}

FsResult marks_make(Arena *arena, Disk *disk, Name name, Name type, Mark *mark) {
    const FileStatus *status = volume_find(disk->volume, name, type);
    *mark = (Mark){.disk = disk->letter,
                   .label = volume_label(disk->volume),
                   .status = status ? *status : (FileStatus){.name = name, .type = type}};
    FsResult result = marks_read_file(arena, disk->volume, &mark->status, &mark->copy);
    mark->digest = mark->copy.digest;
    return result;
}

static void keep_copy(Snapshot *snapshot, Mark *mark) {
    Contents *copy = &mark->copy;
    snapshot_record(snapshot, snapshot->arena, &copy->bytes, FS_SIZE_LIMIT);
    KEEP_ARRAY(snapshot, snapshot->arena, copy->lengths, copy->count, UINT16_MAX);
    size_t left = copy->bytes.length;
    for (size_t i = 0; i < copy->count; i++)
        left -= KEEP_UP_TO(snapshot, copy->lengths[i], left);
    snapshot_check(snapshot, !left && copy->count == mark->status.records &&
                                 digest_of(snapshot->arena, copy) == mark->digest);
}

static void keep_mark(Snapshot *snapshot, Mark *mark) {
    snapshot_letter(snapshot, &mark->disk);
    KEEP(snapshot, mark->label);
    snapshot_status(snapshot, &mark->status);
    snapshot_check(snapshot, !mark->status.records || mark->status.format);
    KEEP(snapshot, mark->digest);
    KEEP(snapshot, mark->grows);
    if (KEEP(snapshot, mark->copied))
        keep_copy(snapshot, mark);
}

void marks_keep(Snapshot *snapshot, Marks *marks, size_t first) {
    enum { MARK_LIMIT = FS_RECORD_LIMIT };
    snapshot->subject = "THE FILES";
    size_t count = marks->count - first;
    KEEP_UP_TO(snapshot, count, MARK_LIMIT - first);
    for (size_t i = first; i < first + count; i++) {
        if (!snapshot_saves(snapshot))
            marks_add(marks, (Mark){0});
        keep_mark(snapshot, &marks->items[i]);
    }
}

static _Noreturn void refuse_unread(Snapshot *snapshot, const Disk *disk, const FileStatus *file) {
    snapshot_refuse(snapshot, "%s %s CANNOT BE READ: %s", name_text(file->name).text,
                    name_text(file->type).text, disks_cause(disk).text);
}

static Record mark_now(Snapshot *snapshot, Arena *arena, Disk *disk, const FileStatus *file,
                       bool grows) {
    Mark mark;
    if (marks_make(arena, disk, file->name, file->type, &mark))
        refuse_unread(snapshot, disk, file);
    Record bytes = mark.copy.bytes;
    Mark *old = marks_find(snapshot->marks, disk->letter, file->name, file->type);
    mark.copy = (Contents){0};
    mark.grows = grows;
    if (old)
        old->grows |= grows;
    else
        marks_add(snapshot->marks, mark);
    return bytes;
}

Record marks_rely_on(Snapshot *snapshot, Arena *arena, char letter, const FileStatus *file,
                     bool grows) {
    Disk *disk = disks_get(snapshot->cms, letter);
    if (snapshot_saves(snapshot))
        return disk ? mark_now(snapshot, arena, disk, file, grows) : (Record){0};
    const Mark *mark = marks_find(snapshot->marks, letter, file->name, file->type);
    if (!mark || !disk)
        return (Record){0};
    Contents contents = mark->copy;
    if (!mark->copied && marks_read_file(arena, disk->volume, &mark->status, &contents))
        refuse_unread(snapshot, disk, file);
    return contents.bytes;
}

void marks_insist_on(Snapshot *snapshot, char disk, const FileStatus *file, bool grows) {
    Arena *arena = arena_child(snapshot->arena);
    marks_rely_on(snapshot, arena, disk, file, grows);
    arena_destroy(arena);
}
