// Reads a MODULE, or one of its overlays.
#include "cms/loader/imageparts.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/lookup.h"
#include "cpu360/storage.h"

#include <string.h>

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
                     .entries = get16(header + HEADER_ENTRIES),
                     .by_olink = name_is(get64(header + HEADER_MAKER), OLINK_MAKER)};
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
    image->bytes = arena_new(arena, image_part(image, PART_PROGRAM).size);
    image->table = arena_new(arena, image_part(image, PART_TABLE).size);
    image->overlays.items = arena_new(arena, image_part(image, PART_NAMES).size);
    image->overlay_text = arena_new(arena, image_part(image, PART_OVERLAYS).size);
    for (PartKind kind = 0; kind < PART_KINDS; kind++)
        if (!read_part(input, image_part(image, kind), error))
            return false;
    return !image->overlays.routine || image_fingerprint(image) == image->fingerprint ||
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
        Part part = image_part(&image, kind);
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
