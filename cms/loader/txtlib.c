// TXTLIB. A new library is put together in memory, and then replaces the old one in one step.
#include "cms/commands/operands.h"
#include "cms/loader/loader.h"
#include "cms/loader/map.h"
#include "cms/loader/members.h"
#include "cms/nucleus/console.h"

#include <stdio.h>

enum { LISTING_WIDTH = 24 };

typedef struct Job {
    Cms *cms;
    Name name;
    Words names; // of files or members
    bool exists, by_filename;
    Found found;
    Deck old;
    LibraryDictionary dictionary;
    NewLibrary library;
} Job;

static int write_error(const Job *job, const Disk *disk, const char *type) {
    Error cause = disk ? disks_cause(disk) : (Error){""};
    return console_fail(job->cms, TXTLIB_WRITE_ERROR, " TXL004: ERROR WHILE WRITING %s %s%s%s",
                        name_text(job->name).text, type, disk ? ": " : "", cause.text);
}

static int replace(Job *job, Disk *disk, uint8_t mode, int code) {
    if (!disk || library_write(job->cms, &job->library, disk, job->name, mode) != FS_OK)
        return write_error(job, disk, "TXTLIB");
    return code;
}

static int unchanged(const Job *job, int code) {
    return console_fail(job->cms, code,
                        job->exists ? " %s TXTLIB IS AS IT WAS." : " %s TXTLIB WAS NOT MADE.",
                        name_text(job->name).text);
}

static bool is_partial(int code) {
    return code == TXTLIB_NO_FILE || code == TXTLIB_OVERFLOW;
}

// A library that lacks some of its files is better than none, but not than the old one.
static int generate(Job *job) {
    int code = members_add(job->cms, &job->library, job->names, job->by_filename);
    if (code && (job->exists || !is_partial(code)))
        return unchanged(job, code);
    if (!job->library.dictionary.count)
        return unchanged(job, code ? code : TXTLIB_READ_ERROR);
    return replace(job, disks_for_writing(job->cms, ANY_DISK), FS_ORDINARY_DIGIT, code);
}

static bool copy_member(Job *job, size_t index, Error *error) {
    return txtformat_copy_member(&job->old, &job->dictionary, index, &job->library, error) &&
           (library_fits(&job->library) ||
            error_set(error, "%s: ITS MEMBERS OVERLAP", job->old.name.text));
}

// Each of the names strikes out one member.
static bool strike(Words names, bool *used, Name member) {
    for (size_t i = 0; i < names.count; i++) {
        if (!used[i] && names.items[i] == member) {
            used[i] = true;
            return true;
        }
    }
    return false;
}

static int copy_members(Job *job, Words except, bool *used) {
    Error error;
    for (size_t i = 0; i < job->dictionary.count; i++)
        if (txtformat_starts_member(&job->dictionary, i) &&
            !strike(except, used, job->dictionary.entries[i].name) && !copy_member(job, i, &error))
            return members_read_error(job->cms, &error);
    return 0;
}

static int add(Job *job) {
    int code = copy_members(job, (Words){0}, NULL);
    if (!code)
        code = members_add(job->cms, &job->library, job->names, job->by_filename);
    if (code && !is_partial(code))
        return unchanged(job, code);
    return replace(job, job->found.disk, job->found.status.mode, code);
}

static int delete_members(Job *job) {
    bool *used = arena_new(job->library.arena, job->names.count);
    int code = copy_members(job, job->names, used);
    if (!code)
        code = replace(job, job->found.disk, job->found.status.mode, 0);
    if (code)
        return code;
    if (!job->library.dictionary.count)
        return console_fail(job->cms, TXTLIB_EMPTIED, " TXL009: ENTIRE TXTLIB DELETED");
    for (size_t i = 0; i < job->names.count; i++)
        if (!used[i])
            code =
                console_fail(job->cms, TXTLIB_NO_MEMBER, "%s", name_text(job->names.items[i]).text);
    return code ? console_fail(job->cms, code, " TXL008: ABOVE NOT FOUND...OTHERWISE OK") : 0;
}

// Line 0 is the heading, and the count follows the entries.
static ContentsLine listing_line(const void *context, size_t number) {
    const LibraryDictionary *dictionary = context;
    ContentsLine line = {"     ENTRY  INDEX   SIZE"};
    if (number > dictionary->count) {
        snprintf(line.text, sizeof line.text, "%9zu ENTRYS IN LIBE", dictionary->count);
    } else if (number) {
        LibraryEntry entry = dictionary->entries[number - 1];
        if (txtformat_starts_member(dictionary, number - 1))
            snprintf(line.text, sizeof line.text, "  %s%7u%7u", map_name(entry.name).text,
                     entry.first, entry.count);
        else
            snprintf(line.text, sizeof line.text, "  %s", name_text(entry.name).text);
    }
    return line;
}

static int type_listing(Job *job, size_t from) {
    for (size_t i = from; i <= job->dictionary.count + 1; i++)
        console_type(job->cms, "%s", listing_line(&job->dictionary, i).text);
    return 0;
}

static int list(Job *job) {
    return type_listing(job, 0);
}

static int print(Job *job) {
    LibraryContents contents = {listing_line, &job->dictionary, (uint32_t)job->dictionary.count + 2,
                                LISTING_WIDTH};
    Disk *disk = disks_for_writing(job->cms, ANY_DISK);
    if (!disk || library_write_map(job->cms, contents, disk, job->name) != FS_OK)
        return write_error(job, disk, "MAP");
    return type_listing(job, job->dictionary.count + 1);
}

static int with_old_library(Job *job, int (*function)(Job *)) {
    if (!job->exists)
        return console_fail(job->cms, TXTLIB_NO_LIBRARY, " TXL005: LIBRARY NOT FOUND: %s TXTLIB",
                            name_text(job->name).text);
    Error error;
    int code = deck_open(job->cms, &job->found, &job->old, &error) &&
                       txtformat_read(&job->old, job->library.arena, &job->dictionary, &error)
                   ? function(job)
                   : members_read_error(job->cms, &error);
    deck_close(&job->old);
    return code;
}

// The first letter decides.
static char take_function(Operands *operands) {
    Name word = operands_take_any(operands);
    char letter = name_character(word, 0);
    if (!letter || !strchr("GADLP", letter))
        operands_reject(operands, word, "A FUNCTION OF TXTLIB");
    return letter;
}

int command_txtlib(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    char function = take_function(&operands);
    Job job = {.cms = cms,
               .name = operands_take_name(&operands, "A LIBRARY'S NAME"),
               .library = {.format = &txtformat, .arena = cms->scratch}};
    job.names = operands_take_rest(&operands);
    if (function == 'D' && !job.names.count && !operands.wrong)
        return operands_refuse(&operands, TXTLIB_NO_NAMES, " TXL010: CSECTNAMES MISSING");
    if ((function == 'G' || function == 'A') && !job.names.count)
        operands_reject(&operands, NAME_BLANK, "A FILENAME");
    operands_begin_options(&operands);
    job.by_filename = operands_take_if(&operands, "FILENAME", strlen("FIL"));
    if (!operands_end_loosely(&operands))
        return operands_refuse(&operands, TXTLIB_MISUSED, " TXL011: INVALID PARAMETER LIST");
    job.exists = disks_find(cms, job.name, name_of("TXTLIB"), MODE_ANY, &job.found);
    if (function == 'G')
        return generate(&job);
    if (function == 'L' || function == 'P')
        return with_old_library(&job, function == 'L' ? list : print);
    return with_old_library(&job, function == 'A' ? add : delete_members);
}
