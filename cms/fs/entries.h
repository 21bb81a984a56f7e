// The directory in memory (the user file directory, UFD). Entries lie in the order that they have
// on the disk, with no gaps; an index finds them by name. Each change is noted until the next
// commit, so that it can be undone and so that only the blocks it touched are written.
#pragma once

#include "cms/fs/chain.h"

// Of a file's first records. It is never on the disk.
typedef struct Digest {
    uint32_t records, value;
} Digest;

typedef struct Entry {
    FileStatus status;
    uint16_t first_link; // 0 until a commit gives it a place
    Chain *chain;        // NULL on a read-only disk, where each reader reads its own
    Digest digest;       // as far as it has been asked for
} Entry;

typedef struct Change {
    size_t slot;
    Entry before;
} Change;

typedef struct Entries {
    Entry *items;
    uint16_t *order; // the slots, by name and type
    size_t count, committed_count;
    unsigned unplaced; // the number that wait for a first link
    Change *changes;
    size_t change_count;
} Entries;

static inline bool entry_is_sound(const Entry *entry) {
    return entry->chain && !entry->chain->damaged;
}

static inline bool entry_is_unplaced(const Entry *entry) {
    return !entry->first_link && entry_is_sound(entry);
}

void entry_apply(const Entry *entry, Space *space, SpaceAction *action);

Entry *entries_find(const Entries *entries, Name name, Name type);

// For mounting: adds an entry that is on the disk; then, makes the index.
void entries_load(Volume *volume, Entry entry);
void entries_sort(Entries *entries);

// The directory becomes a user of the entry's chain. Removing moves the last entry into the gap.
void entries_add(Volume *volume, Entry entry);
void entries_replace(Volume *volume, Entry *old, Entry entry);
void entries_remove(Volume *volume, Entry *old);

// Each forgets the changes. After undoing, the listings are out of date.
void entries_accept(Volume *volume);
void entries_undo(Volume *volume);
