// What can be asked of a mounted disk, and the changes that need no open file.
#include "cms/fs/state.h"
#include "cpu360/ebcdic.h"

#include <stdarg.h>
#include <stdio.h>

FsResult volume_fail(Volume *volume, FsResult result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(volume->error.text, sizeof volume->error.text, format, arguments);
    va_end(arguments);
    return result;
}

const char *volume_error(const Volume *volume) {
    return volume->error.text;
}

const char *volume_flaw(const Volume *volume) {
    return volume->flaw.text[0] ? volume->flaw.text : NULL;
}

bool volume_has_block(const Volume *volume, unsigned block) {
    return block > FS_MASTER_BLOCK && block <= volume->block_count;
}

FsResult volume_read_block(Volume *volume, unsigned block, uint8_t *data) {
    if (volume->device.read(volume->device.context, block, data, &volume->error))
        return FS_OK;
    error_prefix(&volume->error, "cannot read block %u", block);
    return FS_DEVICE_ERROR;
}

FsResult volume_write_block(Volume *volume, unsigned block, const uint8_t *data) {
    // A flaw can come while files are open.
    if (volume_flaw(volume))
        return volume_prepare_to_write(volume);
    if (volume->device.write(volume->device.context, block, data, &volume->error))
        return FS_OK;
    error_prefix(&volume->error, "cannot write block %u", block);
    return FS_DEVICE_ERROR;
}

FsResult volume_sync(Volume *volume) {
    return volume->device.sync(volume->device.context, &volume->error) ? FS_OK : FS_DEVICE_ERROR;
}

VolumeUsage volume_usage(const Volume *volume) {
    const Master *master = &volume->master;
    unsigned total = (unsigned)min_size(master->total, volume->block_count);
    return (VolumeUsage){volume->device.model, blocks_cylinders(volume->device.model, total), total,
                         (unsigned)min_size(master->used, total)};
}

Name volume_label(const Volume *volume) {
    return volume->label ? volume->label : NAME_BLANK;
}

void volume_keep_back(Volume *volume, unsigned blocks) {
    volume->kept_back = blocks;
}

bool volume_accepts_name(Name name) {
    uint8_t first = ebcdic(name_character(name, 0));
    return first >= ebcdic('.') && first <= ebcdic('9') && first != ebcdic('*');
}

FsResult volume_check_names(Volume *volume, Name name, Name type) {
    if (volume_accepts_name(name) && volume_accepts_name(type))
        return FS_OK;
    return volume_fail(volume, FS_BAD_NAME, "a file cannot have that name");
}

const FileStatus *volume_find(const Volume *volume, Name name, Name type) {
    const Entry *entry = entries_find(&volume->entries, name, type);
    return entry ? &entry->status : NULL;
}

FsResult volume_find_entry(Volume *volume, Name name, Name type, Entry **entry) {
    *entry = entries_find(&volume->entries, name, type);
    if (*entry)
        return FS_OK;
    error_set(&volume->error, "there is no such file");
    return FS_NOT_FOUND;
}

size_t volume_file_count(const Volume *volume) {
    return volume->entries.count;
}

const FileStatus *volume_file(const Volume *volume, size_t index) {
    return &volume->entries.items[index].status;
}

uint16_t volume_first_link(const Volume *volume, Name name, Name type) {
    const Entry *entry = entries_find(&volume->entries, name, type);
    return entry ? entry->first_link : 0;
}

bool volume_file_is_damaged(const Volume *volume, Name name, Name type) {
    const Entry *entry = entries_find(&volume->entries, name, type);
    return entry && entry->chain && entry->chain->damaged;
}

void volume_begin(Volume *volume) {
    volume->depth++;
}

FsResult volume_commit(Volume *volume) {
    if (volume->depth && --volume->depth)
        return FS_OK;
    return volume->entries.change_count ? commit_directory(volume) : FS_OK;
}

void volume_rollback(Volume *volume) {
    volume->depth = 0;
    if (volume->entries.change_count) {
        entries_undo(volume);
        commit_list_blocks(volume);
    }
}

FsResult volume_erase(Volume *volume, Name name, Name type) {
    Entry *entry;
    FsResult result = volume_find_entry(volume, name, type, &entry);
    if (result || (result = volume_prepare_to_write(volume)))
        return result;
    file_announce(volume, (FileChange){.name = name, .type = type});
    volume_begin(volume);
    entries_remove(volume, entries_find(&volume->entries, name, type));
    return volume_commit(volume);
}

static void announce_renaming(Volume *volume, Name name, Name type, Name new_name, Name new_type) {
    file_announce(volume, (FileChange){.name = name, .type = type});
    File *file; // NULL if it is damaged
    file_open(volume, name, type, &file);
    file_announce(volume, (FileChange){.name = new_name, .type = new_type, .file = file});
    file_abandon(file);
}

FsResult volume_rename(Volume *volume, Name name, Name type, Name new_name, Name new_type,
                       uint8_t new_mode) {
    Entry *entry;
    FsResult result = volume_find_entry(volume, name, type, &entry);
    if (result || (result = volume_check_names(volume, new_name, new_type)) ||
        (result = volume_prepare_to_write(volume)))
        return result;
    const Entry *other = entries_find(&volume->entries, new_name, new_type);
    if (other && other != entry)
        return volume_fail(volume, FS_EXISTS, "there is a file %s %s already",
                           name_text(new_name).text, name_text(new_type).text);
    if (!other) {
        announce_renaming(volume, name, type, new_name, new_type);
        entry = entries_find(&volume->entries, name, type);
    }
    Entry renamed = *entry;
    renamed.status.name = new_name;
    renamed.status.type = new_type;
    renamed.status.mode = new_mode;
    volume_begin(volume);
    entries_replace(volume, entry, renamed);
    return volume_commit(volume);
}

// Without a damaged file, no stray block can be part of one.
static void forget_strays(Volume *volume) {
    for (size_t slot = 0; slot < volume->entries.count; slot++)
        if (!entry_is_sound(&volume->entries.items[slot]))
            return;
    volume->strays = (BlockMap){0};
    commit_list_blocks(volume);
}

static bool fits(const Volume *volume, unsigned old_total) {
    const Space *space = &volume->space;
    for (unsigned block = space->total + 1; block <= space->limit; block++)
        if (space->holds[block])
            return false;
    return space->total >= old_total || commit_has_room(volume, 0);
}

FsResult volume_resize(Volume *volume, unsigned total) {
    FsResult result = volume_prepare_to_write(volume);
    if (result)
        return result;
    Space *space = &volume->space;
    unsigned old_total = space->total;
    forget_strays(volume);
    // The directory may lie beyond the new end; written afresh, it takes the lowest free blocks.
    volume->scattered |= total < old_total;
    if (total < old_total && (result = commit_directory(volume)))
        return result;
    space_set_total(space, (unsigned)min_size(total, space->limit) & ~7U);
    if (fits(volume, old_total))
        result = commit_directory(volume);
    else
        result = volume_fail(volume, FS_DISK_FULL, "the files do not fit in %u blocks", total);
    if (result)
        space_set_total(space, old_total);
    return result;
}
