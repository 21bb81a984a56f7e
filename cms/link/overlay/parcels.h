// Packs candidates into overlays. Neighbours tend to stay together, as they tend to be called so.
#pragma once

#include "cms/link/overlay/design.h"

typedef struct Parcel {
    uint32_t index, size;
    bool alone;
    uint32_t bin; // the result. Bins are numbered in the order of their first parcels
} Parcel;

// Each returns the number of bins.
uint32_t parcels_pack(Parcel *parcels, uint32_t count, uint64_t capacity);

// The capacity is the area that the largest parcel needs. If that makes more than `limit` bins, no
// parcel stays alone, and the capacity grows as far as it must.
uint32_t parcels_pack_within(Parcel *parcels, uint32_t count, uint32_t limit);
