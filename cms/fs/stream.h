// The bytes of one version of a file, through a buffer of one block. Writing never touches a block
// that anyone else holds: the chain gets a new one in its place.
#pragma once

#include "cms/fs/chain.h"

typedef struct Stream {
    Volume *volume;
    Chain *chain;
    bool sparse; // a missing block is zeros, and not damage
    bool loaded, dirty;
    bool unconfirmed; // a block has been read since the file last cleared this
    unsigned index;   // of the block in the buffer
    uint8_t buffer[FS_BLOCK_SIZE];
} Stream;

FsResult stream_read(Stream *stream, uint32_t offset, uint8_t *data, size_t length);

// Says whether a write would be within the limits of a file and of the disk. Only then may it be
// made, in one piece or several.
FsResult stream_check_room(Stream *stream, uint64_t offset, uint64_t length);
FsResult stream_write(Stream *stream, uint32_t offset, const uint8_t *data, size_t length);
// Ends the file after the last byte written, which is before this offset.
void stream_truncate(Stream *stream, uint32_t offset);

// Writes the buffer and the further chain links.
FsResult stream_finish(Stream *stream);
