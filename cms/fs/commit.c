// Writing the directory. First chain links, the directory blocks that have changed and the changed
// parts of the bit map all go to free blocks. Then come a sync, the master directory and a sync.
// Only after that do the blocks of the old directory and of replaced files become free.
#include "cms/fs/state.h"

#include <string.h>

typedef struct Commit {
    Volume *volume;
    Master master;
    BlockMap taken;
} Commit;

static size_t directory_blocks(size_t files) {
    return max_size(1, (files + FSTS_PER_BLOCK - 1) / FSTS_PER_BLOCK);
}

// At worst a commit writes a block for each new first link, the whole directory and the whole map.
// As much of that as is growth does not come back, and the commit after must have room too.
bool commit_has_room(const Volume *volume, unsigned blocks) {
    size_t directory = directory_blocks(volume->entries.count + volume->writers);
    size_t map = map_extension_count(volume->space.total);
    size_t growth = volume->writers + volume->entries.unplaced +
                    (directory - min_size(directory, volume->master.directory_count)) +
                    (map - min_size(map, volume->master.extension_count));
    return volume->space.free >= blocks + volume->kept_back + directory + map + growth;
}

static FsResult take_block(Commit *commit, uint16_t *block) {
    *block = (uint16_t)space_take(&commit->volume->space);
    if (!*block)
        return volume_fail(commit->volume, FS_DISK_FULL, "the disk has no room for its directory");
    map_flip(&commit->taken, *block);
    return FS_OK;
}

// Gives a part of the directory a new block in place of the one it has, if it has one.
static FsResult move_block(Commit *commit, uint16_t *block) {
    space_unlist(&commit->volume->space, *block);
    FsResult result = take_block(commit, block);
    space_list(&commit->volume->space, *block);
    return result;
}

// First links. A free quarter cannot be filled where it is, so the others of its block move.

typedef struct LinkGroup {
    Entry *members[QUARTERS];
    unsigned count;
} LinkGroup;

// The fullest shared block with no more than `room` links, all of sound files; or 0.
static unsigned choose_block_to_merge(const Entries *entries, unsigned room) {
    uint8_t links[SHARED_BLOCK_LIMIT] = {0};
    for (size_t slot = 0; slot < entries->count; slot++) {
        const Entry *entry = &entries->items[slot];
        unsigned block = fst_link_place(entry->first_link).block;
        if (block && block < SHARED_BLOCK_LIMIT && links[block] < QUARTERS)
            links[block] = entry_is_sound(entry) ? (uint8_t)(links[block] + 1) : QUARTERS;
    }
    for (unsigned wanted = room; wanted; wanted--) {
        const uint8_t *found = memchr(links, (int)wanted, sizeof links);
        if (found)
            return (unsigned)(found - links);
    }
    return 0;
}

static void fill_group(const Entries *entries, LinkGroup *group) {
    unsigned block = choose_block_to_merge(entries, QUARTERS - group->count);
    for (size_t slot = 0; block && slot < entries->count; slot++)
        if (fst_link_place(entries->items[slot].first_link).block == block)
            group->members[group->count++] = &entries->items[slot];
}

static FsResult write_group(Volume *volume, const LinkGroup *group, unsigned block) {
    uint8_t data[FS_BLOCK_SIZE] = {0};
    for (unsigned quarter = 0; quarter < group->count; quarter++) {
        Entry entry = *group->members[quarter];
        chain_pack_first_link(entry.chain, data + quarter * QUARTER_SIZE);
        entry.first_link = fst_link_pointer((LinkPlace){block, quarter});
        entries_replace(volume, group->members[quarter], entry);
    }
    return volume_write_block(volume, block, data);
}

static FsResult write_first_links(Commit *commit) {
    Entries *entries = &commit->volume->entries;
    FsResult result = FS_OK;
    for (size_t slot = 0; entries->unplaced && !result;) {
        uint16_t block;
        if ((result = take_block(commit, &block)))
            break;
        unsigned room = block < SHARED_BLOCK_LIMIT ? QUARTERS : 1;
        LinkGroup group = {0};
        for (; slot < entries->count && group.count < room; slot++)
            if (entry_is_unplaced(&entries->items[slot]))
                group.members[group.count++] = &entries->items[slot];
        if (group.count < room)
            fill_group(entries, &group);
        result = write_group(commit->volume, &group, block);
    }
    return result;
}

// Those beyond the hundred that the master directory can name are found again by a later commit.
static void note_free_quarters(const Entries *entries, Master *master) {
    uint8_t used[SHARED_BLOCK_LIMIT] = {0};
    for (size_t slot = 0; slot < entries->count; slot++) {
        const Entry *entry = &entries->items[slot];
        LinkPlace place = fst_link_place(entry->first_link);
        if (place.block < SHARED_BLOCK_LIMIT)
            used[place.block] |= (uint8_t)(entry_is_sound(entry) ? 1U << place.quarter : 0xFU);
    }
    memset(master->free_quarters, 0, sizeof master->free_quarters);
    size_t count = 0;
    for (unsigned block = 1; block < min_size(master->total + 1, SHARED_BLOCK_LIMIT); block++)
        for (unsigned quarter = 0; used[block] && quarter < QUARTERS; quarter++)
            if (!(used[block] >> quarter & 1) && count < FREE_QUARTER_LIMIT)
                master->free_quarters[count++] = fst_link_pointer((LinkPlace){block, quarter});
}

// The directory blocks.

