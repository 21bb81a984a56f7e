// Libraries in a checkpoint. What has been written to one is kept here, and reaches its file when
// it would have without a checkpoint.
#include "cms/checkpoint/marks.h"
#include "cms/os/data/library/partitioned.h"
#include "cms/os/data/state.h"

static void keep_entry(Snapshot *snapshot, Pds *pds, size_t index) {
    PdsEntry *entry = &pds->entries[index];
    KEEP(snapshot, entry->name);
    KEEP_UP_TO(snapshot, entry->first, pds->end - 1);
    snapshot_check(snapshot, entry->first >= LIBRARY_FIRST_MEMBER &&
                                 (!index || pds->entries[index - 1].name < entry->name));
    KEEP(snapshot, entry->alias);
    KEEP_UP_TO(snapshot, entry->user_length, USER_DATA_LIMIT);
    snapshot_bytes(snapshot, entry->user_data, entry->user_length);
}

static void keep_cards(Snapshot *snapshot, Pds *pds) {
    enum { HEADING = (LIBRARY_FIRST_MEMBER - 1) * CARD_SIZE, END_LIMIT = 2 * FS_RECORD_LIMIT };
    snapshot_check(snapshot, KEEP_UP_TO(snapshot, pds->end, END_LIMIT) >= LIBRARY_FIRST_MEMBER);
    if (!snapshot_saves(snapshot))
        pds->cards = arena_grow(pds->arena, NULL, pds->end + 1, CARD_SIZE);
    Arena *arena = arena_child(snapshot->arena);
    Record file = marks_rely_on(snapshot, arena, pds->letter, &pds->status, false);
    if (file.length >= HEADING)
        file = (Record){file.data + HEADING, file.length - HEADING};
    snapshot_like(snapshot, (uint8_t *)(pds->cards + LIBRARY_FIRST_MEMBER),
                  (size_t)(pds->end - LIBRARY_FIRST_MEMBER) * CARD_SIZE, &file);
    arena_destroy(arena);
}

static void keep_library(Snapshot *snapshot, Pds *pds) {
    snapshot_enroll(snapshot, ROLL_LIBRARIES, pds);
    snapshot_letter(snapshot, &pds->letter);
    snapshot_check(snapshot, disks_slot(snapshot->cms, pds->letter));
    snapshot_status(snapshot, &pds->status);
    KEEP(snapshot, pds->changed);
    keep_cards(snapshot, pds);
    KEEP_ARRAY(snapshot, pds->arena, pds->entries, pds->count, UINT32_MAX);
    for (size_t i = 0; i < pds->count; i++)
        keep_entry(snapshot, pds, i);
}

void pds_keep_all(Snapshot *snapshot) {
    StepData *step = &snapshot->cms->data->step;
    for (Pds **link = &step->libraries; snapshot_flag(snapshot, *link); link = &(*link)->next) {
        if (!*link) {
            Arena *arena = arena_child(step->arena);
            *link = arena_new(arena, sizeof **link);
            **link = (Pds){.cms = snapshot->cms, .arena = arena};
        }
        keep_library(snapshot, *link);
    }
}

static void keep_place(Snapshot *snapshot, CardPlace *place) {
    KEEP(snapshot, place->part);
    KEEP_UP_TO(snapshot, place->card, INT32_MAX);
}

// The member that is being written comes after all that have names.
static void keep_writing(Snapshot *snapshot, Partitioned *libraries) {
    snapshot_check(snapshot, libraries->part_count);
    Pds *pds = libraries->parts[0];
    snapshot_check(snapshot, pds->has_writer == snapshot_saves(snapshot));
    pds->has_writer = true;
    KEEP_UP_TO(snapshot, libraries->member, pds->end);
    snapshot_check(snapshot, libraries->member >= LIBRARY_FIRST_MEMBER);
    for (size_t i = 0; i < pds->count; i++)
        snapshot_check(snapshot, pds->entries[i].first < libraries->member);
    KEEP(snapshot, libraries->member_ended);
    KEEP_UP_TO(snapshot, libraries->last_stowed, libraries->member - 1);
    snapshot_check(snapshot, libraries->last_stowed != LIBRARY_FIRST_MEMBER - 1);
}

void partitioned_keep(Snapshot *snapshot, DataSet *set) {
    Partitioned *libraries = dataset_state(set, &set->medium_state, sizeof *libraries);
    KEEP_UP_TO(snapshot, libraries->part_count, PART_LIMIT);
    for (unsigned i = 0; i < libraries->part_count; i++) {
        Pds *pds = snapshot_pointer(snapshot, ROLL_LIBRARIES, libraries->parts[i]);
        snapshot_check(snapshot, pds);
        pds->users += !snapshot_saves(snapshot);
        libraries->parts[i] = pds;
    }
    KEEP(snapshot, libraries->is_sequential);
    keep_place(snapshot, &libraries->start);
    keep_place(snapshot, &libraries->last);
    keep_place(snapshot, &libraries->next);
    KEEP_UP_TO(snapshot, libraries->next_entry, UINT32_MAX);
    if (KEEP(snapshot, libraries->writes))
        keep_writing(snapshot, libraries);
}
