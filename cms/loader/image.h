// The MODULE format: variable records, none of them relocated.
//
//   header  44 bytes of NUCON's loader fields, and the bounds of the image
//   image   storage, in records of 65535 bytes and a last one of the rest
//   table   16 bytes for each name, the last one first; it may be left out
//
// A module with overlays has only its root in the image. Its header is longer, and there follow:
//
//   names   those in the overlays, in records like the table's
//   text    all the overlays end to end, in records of 8192 bytes
#pragma once

#include "cms/loader/program.h"
#include "cms/nucleus/disks.h"

enum { IMAGE_ENTRY_SIZE = 16 };

typedef struct Image {
    uint32_t first, end; // the storage that it holds
    uint32_t start, next;
    uint8_t *bytes;
    uint8_t *table;
    size_t entries;
    bool by_olink;

    OverlayNames overlays;
    uint8_t *overlay_text;
    uint32_t overlay_size;
    uint32_t fingerprint; // a checksum of all the parts, by which a root knows its own file
} Image;

// The end of the storage that it needs, overlay areas and all.
static inline uint32_t image_top(const Image *image) {
    return image->overlays.routine ? image->next : image->end;
}

typedef struct ImageEntry {
    Name name;
    uint8_t flag;  // 0 if the name has its value
    uint32_t info; // a section's relocation, or the length of a common or a pseudo-register
    uint32_t value;
    uint32_t r; // of an entry point whose R is not simply its section; else 0
} ImageEntry;

// Reads a whole module into the arena, and checks that its parts agree.
bool image_read(Cms *cms, Arena *arena, const Found *found, Image *image, Error *error);

// Puts the image in storage. `file` is the name of the module that it was read from.
void image_store(Cms *cms, const Image *image, Name file);

typedef struct OverlayText {
    uint32_t fingerprint, offset, length, checksum;
} OverlayText;

uint32_t image_checksum(const uint8_t *bytes, size_t size);
// Reads one overlay, unless the file has another fingerprint or the text another checksum.
bool image_read_overlay(Cms *cms, const Found *found, OverlayText wanted, uint8_t *text,
                        Error *error);

// Replaces the file in one step. `status` gives its name and mode.
FsResult image_write(Cms *cms, const Image *image, Disk *disk, FileStatus status);

// In the order in which the names were entered.
ImageEntry image_entry(const Image *image, size_t index);

// The value of a name, if the table puts it in the image and not at its first byte; or else the
// module's own entry point. OLINK puts commons first, so in its modules only an entry point counts.
uint32_t image_entry_point(const Image *image, Name name);

// The table from a program's definitions, and as much of them as it can tell from the table.
void image_export_table(Image *image, Arena *arena, const Program *program);
void image_import_table(const Image *image, Arena *arena, Program *program);
