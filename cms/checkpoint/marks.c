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

uint32_t marks_trace(const Mark *mark, uint32_t digest) {
    uint8_t names[2 * NAME_SIZE];
    put64(names, mark->status.name);
    put64(names + NAME_SIZE, mark->status.type);
    return (uint32_t)crc32_z(digest ^ (uint8_t)mark->disk, names, sizeof names);
}

void marks_add_trace(Marks *marks, uint32_t trace) {
    marks->traces = arena_grow(marks->arena, marks->traces, marks->trace_count + 1, sizeof trace);
    marks->traces[marks->trace_count++] = trace;
}

bool marks_have_trace(const Marks *marks, uint32_t trace) {
    for (size_t i = marks->trace_count; i-- > 0;)
        if (marks->traces[i] == trace)
            return true;
    return false;
}

static FsResult read_records(Arena *arena, File *file, size_t count, Contents *contents) {
    size_t size = 0, *lengths = arena_new(arena, (count + 1) * sizeof *lengths);
    size_t expected = count ? (size_t)file_status(file)->blocks * FS_BLOCK_SIZE : 0;
    uint8_t *bytes = arena_grow(arena, NULL, min_size(expected, FS_SIZE_LIMIT) + 1, 1);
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
    *contents = (Contents){{bytes, size}, lengths, count};
    return FS_OK;
}

FsResult marks_read_file(Arena *arena, Volume *volume, const FileStatus *status,
                         Contents *contents) {
    File *file = NULL;
    FsResult result =
        status->records ? file_open(volume, status->name, status->type, &file) : FS_OK;
    if (!result)
        result = read_records(arena, file, status->records, contents);
    file_abandon(file);
    return result;
}

FsResult marks_make(Disk *disk, Name name, Name type, Mark *mark) {
    const FileStatus *status = volume_find(disk->volume, name, type);
    *mark = (Mark){.disk = disk->letter,
                   .label = volume_label(disk->volume),
                   .status = status ? *status : (FileStatus){.name = name, .type = type}};
    return status ? file_digest_stored(disk->volume, &mark->status, &mark->digest) : FS_OK;
}

static void keep_copy(Snapshot *snapshot, Mark *mark) {
    Contents *copy = &mark->copy;
    snapshot_record(snapshot, snapshot->arena, &copy->bytes, FS_SIZE_LIMIT);
    KEEP_ARRAY(snapshot, snapshot->arena, copy->lengths, copy->count, UINT16_MAX);
    size_t left = copy->bytes.length;
    for (size_t i = 0; i < copy->count; i++)
        left -= KEEP_UP_TO(snapshot, copy->lengths[i], left);
    snapshot_check(snapshot, !left && copy->count == mark->status.records);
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

static void keep_traces(Snapshot *snapshot, Marks *marks) {
    bool saves = snapshot_saves(snapshot);
    size_t count = snapshot_number(snapshot, marks->trace_count, TRACES_PER_PART);
    for (size_t i = 0; i < count; i++) {
        uint32_t trace = saves ? marks->traces[i] : 0;
        KEEP(snapshot, trace);
        if (!saves)
            marks_add_trace(marks, trace);
    }
}

void marks_keep(Snapshot *snapshot, Marks *marks) {
    enum { MARK_LIMIT = FS_RECORD_LIMIT };
    snapshot->subject = "THE FILES";
    size_t first = snapshot_saves(snapshot) ? 0 : marks->count;
    size_t count = snapshot_number(snapshot, marks->count, MARK_LIMIT - first);
    for (size_t i = first; i < first + count; i++) {
        if (!snapshot_saves(snapshot))
            marks_add(marks, (Mark){0});
        keep_mark(snapshot, &marks->items[i]);
    }
    keep_traces(snapshot, marks);
}

static _Noreturn void refuse_unread(Snapshot *snapshot, const Disk *disk, const FileStatus *file) {
    snapshot_refuse(snapshot, "%s %s CANNOT BE READ: %s", name_text(file->name).text,
                    name_text(file->type).text, disks_cause(disk).text);
}

void marks_insist_on(Snapshot *snapshot, char letter, const FileStatus *file, bool grows) {
    Disk *disk = disks_get(snapshot->cms, letter);
    Mark *old = marks_find(snapshot->marks, letter, file->name, file->type), mark;
    if (old) {
        old->grows |= grows;
    } else if (disk) {
        if (marks_make(disk, file->name, file->type, &mark))
            refuse_unread(snapshot, disk, file);
        mark.grows = grows;
        marks_add(snapshot->marks, mark);
    }
}

Record marks_rely_on(Snapshot *snapshot, Arena *arena, char letter, const FileStatus *file,
                     bool grows) {
    if (snapshot_saves(snapshot))
        marks_insist_on(snapshot, letter, file, grows);
    const Disk *disk = disks_get(snapshot->cms, letter);
    const Mark *mark = marks_find(snapshot->marks, letter, file->name, file->type);
    if (!mark || !disk)
        return (Record){0};
    Contents contents = mark->copy;
    if (!mark->copied && marks_read_file(arena, disk->volume, &mark->status, &contents))
        refuse_unread(snapshot, disk, file);
    return contents.bytes;
}
