// OFFLINE READ. A reader file is let go only when all of it is safe on disk.
//
// With * for a name, every file in the reader is read. One that starts with an OFFLINE READ card is
// divided and named by such cards. Any other takes the name that it was sent under.
#include "cms/media/offline.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/unitrecord.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>

enum { CONTROL_COLUMNS = 72, ORDINARY_MODE = 1 };

typedef struct Intake {
    Cms *cms;
    Disk *disk;
    Mode mode;
    bool named_by_user;
    FileStatus status; // of the file being stored
    File *file;        // NULL before its first record
    uint8_t tag[TAG_SIZE];
    uint8_t *record;
    size_t length;
} Intake;

static bool parse_control_card(const Intake *intake, FileStatus *status) {
    size_t length = min_size(intake->length, CONTROL_COLUMNS);
    if (!name_is(name_from_bytes(intake->record, length), "OFFLINE"))
        return false;
    Arena *arena = arena_child(intake->cms->scratch);
    Words words = scan_words(arena, intake->record, length);
    bool valid = name_is(words_at(words, 1), "READ") && name_is_plain(words_at(words, 2)) &&
                 name_is_plain(words_at(words, 3));
    Mode mode;
    if (valid) {
        *status =
            (FileStatus){.name = words.items[2], .type = words.items[3], .mode = ORDINARY_MODE};
        if (mode_parse(words_at(words, 4), &mode) && mode.digit != ANY_DIGIT)
            status->mode = (uint8_t)mode.digit;
    }
    arena_destroy(arena);
    return valid;
}

static void announce(const Intake *intake) {
    console_type(intake->cms, "OFFLINE READ %-8s %s", name_text(intake->status.name).text,
                 name_text(intake->status.type).text);
}

// A file that came with no name must not replace an earlier one.
static void name_from_tag(Intake *intake) {
    FileStatus *status = &intake->status;
    *status = (FileStatus){.name = get64(intake->tag + TAG_NAME),
                           .type = get64(intake->tag + TAG_TYPE),
                           .mode = ORDINARY_MODE};
    if (name_is_plain(status->name) && name_is_plain(status->type))
        return;
    console_type(intake->cms, "\"OFFLINE READ ....\" CARD MISSING. FOLLOWING ASSUMED:");
    status->name = name_of("..NAME..");
    status->type = name_of("..TYPE..");
    for (unsigned number = 2; volume_find(intake->disk->volume, status->name, status->type);
         number++) {
        char name[16];
        snprintf(name, sizeof name, "..%u..", number);
        status->name = name_of(name);
    }
}

static FsResult store_record(Intake *intake) {
    FileStatus *status = &intake->status;
    if (!intake->file) {
        status->format = intake->tag[TAG_FORMAT] == ebcdic('V') ? 'V' : 'F';
        status->record_length = (uint32_t)intake->length;
        if (intake->mode.digit != ANY_DIGIT)
            status->mode = (uint8_t)intake->mode.digit;
        FsResult result = file_create(intake->disk->volume, status, &intake->file);
        if (result != FS_OK)
            return result;
    }
    return file_write(intake->file, FILE_NEXT, intake->record, intake->length);
}

static FsResult end_file(Intake *intake) {
    File *file = intake->file;
    intake->file = NULL;
    if (!file)
        console_type(intake->cms, "(NULL FILE)");
    return file ? file_close(file) : FS_OK;
}

// Stores the records up to the end of the reader's file, or up to a failure.
static FsResult store_records(Intake *intake, UnitResult *read) {
    size_t capacity = max_size(get16(intake->tag + TAG_LONGEST), 1);
    intake->record = arena_grow(intake->cms->scratch, intake->record, capacity, 1);
    bool obey_cards = !intake->named_by_user && !intake->tag[TAG_FORMAT];
    FsResult result = FS_OK;
    for (bool first = true; result == FS_OK; first = false) {
        *read = unitrecord_read(intake->cms, intake->record, capacity, &intake->length);
        if (*read != UNIT_OK)
            return *read == UNIT_AT_END ? end_file(intake) : FS_OK;
        FileStatus next;
        if (obey_cards && parse_control_card(intake, &next)) {
            if (!first && (result = end_file(intake)) != FS_OK)
                break;
            intake->status = next;
            announce(intake);
            continue;
        }
        if (first && !intake->named_by_user) {
            obey_cards = false;
            name_from_tag(intake);
            announce(intake);
        }
        result = store_record(intake);
        cms_poll(intake->cms);
    }
    return result;
}

static int read_one(Intake *intake) {
    Cms *cms = intake->cms;
    UnitResult read = UNIT_OK;
    FsResult stored = store_records(intake, &read);
    bool whole = stored == FS_OK && read == UNIT_AT_END;
    unitrecord_close_reader(cms, !whole);
    if (whole)
        return 0;
    if (stored != FS_OK)
        disks_fail(cms, 0, intake->disk, intake->status.name, intake->status.type);
    else
        console_type(cms, "THERE IS NO ROOM IN STORAGE FOR RECORDS OF %u BYTES.",
                     get16(intake->tag + TAG_LONGEST));
    if (intake->file)
        file_abandon(intake->file);
    return console_fail(cms, OFFLINE_DISK_ERROR,
                        "READ/WRITE DISK ERROR. THE FILE IS STILL IN YOUR READER; CP PURGE RDR "
                        "FIRST WOULD DROP IT.");
}

int offline_read(Cms *cms, FilePattern file) {
    Intake intake = {.cms = cms,
                     .named_by_user = file.name != NAME_STAR,
                     .mode = file.mode,
                     .status = {.name = file.name, .type = file.type, .mode = ORDINARY_MODE}};
    if (cms->setting == IN_BATCH)
        return console_fail(cms, OFFLINE_BAD_OPERAND,
                            "A JOB GETS ITS FILES BY // DATASET, NOT FROM THE READER.");
    intake.disk = disks_for_writing(cms, intake.mode.letter);
    if (!intake.disk)
        return OFFLINE_DISK_ERROR;
    if (!unitrecord_peek(cms, intake.tag))
        return console_fail(cms, OFFLINE_READER_EMPTY, "READER EMPTY OR NOT READY.");
    int code;
    do
        code = read_one(&intake);
    while (!code && !intake.named_by_user && unitrecord_peek(cms, intake.tag) &&
           !(intake.tag[TAG_FLAGS] & TAG_AGAIN));
    return code;
}
