// Records lie end to end, across the ends of blocks. In a V file each follows its length, a
// halfword; where each starts is remembered once it has been passed, so no record is sought twice.
#include "base/clock.h"
#include "cms/fs/state.h"
#include "cms/fs/stream.h"

#include <zlib.h>

enum { LENGTH_FIELD = 2 };

struct File {
    File *next, **link; // among the volume's open files
    FileStatus status;
    Stream stream;
    bool writable;
    bool changed;     // closing has something to do
    bool only_adds;   // to the records that it was opened with
    bool shortened;   // so its longest record may be gone
    FsResult failure; // of a write that was left half done
    unsigned edition; // of a shared disk's directory, in which it was last found unchanged
    Digest digest;
    uint32_t last_read;
    uint32_t *starts; // of the first `known` V records, of which the last may be yet to come
    uint32_t known;
    uint8_t *record;
};

static File *start(Volume *volume, const FileStatus *status, Chain *chain, bool writable) {
    File *file = arena_new(volume->arena, sizeof *file);
    file->status = *status;
    file->stream = (Stream){.volume = volume, .chain = chain, .sparse = status->format == 'F'};
    file->writable = writable;
    file->edition = volume->edition;
    file->starts = arena_new(volume->arena, sizeof *file->starts);
    file->known = 1;
    file->next = volume->open_files;
    file->link = &volume->open_files;
    if (file->next)
        file->next->link = &file->next;
    volume->open_files = file;
    volume->writers += writable;
    return file;
}

void file_abandon(File *file) {
    if (!file)
        return;
    Volume *volume = file->stream.volume;
    *file->link = file->next;
    if (file->next)
        file->next->link = file->link;
    volume->writers -= file->writable;
    chain_release(volume, file->stream.chain);
    arena_free(volume->arena, file->starts);
    arena_free(volume->arena, file->record);
    arena_free(volume->arena, file);
}

void file_abandon_all(Volume *volume) {
    while (volume->open_files)
        file_abandon(volume->open_files);
}

void file_watch_all(Volume *volume, FileWatcher *watcher, void *context) {
    volume->watcher = watcher;
    volume->watcher_context = context;
}

FsResult file_announce(Volume *volume, FileChange change) {
    return volume->watcher ? volume->watcher(volume->watcher_context, volume, &change) : FS_OK;
}

static FsResult announce_opening(Volume *volume, Name name, Name type) {
    return file_announce(volume, (FileChange){name, type, .opening = true, .only_adds = true});
}

// The caller becomes a user of the chain. That of a damaged file is read again, for the cause.
static FsResult find_chain(Volume *volume, Name name, Name type, Entry **entry, Chain **chain) {
    FsResult result = volume_find_entry(volume, name, type, entry);
    if (result)
        return result;
    if (entry_is_sound(*entry))
        *chain = chain_share((*entry)->chain);
    else if ((result = volume->device.shared
                           ? shared_find_chain(volume, &(*entry)->status, chain)
                           : chain_read(volume, &(*entry)->status, (*entry)->first_link, chain)))
        chain_release(volume, *chain);
    return result;
}

FsResult file_open(Volume *volume, Name name, Name type, File **file) {
    Entry *entry;
    Chain *chain;
    FsResult result = find_chain(volume, name, type, &entry, &chain);
    *file = result ? NULL : start(volume, &entry->status, chain, false);
    if (*file)
        (*file)->digest = entry->digest;
    return result;
}

FsResult file_update(Volume *volume, Name name, Name type, File **file) {
    Entry *entry;
    Chain *chain;
    *file = NULL;
    FsResult result = find_chain(volume, name, type, &entry, &chain);
    if (result)
        return result;
    Entry old = *entry;
    if (!(result = volume_prepare_to_write(volume)) &&
        !(result = announce_opening(volume, name, type))) {
        *file = start(volume, &old.status, chain_copy(volume, chain), true);
        (*file)->digest = old.digest;
        (*file)->only_adds = true;
    }
    chain_release(volume, chain);
    return result;
}

static FsResult too_many_files(Volume *volume) {
    return volume_fail(volume, FS_TOO_MANY_FILES, "the disk has %d files already", FS_FILE_LIMIT);
}

FsResult file_create(Volume *volume, const FileStatus *status, File **file) {
    *file = NULL;
    FsResult result = volume_check_names(volume, status->name, status->type);
    if (result || (result = volume_prepare_to_write(volume)))
        return result;
    if (!volume_find(volume, status->name, status->type) &&
        volume->entries.count + volume->writers >= FS_FILE_LIMIT)
        return too_many_files(volume);
    FileStatus wanted = *status; // it may be the directory's, which the watcher may change
    if ((result = announce_opening(volume, wanted.name, wanted.type)))
        return result;
    *file = start(volume, &wanted, chain_create(volume), true);
    FileStatus *new = &(*file)->status;
    new->records = new->blocks = 0;
    if (new->format == 'V')
        new->record_length = 0;
    (*file)->changed = true;
    return FS_OK;
}

const FileStatus *file_status(const File *file) {
    return &file->status;
}

