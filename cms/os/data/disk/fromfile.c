// From a CMS file to an image.
#include "cms/library/macformat.h"
#include "cms/nucleus/active.h"
#include "cms/nucleus/lookup.h"
#include "cms/os/data/disk/origin.h"
#include "cms/os/data/disk/tracks.h"
#include "cms/os/data/media/blocking.h"
#include "cpu360/ebcdic.h"

// A file's chain links take some of the disk too.
enum { BLOCKS_PER_LINK = 400, SPARE_BLOCKS = 4, LONGEST_LINE = 255 };

static bool read_records(DataSet *set, const Found *found) {
    Image *image = set->image;
    Records *records = &image->origin->records;
    File *file;
    FsResult result = lookup_open(found, &file);
    size_t count = result ? 0 : file_status(file)->records;
    records->items = arena_new(image->arena, (count + 1) * sizeof(Record));
    for (Record record; records->count < count; records->count++) {
        if ((result = file_read(file, FILE_NEXT, &record)))
            break;
        uint8_t *data = arena_keep(image->arena, record.length + 1);
        if (record.length)
            memcpy(data, record.data, record.length);
        records->items[records->count] = (Record){data, record.length};
    }
    file_abandon(file);
    return !result || error_set(&set->cause, "%s", disks_cause(found->disk).text);
}

// A V file says only how long its longest record has been so far.
static BlockForm guess_label(const DataSet *set, const FileStatus *status) {
    size_t length = status->record_length;
    if (length > UINT16_MAX - 2 * DESCRIPTOR_SIZE)
        return (BlockForm){0};
    if (status->format == 'F')
        return (BlockForm){RECFM_FIXED, 0, (uint16_t)length, (uint16_t)length};
    if (status->mode == MODE_OF_BLOCKS)
        return (BlockForm){RECFM_UNDEFINED, 0, 0, (uint16_t)length};
    length = max_size(length, dataset_may_write(set) ? LONGEST_LINE : 1) + DESCRIPTOR_SIZE;
    return (BlockForm){RECFM_VARIABLE, 0, (uint16_t)length, (uint16_t)(length + DESCRIPTOR_SIZE)};
}

static bool adopt(DataSet *set, const Found *found) {
    Origin *origin = set->image->origin;
    origin->disk = found->disk->letter;
    origin->status = found->status;
    if (!read_records(set, found))
        return false;
    origin->digest = label_digest(origin->records);
    const Label *label = label_find(set->cms, found, origin->digest);
    set->guessed_label = !label;
    set->label = label ? label->form : guess_label(set, &found->status);
    return true;
}

static size_t room_on(const Disk *disk) {
    VolumeUsage usage = volume_usage(disk->volume);
    size_t blocks = usage.total - min_size(usage.used, usage.total);
    return (blocks - min_size(blocks, SPARE_BLOCKS + blocks / BLOCKS_PER_LINK)) * FS_BLOCK_SIZE;
}

void origin_measure_room(DataSet *set) {
    Image *image = set->image;
    const Origin *origin = image->origin;
    const Disk *disk = disks_get(set->cms, origin->disk);
    if (!disk || disk->read_only)
        return;
    const FileStatus *now = volume_find(disk->volume, origin->status.name, origin->status.type);
    size_t taken = now && (origin->kept || origin->saved) ? (size_t)now->blocks * FS_BLOCK_SIZE : 0;
    image->room = max_size(room_on(disk) + taken, image->bytes);
}

// Output goes to the disk that the FILEDEF names, or else to where the file is, if that can be
// written, or else to the first disk that can.
static bool choose_disk(DataSet *set, const Found *found) {
    Origin *origin = set->image->origin;
    Disk *disk = found ? found->disk : filedef_new_disk(set->cms, &set->definition);
    if (!disk)
        return error_set(&set->cause, "ITS DISK IS NOT LOGGED IN");
    origin->disk = disk->letter;
    if (found)
        origin->status = found->status;
    origin->read_only = disk->read_only;
    if (!disk->read_only)
        set->image->room =
            room_on(disk) + (origin->kept ? (size_t)origin->status.blocks * FS_BLOCK_SIZE : 0);
    return !disk->read_only || set->use == USE_INOUT ||
           error_set(&set->cause, "ITS DISK IS READ-ONLY");
}

bool origin_find(DataSet *set) {
    Cms *cms = set->cms;
    const FileDefinition *definition = &set->definition;
    Origin *origin = set->image->origin;
    if (!volume_accepts_name(definition->name) || !volume_accepts_name(definition->type))
        return error_set(&set->cause, "NO FILE CAN HAVE THAT NAME");
    origin->kept = dataset_reads_first(set) || dataset_extends(set);
    active_close_writers(cms, filedef_pattern(definition));
    Found found;
    bool exists = lookup_first(cms, filedef_pattern(definition), !dataset_reads_first(set), &found);
    const Label *empty = exists || !origin->kept ? NULL : label_of_empty(cms, definition);
    if (empty)
        set->label = empty->form;
    // As in OS/360, DISP MOD makes a data set that is not there.
    origin->missing = !exists && !empty && dataset_reads_first(set) &&
                      definition->parameters[DD_DISP] != DISP_MOD;
    if (origin->missing && set->use != USE_INOUT)
        return error_set(&set->cause, "FILE NOT FOUND");
    if (exists && origin->kept && !adopt(set, &found))
        return false;
    if (dataset_may_write(set) && !choose_disk(set, exists ? &found : NULL))
        return false;
    origin->records_on_disk = exists ? found.status.records : 0;
    if (!exists || !origin->kept)
        origin->status.mode = filedef_new_digit(definition);
    origin->status.name = definition->name;
    origin->status.type = definition->type;
    set->image->keeps_blocks = origin->status.mode == MODE_OF_BLOCKS;
    return true;
}

