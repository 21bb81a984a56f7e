// Reading a disk's directory, and starting an empty one. Nothing on the disk is trusted: on a
// writable disk every chain is followed to learn which blocks are in use, whatever the bit map
// says, and if that cannot be done the files can be read but nothing is written.
#include "cms/fs/state.h"
#include "cpu360/ebcdic.h"

#include <string.h>

#define LABEL_MARK "CMS="
enum { LABEL_MARK_SIZE = sizeof LABEL_MARK - 1, SMALLEST_TOTAL = 8 };

// More than a disk has blocks for. It bounds the memory that links which overlap can take.
enum { FURTHER_LINK_LIMIT = 32768 };

static void read_label(Volume *volume) {
    uint8_t block[FS_BLOCK_SIZE];
    if (!volume_read_block(volume, FS_LABEL_BLOCK, block) &&
        name_is(name_from_bytes(block, LABEL_MARK_SIZE), LABEL_MARK))
        volume->label = name_from_bytes(block + LABEL_MARK_SIZE, FS_LABEL_SIZE);
}

FsResult volume_set_label(Volume *volume, const char *label) {
    uint8_t block[FS_BLOCK_SIZE];
    FsResult result = volume_prepare_to_write(volume);
    if (result || (result = volume_read_block(volume, FS_LABEL_BLOCK, block)))
        return result;
    ebcdic_field(block, LABEL_MARK_SIZE, LABEL_MARK);
    ebcdic_field(block + LABEL_MARK_SIZE, FS_LABEL_SIZE, label);
    if ((result = volume_write_block(volume, FS_LABEL_BLOCK, block)) ||
        (result = volume_sync(volume)))
        return result;
    volume->label = name_from_bytes(block + LABEL_MARK_SIZE, FS_LABEL_SIZE);
    return FS_OK;
}

static Volume *give_up(Volume *volume, Error *error) {
    *error = volume->error;
    volume_unmount(volume);
    return NULL;
}

// A volume with its label and its master block, not yet understood.
static Volume *start(Arena *parent, BlockDevice device, Error *error) {
    Arena *arena = arena_child(parent);
    Volume *volume = arena_new(arena, sizeof *volume);
    volume->arena = arena;
    volume->device = device;
    volume->block_count = blocks_on_disk(device.model, device.cylinders);
    // What a read-only device has cached may be older than the disk.
    if ((device.read_only && volume_sync(volume)) ||
        volume_read_block(volume, FS_MASTER_BLOCK, volume->master_block))
        return give_up(volume, error);
    read_label(volume);
    return volume;
}

void volume_unmount(Volume *volume) {
    if (volume)
        arena_destroy(volume->arena);
}

// The last failure becomes the volume's flaw, unless it has one.
static void note_flaw(Volume *volume) {
    if (!volume_flaw(volume))
        volume->flaw = volume->error;
}

static bool read_part(Volume *volume, BlockMap *seen, const char *part, unsigned block,
                      uint8_t *data) {
    if (!volume_has_block(volume, block)) {
        error_set(&volume->error, "block %u is outside %u to %u", block, FS_MASTER_BLOCK + 1,
                  volume->block_count);
    } else if (map_has(seen, block)) {
        error_set(&volume->error, "block %u is named twice", block);
    } else if (!volume_read_block(volume, block, data)) {
        map_flip(seen, block);
        return true;
    }
    error_prefix(&volume->error, "part of its %s is lost", part);
    note_flaw(volume);
    return false;
}

static void load_entries(Volume *volume, const uint8_t *block, size_t first_slot) {
    for (size_t i = 0; i < FSTS_PER_BLOCK; i++) {
        Entry entry = {0};
        if (!fst_unpack(block + i * FST_SIZE, &entry.status, &entry.first_link))
            continue;
        volume->scattered |= volume->entries.count != first_slot + i;
        entries_load(volume, entry);
    }
}

static void read_directory(Volume *volume) {
    Master *master = &volume->master;
    BlockMap seen = {0};
    uint8_t block[FS_BLOCK_SIZE];
    for (size_t i = 0; i < master->directory_count; i++)
        if (read_part(volume, &seen, "directory", master->directory[i], block))
            load_entries(volume, block, i * FSTS_PER_BLOCK);
    entries_sort(&volume->entries);
    for (size_t i = 0; i < master->extension_count; i++)
        if (read_part(volume, &seen, "bit map", master->extensions[i], block))
            memcpy(master->map.bytes + map_extension_offset(i), block, FS_BLOCK_SIZE);
}