// The record after `number` starts at `offset`, and nothing is known of those after it.
static void set_end(File *file, uint32_t number, uint32_t offset) {
    file->starts = arena_grow(file->stream.volume->arena, file->starts, number + 1, sizeof offset);
    file->starts[number] = offset;
    file->known = number + 1;
}

// Learns where the V records up to `number` end.
static FsResult pass(File *file, uint32_t number) {
    while (file->known <= number) {
        uint32_t offset = file->starts[file->known - 1];
        uint8_t field[LENGTH_FIELD];
        FsResult result = stream_read(&file->stream, offset, field, sizeof field);
        if (result)
            return result;
        if (get16(field) > file->status.record_length)
            return volume_fail(
                file->stream.volume, FS_DAMAGED,
                "the file is damaged: record %u has %u bytes, but its longest has %u", file->known,
                get16(field), file->status.record_length);
        set_end(file, file->known, offset + LENGTH_FIELD + get16(field));
    }
    return FS_OK;
}

// Of a V record that has been passed.
static uint32_t length_of(const File *file, uint32_t number) {
    return file->starts[number] - file->starts[number - 1] - LENGTH_FIELD;
}

static FsResult read_record(File *file, uint32_t number, Record *record) {
    Volume *volume = file->stream.volume;
    if (number == FILE_NEXT)
        number = file->last_read + 1;
    if (number > file->status.records)
        return volume_fail(volume, FS_END_OF_FILE, "the file ends before record %u", number);
    uint32_t length = file->status.record_length, offset = (number - 1) * length;
    if (file->status.format == 'V') {
        FsResult result = pass(file, number);
        if (result)
            return result;
        offset = file->starts[number - 1] + LENGTH_FIELD;
        length = length_of(file, number);
    }
    file->record = arena_grow(volume->arena, file->record, length, 1);
    *record = (Record){file->record, length};
    FsResult result = stream_read(&file->stream, offset, file->record, length);
    if (!result)
        file->last_read = number;
    return result;
}

FsResult file_read(File *file, uint32_t number, Record *record) {
    Stream *stream = &file->stream;
    FsResult result = read_record(file, number, record);
    if (!stream->volume->device.shared || !stream->unconfirmed)
        return result;
    FsResult change = shared_confirm(stream->volume, &file->status, stream->chain, &file->edition);
    stream->unconfirmed = change != FS_OK;
    return change ? change : result;
}

FsResult file_digest(File *file, uint32_t count, uint32_t *value) {
    Digest digest = file->digest.records <= count ? file->digest : (Digest){0};
    uint32_t last_read = file->last_read;
    FsResult result = FS_OK;
    Record record = {0};
    while (digest.records < count && !(result = file_read(file, digest.records + 1, &record))) {
        uint8_t length[sizeof(uint32_t)];
        put32(length, (uint32_t)record.length);
        uLong sum = crc32_z(digest.value, length, sizeof length);
        sum = record.length ? crc32_z(sum, record.data, record.length) : sum;
        digest = (Digest){digest.records + 1, (uint32_t)sum};
    }
    if (digest.records > file->digest.records)
        file->digest = digest;
    file->last_read = last_read;
    *value = digest.value;
    return result;
}

FsResult file_digest_stored(Volume *volume, const FileStatus *status, uint32_t *value) {
    File *file;
    FsResult result = file_open(volume, status->name, status->type, &file);
    if (!result && !(result = file_digest(file, status->records, value)))
        entries_find(&volume->entries, status->name, status->type)->digest = file->digest;
    file_abandon(file);
    return result;
}

static void note_write(File *file, uint32_t last_number) {
    if (!file->changed)
        file->status.time = (FileTime){0};
    file->changed = true;
    file->status.records = (uint32_t)max_size(file->status.records, last_number);
    file->status.blocks = file->stream.chain->data_blocks;
}

static FsResult check_write(File *file, uint32_t *number, uint32_t count) {
    Volume *volume = file->stream.volume;
    if (!file->writable)
        return volume_fail(volume, FS_READ_ONLY, "the file is open for reading");
    if (file->failure)
        return volume_fail(volume, file->failure, "an earlier write failed");
    if (*number == FILE_NEXT)
        *number = file->status.records + 1;
    if ((uint64_t)*number + count - 1 > FS_RECORD_LIMIT)
        return volume_fail(volume, FS_TOO_MANY_RECORDS, "a file can have %d records at most",
                           FS_RECORD_LIMIT);
    file->only_adds &= *number > file->status.records;
    if (*number <= file->digest.records)
        file->digest = (Digest){0};
    return FS_OK;
}

FsResult file_write_many(File *file, uint32_t number, uint32_t count, const uint8_t *data,
                         size_t length) {
    FsResult result = check_write(file, &number, count);
    if (result)
        return result;
    if (file->status.format != 'F' || !count || !length || length != file->status.record_length)
        return volume_fail(file->stream.volume, FS_WRONG_LENGTH, "record %u has %zu bytes, not %u",
                           number, length, file->status.record_length);
    uint64_t offset = (uint64_t)(number - 1) * length, size = (uint64_t)count * length;
    if ((result = stream_check_room(&file->stream, offset, size)))
        return result;
    file->failure = stream_write(&file->stream, (uint32_t)offset, data, size);
    note_write(file, number + count - 1);
    return file->failure;
}

