#include "tests/cms/fs/workload.h"

static uint32_t below(Workload *work, uint32_t limit) {
    return random_below(&work->seed, limit);
}

// Many lengths put the end of a record, or of its length field, near the end of a block.
static uint32_t random_length(Workload *work) {
    switch (below(work, 4)) {
    case 0:
        return 795 + below(work, 8);
    case 1:
        return 1 + below(work, work->longest);
    default:
        return 1 + below(work, 130);
    }
}

static void write_one(Workload *work, Lingering *open) {
    ModelFile *model = &open->contents;
    bool fixed = model->format == 'F';
    uint32_t number =
        below(work, 5) ? model->count + 1 : 1 + below(work, model->count + (fixed ? 12 : 1));
    if (number > MODEL_RECORDS)
        return;
    bool replaces = number <= model->count;
    uint32_t length = fixed                        ? model->fixed_length
                      : replaces && below(work, 4) ? model->records[number - 1].length
                                                   : random_length(work);
    uint32_t seed = 1 + below(work, UINT32_MAX);
    FsResult result = write_seeded(open->file, number, length, seed);
    work->refusals += result == FS_DISK_FULL;
    if (result == FS_DISK_FULL)
        return;
    assert_ok(result);
    for (; model->count < number; model->count++)
        model->records[model->count].length = length, model->records[model->count].seed = 0;
    if (replaces && length != model->records[number - 1].length)
        model->count = number;
    model->records[number - 1].length = length;
    model->records[number - 1].seed = seed;
}

static void assert_random_record(Workload *work, const Lingering *open) {
    if (!open->contents.count)
        return;
    uint32_t index = below(work, open->contents.count);
    assert_record(open->file, index + 1, open->contents.records[index].length,
                  open->contents.records[index].seed);
}

static Lingering start_writing(Workload *work, bool may_update) {
    Volume *volume = work->disk->volume;
    Lingering open = {.number = below(work, MODEL_FILES)};
    open.contents = work->model.files[open.number];
    if (open.contents.count && may_update && below(work, 2)) {
        assert_ok(file_update(volume, numbered_name(open.number), DATA, &open.file));
        return open;
    }
    open.contents = (ModelFile){
        .format = below(work, 2) ? 'F' : 'V', .mode = 1, .fixed_length = random_length(work)};
    assert_ok(start_file(volume, numbered_name(open.number), open.contents.format,
                         open.contents.fixed_length, &open.file));
    return open;
}

static void write_some(Workload *work, Lingering *open) {
    for (uint32_t left = below(work, below(work, 3) ? 6 : 40); left; left--) {
        write_one(work, open);
        if (!below(work, 4))
            assert_random_record(work, open);
    }
}

static void finish_writing(Workload *work, Lingering *open) {
    if (below(work, 8)) {
        assert_ok(file_close(open->file));
        work->model.files[open->number] = open->contents;
    } else {
        file_abandon(open->file);
    }
    open->file = NULL;
}

static void rename_one(Workload *work) {
    unsigned from = below(work, MODEL_FILES), to = below(work, MODEL_FILES);
    ModelFile *files = work->model.files, moved = files[from];
    moved.mode = (uint8_t)below(work, 7);
    FsResult expected = !moved.count                    ? FS_NOT_FOUND
                        : from != to && files[to].count ? FS_EXISTS
                                                        : FS_OK;
    assert_int_equal(volume_rename(work->disk->volume, numbered_name(from), DATA, numbered_name(to),
                                   DATA, moved.mode),
                     expected);
    if (!expected) {
        files[from].count = 0;
        files[to] = moved;
    }
}

static void change_one(Workload *work) {
    unsigned choice = below(work, 8);
    if (choice == 0) {
        rename_one(work);
    } else if (choice == 1) {
        unsigned number = below(work, MODEL_FILES);
        assert_int_equal(volume_erase(work->disk->volume, numbered_name(number), DATA),
                         work->model.files[number].count ? FS_OK : FS_NOT_FOUND);
        work->model.files[number].count = 0;
    } else {
        Lingering open = start_writing(work, true);
        write_some(work, &open);
        finish_writing(work, &open);
    }
}

static void change_several(Workload *work) {
    Model before = work->model;
    volume_begin(work->disk->volume);
    for (uint32_t left = below(work, 8); left; left--)
        change_one(work);
    if (below(work, 4)) {
        assert_ok(volume_commit(work->disk->volume));
    } else {
        volume_rollback(work->disk->volume);
        work->model = before;
    }
}

static void step_reader(Workload *work) {
    Lingering *reader = &work->reader;
    if (!reader->file) {
        reader->number = below(work, MODEL_FILES);
        reader->contents = work->model.files[reader->number];
        assert_int_equal(
            file_open(work->disk->volume, numbered_name(reader->number), DATA, &reader->file),
            reader->contents.count ? FS_OK : FS_NOT_FOUND);
        return;
    }
    for (unsigned i = 0; i < 8; i++)
        assert_random_record(work, reader);
    if (!below(work, 6)) {
        assert_ok(file_close(reader->file));
        reader->file = NULL;
    }
}

static void step_writer(Workload *work) {
    if (!work->writer.file)
        work->writer = start_writing(work, false);
    write_some(work, &work->writer);
    if (!below(work, 3))
        finish_writing(work, &work->writer);
}

void workload_step(Workload *work) {
    unsigned choice = below(work, 64);
    if (choice == 0) {
        memorydisk_remount(work->disk);
        work->reader.file = work->writer.file = NULL;
    } else if (choice < 8) {
        change_several(work);
    } else if (choice < 18) {
        step_reader(work);
    } else if (choice < 26) {
        step_writer(work);
    } else {
        change_one(work);
    }
}

static void assert_contents(const ModelFile *model, File *file) {
    uint32_t longest = 0;
    for (uint32_t i = 0; i < model->count; i++) {
        assert_record(file, FILE_NEXT, model->records[i].length, model->records[i].seed);
        longest = (uint32_t)max_size(longest, model->records[i].length);
    }
    Record record;
    assert_int_equal(file_read(file, FILE_NEXT, &record), FS_END_OF_FILE);
    assert_int_equal(file_status(file)->format, model->format);
    assert_int_equal(file_status(file)->mode, model->mode);
    assert_int_equal(file_status(file)->record_length, longest);
}

void model_assert(const Model *model, Volume *volume) {
    for (unsigned number = 0; number < MODEL_FILES; number++) {
        File *file;
        assert_int_equal(file_open(volume, numbered_name(number), DATA, &file),
                         model->files[number].count ? FS_OK : FS_NOT_FOUND);
        if (file)
            assert_contents(&model->files[number], file);
        file_abandon(file);
    }
}

static void mix(uint64_t *digest, uint64_t value) {
    *digest ^= value;
    *digest = random_next(digest);
}

uint64_t volume_digest(Volume *volume) {
    uint64_t digest = 0;
    for (unsigned number = 0; number < MODEL_FILES; number++) {
        File *file;
        Record record;
        FsResult result = file_open(volume, numbered_name(number), DATA, &file);
        mix(&digest, file ? file_status(file)->mode : result << 8);
        while (!result && !(result = file_read(file, FILE_NEXT, &record))) {
            mix(&digest, record.length);
            for (size_t at = 0; at < record.length; at += 64)
                mix(&digest, name_from_bytes(record.data + at, record.length - at));
            mix(&digest, record.data[record.length - 1]);
        }
        file_abandon(file);
    }
    return digest;
}
