// From an image to a CMS file.
#include "cms/nucleus/active.h"
#include "cms/nucleus/console.h"
#include "cms/os/data/disk/origin.h"
#include "cms/os/data/disk/tracks.h"
#include "cms/os/data/media/blocking.h"
#include "cpu360/ebcdic.h"

typedef struct Draft {
    Arena *arena;
    Records records;
    FileStatus status;
    bool has_blocks;
} Draft;

static void add(Draft *draft, Record record) {
    Records *records = &draft->records;
    records->items = arena_grow(draft->arena, records->items, records->count + 1, sizeof record);
    records->items[records->count++] = record;
}

static Record copy_of(Draft *draft, Record record, size_t length) {
    uint8_t *data = memset(arena_keep(draft->arena, length + 1), EBCDIC_BLANK, length);
    return (Record){memcpy(data, record.data, min_size(record.length, length)), length};
}

// False if the blocks could not be made again of their records.
static bool take_apart(Draft *draft, const Image *image) {
    Splitter splitter = {.arena = draft->arena};
    for (size_t i = 0; i < image->count; i++) {
        const ImageBlock *block = &image->blocks[i];
        Record whole = {block->data, block->length}, record;
        bool sound;
        blocking_count(block->form, whole, &sound);
        if (!sound || !whole.length)
            return false;
        blocking_split(&splitter, block->form, whole);
        while (blocking_next(&splitter, &record)) {
            if (record.length > FS_LENGTH_LIMIT)
                return false;
            add(draft,
                record.data == splitter.joined ? copy_of(draft, record, record.length) : record);
        }
    }
    return !splitter.within && !splitter.disordered;
}

static void list_tracks(Draft *draft, const Image *image) {
    draft->has_blocks = true;
    draft->status.mode = MODE_OF_BLOCKS;
    for (uint32_t number = 0; number < tracks_count(image); number++) {
        Track track = tracks_at(image, number);
        for (unsigned i = 0; i < track.count; i++)
            add(draft, (Record){track.blocks[i].data, track.blocks[i].length});
        add(draft, tracks_mark);
    }
}

static void list_records(Draft *draft, const Image *image, BlockForm form) {
    if (image->tracks) {
        list_tracks(draft, image);
        return;
    }
    draft->has_blocks = image->keeps_blocks || !take_apart(draft, image);
    if (!draft->has_blocks)
        return;
    draft->records.count = 0;
    for (size_t i = 0; i < image->count; i++)
        add(draft, (Record){image->blocks[i].data, image->blocks[i].length});
    if (blocking_kind(form) == RECFM_VARIABLE && !form.key_length)
        draft->status.mode = MODE_OF_BLOCKS;
}

static void choose_fixed(Draft *draft, size_t length) {
    draft->status.format = 'F';
    draft->status.record_length = (uint32_t)length;
    for (size_t i = 0; i < draft->records.count; i++)
        if (draft->records.items[i].length != length)
            draft->records.items[i] = copy_of(draft, draft->records.items[i], length);
}

// Records that were padded for the DCB lose those blanks again.
static void choose_variable(Draft *draft, const Origin *origin) {
    draft->status.format = 'V';
    for (size_t i = 0; origin->padded && !draft->has_blocks && i < draft->records.count; i++) {
        Record *record = &draft->records.items[i];
        size_t had = i < origin->records.count ? origin->records.items[i].length : 1;
        record->length =
            min_size(record->length, max_size(ebcdic_trimmed(record->data, record->length), had));
    }
}

// A file that is updated or extended keeps its format if it can. Cards make an F file, for LOAD.
static void choose_format(Draft *draft, const Origin *origin, BlockForm form) {
    size_t shortest = SIZE_MAX, longest = 0, needed = 0;
    for (size_t i = 0; i < draft->records.count; i++) {
        Record record = draft->records.items[i];
        shortest = min_size(shortest, record.length);
        longest = max_size(longest, record.length);
        if (record.length > needed)
            needed = max_size(needed, ebcdic_trimmed(record.data, record.length));
    }
    unsigned kind = blocking_kind(form);
    bool was_fixed = origin->records.count && origin->status.format == 'F';
    bool was_variable = origin->records.count && !was_fixed;
    if (was_fixed && !draft->has_blocks && needed <= origin->status.record_length)
        choose_fixed(draft, origin->status.record_length);
    else if (!was_variable && longest && shortest == longest &&
             (kind == RECFM_FIXED || (kind == RECFM_UNDEFINED && longest == CARD_SIZE)))
        choose_fixed(draft, longest);
    else
        choose_variable(draft, origin);
}

static bool same(Record one, Record other) {
    return one.length == other.length && memcmp(one.data, other.data, one.length) == 0;
}

