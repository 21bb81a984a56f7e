// Takes a MODULE's checksums, and writes it.
#include "cms/loader/imageparts.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"

#include <zlib.h>

Part image_part(const Image *image, PartKind kind) {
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

uint32_t image_fingerprint(const Image *image) {
    const uint32_t words[] = {image->first, image->start, image->next, image->overlays.routine};
    uint8_t places[sizeof words];
    for (size_t i = 0; i < COUNT_OF(words); i++)
        put32(places + i * sizeof *words, words[i]);
    uLong sum = image_checksum(places, sizeof places);
    for (PartKind kind = 0; kind < PART_KINDS; kind++) {
        Part part = image_part(image, kind);
        if (part.size)
            sum = crc32_z(sum, part.bytes, part.size);
    }
    return (uint32_t)sum;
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
    put64(header + HEADER_MAKER, image->by_olink ? name_of(OLINK_MAKER) : 0);
    put32(header + HEADER_FIRST, image->first);
    put32(header + HEADER_END, image->end);
    if (!image->overlays.routine)
        return HEADER_SIZE;
    put64(header + HEADER_MARK, name_of(OVERLAID_MODULE_MARK));
    put32(header + HEADER_FINGERPRINT, image_fingerprint(image));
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
        result = write_part(cms, file, image_part(image, kind));
    return file_finish(file, result);
}
