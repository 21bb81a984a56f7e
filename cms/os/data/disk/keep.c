// An image in a checkpoint. Its file has the records by then, so little more is stored than where
// the blocks end.
#include "cms/checkpoint/marks.h"
#include "cms/os/data/disk/origin.h"
#include "cms/os/data/media/blocking.h"

enum { LONGEST_BLOCK = UINT8_MAX + UINT16_MAX, LAST_TTR = 0xFFFFFF, BLOCK_LIMIT = 1 << 20 };

// Once the blocks have been made, only the lengths of the records are asked for.
static void keep_origin(Snapshot *snapshot, Image *image) {
    Origin *origin = image->origin;
    snapshot_letter(snapshot, &origin->disk);
    snapshot_status(snapshot, &origin->status);
    KEEP(snapshot, origin->read_only);
    KEEP(snapshot, origin->records_on_disk);
    KEEP(snapshot, origin->kept);
    KEEP(snapshot, origin->padded);
    KEEP(snapshot, origin->missing);
    bool saved = snapshot_flag(snapshot, origin->saved || image->changed);
    origin->saved |= saved && !snapshot_saves(snapshot);
    KEEP(snapshot, origin->cut);
    KEEP_ARRAY(snapshot, image->arena, origin->records.items, origin->records.count, UINT16_MAX);
    for (size_t i = 0; i < origin->records.count; i++)
        KEEP_UP_TO(snapshot, origin->records.items[i].length, FS_SIZE_LIMIT);
    origin->loaded = true;
}

static void keep_block(Snapshot *snapshot, Image *image, size_t index, uint8_t *buffer,
                       Record *file) {
    bool saves = snapshot_saves(snapshot);
    uint32_t before = index ? image->blocks[index - 1].ttr : 0;
    ImageBlock block = saves ? image->blocks[index] : (ImageBlock){0};
    uint32_t step = block.ttr - before;
    KEEP_UP_TO(snapshot, step, LAST_TTR - before);
    KEEP_UP_TO(snapshot, block.used, LAST_TTR);
    KEEP(snapshot, block.misfit);
    blocking_keep_form(snapshot, &block.form);
    KEEP_UP_TO(snapshot, block.length, LONGEST_BLOCK);
    snapshot_like(snapshot, saves ? block.data : buffer, block.length, file);
    if (saves)
        return;
    snapshot_check(snapshot,
                   image_load(image, block.form, (Record){buffer, block.length}, block.misfit));
    image->blocks[index].ttr = before + step;
    image->blocks[index].used = block.used;
}

// An image that has nothing yet does not rely on the file that it will replace. But if there is
// none, one that somebody makes before the restart must not be replaced.
static void note_absence(Snapshot *snapshot, const Origin *origin) {
    const Disk *disk = disks_get(snapshot->cms, origin->disk);
    if (disk && !volume_find(disk->volume, origin->status.name, origin->status.type))
        marks_insist_on(snapshot, origin->disk, &origin->status, true);
}

static void keep_blocks(Snapshot *snapshot, Image *image, bool may_write) {
    const Origin *origin = image->origin;
    size_t count = image->count;
    bool grows = may_write && !origin->read_only;
    if (snapshot_saves(snapshot) && !count && grows)
        note_absence(snapshot, origin);
    if (!KEEP_UP_TO(snapshot, count, BLOCK_LIMIT))
        return;
    Arena *arena = arena_child(snapshot->arena);
    uint8_t *buffer = arena_new(arena, LONGEST_BLOCK);
    Record file = marks_rely_on(snapshot, arena, origin->disk, &origin->status, grows);
    for (size_t i = 0; i < count; i++)
        keep_block(snapshot, image, i, buffer, &file);
    arena_destroy(arena);
}

// The disk may have more room than it had, if the lack of it stopped the program.
static void keep_whole(Snapshot *snapshot, DataSet *set) {
    Image *image = set->image;
    snapshot_enroll(snapshot, ROLL_IMAGES, image);
    keep_origin(snapshot, image);
    KEEP(snapshot, image->changed);
    KEEP(snapshot, image->overflowed);
    KEEP(snapshot, image->keeps_blocks);
    KEEP(snapshot, image->shared);
    KEEP_UP_TO(snapshot, image->tracks, UINT16_MAX);
    keep_blocks(snapshot, image, dataset_may_write(set));
    if (!snapshot_saves(snapshot))
        origin_measure_room(set);
}

void image_keep(Snapshot *snapshot, DataSet *set) {
    Image *shared = snapshot_pointer(snapshot, ROLL_IMAGES, set->image);
    if (!snapshot_saves(snapshot)) {
        set->image = shared ? shared : image_create(set->cms);
        set->image->users++;
    }
    if (!shared)
        keep_whole(snapshot, set);
}
