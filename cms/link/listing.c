// `name MAP` has variable records with no carriage control.
#include "cms/link/listing.h"

#include "base/clock.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/unitrecord.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>

enum { WIDTH = PRINT_LINE_SIZE - 1, MAP_MODE = 5, TEXT_LIMIT = 2 * sizeof(Error) };

typedef struct ListingLine {
    const uint8_t *text;
    size_t length;
} ListingLine;

bool listing_take_option(Listing *listing, Operands *operands) {
    if (operands_take_if(operands, "DISK", strlen("DISK")))
        listing->destination = TO_DISK;
    else if (operands_take_if(operands, "PRINT", strlen("PRINT")))
        listing->destination = TO_PRINTER;
    else if (operands_take_if(operands, "TERMINAL", strlen("TERM")) ||
             operands_take_if(operands, "TYPE", strlen("TYPE")))
        listing->destination = TO_TERMINAL;
    else
        return false;
    return true;
}

static void keep(Listing *listing, const uint8_t *text, size_t length) {
    Arena *arena = listing->cms->scratch;
    listing->lines = arena_grow(arena, listing->lines, listing->count + 1, sizeof(ListingLine));
    listing->lines[listing->count++] =
        (ListingLine){memcpy(arena_keep(arena, length), text, length), length};
}

// A long line is broken at a blank, if there is one near the margin.
static size_t first_piece(const uint8_t *text, size_t length) {
    if (length <= WIDTH)
        return length;
    for (size_t size = WIDTH; size > WIDTH / 2; size--)
        if (text[size] == EBCDIC_BLANK)
            return size;
    return WIDTH;
}

static void add(Listing *listing, const char *text) {
    uint8_t bytes[TEXT_LIMIT] = {EBCDIC_BLANK};
    size_t length = ebcdic_trimmed(bytes, ebcdic_from_text(bytes, sizeof bytes, text));
    length = max_size(length, 1);
    for (size_t done = 0, size; done < length; done += size) {
        size = first_piece(bytes + done, length - done);
        keep(listing, bytes + done, size);
    }
}

void listing_line(Listing *listing, const char *format, ...) {
    char text[TEXT_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add(listing, text);
}

void listing_blank(Listing *listing) {
    add(listing, "");
}

// A listing for the terminal has the messages in their places.
static bool types_messages(const Listing *listing) {
    return listing->conversational ||
           (listing->destination != TO_TERMINAL && listing->messages <= TYPED_MESSAGE_LIMIT);
}

static void tell(Listing *listing, const char *text) {
    add(listing, text);
    if (types_messages(listing))
        console_type(listing->cms, "%s", text);
}

void listing_message(Listing *listing, const char *format, ...) {
    char text[TEXT_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    listing->messages++;
    tell(listing, text);
}

void listing_excerpt(Listing *listing, const uint8_t *statement, size_t length, size_t at) {
    size_t start = at != SIZE_MAX && at >= WIDTH ? at - WIDTH / 2 : 0;
    length = ebcdic_trimmed(statement, length);
    start = min_size(start, length);
    char text[EBCDIC_TEXT_SIZE(WIDTH)];
    ebcdic_to_text(text, statement + start, min_size(length - start, WIDTH));
    tell(listing, text);
    if (at == SIZE_MAX)
        return;
    snprintf(text, sizeof text, "%*s", (int)min_size(at - start + 1, WIDTH), "^");
    tell(listing, text);
}

ListingDate listing_date(void) {
    struct tm today = clock_local_time();
    ListingDate date;
    snprintf(date.text, sizeof date.text, "%02d/%02d/%02d", today.tm_mon + 1, today.tm_mday,
             today.tm_year % 100);
    return date;
}

static bool store(const Listing *listing) {
    Cms *cms = listing->cms;
    Disk *disk = disks_for_writing(cms, ANY_DISK);
    if (!disk)
        return false;
    FileStatus status = {listing->name, name_of("MAP"), MAP_MODE, .format = 'V'};
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    for (size_t i = 0; i < listing->count && result == FS_OK; i++) {
        cms_poll(cms);
        result = file_write(file, FILE_NEXT, listing->lines[i].text, listing->lines[i].length);
    }
    return file_finish(file, result) == FS_OK ||
           disks_fail(cms, false, disk, status.name, status.type);
}

static bool print(const Listing *listing) {
    Cms *cms = listing->cms;
    UnitResult result = UNIT_OK;
    for (size_t i = 0; i < listing->count && result == UNIT_OK; i++) {
        cms_poll(cms);
        uint8_t line[PRINT_LINE_SIZE] = {ebcdic(i ? ' ' : '1')};
        memcpy(line + 1, listing->lines[i].text, listing->lines[i].length);
        result = unitrecord_print(cms, line, 1 + listing->lines[i].length);
    }
    if (result != UNIT_OK)
        console_type(cms, "THE LISTING WAS NOT ALL PRINTED: %s",
                     unitrecord_cause(PRINTER_DEVICE, result).text);
    return unitrecord_close(cms, PRINTER_DEVICE, listing->name, name_of("MAP")) &&
           result == UNIT_OK;
}

static bool type(const Listing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        cms_poll(listing->cms);
        console_write_line(listing->cms, listing->lines[i].text, listing->lines[i].length);
    }
    return true;
}

bool listing_finish(Listing *listing) {
    if (listing->destination == TO_TERMINAL)
        return type(listing);
    if (!types_messages(listing))
        console_type(listing->cms, "%zu MORE MESSAGES WERE NOT TYPED%s.",
                     listing->messages - TYPED_MESSAGE_LIMIT,
                     listing->destination == TO_NOWHERE ? "" : "; THE LISTING HAS THEM");
    if (!listing->count || listing->destination == TO_NOWHERE)
        return true;
    return listing->destination == TO_DISK ? store(listing) : print(listing);
}
