#include "cms/edit/filing.h"

#include "cms/edit/requests.h"
#include "cms/nucleus/lookup.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>

void filing_set_format(Edit *edit, char format, size_t record_length) {
    if (edit_has(edit, TYPE_SCRIPT) && record_length <= FS_LENGTH_LIMIT)
        format = 'V';
    edit->status.format = format;
    edit->status.record_length = (uint32_t)record_length;
    edit->widest = format == 'F' ? record_length : FS_LENGTH_LIMIT;
    size_t room = max_size(edit->widest, CARD_SIZE) + NAME_SIZE; // PRINT may add a number
    edit->image = arena_grow(edit->arena, edit->image, room, 1);
    edit->work = arena_grow(edit->arena, edit->work, room, 1);
    edit_fit_options(edit);
}

// Reading

static bool has_small_letters(Record line) {
    for (size_t i = 0; i < line.length; i++)
        if (ebcdic_upper(line.data[i]) != line.data[i])
            return true;
    return false;
}

static FsResult read_lines(Edit *edit, File *file, Draft *draft) {
    const FileStatus *status = file_status(file);
    for (uint32_t number = 1; number <= status->records; number++) {
        Record line;
        FsResult result = file_read(file, number, &line);
        if (result)
            return result;
        if (status->format == 'F')
            line.length = max_size(ebcdic_trimmed(line.data, line.length), 1);
        edit->case_hint_due = edit->case_hint_due || has_small_letters(line);
        draft_insert(draft, number, line);
        cms_poll(edit->cms);
    }
    return FS_OK;
}

bool filing_read(Edit *edit, const Found *found) {
    const FileStatus *status = &found->status;
    Draft *draft = draft_create(edit->arena);
    File *file;
    FsResult result = lookup_open(found, &file);
    if (!result)
        result = read_lines(edit, file, draft);
    file_abandon(file);
    if (result) {
        draft_destroy(draft);
        return lookup_fail(edit->cms, false, "RDBUF ERROR IN EDIT", found);
    }
    draft_destroy(edit->draft);
    edit->draft = draft;
    edit->place = TOP;
    filing_set_format(edit, status->format, status->record_length);
    return true;
}

// Writing

Record filing_record(Edit *edit, size_t number) {
    return edit_pad(edit, draft_line(edit->draft, number),
                    edit->status.format == 'F' ? edit->widest : 0);
}

// The letters that SERIAL gave, or else those of the first card, or else the start of the filename.
static Name serial_id(Edit *edit, Name filename) {
    if (edit->serial.id != NAME_BLANK)
        return edit->serial.id;
    Name first = name_from_bytes(filing_record(edit, 1).data + SERIAL_START, SERIAL_ID_SIZE);
    return first != NAME_BLANK ? first : filename;
}

static Record numbered_card(Edit *edit, size_t number, Name id) {
    Record card = filing_record(edit, number);
    uint8_t *field = edit->work + SERIAL_START, letters[NAME_SIZE];
    uint64_t serial = (uint64_t)number * edit->serial.step;
    for (size_t i = NAME_SIZE; i--; serial /= 10)
        field[i] = (uint8_t)(ebcdic('0') + serial % 10);
    put64(letters, id);
    if (!name_is(name_from_bytes(letters, SERIAL_ID_SIZE), "000"))
        memcpy(field, letters, SERIAL_ID_SIZE);
    return card;
}

FsResult filing_write(Edit *edit, Disk *disk, const FileStatus *status, bool numbered) {
    Name id = numbered ? serial_id(edit, status->name) : NAME_BLANK;
    File *file;
    FsResult result = file_create(disk->volume, status, &file);
    for (size_t number = 1; !result && number < edit_end(edit); number++) {
        Record record = numbered ? numbered_card(edit, number, id) : filing_record(edit, number);
        result = file_write(file, FILE_NEXT, record.data, record.length);
        cms_poll(edit->cms);
    }
    return file_finish(file, result);
}

// FILE and SAVEFILE

static bool read_destination(Edit *edit, Typed *typed, FileStatus *status, char *letter) {
    Name *parts[] = {&status->name, &status->type};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Name word = typed_word(typed);
        if (word == NAME_BLANK || name_is(word, "="))
            continue;
        if (!name_is_plain(word) || !volume_accepts_name(word))
            return typed_refuse(typed, "%s CANNOT BE A FILE'S NAME OR TYPE.", name_text(word).text);
        *parts[i] = word;
    }
    Name word = typed_word(typed);
    Mode mode;
    if (!mode_parse(word, &mode))
        return typed_refuse(typed, "%s IS NOT A FILEMODE.", name_text(word).text);
    if (mode.letter != ANY_DISK)
        *letter = mode.letter;
    if (mode.digit != ANY_DIGIT)
        status->mode = (uint8_t)mode.digit;
    return status->name != NAME_BLANK ||
           console_fail(edit->cms, false, "NO PRIMARY FILE NAME SPECIFIED - RETRY.");
}

static bool store(Edit *edit, const FileStatus *status, char letter) {
    Cms *cms = edit->cms;
    Disk *disk = disks_for_writing(cms, letter);
    FsResult result = disk ? filing_write(edit, disk, status, edit->serial.on) : FS_READ_ONLY;
    if (result == FS_OK)
        return true;
    console_type(cms, "WRBUF ERROR IN EDIT");
    if (disk)
        disks_fail(cms, 0, disk, status->name, status->type);
    if (result == FS_DEVICE_ERROR)
        return console_fail(cms, false,
                            "NOTHING IS LOST. WHEN THE DISK IS BACK, SAY \"CMS LOGIN %03X %c\" AND "
                            "FILE AGAIN, OR NAME ANOTHER DISK.",
                            disk->device, disk->letter);
    console_type(cms, "NOTHING IS LOST. MAKE ROOM WITH \"CMS ERASE fn ft\" AND FILE AGAIN, OR NAME "
                      "ANOTHER DISK, AS IN \"FILE = = T\".");
    return false;
}

// False if the editor must stay as it is.
static bool file_away(Edit *edit, Typed *typed) {
    FileStatus status = edit->status;
    char letter = edit->disk;
    edit->faltered = true;
    if (!read_destination(edit, typed, &status, &letter))
        return false;
    if (!draft_count(edit->draft))
        return console_fail(edit->cms, true, "FILE EMPTY - EXIT TAKEN.");
    if (!store(edit, &status, letter))
        return false;
    edit->status = status;
    edit->disk = letter;
    edit->changed = false;
    edit_forget_recovered(edit);
    return true;
}

void edit_file(Edit *edit, Typed *typed) {
    if (file_away(edit, typed))
        edit->activity = FINISHED;
}

void edit_savefile(Edit *edit, Typed *typed) {
    if (!file_away(edit, typed))
        return;
    if (edit->serial.on && draft_count(edit->draft)) {
        edit->serial.id = serial_id(edit, edit->status.name);
        for (size_t number = 1; number < edit_end(edit); number++)
            draft_replace(edit->draft, number, numbered_card(edit, number, edit->serial.id));
    }
    edit_take_lines(edit);
}
