#include "cms/os/data/media/blocking.h"

#include "cms/checkpoint/snapshot.h"
#include "cpu360/ebcdic.h"

static size_t count_variable(Record block, bool *sound) {
    size_t count = 0, at = DESCRIPTOR_SIZE;
    *sound = block.length > DESCRIPTOR_SIZE && get16(block.data) == block.length;
    while (*sound && at < block.length) {
        size_t length = block.length - at >= DESCRIPTOR_SIZE ? get16(block.data + at) : 0;
        *sound = length >= DESCRIPTOR_SIZE && length <= block.length - at;
        at += length;
        count++;
    }
    return count;
}

size_t blocking_count(BlockForm form, Record block, bool *sound) {
    unsigned kind = blocking_kind(form);
    *sound = !form.key_length;
    if (!*sound || kind == RECFM_UNDEFINED || !kind)
        return 1;
    if (kind == RECFM_VARIABLE)
        return max_size(count_variable(block, sound), 1);
    *sound = block.length && form.record_length && block.length % form.record_length == 0;
    return *sound ? block.length / form.record_length : 1;
}

Splitter *blocking_new_splitter(Arena *parent) {
    Arena *arena = arena_child(parent);
    Splitter *splitter = arena_new(arena, sizeof *splitter);
    splitter->arena = arena;
    return splitter;
}

void blocking_split(Splitter *splitter, BlockForm form, Record block) {
    size_t skipped = blocking_kind(form) == RECFM_VARIABLE ? DESCRIPTOR_SIZE : 0;
    splitter->form = form;
    splitter->rest = (Record){block.data + skipped, block.length - skipped};
}

bool blocking_split_any(Splitter *splitter, BlockForm form, Record block, Error *error) {
    bool sound;
    blocking_count(form, block, &sound);
    if (!sound && blocking_kind(form) == RECFM_VARIABLE)
        return error_set(error, "THE DESCRIPTORS IN A BLOCK OF %zu BYTES DO NOT ADD UP",
                         block.length);
    if (!sound)
        form.format = RECFM_UNDEFINED;
    blocking_split(splitter, form, block);
    return true;
}

static Record take(Splitter *splitter, size_t length) {
    Record taken = {splitter->rest.data, length};
    splitter->rest = (Record){taken.data + length, splitter->rest.length - length};
    return taken;
}

// True if it ends a record.
static bool take_segment(Splitter *splitter, Record *record) {
    const uint8_t *descriptor = splitter->rest.data;
    unsigned segment = splitter->form.format & RECFM_SPANNED ? descriptor[DESCRIPTOR_SEGMENT] : 0;
    take(splitter, DESCRIPTOR_SIZE);
    *record = take(splitter, get16(descriptor) - DESCRIPTOR_SIZE);
    splitter->disordered |= splitter->within != (bool)(segment & SEGMENT_NOT_FIRST);
    if (!splitter->within)
        splitter->joined_length = 0;
    if (!splitter->within && !(segment & SEGMENT_NOT_LAST))
        return true;
    size_t length = splitter->joined_length + record->length;
    splitter->joined = arena_grow(splitter->arena, splitter->joined, length + 1, 1);
    memcpy(splitter->joined + splitter->joined_length, record->data, record->length);
    splitter->joined_length = length;
    *record = (Record){splitter->joined, length};
    return !(splitter->within = segment & SEGMENT_NOT_LAST);
}

bool blocking_next(Splitter *splitter, Record *record) {
    unsigned kind = blocking_kind(splitter->form);
    while (kind == RECFM_VARIABLE && splitter->rest.length)
        if (take_segment(splitter, record))
            return true;
    if (!splitter->rest.length)
        return false;
    *record =
        take(splitter, kind == RECFM_FIXED ? splitter->form.record_length : splitter->rest.length);
    return true;
}

// ---- Gathering

// Returns the length that the record has without what it must lose.
static size_t fit(Gatherer *gatherer, Record record, size_t limit) {
    if (record.length <= limit)
        return record.length;
    if (ebcdic_trimmed(record.data, record.length) > limit && !gatherer->misfit)
        gatherer->misfit = gatherer->count;
    return limit;
}

static void copy(Gatherer *gatherer, size_t at, Record record, size_t length) {
    size_t copied = min_size(record.length, length);
    gatherer->block = arena_grow(gatherer->arena, gatherer->block, at + length + 1, 1);
    if (copied)
        memcpy(gatherer->block + at, record.data, copied);
    memset(gatherer->block + at + copied, EBCDIC_BLANK, length - copied);
}

// Each of these adds the waiting record at `at` if it fits, and returns the block's new length.
static size_t add_fixed(Gatherer *gatherer, size_t at) {
    size_t length = gatherer->form.key_length + gatherer->form.record_length;
    fit(gatherer, gatherer->waiting, length);
    copy(gatherer, at, gatherer->waiting, length);
    gatherer->has_waiting = false;
    return at + length;
}

// One that is too long stays whole, as a READ may ask for more than BLKSIZE.
static size_t add_undefined(Gatherer *gatherer) {
    Record record = gatherer->waiting;
    size_t length = fit(gatherer, record, gatherer->form.key_length + gatherer->form.block_size);
    length = gatherer->misfit ? record.length : max_size(length, 1);
    copy(gatherer, 0, record, length);
    gatherer->has_waiting = false;
    return length;
}