// ---- Making blocks

typedef struct Reader {
    Records records;
    size_t next;
} Reader;

static Outcome next_record(void *source, Record *record) {
    Reader *reader = source;
    if (reader->next == reader->records.count)
        return IO_AT_END;
    *record = reader->records.items[reader->next++];
    return IO_DONE;
}

// In an F file of mode 4, the original ends a short block with a mark.
static Record as_block(const Origin *origin, BlockForm form, size_t index) {
    Record block = origin->records.items[index];
    if (origin->status.mode != MODE_OF_BLOCKS || origin->status.format != 'F')
        return block;
    if (blocking_kind(form) == RECFM_VARIABLE && block.length >= DESCRIPTOR_SIZE)
        block.length = min_size(block.length, get16(block.data));
    for (size_t at = form.record_length;
         blocking_kind(form) == RECFM_FIXED && at && at + sizeof(uint32_t) <= block.length;
         at += form.record_length)
        if (macformat_is_end_mark(block.data + at))
            block.length = at;
    return block;
}

// With no label, records are taken for blocks that were written as RECFM=U if they have the form of
// blocks, and could hardly be anything else.
static bool may_be_blocks(const Origin *origin, BlockForm form) {
    if (origin->status.format != 'V' || blocking_kind(form) == RECFM_UNDEFINED)
        return false;
    if (blocking_kind(form) == RECFM_VARIABLE)
        return true;
    bool misfits = false;
    for (size_t i = 0; i < origin->records.count && !misfits; i++) {
        Record record = origin->records.items[i];
        misfits = ebcdic_trimmed(record.data, record.length) > form.record_length;
    }
    return misfits && origin->status.record_length <= form.block_size;
}

static bool holds_blocks(const Origin *origin, const Label *label, BlockForm form) {
    if ((form.key_length && blocking_kind(form) != RECFM_FIXED) ||
        tracks_are_marked(origin->records))
        return true;
    if (label && label->has_blocks && blocking_kind(label->form) == blocking_kind(form) &&
        label->form.record_length == form.record_length)
        return true;
    bool may = origin->status.mode == MODE_OF_BLOCKS ||
               (label ? label->has_blocks || blocking_kind(label->form) == RECFM_UNDEFINED
                      : may_be_blocks(origin, form));
    if (blocking_kind(form) == RECFM_UNDEFINED)
        return may;
    for (size_t i = 0; may && i < origin->records.count; i++)
        blocking_count(form, as_block(origin, form, i), &may);
    return may;
}

// Whether the blocks that were written suit this DCB.
static bool remembers_blocks(const Label *label, BlockForm form) {
    unsigned shape = RECFM_UNDEFINED | (blocking_kind(form) == RECFM_VARIABLE ? RECFM_SPANNED : 0);
    return label && (label->form.format & shape) == (form.format & shape) &&
           label->longest_block <= form.block_size &&
           (blocking_kind(form) == RECFM_FIXED
                ? label->form.record_length == form.record_length
                : form.format & RECFM_SPANNED || label->form.record_length <= form.record_length);
}

static bool load_records(Image *image, const Label *label, BlockForm form) {
    Reader reader = {image->origin->records, 0};
    Gatherer gatherer = {
        .arena = image->arena, .form = form, .next = next_record, .source = &reader};
    size_t known = remembers_blocks(label, form) ? label->block_count : 0;
    Record block;
    for (size_t i = 0; !blocking_gather(&gatherer, i < known ? label->lengths[i] : 0, &block); i++)
        if (!image_load(image, form, block, gatherer.misfit))
            return false;
    return true;
}

static bool load_blocks(Image *image, BlockForm form) {
    if (tracks_are_marked(image->origin->records))
        return tracks_load(image, image->origin->records, form);
    for (size_t i = 0; i < image->origin->records.count; i++)
        if (!image_load(image, form, as_block(image->origin, form, i), 0))
            return false;
    return true;
}

static uint32_t first_misfit(const Image *image) {
    for (size_t i = 0; i < image->count; i++)
        if (image->blocks[i].misfit)
            return image->blocks[i].misfit;
    return 0;
}

bool origin_load(DataSet *set) {
    Image *image = set->image;
    Origin *origin = image->origin;
    Disk *disk = disks_get(set->cms, origin->disk);
    const Label *label = disk && !set->guessed_label && origin->records.count
                             ? label_find(set->cms, &(Found){disk, origin->status}, origin->digest)
                             : NULL;
    bool whole = origin->records.count && holds_blocks(origin, label, set->form);
    if (origin->records.count)
        image->keeps_blocks &= whole;
    if (!(whole ? load_blocks(image, set->form) : load_records(image, label, set->form)))
        return error_set(&set->cause, "WITH LRECL %u IT IS MORE THAN A 2314 HOLDS",
                         set->form.record_length);
    origin->padded = origin->status.format == 'V' && blocking_kind(set->form) == RECFM_FIXED;
    // What has been cut must not be written back. Records that will never be read need no form.
    uint32_t misfit = dataset_may_write(set) ? first_misfit(image) : 0;
    if (misfit && (set->use == USE_OUTPUT || set->use == USE_EXTEND)) {
        image_truncate(image, 0);
        image->changed = origin->padded = false;
        return load_blocks(image, (BlockForm){.format = RECFM_UNDEFINED});
    }
    origin->cut = misfit && blocking_kind(set->form) != RECFM_UNDEFINED ? misfit : 0;
    image->room = max_size(image->room, image->room ? image->bytes : 0);
    return true;
}