static FsResult write_directory_block(Commit *commit, size_t index) {
    const Entries *entries = &commit->volume->entries;
    uint8_t data[FS_BLOCK_SIZE] = {0};
    size_t first = index * FSTS_PER_BLOCK;
    for (size_t slot = first; slot < min_size(first + FSTS_PER_BLOCK, entries->count); slot++)
        fst_pack(data + (slot - first) * FST_SIZE, &entries->items[slot].status,
                 entries->items[slot].first_link);
    uint16_t *block = &commit->master.directory[index];
    FsResult result = move_block(commit, block);
    return result ? result : volume_write_block(commit->volume, *block, data);
}

static FsResult write_directory(Commit *commit) {
    Volume *volume = commit->volume;
    Master *master = &commit->master;
    bool changed[DIRECTORY_BLOCK_LIMIT] = {0};
    for (size_t i = 0; i < volume->entries.change_count; i++)
        changed[volume->entries.changes[i].slot / FSTS_PER_BLOCK] = true;
    size_t count = directory_blocks(volume->entries.count);
    for (size_t index = count; index < master->directory_count; index++) {
        space_unlist(&volume->space, master->directory[index]);
        master->directory[index] = 0;
    }
    master->directory_count = count;
    FsResult result = FS_OK;
    for (size_t index = 0; index < count && !result; index++)
        if (changed[index] || volume->scattered || !master->directory[index])
            result = write_directory_block(commit, index);
    return result;
}

// The bit map.

static void copy_map(Commit *commit) {
    Master *master = &commit->master;
    master->map = (BlockMap){0};
    memcpy(master->map.bytes, commit->volume->space.listed.bytes, master->total / 8);
}

static void decide_extensions(Commit *commit) {
    Master *master = &commit->master;
    Space *space = &commit->volume->space;
    for (size_t i = 0; i < master->extension_count; i++)
        space_unlist(space, master->extensions[i]);
    copy_map(commit);
    size_t count =
        map_last_byte(&master->map) < MAP_START_SIZE ? 0 : map_extension_count(master->total);
    for (size_t i = 0; i < MAP_EXTENSION_LIMIT; i++) {
        if (i >= min_size(count, master->extension_count))
            master->extensions[i] = 0;
        space_list(space, master->extensions[i]);
    }
    master->extension_count = count;
}

// An extension that must move and has not yet, or the number of extensions.
static size_t outdated_extension(Commit *commit) {
    const Master *old = &commit->volume->master, *master = &commit->master;
    copy_map(commit);
    size_t i = 0;
    for (; i < master->extension_count; i++) {
        size_t at = map_extension_offset(i);
        if (!master->extensions[i] ||
            (!map_has(&commit->taken, master->extensions[i]) &&
             memcmp(master->map.bytes + at, old->map.bytes + at, FS_BLOCK_SIZE) != 0))
            break;
    }
    return i;
}

// Moving one extension changes the map, and so perhaps another.
static FsResult write_map(Commit *commit) {
    Master *master = &commit->master;
    decide_extensions(commit);
    FsResult result = FS_OK;
    for (size_t i; !result && (i = outdated_extension(commit)) < master->extension_count;)
        result = move_block(commit, &master->extensions[i]);
    for (size_t i = 0; i < master->extension_count && !result; i++)
        if (map_has(&commit->taken, master->extensions[i]))
            result = volume_write_block(commit->volume, master->extensions[i],
                                        master->map.bytes + map_extension_offset(i));
    return result;
}

// The master directory.

static FsResult write_and_sync(Volume *volume, const uint8_t *master_block) {
    FsResult result = volume_write_block(volume, FS_MASTER_BLOCK, master_block);
    return result ? result : volume_sync(volume);
}

// After a failure the disk may have either master directory, and so must be given the old again.
static void restore_master(Volume *volume) {
    Error cause = volume->error;
    if (write_and_sync(volume, volume->master_block))
        error_set(&volume->flaw, "its master directory could not be written (%s)", cause.text);
    volume->error = cause;
}

static FsResult write_master(Commit *commit) {
    Volume *volume = commit->volume;
    Master *master = &commit->master;
    master->generation++;
    master->used = map_count(&master->map);
    master->left = master->total - master->used;
    master->last_byte = map_last_byte(&master->map);
    master->model = volume->device.model;
    master->cylinders = blocks_cylinders(master->model, master->total);
    note_free_quarters(&volume->entries, master);
    uint8_t block[FS_BLOCK_SIZE];
    master_pack(block, master);

    FsResult result = volume_sync(volume);
    if (!result && (result = write_and_sync(volume, block)))
        restore_master(volume);
    if (!result) {
        memcpy(volume->master_block, block, sizeof block);
        volume->master = *master;
    }
    return result;
}

void commit_list_blocks(Volume *volume) {
    Space *space = &volume->space;
    const Master *master = &volume->master;
    space_unlist_all(space);
    for (size_t i = 0; i < master->directory_count; i++)
        space_list(space, master->directory[i]);
    for (size_t i = 0; i < master->extension_count; i++)
        space_list(space, master->extensions[i]);
    for (size_t slot = 0; slot < volume->entries.count; slot++)
        entry_apply(&volume->entries.items[slot], space, space_list);
    for (unsigned block = 0; (block = map_next(&volume->strays, block));)
        space_list(space, block);
}

FsResult commit_directory(Volume *volume) {
    Commit commit = {.volume = volume, .master = volume->master};
    commit.master.total = volume->space.total;
    FsResult result = write_first_links(&commit);
    if (!result)
        result = write_directory(&commit);
    if (!result)
        result = write_map(&commit);
    if (!result)
        result = write_master(&commit);
    if (result) {
        entries_undo(volume);
        commit_list_blocks(volume);
    } else {
        space_settle(&volume->space);
        entries_accept(volume);
        volume->scattered = false;
    }
    for (unsigned block = 0; (block = map_next(&commit.taken, block));)
        space_release(&volume->space, block);
    return result;
}
