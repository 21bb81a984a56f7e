#include "cms/link/tss/keep.h"

#include "cms/nucleus/console.h"

static bool fit_cards(Statement *const *statements, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < statements[i]->line_count; j++)
            if (statements[i]->lines[j].length > CARD_SIZE)
                return false;
    return true;
}

static FsResult write_lines(File *file, const Statement *statement) {
    size_t least = file_status(file)->format == 'F' ? CARD_SIZE : 1;
    FsResult result = FS_OK;
    for (size_t i = 0; i < statement->line_count && result == FS_OK; i++) {
        uint8_t record[LINE_SIZE];
        memset(record, EBCDIC_BLANK, sizeof record);
        memcpy(record, statement->lines[i].data, statement->lines[i].length);
        result = file_write(file, FILE_NEXT, record, max_size(least, statement->lines[i].length));
    }
    return result;
}

static FsResult close_in_place_of_older(Volume *volume, File *file) {
    Name name = file_status(file)->name, type = file_status(file)->type;
    volume_begin(volume);
    volume_erase(volume, name_with_period(name), type);
    FsResult result = volume_rename(volume, name, type, name_with_period(name), type, KEPT_MODE);
    result = file_finish(file, result);
    if (result == FS_OK)
        return volume_commit(volume);
    volume_rollback(volume);
    return result;
}

void keep_statements(Cms *cms, Name name, Statement *const *statements, size_t count) {
    Disk *disk = disks_first_writable(cms);
    if (!disk)
        return;
    FileStatus status = {name, name_of(SOURCE_FILETYPE), KEPT_MODE, .format = 'V'};
    Found old;
    bool exists = disks_find(cms, name, status.type, MODE_ANY, &old);
    bool replaces = exists && old.disk == disk && old.status.mode == KEPT_MODE;
    if (exists && !replaces)
        status.name = name_with_period(name);
    if (fit_cards(statements, count)) {
        status.format = 'F';
        status.record_length = CARD_SIZE;
    }
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    for (size_t i = 0; i < count && result == FS_OK; i++)
        result = write_lines(file, statements[i]);
    result = replaces && result == FS_OK ? close_in_place_of_older(disk->volume, file)
                                         : file_finish(file, result);
    if (result != FS_OK)
        disks_fail(cms, 0, disk, status.name, status.type);
    else if (exists && !replaces)
        console_type(cms, "%s IS AS IT WAS. THESE STATEMENTS ARE IN %s %s.", deck_name(&old).text,
                     name_text(status.name).text, SOURCE_FILETYPE);
}
