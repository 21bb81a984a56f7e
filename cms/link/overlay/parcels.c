#include "cms/link/overlay/parcels.h"

// One bin is open at a time: of the last and a new one, that with more room.
uint32_t parcels_pack(Parcel *parcels, uint32_t count, uint64_t capacity) {
    uint32_t bins = 0, open = NO_INDEX;
    uint64_t used = 0;
    for (Parcel *parcel = parcels; parcel < parcels + count; parcel++) {
        if (!parcel->alone && open != NO_INDEX && used + parcel->size <= capacity) {
            parcel->bin = open;
            used += parcel->size;
            continue;
        }
        parcel->bin = bins++;
        if (!parcel->alone && (open == NO_INDEX || parcel->size < used)) {
            open = parcel->bin;
            used = parcel->size;
        }
    }
    return bins;
}

uint32_t parcels_pack_within(Parcel *parcels, uint32_t count, uint32_t limit) {
    uint64_t low = 0, high = 0; // in sectors
    for (uint32_t i = 0; i < count; i++) {
        uint64_t sectors = align_up(parcels[i].size, OVERLAY_BOUNDARY) / OVERLAY_BOUNDARY;
        low = sectors > low ? sectors : low;
        high += sectors;
    }
    uint32_t bins = parcels_pack(parcels, count, low * OVERLAY_BOUNDARY);
    if (bins <= limit)
        return bins;
    for (uint32_t i = 0; i < count; i++)
        parcels[i].alone = false;
    while (low < high) {
        uint64_t middle = (low + high) / 2;
        if (parcels_pack(parcels, count, middle * OVERLAY_BOUNDARY) <= limit)
            high = middle;
        else
            low = middle + 1;
    }
    return parcels_pack(parcels, count, high * OVERLAY_BOUNDARY);
}