// Whether the file on the disk need only be altered and added to.
// That takes less room than a second copy.
static bool can_alter(const Draft *draft, const Origin *origin, const Volume *volume) {
    const FileStatus *now = volume_find(volume, draft->status.name, draft->status.type);
    if (now && origin->saved)
        return now->records <= draft->records.count && now->format == draft->status.format &&
               now->mode == draft->status.mode &&
               (now->format == 'V' || now->record_length == draft->status.record_length);
    if (!now || !origin->records.count || draft->records.count < origin->records.count ||
        now->records != origin->records.count || now->format != draft->status.format ||
        now->mode != draft->status.mode || now->record_length != origin->status.record_length)
        return false;
    for (size_t i = 0; i < origin->records.count; i++)
        if (origin->records.items[i].length != draft->records.items[i].length)
            return false;
    return true;
}

static FsResult write_file(const Draft *draft, const Origin *origin, Volume *volume) {
    const FileStatus *status = &draft->status;
    bool altering = can_alter(draft, origin, volume);
    File *file;
    FsResult result = altering ? file_update(volume, status->name, status->type, &file)
                               : file_create(volume, status, &file);
    for (size_t i = 0; !result && i < draft->records.count; i++) {
        Record record = draft->records.items[i], old;
        bool known = i < file_status(file)->records;
        if (!known || file_read(file, (uint32_t)i + 1, &old) || !same(old, record))
            result = file_write(file, (uint32_t)i + 1, record.data, record.length);
    }
    return file_finish(file, result);
}

// Zeros if there is no file.
static FileStatus present_status(const Origin *origin, const Disk *disk) {
    const FileStatus *now = volume_find(disk->volume, origin->status.name, origin->status.type);
    return now ? *now : (FileStatus){0};
}

static ActiveFile *find_active(Cms *cms, const Origin *origin) {
    FilePattern pattern = {
        origin->status.name, origin->status.type, {origin->disk, ANY_DIGIT}, false};
    return active_find(cms, pattern, true);
}

// The program may have used the file by other means as well. True if it is seen to have written.
static bool close_others(Cms *cms, const Origin *origin, const Disk *disk) {
    ActiveFile *active = find_active(cms, origin);
    bool writing = active && active->activity == ACTIVE_WRITING;
    if (active)
        active_close(cms, active);
    uint32_t records = present_status(origin, disk).records;
    return writing || (records && records != origin->records_on_disk && !origin->saved);
}

static bool lose(const DataSet *set, const char *cause) {
    console_type(set->cms, "%s WAS NOT STORED, AND THE DISK KEEPS WHAT IT HAD: %s.",
                 dataset_name(set).text, cause);
    return false;
}

static Draft make_draft(const DataSet *set) {
    const Image *image = set->image;
    Draft draft = {.arena = arena_child(image->arena), .status = image->origin->status};
    draft.status.time = (FileTime){0};
    list_records(&draft, image, set->form);
    choose_format(&draft, image->origin, set->form);
    return draft;
}

// The image stays `changed`, since the checkpoint may yet be undone.
bool origin_save(DataSet *set) {
    Origin *origin = set->image->origin;
    Disk *disk = disks_get(set->cms, origin->disk);
    if (!set->image->changed || origin->cut)
        return true;
    if (set->image->overflowed)
        return error_set(&set->cause, "SOME OF ITS OUTPUT HAS FOUND NO ROOM");
    if (find_active(set->cms, origin))
        return error_set(&set->cause, "ITS FILE IS OPEN FOR RDBUF OR WRBUF TOO");
    Draft draft = make_draft(set);
    bool stored = !write_file(&draft, origin, disk->volume);
    arena_destroy(draft.arena);
    return stored || error_set(&set->cause, "%s", disks_cause(disk).text);
}

bool origin_store(DataSet *set) {
    Image *image = set->image;
    Origin *origin = image->origin;
    Disk *disk = disks_get(set->cms, origin->disk);
    if (!disk || disk->read_only)
        return lose(set, disk ? "IT IS READ-ONLY" : "IT IS NO LONGER LOGGED IN");
    bool overwrites = close_others(set->cms, origin, disk);
    Draft draft = make_draft(set);
    bool stored = !write_file(&draft, origin, disk->volume);
    if (stored)
        label_keep(set->cms,
                   (Label){.name = draft.status.name,
                           .type = draft.status.type,
                           .disk = disk->letter,
                           .form = set->form,
                           .has_blocks = draft.has_blocks},
                   image, draft.records);
    arena_destroy(draft.arena);
    image->changed = false;
    origin->records_on_disk = present_status(origin, disk).records;
    if (stored && overwrites)
        console_type(set->cms, "%s REPLACES WHAT WAS WRITTEN TO THAT FILE WHILE IT WAS OPEN.",
                     dataset_name(set).text);
    return stored || lose(set, disks_cause(disk).text);
}
