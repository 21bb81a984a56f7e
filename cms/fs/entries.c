#include "cms/fs/entries.h"

#include "cms/fs/state.h"

#include <stdlib.h>
#include <string.h>

void entry_apply(const Entry *entry, Space *space, SpaceAction *action) {
    if (!entry->chain)
        return;
    action(space, fst_link_place(entry->first_link).block);
    chain_apply(entry->chain, space, action);
}

static int compare_names(const FileStatus *status, Name name, Name type) {
    if (status->name != name)
        return status->name < name ? -1 : 1;
    return (status->type > type) - (status->type < type);
}

// The first place in the index, which has `count` slots, that is not before a name.
static size_t search(const Entries *entries, size_t count, Name name, Name type) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_names(&entries->items[entries->order[middle]].status, name, type) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Entry *entries_find(const Entries *entries, Name name, Name type) {
    size_t place = search(entries, entries->count, name, type);
    if (place == entries->count)
        return NULL;
    Entry *entry = &entries->items[entries->order[place]];
    return compare_names(&entry->status, name, type) ? NULL : entry;
}

static size_t place_for(const Entries *entries, size_t count, size_t slot) {
    const FileStatus *status = &entries->items[slot].status;
    return search(entries, count, status->name, status->type);
}

// These two take the number of slots in the index before the change.
static void index_add(Entries *entries, size_t count, size_t slot) {
    uint16_t *place = entries->order + place_for(entries, count, slot);
    memmove(place + 1, place, (size_t)(entries->order + count - place) * sizeof *place);
    *place = (uint16_t)slot;
}

static void index_remove(Entries *entries, size_t count, size_t slot) {
    uint16_t *place = entries->order + place_for(entries, count, slot);
    while (*place != slot) // a damaged directory may have a name twice
        place++;
    memmove(place, place + 1, (size_t)(entries->order + count - place - 1) * sizeof *place);
}

static int compare_slots(const void *left, const void *right, void *context) {
    const Entry *items = context;
    uint16_t a = *(const uint16_t *)left, b = *(const uint16_t *)right;
    int order = compare_names(&items[a].status, items[b].status.name, items[b].status.type);
    return order ? order : a - b;
}

void entries_sort(Entries *entries) {
    for (size_t slot = 0; slot < entries->count; slot++)
        entries->order[slot] = (uint16_t)slot;
    if (entries->count)
        qsort_r(entries->order, entries->count, sizeof *entries->order, compare_slots,
                entries->items);
}

static void make_room(Volume *volume) {
    Entries *entries = &volume->entries;
    size_t count = entries->count + 1;
    entries->items = arena_grow(volume->arena, entries->items, count, sizeof *entries->items);
    entries->order = arena_grow(volume->arena, entries->order, count, sizeof *entries->order);
}

void entries_load(Volume *volume, Entry entry) {
    Entries *entries = &volume->entries;
    make_room(volume);
    entries->items[entries->count++] = entry;
    entries->committed_count = entries->count;
}

// The note of the change takes over the use of the old entry's chain.
static void set_slot(Volume *volume, size_t slot, Entry entry) {
    Entries *entries = &volume->entries;
    entries->changes = arena_grow(volume->arena, entries->changes, entries->change_count + 1,
                                  sizeof *entries->changes);
    Entry *old = &entries->items[slot];
    entries->changes[entries->change_count++] = (Change){slot, *old};
    entry_apply(old, &volume->space, space_unlist);
    entry_apply(&entry, &volume->space, space_list);
    entries->unplaced += (unsigned)(entry_is_unplaced(&entry) - entry_is_unplaced(old));
    chain_share(entry.chain);
    *old = entry;
}

void entries_add(Volume *volume, Entry entry) {
    Entries *entries = &volume->entries;
    make_room(volume);
    set_slot(volume, entries->count, entry);
    index_add(entries, entries->count, entries->count);
    entries->count++;
}

void entries_replace(Volume *volume, Entry *old, Entry entry) {
    Entries *entries = &volume->entries;
    size_t slot = (size_t)(old - entries->items);
    index_remove(entries, entries->count, slot);
    set_slot(volume, slot, entry);
    index_add(entries, entries->count - 1, slot);
}

void entries_remove(Volume *volume, Entry *old) {
    Entries *entries = &volume->entries;
    size_t last = entries->count - 1;
    Entry moved = entries->items[last];
    index_remove(entries, entries->count--, last);
    set_slot(volume, last, (Entry){0});
    if (old != &entries->items[last])
        entries_replace(volume, old, moved);
}

void entries_accept(Volume *volume) {
    Entries *entries = &volume->entries;
    while (entries->change_count)
        chain_release(volume, entries->changes[--entries->change_count].before.chain);
    entries->committed_count = entries->count;
}

void entries_undo(Volume *volume) {
    Entries *entries = &volume->entries;
    while (entries->change_count) {
        const Change *change = &entries->changes[--entries->change_count];
        chain_release(volume, entries->items[change->slot].chain);
        entries->items[change->slot] = change->before;
    }
    entries->count = entries->committed_count;
    entries->unplaced = 0;
    entries_sort(entries);
}
