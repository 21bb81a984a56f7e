// Making a direct data set with BSAM: MACRF=WL, and WRITE SF, SD and SZ. XTENT stands for both
// amounts of a DD card's SPACE, so a program is told of the end of each, and may write on.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/os/data/direct/direct.h"
#include "cms/os/data/disk/tracks.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/pool.h"
#include "cms/os/data/request.h"

enum { TYPE_DUMMY = 0x10, TYPE_CAPACITY = 0x04, TYPE_FEEDBACK = 0x01, DECB_FEEDBACK = DECB_SIZE };
enum { TRACK_FULL = 4, EXTENT_FULL = 8, NO_MORE_ROOM = 0xB37 };

typedef struct Loading {
    uint32_t track; // that is being filled
    uint8_t *buffer;
} Loading;

static Loading *start_loading(DataSet *set) {
    Loading *loading = set->method_state = arena_new(set->arena, sizeof *loading);
    loading->buffer = arena_new(set->arena, (size_t)set->form.key_length + set->form.block_size);
    return loading;
}

static bool open_for_loading(DataSet *set) {
    pool_provide_if_asked(set);
    if (!disk_open(set))
        return false;
    start_loading(set)->track = (uint32_t)max_size(tracks_count(set->image), 1) - 1;
    return true;
}

static uint32_t end_track(DataSet *set) {
    Loading *loading = set->method_state;
    if (!direct_is_fixed(set))
        tracks_format(set->image, loading->track + 1);
    return ++loading->track % direct_extent_tracks(set) ? 0 : EXTENT_FULL;
}

// With its key.
static uint32_t block_length(DataSet *set, uint32_t decb, uint32_t area) {
    BlockForm form = set->form;
    if (blocking_kind(form) == RECFM_VARIABLE)
        return form.key_length + cms_get(set->cms, area + form.key_length, 2);
    if (direct_is_fixed(set) || cms_get(set->cms, decb + DECB_TYPE, 2) & TYPE_WHOLE)
        return (uint32_t)form.key_length + form.block_size;
    return cms_get(set->cms, decb + DECB_LENGTH, 2);
}

// A dummy record is made in the program's own area.
static void make_dummy(DataSet *set, uint32_t area) {
    const Loading *loading = set->method_state;
    if (!set->form.key_length)
        return;
    cms_put(set->cms, area, 1, DUMMY_KEY);
    cms_put(set->cms, area + set->form.key_length, 1,
            tracks_at(set->image, loading->track).count + 1);
}

static Outcome add_block(DataSet *set, uint32_t area, uint32_t length) {
    const Loading *loading = set->method_state;
    if (length <= set->form.key_length || length - set->form.key_length > set->form.block_size)
        return dataset_fail(set, IO_FAILED, "A BLOCK AND ITS KEY HAVE %u BYTES, BUT BLKSIZE IS %u",
                            length, set->form.block_size);
    cms_fetch(set->cms, area, loading->buffer, length);
    return tracks_add(set, loading->track, (Record){loading->buffer, length});
}

// Fixed blocks end their tracks by themselves.
static uint32_t after_fixed_block(DataSet *set, uint32_t length) {
    const Loading *loading = set->method_state;
    bool full = !tracks_have_room(set, loading->track, length);
    if (full)
        end_track(set);
    return set->image->count % direct_extent(set) == 0 ? EXTENT_FULL : full ? TRACK_FULL : 0;
}

static void tell_place(DataSet *set, uint32_t decb, uint32_t type) {
    uint32_t ttr = set->image->blocks[set->image->count - 1].ttr;
    set->medium->point(set, (ttr + 1) << 8);
    if (type & TYPE_FEEDBACK)
        reference_store(set, cms_get(set->cms, decb + DECB_FEEDBACK, 4), BY_TRACK, ttr + 1);
}

// Each of these two gives the return code.
static uint32_t write_capacity_record(DataSet *set) {
    const Loading *loading = set->method_state;
    if (loading->track >= EXTENT_TRACKS)
        dataset_abend(set, NO_MORE_ROOM, "A DATA SET HAS %d TRACKS AT MOST", EXTENT_TRACKS);
    return direct_is_fixed(set) ? 0 : end_track(set);
}

static uint32_t write_block(DataSet *set, uint32_t decb, uint32_t type, BlockTransfer *transfer) {
    const Loading *loading = set->method_state;
    transfer->length = transfer->moved = block_length(set, decb, transfer->area);
    if (!tracks_have_room(set, loading->track, transfer->length)) {
        if (!direct_is_fixed(set))
            return TRACK_FULL;
        end_track(set);
    }
    dataset_check_area(set, transfer->area, transfer->length, false);
    if (type & TYPE_DUMMY)
        make_dummy(set, transfer->area);
    transfer->outcome = add_block(set, transfer->area, transfer->length);
    if (transfer->outcome == IO_FULL)
        dataset_abend(set, NO_MORE_ROOM, "%s", set->cause.text);
    if (transfer->outcome != IO_DONE)
        return 0;
    tell_place(set, decb, type);
    return direct_is_fixed(set) ? after_fixed_block(set, transfer->length) : 0;
}

static void load_block(DataSet *set, uint32_t decb) {
    uint32_t type = cms_get(set->cms, decb + DECB_TYPE, 2);
    BlockTransfer transfer = {.writing = true, .area = cms_get(set->cms, decb + DECB_AREA + 1, 3)};
    set->cms->cpu->gpr[15] =
        type & TYPE_CAPACITY ? write_capacity_record(set) : write_block(set, decb, type, &transfer);
    request_post(set, decb, transfer);
}

static void keep_loading(Snapshot *snapshot, DataSet *set) {
    Loading *loading = snapshot_saves(snapshot) ? set->method_state : start_loading(set);
    KEEP_UP_TO(snapshot, loading->track, UINT16_MAX);
}

const AccessMethod method_load = {.find = disk_find,
                                  .open = open_for_loading,
                                  .request = load_block,
                                  .check = basic_check,
                                  .keep = keep_loading};
