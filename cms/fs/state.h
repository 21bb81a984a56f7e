// A mounted disk, as the files of cms/fs/ share it. Nothing outside them includes this.
#pragma once

#include "cms/fs/entries.h"
#include "cms/fs/file.h"

struct Volume {
    Arena *arena;
    BlockDevice device;
    unsigned block_count; // of the device
    Name label;           // 0 if it has none
    Error error;

    // The master directory, as it was last read or written.
    uint8_t master_block[FS_BLOCK_SIZE];
    Master master;

    // Why it cannot be known which blocks are in use, so that none may be written; or "".
    Error flaw;
    bool scattered; // the entries are not where they lie on the disk, which has gaps among them
    bool unwritten; // the disk still has the directory that volume_mount_empty ignored

    Entries entries;
    Space space;     // of a read-only disk, has no blocks
    BlockMap strays; // marked in use, but reached by nothing that we can follow: left alone

    // Of a shared disk that has changed: the directory as it was last seen, and how many it has
    // had.
    Volume *latest;
    unsigned edition;

    unsigned depth; // of volume_begin
    File *open_files;
    unsigned writers;
    unsigned kept_back;   // blocks
    FileWatcher *watcher; // or NULL
    void *watcher_context;
};

// file.c
FsResult file_announce(Volume *volume, FileChange change);

// volume.c
FsResult volume_fail(Volume *volume, FsResult result, const char *format, ...) PRINTF_LIKE(3);
// Whether a block can belong to the directory or a file.
bool volume_has_block(const Volume *volume, unsigned block);
FsResult volume_read_block(Volume *volume, unsigned block, uint8_t *data);
FsResult volume_write_block(Volume *volume, unsigned block, const uint8_t *data);
FsResult volume_sync(Volume *volume);
FsResult volume_find_entry(Volume *volume, Name name, Name type, Entry **entry);
FsResult volume_check_names(Volume *volume, Name name, Name type);

// shared.c
// Reads the chain that a file of a shared disk has now, which the caller releases whatever the
// result. It fails if the file is no longer the one of `status`.
FsResult shared_find_chain(Volume *volume, const FileStatus *status, Chain **chain);
// Whether the blocks that have just been read were still the file's. *edition is the file's own.
FsResult shared_confirm(Volume *volume, const FileStatus *status, const Chain *chain,
                        unsigned *edition);

// mount.c. The second comes before any change.
Volume *volume_mount_once(Arena *arena, BlockDevice device, Error *error);
FsResult volume_prepare_to_write(Volume *volume);

// commit.c
// Whether `blocks` more can be taken, and still leave enough to close every file and erase any.
bool commit_has_room(const Volume *volume, unsigned blocks);
// Writes the directory, or else undoes the changes to it.
FsResult commit_directory(Volume *volume);
// Works out the listings afresh, from the entries and the master directory.
void commit_list_blocks(Volume *volume);