static FsResult write_variable(File *file, uint32_t number, const uint8_t *data, uint32_t length) {
    Stream *stream = &file->stream;
    bool replaces = number <= file->status.records;
    FsResult result = pass(file, replaces ? number : number - 1);
    if (result)
        return result;
    uint32_t offset = file->starts[number - 1], end = offset + LENGTH_FIELD + length;
    if ((result = stream_check_room(stream, offset, end - offset)))
        return result;
    uint8_t field[LENGTH_FIELD];
    put16(field, length);
    if ((file->failure = stream_write(stream, offset, field, sizeof field)) ||
        (file->failure = stream_write(stream, offset + LENGTH_FIELD, data, length)))
        return file->failure;
    if (replaces && length != length_of(file, number)) {
        stream_truncate(stream, end);
        file->status.records = number;
        file->shortened = true;
    }
    if (number >= file->status.records)
        set_end(file, number, end);
    file->status.record_length = (uint32_t)max_size(file->status.record_length, length);
    note_write(file, number);
    return FS_OK;
}

FsResult file_write(File *file, uint32_t number, const uint8_t *data, size_t length) {
    if (file->status.format != 'V')
        return file_write_many(file, number, 1, data, length);
    Volume *volume = file->stream.volume;
    FsResult result = check_write(file, &number, 1);
    if (result)
        return result;
    if (length > FS_LENGTH_LIMIT)
        return volume_fail(volume, FS_WRONG_LENGTH, "record %u has %zu bytes; the limit is %d",
                           number, length, FS_LENGTH_LIMIT);
    if (number > file->status.records + 1)
        return volume_fail(volume, FS_GAP, "record %u cannot follow record %u in a V file", number,
                           file->status.records);
    return write_variable(file, number, data, (uint32_t)length);
}

// Writing the last record again gives the file a block of its own to end in.
FsResult file_cut(File *file, uint32_t count) {
    Record last = {0};
    FsResult result = file_read(file, count, &last);
    if (result || (result = file_write(file, count, last.data, last.length)))
        return result;
    bool variable = file->status.format == 'V';
    uint32_t end = variable ? file->starts[count] : count * file->status.record_length;
    stream_truncate(&file->stream, end);
    if (variable)
        set_end(file, count, end);
    file->shortened = variable;
    file->status.records = count;
    note_write(file, count);
    return FS_OK;
}

static FileTime time_now(void) {
    struct tm now = clock_local_time();
    return (FileTime){(uint16_t)(now.tm_year + 1900), (uint8_t)(now.tm_mon + 1),
                      (uint8_t)now.tm_mday, (uint8_t)now.tm_hour, (uint8_t)now.tm_min};
}

static FileStatus final_status(const File *file) {
    FileStatus status = file->status;
    if (!status.time.month)
        status.time = time_now();
    if (file->shortened) {
        status.record_length = 0;
        for (uint32_t number = 1; number <= status.records; number++)
            status.record_length =
                (uint32_t)max_size(status.record_length, length_of(file, number));
    }
    return status;
}

static FsResult enter(File *file) {
    Volume *volume = file->stream.volume;
    if (file->failure)
        return volume_fail(volume, file->failure, "the file was not stored, as a write failed");
    file_announce(volume, (FileChange){file->status.name, file->status.type,
                                       .only_adds = file->only_adds, .file = file});
    FsResult result = stream_finish(&file->stream);
    if (result)
        return result;
    Entry entry = {
        .status = final_status(file), .chain = file->stream.chain, .digest = file->digest};
    Entry *old = entries_find(&volume->entries, entry.status.name, entry.status.type);
    if (old && !entry.status.records)
        entries_remove(volume, old);
    else if (old)
        entries_replace(volume, old, entry);
    else if (entry.status.records && volume->entries.count == FS_FILE_LIMIT)
        return too_many_files(volume);
    else if (entry.status.records)
        entries_add(volume, entry);
    return FS_OK;
}

// The directory gets the chain, so what is written next goes to a copy of it. The digest is brought
// up to date here, where the next can go on from it.
FsResult file_save(File *file) {
    Volume *volume = file->stream.volume;
    uint32_t digest;
    FsResult result = file->failure ? FS_OK : file_digest(file, file->status.records, &digest);
    if (!result && (file->changed || file->failure))
        result = enter(file);
    if (result)
        return result;
    Chain *stored = file->stream.chain;
    file->stream.chain = chain_copy(volume, stored);
    chain_release(volume, stored);
    volume_begin(volume);
    return volume_commit(volume);
}

FsResult file_close(File *file) {
    Volume *volume = file->stream.volume;
    bool changed = file->changed || file->failure;
    FsResult result = changed ? enter(file) : FS_OK;
    file_abandon(file);
    if (result || !changed)
        return result;
    volume_begin(volume);
    return volume_commit(volume);
}

FsResult file_finish(File *file, FsResult writing) {
    if (!writing)
        return file_close(file);
    file_abandon(file);
    return writing;
}
