// Reading a disk that somebody else writes. The writer leaves alone every block that the directory
// on the disk reaches, but may use it again as soon as he has written the next. So what a reader
// has read is right if, afterwards, the directory is the same, or still has the file in the same
// blocks.
#include "cms/fs/state.h"

#include <string.h>

// A writer needs two syncs for each directory, so he seldom outruns a reader even once.
enum { TRY_LIMIT = 20 };

Volume *volume_mount(Arena *arena, BlockDevice device, Error *error) {
    // A failure is tried again too: the master block may have been read while it was written.
    for (unsigned tries = 1;; tries++) {
        Volume *volume = volume_mount_once(arena, device, error);
        if (!device.shared || tries == TRY_LIMIT || (volume && !volume_is_stale(volume)))
            return volume;
        volume_unmount(volume);
    }
}

static Volume *latest(Volume *volume) {
    return volume->latest ? volume->latest : volume;
}

static FsResult catch_up(Volume *volume) {
    if (!volume_is_stale(latest(volume)))
        return FS_OK;
    Volume *newer = volume_mount(volume->arena, volume->device, &volume->error);
    if (!newer)
        return FS_DEVICE_ERROR;
    volume_unmount(volume->latest);
    volume->latest = newer;
    volume->edition++;
    return FS_OK;
}

static FsResult changed(Volume *volume) {
    return volume_fail(volume, FS_DEVICE_ERROR,
                       "the disk's owner has changed the file while it was being read");
}

static bool is_same_status(const FileStatus *a, const FileStatus *b) {
    return a->format == b->format && a->record_length == b->record_length &&
           a->records == b->records && a->blocks == b->blocks &&
           memcmp(&a->time, &b->time, sizeof a->time) == 0;
}

// Even a file that is not changed has its first link moved, when that shares a block with another.
FsResult shared_find_chain(Volume *volume, const FileStatus *status, Chain **chain) {
    *chain = chain_create(volume);
    for (unsigned tries = 0; tries < TRY_LIMIT; tries++) {
        FsResult result = catch_up(volume);
        if (result)
            return result;
        const Entry *entry = entries_find(&latest(volume)->entries, status->name, status->type);
        if (!entry || !is_same_status(&entry->status, status))
            break;
        chain_release(volume, *chain);
        result = chain_read(volume, status, entry->first_link, chain);
        if (!volume_is_stale(latest(volume)))
            return result;
    }
    return changed(volume);
}

static bool has_same_blocks(const Chain *a, const Chain *b) {
    unsigned in_a = 0, in_b = 0, block;
    do {
        block = chain_next(a, &in_a);
        if (block != chain_next(b, &in_b) || in_a != in_b)
            return false;
    } while (block);
    return true;
}

FsResult shared_confirm(Volume *volume, const FileStatus *status, const Chain *chain,
                        unsigned *edition) {
    FsResult result = catch_up(volume);
    if (result || *edition == volume->edition)
        return result;
    Chain *present;
    result = shared_find_chain(volume, status, &present);
    if (!result && !has_same_blocks(chain, present))
        result = changed(volume);
    chain_release(volume, present);
    if (!result)
        *edition = volume->edition;
    return result;
}
