#include "cms/loader/image.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/lookup.h"
#include "cpu360/storage.h"

#include <string.h>
#include <zlib.h>

enum {
    HEADER_NUCON_SIZE = 16, // a copy of NUCON from the user origin on
    HEADER_START = 8,
    HEADER_FLAGS = 16,
    HEADER_ENTRIES = 18,
    HEADER_ENTRIES_WORD = 20,
    HEADER_NEXT = 24,
    HEADER_FIRST = 36,
    HEADER_END = 40,
    HEADER_SIZE = 44,
    HEADER_MARK = 44, // this and the rest only in a module with overlays
    HEADER_FINGERPRINT = 52,
    HEADER_ROUTINE = 56,
    HEADER_OVERLAY_NAMES = 60,
    HEADER_OVERLAY_SIZE = 64,
    LONG_HEADER_SIZE = 68,
    FLAGS_AFTER_LOAD = 0x8480, // as the original left them; nothing reads them
    // The original's table never outgrew one record.
    TABLE_RECORD_SIZE = FS_LENGTH_LIMIT / IMAGE_ENTRY_SIZE * IMAGE_ENTRY_SIZE,
    // Finding an overlay costs a block for each record before it, and reading it whole records.
    OVERLAY_RECORD_SIZE = 8192,
    FILE_SIZE_LIMIT = 64 << 20, // more than a disk holds
};

typedef enum PartKind { PART_PROGRAM, PART_TABLE, PART_NAMES, PART_OVERLAYS, PART_KINDS } PartKind;

typedef struct Part {
    const char *name;
    uint8_t *bytes;
    size_t size, chunk;
} Part;

static Part part_of(const Image *image, PartKind kind) {
    const Part parts[PART_KINDS] = {
        {"PROGRAM", image->bytes, image->end - image->first, FS_LENGTH_LIMIT},
        {"TABLE", image->table, image->entries * IMAGE_ENTRY_SIZE, TABLE_RECORD_SIZE},
        {"OVERLAYS' NAMES", image->overlays.items, image->overlays.count * OVERLAY_NAME_SIZE,
         TABLE_RECORD_SIZE},
        {"OVERLAYS", image->overlay_text, image->overlay_size, OVERLAY_RECORD_SIZE},
    };
    return parts[kind];
}

