#include "cms/checkpoint/parts.h"

#include <zlib.h>

#define PART_MARK "CP67CKPT"
enum { AT_VERSION = 8, AT_LENGTH = 12, AT_PACKED = 16, AT_CHECKSUM = 20, HEADING_SIZE = 24 };
enum { SNAPSHOT_LIMIT = 128 << 20 };

static size_t padded(size_t packed) {
    return (HEADING_SIZE + packed + FS_BLOCK_SIZE - 1) / FS_BLOCK_SIZE * FS_BLOCK_SIZE;
}

static uint32_t checksum(const uint8_t *part, size_t packed) {
    return (uint32_t)crc32_z(crc32_z(0, part, AT_CHECKSUM), part + HEADING_SIZE,
                             padded(packed) - HEADING_SIZE);
}

Snapshot parts_begin(Cms *cms, Arena *arena) {
    return (Snapshot){.cms = cms, .passage = SAVING, .version = CHECKPOINT_VERSION, .arena = arena};
}

FsResult parts_write(File *file, uint32_t record, const Snapshot *snapshot) {
    uLongf packed = compressBound(snapshot->size);
    uint8_t *part = arena_new(snapshot->arena, padded(packed));
    if (snapshot->size > SNAPSHOT_LIMIT || compress2(part + HEADING_SIZE, &packed, snapshot->bytes,
                                                     snapshot->size, Z_BEST_SPEED) != Z_OK)
        return FS_TOO_MANY_BLOCKS;
    put64(part, name_of(PART_MARK));
    put32(part + AT_VERSION, snapshot->version);
    put32(part + AT_LENGTH, (uint32_t)snapshot->size);
    put32(part + AT_PACKED, (uint32_t)packed);
    put32(part + AT_CHECKSUM, checksum(part, packed));
    uint32_t length = file_status(file)->record_length;
    return file_write_many(file, record, (uint32_t)(padded(packed) / length), part, length);
}

bool parts_are_in(Volume *volume, Name name, Name type) {
    File *file;
    Record first;
    bool marked = !file_open(volume, name, type, &file) && !file_read(file, 1, &first) &&
                  first.length >= NAME_SIZE && get64(first.data) == name_of(PART_MARK);
    file_abandon(file);
    return marked;
}

void parts_read(Snapshot *snapshot, Record *rest) {
    const uint8_t *part = rest->data;
    if (rest->length < HEADING_SIZE || get64(part) != name_of(PART_MARK))
        snapshot_refuse(snapshot, snapshot->version ? "THE FILE IS DAMAGED: A PART IS MISSING"
                                                    : "THE FILE IS NOT A CHECKPOINT");
    snapshot->version = get32(part + AT_VERSION);
    if (!snapshot->version || snapshot->version > CHECKPOINT_VERSION)
        snapshot_refuse(snapshot, "THE FILE HAS FORMAT VERSION %u, AND THIS RELEASE READS UP TO %d",
                        snapshot->version, CHECKPOINT_VERSION);
    size_t length = get32(part + AT_LENGTH), packed = get32(part + AT_PACKED);
    if (packed > rest->length || padded(packed) > rest->length)
        snapshot_refuse(snapshot, "THE FILE IS DAMAGED: IT HAS BEEN CUT SHORT");
    if (checksum(part, packed) != get32(part + AT_CHECKSUM) || length > SNAPSHOT_LIMIT)
        snapshot_refuse(snapshot, "THE FILE IS DAMAGED: ITS CHECKSUM IS WRONG");
    uLongf size = length;
    snapshot->bytes = arena_new(snapshot->arena, length + 1);
    if (uncompress(snapshot->bytes, &size, part + HEADING_SIZE, packed) != Z_OK || size != length)
        snapshot_refuse(snapshot, "THE FILE IS DAMAGED: IT CANNOT BE UNPACKED");
    snapshot->size = length;
    snapshot->at = 0;
    *rest = (Record){part + padded(packed), rest->length - padded(packed)};
}