static void read_chains(Volume *volume) {
    unsigned links = 0;
    for (size_t slot = 0; slot < volume->entries.count && !volume_flaw(volume); slot++) {
        Entry *entry = &volume->entries.items[slot];
        FsResult result = chain_read(volume, &entry->status, entry->first_link, &entry->chain);
        for (size_t link = 0; link < FURTHER_LINKS; link++)
            links += entry->chain->links[link] != 0;
        if (links > FURTHER_LINK_LIMIT)
            error_set(&volume->flaw, "its files have more chain links than it has blocks");
        else if (result == FS_DEVICE_ERROR)
            note_flaw(volume);
    }
}

static unsigned usable_total(const Volume *volume) {
    return (unsigned)min_size(volume->master.total, volume->block_count) & ~7U;
}

static void survey(Volume *volume) {
    Space *space = &volume->space;
    space_init(space, volume->arena, volume->block_count, usable_total(volume));
    read_chains(volume);
    commit_list_blocks(volume);
    for (size_t i = 0; i < space->total / 8; i++)
        volume->strays.bytes[i] = volume->master.map.bytes[i] & (uint8_t)~space->listed.bytes[i];
    for (unsigned block = 0; (block = map_next(&volume->strays, block));)
        space_list(space, block);
    space_settle(space);
}

Volume *volume_mount_once(Arena *arena, BlockDevice device, Error *error) {
    Volume *volume = start(arena, device, error);
    if (!volume)
        return NULL;
    bool whole = master_unpack(volume->master_block, &volume->master) &&
                 volume->master.total >= SMALLEST_TOTAL;
    if (!whole && !(volume->label && volume->master.directory_count)) {
        error_set(&volume->error, "the disk has no CMS file directory");
        return give_up(volume, error);
    }
    if (!whole)
        error_set(&volume->flaw, "its master directory is damaged");
    read_directory(volume);
    if (!device.read_only)
        survey(volume);
    return volume;
}

unsigned volume_measure(BlockDevice device, bool *sure) {
    uint8_t block[FS_BLOCK_SIZE];
    Master master;
    Error ignored;
    *sure = false;
    if (!device.read(device.context, FS_MASTER_BLOCK, block, &ignored))
        return 0;
    master_unpack(block, &master);
    unsigned cylinders = blocks_cylinders(device.model, master.total);
    *sure = cylinders == master.cylinders;
    return (unsigned)min_size(max_size(cylinders, master.cylinders), FS_CYLINDER_LIMIT);
}

bool volume_is_stale(Volume *volume) {
    uint8_t block[FS_BLOCK_SIZE];
    return (volume->device.read_only && volume_sync(volume)) ||
           volume_read_block(volume, FS_MASTER_BLOCK, block) ||
           memcmp(block, volume->master_block, sizeof block) != 0;
}

static Volume *start_empty(Arena *arena, BlockDevice device, bool keep_size, Error *error) {
    Volume *volume = start(arena, device, error);
    if (!volume)
        return NULL;
    Master *master = &volume->master;
    keep_size &= master_unpack(volume->master_block, master) && master->total >= SMALLEST_TOTAL;
    unsigned total = keep_size ? usable_total(volume) : volume->block_count;
    *master = (Master){.generation = master->generation,
                       .total = total,
                       .used = FS_MASTER_BLOCK,
                       .cylinders = blocks_cylinders(device.model, total)};
    space_init(&volume->space, volume->arena, volume->block_count, total);
    volume->unwritten = true;
    return volume;
}

Volume *volume_mount_empty(Arena *arena, BlockDevice device, Error *error) {
    return start_empty(arena, device, true, error);
}

Volume *volume_format(Arena *arena, BlockDevice device, const char *label, Error *error) {
    Volume *volume = start_empty(arena, device, false, error);
    if (volume && (label ? volume_set_label(volume, label) : volume_prepare_to_write(volume)))
        return give_up(volume, error);
    return volume;
}

// The empty directory goes where the old one does not reach, if that leaves it room.
static FsResult write_empty_directory(Volume *volume) {
    Space *space = &volume->space;
    Error ignored;
    Volume *old = volume_mount(volume->arena, volume->device, &ignored);
    space->listed = old ? old->space.on_disk : space->listed;
    volume_unmount(old);
    space_settle(space);
    space_unlist_all(space);
    if (space->free < 1 + map_extension_count(space->total))
        space_settle(space);
    FsResult result = commit_directory(volume);
    volume->unwritten = result != FS_OK;
    return result;
}

FsResult volume_prepare_to_write(Volume *volume) {
    if (volume->device.read_only)
        return volume_fail(volume, FS_READ_ONLY, "the disk is read-only");
    if (volume_flaw(volume))
        return volume_fail(volume, FS_DAMAGED, "the disk cannot be written: %s", volume->flaw.text);
    return volume->unwritten ? write_empty_directory(volume) : FS_OK;
}
