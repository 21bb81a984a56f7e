// What a MODULE with overlays has beyond its root, and OVLFRTN, the part of the root that knows
// them. OLINK makes both, and cms/link/olink/fetcher.h runs them.
//
// All that changes while the program runs is in OVLFRTN, so whoever saves the machine's storage has
// saved the state of the overlays too. It is a header, the fetch table and the transfer vectors.
#pragma once

#include "cms/nucleus/cms.h"

// The last character of each mark is the version of its format.
#define OVERLAID_MODULE_MARK "OVERLAY1"
#define OVLFRTN_MARK "OVLFRTN1"

enum {
    OVLFRTN_LOADS = 8, // how many there have been
    // These two are set when the root is loaded, and say which file it came from.
    OVLFRTN_FINGERPRINT = 12,
    OVLFRTN_FILE = 16,
    OVLFRTN_OVERLAYS = 24,
    OVLFRTN_OPTIONS = 26,
    OVLFRTN_VECTORS = 28,
    OVLFRTN_HEADER_SIZE = 32,
    OVLFRTN_TRACE = 0x80, // among the options

    // An entry of the fetch table. Overlays are numbered from 1.
    FETCH_FLAGS = 0,
    FETCH_ADDRESS = 1,
    FETCH_LENGTH = 4,
    FETCH_OFFSET = 8, // in the file's overlay text
    FETCH_CHECKSUM = 12,
    FETCH_FIRST_VECTOR = 16,
    FETCH_VECTORS = 20,
    FETCH_ENTRY_SIZE = 24,
    FETCH_IN_STORAGE = 0x80, // among the flags

    OVERLAY_NAME_SIZE = 16,
    OVERLAY_LIMIT = UINT16_MAX,
};

// A section or an entry point in an overlay. A module that is in several has its names in each.
typedef struct OverlayName {
    Name name;
    uint32_t overlay, address;
    uint32_t length; // 0 for an entry point
} OverlayName;

typedef struct OverlayNames {
    uint32_t routine; // the address of OVLFRTN, or 0 if there are no overlays
    uint8_t *items;
    size_t count;
} OverlayNames;

OverlayName overlays_name(const OverlayNames *names, size_t index);
void overlays_add_name(OverlayNames *names, Arena *arena, OverlayName name);

static inline uint32_t overlays_fetch_entry(uint32_t routine, uint32_t overlay) {
    return routine + OVLFRTN_HEADER_SIZE + (overlay - 1) * FETCH_ENTRY_SIZE;
}

// The section that holds an address, in an overlay that is in storage now.
bool overlays_locate(const Cms *cms, const OverlayNames *names, uint32_t address, Name *section,
                     uint32_t *offset);
// Where a name is; or, if no overlay in storage has it, where the first that has will put it.
bool overlays_find(const Cms *cms, const OverlayNames *names, Name name, uint32_t *address);
