#include "cms/link/overlay/system3.h"

enum {
    TRACK_SECTORS = 24,
    CYLINDER_SECTORS = 2 * TRACK_SECTORS,
    SECOND_TRACK = 0x80,

    FLAG_CORESIDENT = 0x40,
    FLAG_SYSTEM = 0x20,
    FLAG_USER = 0x10,

    STORE_ARR = 0x3408,
    BRANCH = 0xC087,
    RETURN_WORD = 0x6A, // OVFRS1, in the fetch routine
};

static uint32_t sectors_of(const Overlay *overlay) {
    return align_up(overlay->length, OVERLAY_BOUNDARY) / OVERLAY_BOUNDARY;
}

// The manual's dump has the third area's flag on each system overlay but the shortest. So an empty
// third area is taken to begin where that one ends; one in use begins with the system area.
static uint32_t sectors_before_third_area(const OverlayDesign *design) {
    uint32_t sectors = UINT32_MAX;
    for (size_t number = 1; number <= design->overlay_count; number++) {
        const Overlay *overlay = &design->overlays[number];
        if (overlay->area == AREA_CORESIDENT)
            return 0;
        if (overlay->area == AREA_SYSTEM)
            sectors = (uint32_t)min_size(sectors, sectors_of(overlay));
    }
    return sectors;
}

static uint8_t flags_of(const Overlay *overlay, uint32_t third_area) {
    if (overlay->area == AREA_USER)
        return FLAG_USER;
    return sectors_of(overlay) > third_area ? FLAG_SYSTEM | FLAG_CORESIDENT : FLAG_SYSTEM;
}

System3Entry *system3_table(Arena *arena, const OverlayDesign *design) {
    System3Entry *table = arena_new(arena, design->overlay_count * sizeof *table);
    uint32_t sector = sectors_of(&design->overlays[OVERLAY_ROOT]);
    uint32_t third_area = sectors_before_third_area(design);
    for (size_t i = 0; i < design->overlay_count; i++) {
        const Overlay *overlay = &design->overlays[i + 1];
        uint8_t track = sector % CYLINDER_SECTORS < TRACK_SECTORS ? 0 : SECOND_TRACK;
        table[i] =
            (System3Entry){{(uint8_t)(sector / CYLINDER_SECTORS),
                            (uint8_t)(track | sector % TRACK_SECTORS), (uint8_t)sectors_of(overlay),
                            0, 0, (uint8_t)overlay->length, flags_of(overlay, third_area)}};
        put16(table[i].bytes + 3, overlay->address);
        sector += sectors_of(overlay);
    }
    return table;
}

System3Vector system3_vector(const OverlayDesign *design, const OverlayVector *vector) {
    System3Vector result;
    put16(result.bytes, STORE_ARR);
    put16(result.bytes + 2, design->fetch_address + RETURN_WORD);
    put16(result.bytes + 4, BRANCH);
    put16(result.bytes + 6, design->fetch_address);
    result.bytes[8] = (uint8_t)vector->overlay;
    put16(result.bytes + 9, vector->destination);
    return result;
}
