// Bytes are copied by memmove: GCC expands a memcpy of at most a block in line, as a string
// instruction that is slow to start.
#include "cms/fs/stream.h"

#include "cms/fs/state.h"

#include <string.h>

static FsResult flush(Stream *stream) {
    if (!stream->dirty)
        return FS_OK;
    unsigned block = chain_block(stream->chain, stream->index);
    FsResult result = volume_write_block(stream->volume, block, stream->buffer);
    stream->dirty = result != FS_OK;
    return result;
}

static FsResult load(Stream *stream, unsigned index) {
    if (stream->loaded && stream->index == index)
        return FS_OK;
    FsResult result = flush(stream);
    if (result)
        return result;
    unsigned block = chain_block(stream->chain, index);
    if (block)
        result = volume_read_block(stream->volume, block, stream->buffer);
    else
        memset(stream->buffer, 0, sizeof stream->buffer);
    stream->loaded = result == FS_OK;
    stream->unconfirmed = true;
    stream->index = index;
    return result;
}

FsResult stream_read(Stream *stream, uint32_t offset, uint8_t *data, size_t length) {
    for (size_t done = 0, part; done < length; done += part, offset += (uint32_t)part) {
        unsigned index = offset / FS_BLOCK_SIZE, start = offset % FS_BLOCK_SIZE;
        if (!stream->sparse && !chain_block(stream->chain, index))
            return volume_fail(stream->volume, FS_DAMAGED,
                               "the file is damaged: its records run beyond its data blocks");
        FsResult result = load(stream, index);
        if (result)
            return result;
        part = min_size(length - done, FS_BLOCK_SIZE - start);
        memmove(data + done, stream->buffer + start, part);
    }
    return FS_OK;
}

FsResult stream_check_room(Stream *stream, uint64_t offset, uint64_t length) {
    Volume *volume = stream->volume;
    if (offset + length > FS_SIZE_LIMIT)
        return volume_fail(volume, FS_TOO_MANY_BLOCKS, "a file can have %d blocks at most",
                           FS_BLOCK_LIMIT);
    unsigned needed = chain_blocks_needed(volume, stream->chain, (unsigned)offset / FS_BLOCK_SIZE,
                                          (unsigned)(offset + length - 1) / FS_BLOCK_SIZE);
    if (needed && !commit_has_room(volume, needed))
        return volume_fail(volume, FS_DISK_FULL, "the disk is full");
    return FS_OK;
}

FsResult stream_write(Stream *stream, uint32_t offset, const uint8_t *data, size_t length) {
    for (size_t done = 0, part; done < length; done += part, offset += (uint32_t)part) {
        unsigned index = offset / FS_BLOCK_SIZE, start = offset % FS_BLOCK_SIZE;
        FsResult result = load(stream, index);
        if (result)
            return result;
        if (!stream->dirty)
            chain_make_private(stream->volume, stream->chain, index);
        stream->dirty = true;
        part = min_size(length - done, FS_BLOCK_SIZE - start);
        memmove(stream->buffer + start, data + done, part);
    }
    return FS_OK;
}

void stream_truncate(Stream *stream, uint32_t offset) {
    size_t kept = offset - stream->index * FS_BLOCK_SIZE;
    memset(stream->buffer + kept, 0, FS_BLOCK_SIZE - kept);
    chain_truncate(stream->volume, stream->chain, stream->index);
}

FsResult stream_finish(Stream *stream) {
    FsResult result = flush(stream);
    return result ? result : chain_write(stream->volume, stream->chain);
}
