#include "cms/loader/overlays.h"

#include "cms/nucleus/access.h"
#include "cpu360/storage.h"

enum { NAME_OVERLAY = 8, NAME_LENGTH = 10, NAME_ADDRESS = 13 };

OverlayName overlays_name(const OverlayNames *names, size_t index) {
    const uint8_t *item = names->items + index * OVERLAY_NAME_SIZE;
    return (OverlayName){get64(item), get16(item + NAME_OVERLAY), get24(item + NAME_ADDRESS),
                         get24(item + NAME_LENGTH)};
}

void overlays_add_name(OverlayNames *names, Arena *arena, OverlayName name) {
    names->items = arena_grow(arena, names->items, names->count + 1, OVERLAY_NAME_SIZE);
    uint8_t *item = names->items + names->count++ * OVERLAY_NAME_SIZE;
    put64(item, name.name);
    put16(item + NAME_OVERLAY, name.overlay);
    put24(item + NAME_LENGTH, name.length);
    put24(item + NAME_ADDRESS, name.address);
}

static bool is_in_storage(const Cms *cms, const OverlayNames *names, uint32_t overlay) {
    uint32_t address = (overlays_fetch_entry(names->routine, overlay) + FETCH_FLAGS) & ADDRESS_MASK;
    uint8_t flags = 0;
    if (cms_contains(cms, address, sizeof flags))
        storage_read(cms->cpu->storage, address, &flags, sizeof flags);
    return flags & FETCH_IN_STORAGE;
}

bool overlays_locate(const Cms *cms, const OverlayNames *names, uint32_t address, Name *section,
                     uint32_t *offset) {
    for (size_t i = 0; i < names->count; i++) {
        OverlayName item = overlays_name(names, i);
        if (address - item.address < item.length && is_in_storage(cms, names, item.overlay)) {
            *section = item.name;
            *offset = address - item.address;
            return true;
        }
    }
    return false;
}

bool overlays_find(const Cms *cms, const OverlayNames *names, Name name, uint32_t *address) {
    bool found = false;
    for (size_t i = 0; i < names->count; i++) {
        OverlayName item = overlays_name(names, i);
        if (item.name == name && (!found || is_in_storage(cms, names, item.overlay))) {
            *address = item.address;
            found = true;
        }
    }
    return found;
}
