// State on its way to or from a checkpoint. One function for each kind of state, named *_keep,
// serves both ways, so that the two cannot come to differ: it names each field in turn, with its
// limit. A number is stored seven bits to the byte, the lowest first, whatever its type in C.
//
// The order of the fields and the values of the enumerations among them are the format. To change
// either, raise CHECKPOINT_VERSION and go on reading the old by `version`. format.c pins the
// values.
//
// What is read is untrusted, so a function checks all that the rest of CMS takes for granted. It
// checks when saving too: a checkpoint that would be refused is better not taken.
#pragma once

#include "cms/fs/file.h"
#include "cms/nucleus/cms.h"
#include "cms/object/table.h"

#include <setjmp.h>

// RESTART goes through the state twice. At the rehearsal `cms` is a stand-in with no state of its
// own yet, and nothing may be done to storage, files or devices.
typedef enum Passage { SAVING, REHEARSING, RESTORING } Passage;

// What several things may point at.
typedef enum RollKind { ROLL_FETCHED, ROLL_COPIES, ROLL_IMAGES, ROLL_LIBRARIES, ROLLS } RollKind;

typedef struct Roll {
    NameTable numbers;
    void **items;
    size_t count;
} Roll;

typedef struct Snapshot {
    Cms *cms;
    Passage passage;
    unsigned version;
    Arena *arena; // for what lasts no longer than this
    uint8_t *bytes;
    size_t size, at;
    const char *subject; // of what is being kept, for messages
    struct Marks *marks;
    Roll rolls[ROLLS];
    jmp_buf *escape;
    Error refusal;
} Snapshot;

// Does the work. False if it has called snapshot_refuse, which gives a reason without a stop.
typedef void SnapshotWork(Snapshot *snapshot, void *context);
bool snapshot_try(Snapshot *snapshot, SnapshotWork *work, void *context);
_Noreturn void snapshot_refuse(Snapshot *snapshot, const char *format, ...) PRINTF_LIKE(2);

_Noreturn void snapshot_refuse_unsound(Snapshot *snapshot);
static inline void snapshot_check(Snapshot *snapshot, bool sound) {
    if (!sound)
        snapshot_refuse_unsound(snapshot);
}

static inline bool snapshot_saves(const Snapshot *snapshot) {
    return snapshot->passage == SAVING;
}

// Each writes `value` and returns it, or else returns what it has read.
uint64_t snapshot_number(Snapshot *snapshot, uint64_t value, uint64_t most);
static inline bool snapshot_flag(Snapshot *snapshot, bool value) {
    return snapshot_number(snapshot, value, 1);
}

#define KEEP_UP_TO(snapshot, field, most) \
    ((field) = (__typeof__(field))snapshot_number(snapshot, (uint64_t)(field), most))
// For a flag, or an unsigned field that may have any value.
#define KEEP(snapshot, field) KEEP_UP_TO(snapshot, field, (__typeof__(field))UINT64_MAX)
#define KEEP_ADDRESS(snapshot, field) KEEP_UP_TO(snapshot, field, STORAGE_LIMIT)

void snapshot_bytes(Snapshot *snapshot, void *bytes, size_t size);
// What is read is copied into the arena.
void snapshot_record(Snapshot *snapshot, Arena *arena, Record *record, size_t most);

// Keeps the count of an array, and makes room for one that is read. The items are the caller's job.
void *snapshot_array(Snapshot *snapshot, Arena *arena, void *items, size_t *count, size_t most,
                     size_t item_size);
#define KEEP_ARRAY(snapshot, arena, items, count, most) \
    ((items) = snapshot_array(snapshot, arena, items, &(count), most, sizeof *(items)))

// Whether a pointer leads anywhere. If one that is read does, it gets a cleared item.
void *snapshot_item(Snapshot *snapshot, Arena *arena, void *item, size_t size);
#define KEEP_ITEM(snapshot, arena, pointer) \
    ((pointer) = snapshot_item(snapshot, arena, pointer, sizeof *(pointer)))

// A pointer is kept as the number of what it points at. It is read as NULL unless that is enrolled.
void snapshot_enroll(Snapshot *snapshot, RollKind kind, void *item);
void *snapshot_pointer(Snapshot *snapshot, RollKind kind, void *item);

void snapshot_psw(Snapshot *snapshot, Psw *psw);
void snapshot_letter(Snapshot *snapshot, char *letter);
// All but the blocks and the time.
void snapshot_status(Snapshot *snapshot, FileStatus *status);

// Bytes that have most of `*model` among them, in its order, as a block has its file's records.
// Only the others are stored. What has been matched is taken off the model.
void snapshot_like(Snapshot *snapshot, uint8_t *bytes, size_t size, Record *model);
