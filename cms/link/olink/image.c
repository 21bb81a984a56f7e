// Makes the image of a MODULE from the design: the root, OVLFRTN, the overlays and their names.
#include "cms/link/olink/fetcher.h"
#include "cms/link/olink/link.h"
#include "cpu360/storage.h"

// System/3's flags in the fetch table, which tell a reader of a dump the overlay's area.
static const uint8_t area_flags[] = {
    [AREA_USER] = 0x10, [AREA_SYSTEM] = 0x20, [AREA_CORESIDENT] = 0x60};

static uint8_t *in_root(const Image *image, uint32_t address) {
    return image->bytes + (address - image->first);
}

static void bind_all(const Olink *link, const Overlay *overlay, uint8_t *text) {
    for (uint32_t i = 0; i < overlay->copy_count; i++) {
        cms_poll(link->cms);
        uint32_t copy = overlay->first_copy + i;
        olink_bind(link, copy, text + (link->design.copies[copy].address - overlay->address));
    }
}

static void add_overlay(const Olink *link, Image *image, uint32_t number) {
    const Overlay *overlay = &link->design.overlays[number];
    uint8_t *text = image->overlay_text + image->overlay_size;
    uint8_t *entry = in_root(image, overlays_fetch_entry(link->design.fetch_address, number));
    bind_all(link, overlay, text);
    entry[FETCH_FLAGS] = area_flags[overlay->area];
    put24(entry + FETCH_ADDRESS, overlay->address);
    put32(entry + FETCH_LENGTH, overlay->length);
    put32(entry + FETCH_OFFSET, image->overlay_size);
    put32(entry + FETCH_CHECKSUM, image_checksum(text, overlay->length));
    image->overlay_size += overlay->length;
}

// The vectors of one overlay follow each other.
static void add_vector(const Image *image, uint32_t routine, const OverlayVector *vector) {
    uint8_t *entry = in_root(image, overlays_fetch_entry(routine, vector->overlay));
    uint32_t earlier = get32(entry + FETCH_VECTORS);
    fetcher_make_vector(in_root(image, vector->address), vector->address, routine, vector->overlay,
                        vector->destination);
    if (!earlier)
        put32(entry + FETCH_FIRST_VECTOR, vector->address);
    put32(entry + FETCH_VECTORS, earlier + 1);
}

static void add_overlays(const Olink *link, Image *image) {
    const OverlayDesign *design = &link->design;
    uint8_t *header = in_root(image, design->fetch_address);
    put64(header, name_of(OVLFRTN_MARK));
    put16(header + OVLFRTN_OVERLAYS, (uint32_t)design->overlay_count);
    header[OVLFRTN_OPTIONS] = link->trace ? OVLFRTN_TRACE : 0;
    put32(header + OVLFRTN_VECTORS, (uint32_t)design->vector_count);
    image->overlays.routine = design->fetch_address;
    image->overlay_text = arena_new(link->arena, olink_overlay_bytes(link));
    for (uint32_t number = 1; number <= design->overlay_count; number++)
        add_overlay(link, image, number);
    for (size_t i = 0; i < design->vector_count; i++)
        add_vector(image, design->fetch_address, &design->vectors[i]);
}

uint64_t olink_overlay_bytes(const Olink *link) {
    uint64_t total = 0;
    for (size_t number = 1; number <= link->design.overlay_count; number++)
        total += link->design.overlays[number].length;
    return total;
}

static void start_through(const Olink *link, Image *image, const Global *start_up) {
    image->start = olink_root_address(link, start_up);
    put32(in_root(image, image->start + START_UP_TARGET_AT), link->design.start);
}

Image olink_make_image(const Olink *link) {
    const OverlayDesign *design = &link->design;
    const Overlay *root = &design->overlays[OVERLAY_ROOT];
    Image image = {.first = root->address,
                   .end = root->address + align_up(root->length, DOUBLEWORD),
                   .start = design->start & ADDRESS_MASK,
                   .next = root->address + align_up(design->total, DOUBLEWORD),
                   .by_olink = true};
    image.bytes = arena_new(link->arena, image.end - image.first);
    bind_all(link, root, image.bytes);
    if (design->overlay_count)
        add_overlays(link, &image);
    if (link->start_up.global != NO_INDEX)
        start_through(link, &image, &link->globals[link->start_up.global]);
    olink_list_names(link, &image);
    return image;
}
