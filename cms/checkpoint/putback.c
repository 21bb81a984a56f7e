// Making files as they were at a checkpoint. It can be done again if it is cut short. Only what the
// program itself has stored is ever dropped: any other version of a file is kept under a new name.
#include "cms/checkpoint/marks.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"

#include <stdio.h>

typedef enum Remedy { NO_REMEDY, ERASE_IT, CUT_IT, COPY_IT } Remedy;

typedef struct Treatment {
    Remedy remedy;
    Name aside; // the filetype that the present file has got, or 0
} Treatment;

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

static _Noreturn void refuse(Snapshot *snapshot, const Disk *disk, const Mark *mark,
                             const char *what) {
    snapshot_refuse(snapshot, "%s CANNOT BE %s: %s", text_of(mark).text, what,
                    disks_cause(disk).text);
}

static bool starts_alike(Snapshot *snapshot, const Disk *disk, const Mark *mark, FileStatus now) {
    uint32_t digest = 0;
    if (now.records < mark->status.records || now.format != mark->status.format)
        return false;
    if (file_digest_stored(disk->volume, &mark->status, &digest))
        refuse(snapshot, disk, mark, "READ");
    return digest == mark->digest;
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

// Whether there is a file that the program has not left so.
static bool is_foreign(const Snapshot *snapshot, Disk *disk, const Mark *mark) {
    Mark now;
    return marks_make(disk, mark->status.name, mark->status.type, &now) ||
           (now.status.records &&
            !marks_have_trace(snapshot->marks, marks_trace(mark, now.digest)));
}

static Name unused_type(const Marks *marks, const Disk *disk, Name name) {
    for (unsigned number = 1;; number++) {
        char text[sizeof "KEPT4294967295"];
        snprintf(text, sizeof text, number < 10000 ? "KEPT%u" : "K%u", number);
        if (!volume_find(disk->volume, name, name_of(text)) &&
            !marks_find(marks, disk->letter, name, name_of(text)))
            return name_of(text);
    }
}

// The file gets another filetype, and what was there at the checkpoint is made afresh.
static FsResult set_aside(Snapshot *snapshot, Volume *volume, Mark mark, Name type) {
    const FileStatus *status = &mark.status;
    uint8_t mode = volume_find(volume, status->name, status->type)->mode;
    Arena *arena = arena_child(snapshot->arena);
    FsResult result = mark.copied ? FS_OK : marks_read_file(arena, volume, status, &mark.copy);
    if (!result)
        result = volume_rename(volume, status->name, status->type, status->name, type, mode);
    if (!result && status->records)
        result = copy(volume, &mark);
    arena_destroy(arena);
    return result;
}

static FsResult undo(Volume *volume, const Mark *mark, Remedy remedy) {
    if (remedy == ERASE_IT)
        return volume_erase(volume, mark->status.name, mark->status.type);
    return remedy == CUT_IT ? cut(volume, &mark->status) : copy(volume, mark);
}

static Treatment treat(Snapshot *snapshot, const Mark *mark) {
    Disk *disk = disk_of(snapshot, mark);
    Treatment treatment = {remedy_for(snapshot, disk, mark), 0};
    if (!treatment.remedy)
        return treatment;
    if (is_foreign(snapshot, disk, mark))
        treatment.aside = unused_type(snapshot->marks, disk, mark->status.name);
    if (treatment.aside ? set_aside(snapshot, disk->volume, *mark, treatment.aside)
                        : undo(disk->volume, mark, treatment.remedy))
        refuse(snapshot, disk, mark, "PUT BACK");
    return treatment;
}

static void tell(Cms *cms, const Mark *mark, Treatment treatment) {
    MarkText name = text_of(mark);
    if (treatment.aside)
        console_type(cms, "%s IS NOT AS THE PROGRAM LEFT IT, AND IS KEPT AS %s %s %c.", name.text,
                     name_text(mark->status.name).text, name_text(treatment.aside).text,
                     mark->disk);
    if (treatment.remedy == CUT_IT)
        console_type(cms, "%s IS CUT BACK TO %u RECORD%s.", name.text, mark->status.records,
                     mark->status.records == 1 ? "" : "S");
    else if (treatment.remedy == COPY_IT)
        console_type(cms, "%s IS PUT BACK AS IT WAS.", name.text);
    else if (treatment.remedy == ERASE_IT && !treatment.aside)
        console_type(cms, "%s IS ERASED, TO BE WRITTEN AGAIN.", name.text);
}

// No disk is committed until all have had room. The end of the command undoes what is not.
void marks_put_back(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    const Marks *marks = snapshot->marks;
    Treatment *treatments = arena_new(snapshot->arena, (marks->count + 1) * sizeof *treatments);
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));)
        volume_begin(disk->volume);
    for (size_t i = 0; i < marks->count; i++) {
        cms_poll(cms);
        if (counts(marks, &marks->items[i]))
            treatments[i] = treat(snapshot, &marks->items[i]);
    }
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));)
        if (volume_commit(disk->volume))
            snapshot_refuse(snapshot, "THE %c-DISK CANNOT BE WRITTEN: %s", disk->letter,
                            disks_cause(disk).text);
    for (size_t i = 0; i < marks->count; i++)
        tell(cms, &marks->items[i], treatments[i]);
}
