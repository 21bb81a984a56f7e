#include "cms/checkpoint/snapshot.h"

#include <stdarg.h>
#include <stdio.h>

enum { DIGIT_BITS = 7, MORE_DIGITS = 1 << DIGIT_BITS, HIGHEST_MODE = 9 };

bool snapshot_try(Snapshot *snapshot, SnapshotWork *work, void *context) {
    jmp_buf escape;
    snapshot->escape = &escape;
    if (setjmp(escape)) {
        snapshot->escape = NULL;
        return false;
    }
    work(snapshot, context);
    snapshot->escape = NULL;
    return true;
}

_Noreturn void snapshot_refuse(Snapshot *snapshot, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(snapshot->refusal.text, sizeof snapshot->refusal.text, format, arguments);
    va_end(arguments);
    longjmp(*snapshot->escape, 1);
}

_Noreturn void snapshot_refuse_unsound(Snapshot *snapshot) {
    if (snapshot_saves(snapshot))
        snapshot_refuse(snapshot, "THE STATE OF %s CANNOT BE SAVED", snapshot->subject);
    snapshot_refuse(snapshot, "THE FILE IS DAMAGED, IN WHAT IT SAYS OF %s", snapshot->subject);
}

// The place of the next bytes, to be filled or read.
static uint8_t *advance(Snapshot *snapshot, size_t size) {
    if (snapshot_saves(snapshot)) {
        snapshot->size += size;
        snapshot->bytes = arena_grow(snapshot->arena, snapshot->bytes, snapshot->size, 1);
    }
    snapshot_check(snapshot, size <= snapshot->size - snapshot->at);
    snapshot->at += size;
    return snapshot->bytes + snapshot->at - size;
}

static void write_number(Snapshot *snapshot, uint64_t value) {
    for (; value >= MORE_DIGITS; value >>= DIGIT_BITS)
        *advance(snapshot, 1) = (uint8_t)(value | MORE_DIGITS);
    *advance(snapshot, 1) = (uint8_t)value;
}

static uint64_t read_number(Snapshot *snapshot) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += DIGIT_BITS) {
        uint64_t digit = *advance(snapshot, 1);
        snapshot_check(snapshot, shift < 64);
        value |= digit % MORE_DIGITS << shift;
        if (digit < MORE_DIGITS)
            return value;
    }
}

uint64_t snapshot_number(Snapshot *snapshot, uint64_t value, uint64_t most) {
    if (snapshot_saves(snapshot))
        write_number(snapshot, value);
    else
        value = read_number(snapshot);
    snapshot_check(snapshot, value <= most);
    return value;
}

void snapshot_bytes(Snapshot *snapshot, void *bytes, size_t size) {
    if (size && snapshot_saves(snapshot))
        memcpy(advance(snapshot, size), bytes, size);
    else if (size)
        memcpy(bytes, advance(snapshot, size), size);
}

// Each item takes a byte at least, so a false count cannot ask for much.
void *snapshot_array(Snapshot *snapshot, Arena *arena, void *items, size_t *count, size_t most,
                     size_t item_size) {
    KEEP_UP_TO(snapshot, *count, most);
    if (snapshot_saves(snapshot))
        return items;
    snapshot_check(snapshot, *count <= snapshot->size - snapshot->at);
    return arena_grow(arena, NULL, *count + 1, item_size);
}

void snapshot_record(Snapshot *snapshot, Arena *arena, Record *record, size_t most) {
    uint8_t *data = (uint8_t *)record->data;
    record->data = KEEP_ARRAY(snapshot, arena, data, record->length, most);
    snapshot_bytes(snapshot, data, record->length);
}

void *snapshot_item(Snapshot *snapshot, Arena *arena, void *item, size_t size) {
    if (!snapshot_flag(snapshot, item))
        return NULL;
    return snapshot_saves(snapshot) ? item : arena_new(arena, size);
}

void snapshot_enroll(Snapshot *snapshot, RollKind kind, void *item) {
    Roll *roll = &snapshot->rolls[kind];
    roll->numbers.arena = snapshot->arena;
    roll->items = arena_grow(snapshot->arena, roll->items, roll->count + 1, sizeof(void *));
    roll->items[roll->count++] = item;
    table_add(&roll->numbers, (uintptr_t)item, (uint32_t)roll->count);
}

void *snapshot_pointer(Snapshot *snapshot, RollKind kind, void *item) {
    const Roll *roll = &snapshot->rolls[kind];
    uint32_t number = item ? table_find(&roll->numbers, (uintptr_t)item) : NO_INDEX;
    number = number == NO_INDEX ? 0 : number;
    return KEEP_UP_TO(snapshot, number, roll->count) ? roll->items[number - 1] : NULL;
}

void snapshot_psw(Snapshot *snapshot, Psw *psw) {
    uint64_t bits = psw_pack(*psw);
    KEEP(snapshot, bits);
    if (!snapshot_saves(snapshot))
        *psw = psw_unpack(bits);
}

void snapshot_letter(Snapshot *snapshot, char *letter) {
    KEEP_UP_TO(snapshot, *letter, 'Z');
    snapshot_check(snapshot, !*letter || *letter == '*' || *letter >= 'A');
}

void snapshot_status(Snapshot *snapshot, FileStatus *status) {
    KEEP(snapshot, status->name);
    KEEP(snapshot, status->type);
    KEEP_UP_TO(snapshot, status->mode, HIGHEST_MODE);
    snapshot_letter(snapshot, &status->format);
    snapshot_check(snapshot, !status->format || status->format == 'F' || status->format == 'V');
    KEEP_UP_TO(snapshot, status->record_length, FS_SIZE_LIMIT);
    KEEP_UP_TO(snapshot, status->records, UINT16_MAX);
}

static size_t count_alike(const uint8_t *bytes, size_t size, Record model) {
    size_t most = min_size(size, model.length), count = 0;
    if (most && memcmp(bytes, model.data, most) == 0)
        return most;
    while (count < most && bytes[count] == model.data[count])
        count++;
    return count;
}

static size_t count_unlike(const uint8_t *bytes, size_t size, Record model) {
    const uint8_t *next = model.length ? memchr(bytes, model.data[0], size) : NULL;
    return next ? (size_t)(next - bytes) : size;
}

// By turns, a run from the model and a run of other bytes.
void snapshot_like(Snapshot *snapshot, uint8_t *bytes, size_t size, Record *model) {
    bool saves = snapshot_saves(snapshot);
    for (size_t at = 0; at < size;) {
        size_t alike = saves ? count_alike(bytes + at, size - at, *model) : 0;
        if (KEEP_UP_TO(snapshot, alike, min_size(size - at, model->length))) {
            if (!saves)
                memcpy(bytes + at, model->data, alike);
            *model = (Record){model->data + alike, model->length - alike};
            at += alike;
        }
        size_t unlike = saves ? count_unlike(bytes + at, size - at, *model) : 0;
        KEEP_UP_TO(snapshot, unlike, size - at);
        snapshot_bytes(snapshot, bytes + at, unlike);
        at += unlike;
    }
}
