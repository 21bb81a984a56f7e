// What the reader and the writer of a MODULE share: its header, and the parts that follow it.
#pragma once

#include "cms/loader/image.h"

#define OLINK_MAKER "OLINK"

enum {
    HEADER_NUCON_SIZE = 16, // a copy of NUCON from the user origin on
    HEADER_START = 8,
    HEADER_FLAGS = 16,
    HEADER_ENTRIES = 18,
    HEADER_ENTRIES_WORD = 20,
    HEADER_NEXT = 24,
    HEADER_MAKER = 28,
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

Part image_part(const Image *image, PartKind kind);
uint32_t image_fingerprint(const Image *image);
