// PRINTF and DUMPF: type a file, or some of its records and columns, as text or in hexadecimal.
#include "cms/commands/commands.h"
#include "cms/commands/operands.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>

enum { BAD_LIST = 1, DISK_ERROR = 2, NOT_FOUND = 3 };
enum { SPACE_WITHOUT_PRINTING = 0x0B }; // a printer's command, as carriage control
enum { WORD = 4, DUMP_LINE_BYTES = 40 };

typedef struct Extract {
    FilePattern file;
    uint32_t first, last, width; // a width of 0 is the usual one
    bool in_hexadecimal;
} Extract;

// Most stop short of the sequence numbers. A linkage editor's map has none.
static uint32_t usual_width(const FileStatus *file) {
    if (name_is(file->type, "MAP") && file->format == 'V')
        return UINT32_MAX;
    static const struct {
        const char *type;
        uint32_t width;
    } widths[] = {{"LISTING", 113}, {"MEMO", 80}, {"SCRIPT", 120}};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        if (name_is(file->type, widths[i].type))
            return widths[i].width;
    return 72;
}

static bool read_operands(Operands *operands, Extract *extract) {
    extract->file = operands_take_file(operands, FILE_UNCHECKED);
    extract->first = operands_take_number_or(operands, "A RECORD NUMBER", 1, UINT32_MAX, 1);
    extract->last = operands_take_number_or(operands, "A RECORD NUMBER", 1, UINT32_MAX, UINT32_MAX);
    if (extract->last < extract->first)
        operands_fault(operands, "THE LAST RECORD, %u, COMES BEFORE THE FIRST", extract->last);
    extract->width = operands_more(operands) || extract->in_hexadecimal
                         ? operands_take_number_or(operands, "A WIDTH", 1, UINT32_MAX, UINT32_MAX)
                         : 0;
    return operands_end(operands);
}

static void type_text(Cms *cms, const Extract *extract, Record record) {
    size_t length = min_size(record.length, extract->width);
    size_t start = length && name_is(extract->file.type, "LISTING");
    if (start && record.data[0] == SPACE_WITHOUT_PRINTING)
        length = start;
    console_write(cms, record.data + start, ebcdic_trimmed(record.data + start, length - start),
                  true);
}

static void type_hexadecimal(Cms *cms, const Extract *extract, uint32_t number, Record record) {
    console_type(cms, "RECORD%6u LENGTH=%4zu", number, record.length);
    size_t length = min_size(record.length, extract->width);
    for (size_t start = 0; start < length; start += DUMP_LINE_BYTES) {
        char line[LINE_SIZE] = "";
        size_t used = 0;
        for (size_t i = start; i < min_size(length, start + DUMP_LINE_BYTES); i++)
            used += (size_t)snprintf(line + used, sizeof line - used, "%s%02X",
                                     i == start ? " "
                                     : i % WORD ? ""
                                                : "  ",
                                     record.data[i]);
        console_type(cms, "%s", line);
    }
    console_type(cms, "%s", "");
}

static FsResult type_records(Cms *cms, const Extract *extract, File *file) {
    uint32_t count = file_status(file)->records;
    if (extract->first > count)
        console_type(cms, "*EOF*");
    for (uint32_t number = extract->first; number <= min_size(extract->last, count); number++) {
        Record record;
        FsResult result = file_read(file, number, &record);
        if (result)
            return result;
        if (extract->in_hexadecimal)
            type_hexadecimal(cms, extract, number, record);
        else
            type_text(cms, extract, record);
    }
    return FS_OK;
}

// Text has an empty line before and after it.
static FsResult type_file(Cms *cms, const Extract *extract, File *file) {
    if (extract->in_hexadecimal)
        return type_records(cms, extract, file);
    console_type(cms, "%s", "");
    FsResult result = type_records(cms, extract, file);
    if (!result)
        console_type(cms, "%s", "");
    return result;
}

static int show(Cms *cms, Extract *extract) {
    Found found;
    if (!disks_require(cms, extract->file, "FILE NOT FOUND.", &found))
        return NOT_FOUND;
    if (!extract->width)
        extract->width = usual_width(&found.status);
    File *file;
    FsResult result = lookup_open(&found, &file);
    if (!result)
        result = type_file(cms, extract, file);
    file_abandon(file);
    if (result)
        return lookup_fail(cms, DISK_ERROR, "DISK ERROR.", &found);
    lookup_finish_reading(cms, &found);
    return 0;
}

int command_printf(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Extract extract = {0};
    return read_operands(&operands, &extract)
               ? show(cms, &extract)
               : operands_refuse(&operands, BAD_LIST, "INCORRECT 'PRINTF' PARAMETER-LIST");
}

int command_dumpf(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Extract extract = {.in_hexadecimal = true};
    if (read_operands(&operands, &extract))
        return show(cms, &extract);
    console_type(cms, "CORRECT FORM IS:  'DUMPF'  FILENAME FILETYPE STARTLINE ENDLINE LINE-LIMIT,");
    return operands_refuse(&operands, BAD_LIST,
                           "WHERE 'STARTLINE', 'ENDLINE', AND 'LINE-LIMIT' ARE OPTIONAL.");
}
