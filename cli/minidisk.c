#include "cli/minidisk.h"

#include "base/hostfile.h"
#include "cms/fs/file.h"

#include <assert.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static RecordAddress record_of(const Pack *pack, unsigned block) {
    BlockAddress address = blocks_address(pack_model(pack), block);
    return (RecordAddress){address.cylinder, address.head, address.record};
}

static bool read_block(void *pack, unsigned block, uint8_t *data, Error *error) {
    return pack_read_record(pack, record_of(pack, block), data, FS_BLOCK_SIZE, error);
}

static bool write_block(void *pack, unsigned block, const uint8_t *data, Error *error) {
    return pack_write_record(pack, record_of(pack, block), data, FS_BLOCK_SIZE, error);
}

static bool sync_pack(void *pack, Error *error) {
    return pack_sync(pack, error);
}

static BlockDevice device_of(Pack *pack) {
    return (BlockDevice){.model = pack_model(pack),
                         .cylinders = pack_cylinders(pack),
                         .read_only = !pack_is_writable(pack),
                         .read = read_block,
                         .write = write_block,
                         .sync = sync_pack,
                         .context = pack};
}

Volume *minidisk_mount(Arena *arena, Pack *pack, Error *error) {
    return volume_mount(arena, device_of(pack), error);
}

Pack *minidisk_open_image(const char *path, unsigned cylinder, bool writable, Error *error) {
    Pack *rest = pack_open(path, (PackExtent){cylinder, 0}, false, error);
    if (!rest)
        return NULL;
    bool sure;
    unsigned cylinders = volume_measure(device_of(rest), &sure), available = pack_cylinders(rest);
    pack_close(rest);
    // A wrong size would let us write on the minidisk that comes next.
    if (writable && cylinders && (!sure || cylinders > available)) {
        error_set(error, "%s: the size of the disk at cylinder %u is in doubt; see cp67 disk check",
                  path, cylinder);
        return NULL;
    }
    // With no size, one cylinder is enough for mounting to say what is wrong.
    cylinders = (unsigned)max_size(1, min_size(cylinders, available));
    return pack_open(path, (PackExtent){cylinder, cylinders}, writable, error);
}

static size_t shape_track(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]) {
    BlockShape blocks[BLOCK_SHAPE_LIMIT];
    size_t count = blocks_track(model, head, blocks);
    for (size_t i = 0; i < count; i++)
        shapes[i] = (RecordShape){blocks[i].number, blocks[i].length, blocks[i].overflows};
    return count;
}

static bool format(Pack *pack, const char *label, Error *error) {
    Arena *arena = arena_create();
    bool done = volume_format(arena, device_of(pack), label, error);
    arena_destroy(arena);
    return done;
}

Pack *minidisk_create_in_memory(unsigned model, unsigned cylinders, const char *label) {
    Pack *pack = pack_create_in_memory(model, cylinders, shape_track);
    Error error;
    bool formatted = format(pack, label, &error);
    assert(formatted);
    (void)formatted;
    return pack;
}

static bool make_image(const char *path, unsigned model, unsigned cylinders, const char *label,
                       Error *error) {
    if (!pack_create_image(path, model, cylinders, shape_track, error))
        return false;
    Pack *pack = pack_open(path, (PackExtent){0}, true, error);
    bool done = pack && format(pack, label, error);
    pack_close(pack);
    return done;
}

// One draft reserves a hidden name; the image is made beside it, and published as another.
bool minidisk_create_image(const char *path, unsigned model, unsigned cylinders, const char *label,
                           Error *error) {
    Draft reserved;
    if (!draft_open(&reserved, path, 0600, error))
        return false;
    Draft image = {.file = -1, .path = memory_format("%s" DRAFT_COMPANION, reserved.path)};
    bool done = make_image(image.path, model, cylinders, label, error);
    if (done && (image.file = open(image.path, O_RDONLY | O_CLOEXEC)) < 0)
        done = error_system(error, "cannot open %s", image.path);
    done = done && draft_publish(&image, path, false, error);
    if (!done && image.path && image.file < 0)
        unlink(image.path);
    draft_discard(&image);
    draft_discard(&reserved);
    return done;
}

bool minidisk_fail(const Volume *volume, Name name, Name type, Error *error) {
    return error_set(error, "%s %s: %s", name_text(name).text, name_text(type).text,
                     volume_error(volume));
}

static bool put_one(Volume *volume, const Dataset *dataset, uint8_t mode, Error *error) {
    if (!dataset->count)
        return error_set(error, "%s %s: a CMS file cannot be empty", name_text(dataset->name).text,
                         name_text(dataset->type).text);
    FileStatus status = {.name = dataset->name,
                         .type = dataset->type,
                         .mode = mode,
                         .format = dataset->format,
                         .record_length = dataset->record_length};
    File *file;
    FsResult result = file_create(volume, &status, &file);
    const uint8_t *data;
    for (size_t position = 0, length; !result && dataset_next(dataset, &position, &data, &length);)
        result = file_write(file, FILE_NEXT, data, length);
    return !file_finish(file, result) || minidisk_fail(volume, dataset->name, dataset->type, error);
}

static bool put_all(Volume *volume, const Datasets *datasets, uint8_t mode, Error *error) {
    volume_begin(volume);
    for (size_t i = 0; i < datasets->count; i++)
        if (!put_one(volume, &datasets->items[i], mode, error))
            return false;
    return !volume_commit(volume) || error_set(error, "%s", volume_error(volume));
}

bool minidisk_put(Pack *pack, const Datasets *datasets, uint8_t mode, Error *error) {
    Arena *arena = arena_create();
    Volume *volume = minidisk_mount(arena, pack, error);
    bool done = volume && put_all(volume, datasets, mode, error);
    arena_destroy(arena);
    return done;
}

bool minidisk_get(Volume *volume, Dataset *dataset, Error *error) {
    File *file;
    if (file_open(volume, dataset->name, dataset->type, &file))
        return minidisk_fail(volume, dataset->name, dataset->type, error);
    FileStatus status = *file_status(file);
    dataset->format = status.format;
    dataset->record_length = status.record_length;
    Record record;
    FsResult result;
    while (!(result = file_read(file, FILE_NEXT, &record)) && record.length <= FS_LENGTH_LIMIT)
        dataset_add(dataset, record.data, record.length);
    file_abandon(file);
    if (!result)
        return error_set(error, "%s %s: its records have %u bytes, and only %d can be copied",
                         name_text(status.name).text, name_text(status.type).text,
                         status.record_length, FS_LENGTH_LIMIT);
    return result == FS_END_OF_FILE || minidisk_fail(volume, status.name, status.type, error);
}
