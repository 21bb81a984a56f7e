// Making files as they were at a checkpoint. It can be done again if it is cut short.
#include "cms/checkpoint/marks.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"

#include <stdio.h>

typedef enum Remedy { NO_REMEDY, ERASE_IT, CUT_IT, COPY_IT } Remedy;

typedef struct MarkText {
    char text[2 * sizeof(NameText) + sizeof " P"];
} MarkText;

static MarkText text_of(const Mark *mark) {
    MarkText name;
    snprintf(name.text, sizeof name.text, "%s %s %c", name_text(mark->status.name).text,
             name_text(mark->status.type).text, mark->disk);
    return name;
}

static Disk *disk_of(Snapshot *snapshot, const Mark *mark) {
    Disk *disk = disks_get(snapshot->cms, mark->disk);
    if (!disk)
        snapshot_refuse(snapshot, "THE DISK OF %s IS NOT LOGGED IN", text_of(mark).text);
    Name label = volume_label(disk->volume);
    if (label != mark->label)
        snapshot_refuse(snapshot, "%s WAS ON A DIFFERENT DISK, LABELLED \"%s\" AND NOT \"%s\"",
                        text_of(mark).text, mark->label ? name_text(mark->label).text : "",
                        label ? name_text(label).text : "");
    return disk;
}

// A checkpoint gives no sight of a file that its disk hides.
static uint32_t records_now(Snapshot *snapshot, const Mark *mark, FileStatus *now) {
    FilePattern pattern = {mark->status.name, mark->status.type, {mark->disk, ANY_DIGIT}, false};
    Found found;
    bool exists = lookup_is_exact(pattern) && lookup_first(snapshot->cms, pattern, false, &found) &&
                  found.disk->letter == mark->disk;
    *now = exists ? found.status : (FileStatus){0};
    return now->records;
}

static bool starts_alike(Snapshot *snapshot, const Disk *disk, const Mark *mark, FileStatus now) {
    if (now.records < mark->status.records || now.format != mark->status.format)
        return false;
    Arena *arena = arena_child(snapshot->arena);
    Contents contents;
    if (marks_read_file(arena, disk->volume, &mark->status, &contents))
        snapshot_refuse(snapshot, "%s CANNOT BE READ: %s", text_of(mark).text,
                        disks_cause(disk).text);
    arena_destroy(arena);
    return contents.digest == mark->digest;
}

static Remedy remedy_for(Snapshot *snapshot, const Disk *disk, const Mark *mark) {
    FileStatus now;
    uint32_t records = records_now(snapshot, mark, &now), had = mark->status.records;
    bool alike = !had || starts_alike(snapshot, disk, mark, now);
    if (alike && records == had)
        return NO_REMEDY;
    if (alike && mark->grows)
        return had ? CUT_IT : ERASE_IT;
    if (!mark->copied)
        snapshot_refuse(snapshot, "%s %s", text_of(mark).text,
                        records ? "HAS BEEN CHANGED SINCE THE CHECKPOINT" : "IS NOT FOUND");
    return COPY_IT;
}

static bool counts(const Marks *marks, const Mark *mark) {
    return marks_find(marks, mark->disk, mark->status.name, mark->status.type) == mark;
}

void marks_verify(Snapshot *snapshot) {
    const Marks *marks = snapshot->marks;
    for (const Mark *mark = marks->items; mark != marks->items + marks->count; mark++) {
        cms_poll(snapshot->cms);
        if (!counts(marks, mark))
            continue;
        const Disk *disk = disk_of(snapshot, mark);
        if (disk->read_only && mark->grows)
            snapshot_refuse(snapshot, "THE DISK OF %s IS READ-ONLY", text_of(mark).text);
        remedy_for(snapshot, disk, mark);
    }
}

static FsResult cut(Volume *volume, const FileStatus *status) {
    File *file;
    FsResult result = file_update(volume, status->name, status->type, &file);
    return file_finish(file, result ? result : file_cut(file, status->records));
}

// A file that has only been updated needs room for no more than the records that differ.
static FsResult copy(Volume *volume, const Mark *mark) {
    const FileStatus *status = &mark->status,
                     *now = volume_find(volume, status->name, status->type);
    bool mending = now && now->format == 'F' && status->format == 'F' &&
                   now->record_length == status->record_length && now->mode == status->mode &&
                   now->records == status->records;
    File *file;
    FsResult result = mending ? file_update(volume, status->name, status->type, &file)
                              : file_create(volume, status, &file);
    const uint8_t *data = mark->copy.bytes.data;
    for (uint32_t i = 0; !result && i < mark->copy.count; data += mark->copy.lengths[i++]) {
        size_t length = mark->copy.lengths[i];
        Record old;
        if (!mending || file_read(file, i + 1, &old) || old.length != length ||
            memcmp(old.data, data, length) != 0)
            result = file_write(file, i + 1, data, length);
    }
    return file_finish(file, result);
}

static FsResult apply(Volume *volume, const Mark *mark, Remedy remedy) {
    if (remedy == ERASE_IT)
        return volume_erase(volume, mark->status.name, mark->status.type);
    return remedy == CUT_IT ? cut(volume, &mark->status) : copy(volume, mark);
}

static void tell(Cms *cms, const Mark *mark, Remedy remedy) {
    if (remedy == CUT_IT)
        console_type(cms, "%s IS CUT BACK TO %u RECORD%s.", text_of(mark).text,
                     mark->status.records, mark->status.records == 1 ? "" : "S");
    else if (remedy)
        console_type(cms, "%s IS %s.", text_of(mark).text,
                     remedy == COPY_IT ? "PUT BACK AS IT WAS" : "ERASED, TO BE WRITTEN AGAIN");
}

// No disk is committed until all have had room. The end of the command undoes what is not.
void marks_put_back(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    const Marks *marks = snapshot->marks;
    Remedy *remedies = arena_new(snapshot->arena, (marks->count + 1) * sizeof *remedies);
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));)
        volume_begin(disk->volume);
    for (size_t i = 0; i < marks->count; i++) {
        const Mark *mark = &marks->items[i];
        if (!counts(marks, mark))
            continue;
        const Disk *disk = disk_of(snapshot, mark);
        if ((remedies[i] = remedy_for(snapshot, disk, mark)) &&
            apply(disk->volume, mark, remedies[i]))
            snapshot_refuse(snapshot, "%s CANNOT BE PUT BACK: %s", text_of(mark).text,
                            disks_cause(disk).text);
    }
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));)
        if (volume_commit(disk->volume))
            snapshot_refuse(snapshot, "THE %c-DISK CANNOT BE WRITTEN: %s", disk->letter,
                            disks_cause(disk).text);
    for (size_t i = 0; i < marks->count; i++)
        tell(cms, &marks->items[i], remedies[i]);
}