uint32_t image_checksum(const uint8_t *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

static uint32_t fingerprint_of(const Image *image) {
    const uint32_t words[] = {image->first, image->start, image->next, image->overlays.routine};
    uint8_t places[sizeof words];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        put32(places + i * sizeof *words, words[i]);
    uLong sum = image_checksum(places, sizeof places);
    for (PartKind kind = 0; kind < PART_KINDS; kind++) {
        Part part = part_of(image, kind);
        if (part.size)
            sum = crc32_z(sum, part.bytes, part.size);
    }
    return (uint32_t)sum;
}

typedef struct Input {
    Cms *cms;
    const Disk *disk;
    File *file;
    uint32_t records;
} Input;

static bool read_record(Input *input, const char *part, size_t wanted, Record *record,
                        Error *error) {
    FsResult result = file_read(input->file, ++input->records, record);
    if (result == FS_END_OF_FILE)
        return error_set(error, "THE FILE ENDS WITHIN ITS %s", part);
    if (result != FS_OK)
        return error_set(error, "%s", disks_cause(input->disk).text);
    return record->length >= wanted ||
           error_set(error, "RECORD %u, OF ITS %s, HAS %zu BYTES AND NOT %zu", input->records, part,
                     record->length, wanted);
}

// The last record may be longer than is needed.
static bool read_part(Input *input, Part part, Error *error) {
    for (size_t done = 0; done < part.size; done += part.chunk) {
        cms_poll(input->cms);
        Record record;
        size_t wanted = min_size(part.size - done, part.chunk);
        if (!read_record(input, part.name, wanted, &record, error))
            return false;
        memcpy(part.bytes + done, record.data, wanted);
    }
    return true;
}

static bool read_long_header(Record header, Image *image, Error *error) {
    if (header.length < LONG_HEADER_SIZE ||
        get64(header.data + HEADER_MARK) >> 8 != name_of(OVERLAID_MODULE_MARK) >> 8)
        return true;
    if (!name_is(get64(header.data + HEADER_MARK), OVERLAID_MODULE_MARK))
        return error_set(error, "ITS OVERLAYS ARE IN A FORMAT THAT THIS CMS DOES NOT KNOW");
    uint32_t routine = get32(header.data + HEADER_ROUTINE);
    image->overlays = (OverlayNames){routine, .count = get32(header.data + HEADER_OVERLAY_NAMES)};
    image->overlay_size = get32(header.data + HEADER_OVERLAY_SIZE);
    image->fingerprint = get32(header.data + HEADER_FINGERPRINT);
    return (image->first >= USER_AREA && routine >= image->first &&
            routine <= image->end - OVLFRTN_HEADER_SIZE && image->next >= image->end &&
            image->overlays.count <= FILE_SIZE_LIMIT / OVERLAY_NAME_SIZE &&
            image->overlay_size <= FILE_SIZE_LIMIT) ||
           error_set(error, "WHAT ITS HEADER SAYS OF ITS OVERLAYS CANNOT BE TRUE");
}

static bool read_header(Input *input, Image *image, Error *error) {
    Record record;
    if (!read_record(input, "HEADER", HEADER_SIZE, &record, error))
        return false;
    const uint8_t *header = record.data;
    *image = (Image){.first = get32(header + HEADER_FIRST),
                     .end = get32(header + HEADER_END),
                     .start = get32(header + HEADER_START) & ADDRESS_MASK,
                     .next = get32(header + HEADER_NEXT) & ADDRESS_MASK,
                     .entries = get16(header + HEADER_ENTRIES)};
    if (image->entries == UINT16_MAX)
        image->entries = get32(header + HEADER_ENTRIES_WORD);
    if (image->first < TRANSIENT_AREA || image->first >= image->end || image->end > STORAGE_LIMIT)
        return error_set(error, "ITS HEADER PUTS IT FROM %05X TO %05X", image->first, image->end);
    if (image->entries > DEFINITION_LIMIT)
        return error_set(error, "ITS HEADER COUNTS %zu NAMES", image->entries);
    return read_long_header(record, image, error);
}

static bool read_parts(Input *input, Arena *arena, Image *image, Error *error) {
    if (!read_header(input, image, error))
        return false;
    image->bytes = arena_new(arena, part_of(image, PART_PROGRAM).size);
    image->table = arena_new(arena, part_of(image, PART_TABLE).size);
    image->overlays.items = arena_new(arena, part_of(image, PART_NAMES).size);
    image->overlay_text = arena_new(arena, part_of(image, PART_OVERLAYS).size);
    for (PartKind kind = 0; kind < PART_KINDS; kind++)
        if (!read_part(input, part_of(image, kind), error))
            return false;
    return !image->overlays.routine || fingerprint_of(image) == image->fingerprint ||
           error_set(error, "IT IS DAMAGED, FOR ITS CHECKSUM IS WRONG");
}

bool image_read(Cms *cms, Arena *arena, const Found *found, Image *image, Error *error) {
    Input input = {.cms = cms, .disk = found->disk};
    if (lookup_open(found, &input.file) != FS_OK)
        return error_set(error, "%s", disks_cause(input.disk).text);
    bool sound = read_parts(&input, arena, image, error);
    file_abandon(input.file);
    return sound;
}

void image_store(Cms *cms, const Image *image, Name file) {
    cms_store(cms, image->first, image->bytes, image->end - image->first);
    if (image->overlays.routine) {
        cms_put(cms, image->overlays.routine + OVLFRTN_FINGERPRINT, 4, image->fingerprint);
        cms_put_name(cms, image->overlays.routine + OVLFRTN_FILE, file);
    }
}

static bool read_overlay(Input *input, OverlayText wanted, uint8_t *text, Error *error) {
    Image image;
    if (!read_header(input, &image, error))
        return false;
    if (!image.overlays.routine || image.fingerprint != wanted.fingerprint)
        return error_set(error, "IT HAS BEEN REPLACED SINCE THE PROGRAM WAS LOADED");
    for (PartKind kind = 0; kind < PART_OVERLAYS; kind++) {
        Part part = part_of(&image, kind);
        input->records += (uint32_t)((part.size + part.chunk - 1) / part.chunk);
    }
    input->records += wanted.offset / OVERLAY_RECORD_SIZE;
    size_t skip = wanted.offset % OVERLAY_RECORD_SIZE;
    for (size_t done = 0, size; done < wanted.length; done += size, skip = 0) {
        Record record;
        size = min_size(wanted.length - done, OVERLAY_RECORD_SIZE - skip);
        if (!read_record(input, "OVERLAYS", skip + size, &record, error))
            return false;
        memcpy(text + done, record.data + skip, size);
    }
    return image_checksum(text, wanted.length) == wanted.checksum ||
           error_set(error, "IT IS DAMAGED, FOR THE OVERLAY'S CHECKSUM IS WRONG");
}

bool image_read_overlay(Cms *cms, const Found *found, OverlayText wanted, uint8_t *text,
                        Error *error) {
    Input input = {.cms = cms, .disk = found->disk};
    if (lookup_open(found, &input.file) != FS_OK)
        return error_set(error, "%s", disks_cause(input.disk).text);
    bool sound = read_overlay(&input, wanted, text, error);
    file_abandon(input.file);
    return sound;
}

static FsResult write_part(Cms *cms, File *file, Part part) {
    FsResult result = FS_OK;
    for (size_t done = 0; done < part.size && result == FS_OK; done += part.chunk) {
        cms_poll(cms);
        result =
            file_write(file, FILE_NEXT, part.bytes + done, min_size(part.size - done, part.chunk));
    }
    return result;
}

// Returns its size.
static size_t make_header(Cms *cms, const Image *image, uint8_t *header) {
    cms_fetch(cms, NUCON_USER_ORIGIN, header, HEADER_NUCON_SIZE);
    put32(header + HEADER_START, image->start);
    put16(header + HEADER_FLAGS, FLAGS_AFTER_LOAD);
    put16(header + HEADER_ENTRIES, (uint32_t)min_size(image->entries, UINT16_MAX));
    put32(header + HEADER_ENTRIES_WORD, (uint32_t)image->entries);
    put32(header + HEADER_NEXT, image->next);
    put32(header + HEADER_FIRST, image->first);
    put32(header + HEADER_END, image->end);
    if (!image->overlays.routine)
        return HEADER_SIZE;
    put64(header + HEADER_MARK, name_of(OVERLAID_MODULE_MARK));
    put32(header + HEADER_FINGERPRINT, fingerprint_of(image));
    put32(header + HEADER_ROUTINE, image->overlays.routine);
    put32(header + HEADER_OVERLAY_NAMES, (uint32_t)image->overlays.count);
    put32(header + HEADER_OVERLAY_SIZE, image->overlay_size);
    return LONG_HEADER_SIZE;
}

FsResult image_write(Cms *cms, const Image *image, Disk *disk, FileStatus status) {
    uint8_t header[LONG_HEADER_SIZE] = {0};
    size_t header_size = make_header(cms, image, header);
    status.type = name_of("MODULE");
    status.format = 'V';
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    if (result != FS_OK)
        return result;
    result = file_write(file, FILE_NEXT, header, header_size);
    for (PartKind kind = 0; kind < PART_KINDS && result == FS_OK; kind++)
        result = write_part(cms, file, part_of(image, kind));
    return file_finish(file, result);
}
