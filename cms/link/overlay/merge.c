// Makes fewer overlays of the candidates, in the same storage.
#include "cms/link/overlay/parcels.h"
#include "cms/link/overlay/plan.h"

static uint32_t area_size(const Plan *plan, OverlayArea area) {
    size_t size = 0;
    for (uint32_t i = 0; i < plan->candidate_count; i++)
        if (storage_of(plan->candidates[i].area) == storage_of(area))
            size = max_size(size, plan->candidates[i].size);
    return align_up((uint32_t)size, OVERLAY_BOUNDARY);
}

static void merge_area(Plan *plan, OverlayArea area) {
    Parcel *parcels = arena_new(plan->arena, plan->candidate_count * sizeof *parcels);
    uint32_t count = 0;
    for (uint32_t i = 0; i < plan->candidate_count; i++) {
        const Candidate *candidate = &plan->candidates[i];
        if (candidate->area == area && candidate->members && candidate->team == NO_TEAM)
            parcels[count++] = (Parcel){.index = i, .size = candidate->size};
    }
    uint32_t *firsts =
        new_indexes(plan->arena, parcels_pack(parcels, count, area_size(plan, area)));
    for (const Parcel *parcel = parcels; parcel < parcels + count; parcel++) {
        if (firsts[parcel->bin] == NO_INDEX)
            firsts[parcel->bin] = parcel->index;
        plan->candidates[parcel->index].overlay = firsts[parcel->bin];
    }
}

// Groups and system categories stay apart.
void plan_merge(Plan *plan) {
    merge_area(plan, AREA_USER);
    merge_area(plan, AREA_CORESIDENT);
}

bool plan_dissolve(Plan *plan) {
    uint32_t overlays[STORAGE_COUNT] = {0};
    for (uint32_t i = 0; i < plan->candidate_count; i++) {
        const Candidate *candidate = &plan->candidates[i];
        overlays[storage_of(candidate->area)] += candidate->members && candidate->overlay == i;
    }
    for (uint32_t unit = 0; unit < plan->analysis->unit_count; unit++)
        plan->in_root[unit] |= overlays[storage_of(plan->areas[unit])] == 1;
    for (uint32_t i = 0; i < plan->candidate_count; i++)
        if (overlays[storage_of(plan->candidates[i].area)] == 1)
            plan->candidates[i].size = plan->candidates[i].members = 0;
    return overlays[0] == 1 || overlays[1] == 1;
}