static size_t add_variable(Gatherer *gatherer, size_t at, size_t size, bool remembered) {
    BlockForm form = gatherer->form;
    Record *record = &gatherer->waiting;
    bool spanned = form.format & RECFM_SPANNED;
    size_t longest = (remembered ? form.block_size - DESCRIPTOR_SIZE : form.record_length);
    size_t limit = spanned ? record->length : longest - DESCRIPTOR_SIZE;
    size_t length = min_size(record->length, limit);
    if (at + DESCRIPTOR_SIZE + (spanned ? min_size(length, 1) : length) > size)
        return at;
    length = min_size(fit(gatherer, *record, limit), size - at - DESCRIPTOR_SIZE);
    copy(gatherer, at + DESCRIPTOR_SIZE, *record, length);
    gatherer->has_waiting = spanned && length < record->length;
    unsigned segment = (gatherer->continued ? SEGMENT_NOT_FIRST : 0) |
                       (gatherer->has_waiting ? SEGMENT_NOT_LAST : 0);
    put32(gatherer->block + at, (uint32_t)(length + DESCRIPTOR_SIZE) << 16 | segment << 8);
    if ((gatherer->continued = gatherer->has_waiting))
        *record = (Record){record->data + length, record->length - length};
    return at + DESCRIPTOR_SIZE + length;
}

static Outcome await_record(Gatherer *gatherer) {
    if (gatherer->has_waiting)
        return IO_DONE;
    Outcome outcome = gatherer->next(gatherer->source, &gatherer->waiting);
    gatherer->has_waiting = outcome == IO_DONE;
    gatherer->count += gatherer->has_waiting;
    return outcome;
}

Outcome blocking_gather(Gatherer *gatherer, size_t enough, Record *block) {
    BlockForm form = gatherer->form;
    unsigned kind = blocking_kind(form);
    size_t start = kind == RECFM_VARIABLE ? DESCRIPTOR_SIZE : 0, at = start;
    size_t size = form.format & RECFM_SPANNED && enough > 2 * start ? enough : form.block_size;
    size = min_size(size, form.block_size);
    bool single = kind == RECFM_UNDEFINED || form.key_length ||
                  (kind == RECFM_VARIABLE && !(form.format & RECFM_BLOCKED));
    Outcome outcome;
    gatherer->misfit = 0;
    while ((outcome = await_record(gatherer)) == IO_DONE) {
        at = kind == RECFM_FIXED      ? add_fixed(gatherer, at)
             : kind == RECFM_VARIABLE ? add_variable(gatherer, at, size, enough > 2 * start)
                                      : add_undefined(gatherer);
        if (single || gatherer->has_waiting || at >= size || (enough && at >= enough))
            break;
    }
    if (at == start || outcome == IO_FAILED)
        return outcome;
    if (start)
        put32(gatherer->block, (uint32_t)at << 16);
    *block = (Record){gatherer->block, at};
    return IO_DONE;
}

void blocking_describe_single(uint8_t *block, size_t length) {
    put32(block, (uint32_t)length << 16);
    put32(block + DESCRIPTOR_SIZE, (uint32_t)(length - DESCRIPTOR_SIZE) << 16);
}

Outcome blocking_explain_misfit(DataSet *set, uint32_t number) {
    bool undefined = blocking_kind(set->form) == RECFM_UNDEFINED;
    return dataset_fail(set, IO_WRONG_LENGTH, "RECORD %u IS TOO LONG FOR %s %u", number,
                        undefined ? "BLKSIZE" : "LRECL",
                        undefined ? set->form.block_size : set->form.record_length);
}

// ---- Checkpoints

bool blocking_is_settled(BlockForm form) {
    unsigned kind = blocking_kind(form);
    if (kind == RECFM_VARIABLE)
        return form.block_size > 2 * DESCRIPTOR_SIZE && form.record_length >= DESCRIPTOR_SIZE;
    return kind && form.block_size && (kind == RECFM_UNDEFINED || form.record_length);
}

void blocking_keep_form(Snapshot *snapshot, BlockForm *form) {
    KEEP(snapshot, form->format);
    KEEP(snapshot, form->key_length);
    KEEP(snapshot, form->record_length);
    KEEP(snapshot, form->block_size);
}

// Whether what is left of a block would be a sound one.
static bool can_be_split(Arena *arena, BlockForm form, Record rest) {
    bool sound;
    if (blocking_kind(form) == RECFM_VARIABLE) {
        uint8_t *block = arena_new(arena, DESCRIPTOR_SIZE + rest.length);
        memcpy(block + DESCRIPTOR_SIZE, rest.data, rest.length);
        rest = (Record){block, DESCRIPTOR_SIZE + rest.length};
        put16(block, (uint32_t)rest.length);
    }
    blocking_count(form, rest, &sound);
    return sound;
}

void blocking_keep_splitter(Snapshot *snapshot, Splitter *splitter) {
    blocking_keep_form(snapshot, &splitter->form);
    snapshot_record(snapshot, splitter->arena, &splitter->rest, UINT16_MAX);
    snapshot_check(snapshot, !splitter->rest.length ||
                                 can_be_split(snapshot->arena, splitter->form, splitter->rest));
    KEEP_ARRAY(snapshot, splitter->arena, splitter->joined, splitter->joined_length, INT32_MAX);
    snapshot_bytes(snapshot, splitter->joined, splitter->joined_length);
    KEEP(snapshot, splitter->within);
    KEEP(snapshot, splitter->disordered);
}

void blocking_keep_gatherer(Snapshot *snapshot, Gatherer *gatherer) {
    KEEP(snapshot, gatherer->count);
    KEEP(snapshot, gatherer->continued);
    if (KEEP(snapshot, gatherer->has_waiting))
        snapshot_record(snapshot, gatherer->arena, &gatherer->waiting, UINT16_MAX);
}
