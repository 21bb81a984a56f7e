// PRINTF: types a file, or some of its records and columns.
#include "cms/commands/commands.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cpu360/ebcdic.h"

enum { BAD_LIST = 1, DISK_ERROR = 2, NOT_FOUND = 3 };
enum { FIRST = 2, LAST, WIDTH, OPERAND_LIMIT };
enum { SPACE_WITHOUT_PRINTING = 0x0B }; // a printer's command, as carriage control

typedef struct Extent {
    uint32_t first, last, width;
} Extent;

// Most stop short of the sequence numbers.
static uint32_t usual_width(Name type) {
    static const struct {
        const char *type;
        uint32_t width;
    } widths[] = {{"LISTING", 113}, {"MEMO", 80}, {"SCRIPT", 120}};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        if (name_is(type, widths[i].type))
            return widths[i].width;
    return 72;
}

static bool read_number(Name word, uint32_t *number) {
    return word == NAME_BLANK || word == NAME_STAR || (name_number(word, 10, number) && *number);
}

static bool read_extent(Words operands, Extent *extent) {
    Name width = words_at(operands, WIDTH);
    *extent =
        (Extent){1, UINT32_MAX, width == NAME_STAR ? UINT32_MAX : usual_width(operands.items[1])};
    return read_number(words_at(operands, FIRST), &extent->first) &&
           read_number(words_at(operands, LAST), &extent->last) &&
           read_number(width, &extent->width) && extent->first <= extent->last;
}

static void type_record(Cms *cms, Record record, uint32_t width, bool has_control) {
    size_t length = min_size(record.length, width);
    size_t start = has_control && length;
    if (start && record.data[0] == SPACE_WITHOUT_PRINTING)
        length = start;
    console_write(cms, record.data + start, ebcdic_trimmed(record.data + start, length - start),
                  true);
}

static FsResult type_file(Cms *cms, File *file, Extent extent) {
    const FileStatus *status = file_status(file);
    bool has_control = name_is(status->type, "LISTING");
    console_type(cms, "%s", "");
    if (extent.first > status->records)
        console_type(cms, "*EOF*");
    for (uint32_t number = extent.first; number <= min_size(extent.last, status->records);
         number++) {
        Record record;
        FsResult result = file_read(file, number, &record);
        if (result)
            return result;
        type_record(cms, record, extent.width, has_control);
    }
    console_type(cms, "%s", "");
    return FS_OK;
}

int command_printf(Cms *cms, const Call *call) {
    Name name = words_at(call->operands, 0), type = words_at(call->operands, 1);
    Extent extent;
    if (call->operands.count < FIRST || call->words.count > OPERAND_LIMIT || call->options.count ||
        name == NAME_STAR || type == NAME_STAR || !read_extent(call->operands, &extent))
        return call_misused(cms, call, BAD_LIST, "INCORRECT 'PRINTF' PARAMETER-LIST");
    Found found;
    if (!disks_find(cms, name, type, MODE_ANY, &found))
        return console_fail(cms, NOT_FOUND, "FILE NOT FOUND. (%s %s)", name_text(name).text,
                            name_text(type).text);
    File *file;
    FsResult result = file_open(found.disk->volume, name, type, &file);
    if (!result)
        result = type_file(cms, file, extent);
    file_abandon(file);
    if (result) {
        console_type(cms, "DISK ERROR.");
        return disks_fail(cms, DISK_ERROR, found.disk, name, type);
    }
    disks_finish_reading(cms, found.disk, name, type);
    return 0;
}
