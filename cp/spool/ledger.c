#include "cp/spool/ledger.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Page {
    char id[USERID_SIZE];
    Buffer entries; // those that he owns, in order of number
    Usage sent, waiting;
} Page;

// Arrays in order

typedef int Comparison(const void *key, const void *item);

// The first item that is not below the key. *found says whether it equals it.
static size_t search(const Buffer *array, size_t size, const void *key, Comparison *compare,
                     bool *found) {
    size_t low = 0, high = array->size / size;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare(key, array->data + middle * size) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    *found = low * size < array->size && compare(key, array->data + low * size) == 0;
    return low * size;
}

static void *insert(Buffer *array, size_t offset, size_t size) {
    buffer_extend(array, size);
    memmove(array->data + offset + size, array->data + offset, array->size - size - offset);
    return memset(array->data + offset, 0, size);
}

static int compare_id(const void *id, const void *page) {
    return strcmp(id, ((const Page *)page)->id);
}

static int compare_entries(const void *a, const void *b) {
    const Entry *first = a, *second = b;
    if (first->number != second->number)
        return first->number > second->number ? 1 : -1;
    return first->device - second->device;
}

// Pages

static Page *find_page(const Ledger *ledger, const char *id) {
    bool found;
    size_t offset = search(&ledger->pages, sizeof(Page), id, compare_id, &found);
    return found ? (Page *)(ledger->pages.data + offset) : NULL;
}

// It holds until the next page is made.
static Page *make_page(Ledger *ledger, const char *id) {
    bool found;
    size_t offset = search(&ledger->pages, sizeof(Page), id, compare_id, &found);
    if (found)
        return (Page *)(ledger->pages.data + offset);
    Page *page = insert(&ledger->pages, offset, sizeof *page);
    snprintf(page->id, sizeof page->id, "%s", id);
    return page;
}

void ledger_free(Ledger *ledger) {
    for (size_t at = 0; at < ledger->pages.size; at += sizeof(Page))
        buffer_free(&((Page *)(ledger->pages.data + at))->entries);
    buffer_free(&ledger->pages);
}

static Usage *sum_for(Ledger *ledger, const Entry *entry) {
    return entry->device == IN_READER ? &make_page(ledger, entry->payer)->sent
                                      : &make_page(ledger, entry->owner)->waiting;
}

Usage ledger_usage(const Ledger *ledger, const char *id, Place place) {
    const Page *page = find_page(ledger, id);
    if (!page)
        return (Usage){0};
    return place == PLACE_READER ? page->sent : page->waiting;
}

uint64_t ledger_last_number(const Ledger *ledger, const char *owner) {
    const Page *page = find_page(ledger, owner);
    if (!page || !page->entries.size)
        return 0;
    return ((const Entry *)(page->entries.data + page->entries.size))[-1].number;
}

// Entries

const Entry *ledger_find(const Ledger *ledger, const Entry *entry) {
    const Page *page = find_page(ledger, entry->owner);
    bool found = false;
    size_t offset =
        page ? search(&page->entries, sizeof *entry, entry, compare_entries, &found) : 0;
    return found ? (const Entry *)(page->entries.data + offset) : NULL;
}

void ledger_strike(Ledger *ledger, const Entry *entry) {
    const Entry *known = ledger_find(ledger, entry);
    if (!known)
        return;
    Usage *sum = sum_for(ledger, known);
    *sum = (Usage){sum->bytes - known->size, sum->files - 1};
    Buffer *entries = &make_page(ledger, entry->owner)->entries;
    size_t offset = (size_t)((const uint8_t *)known - entries->data);
    memmove(entries->data + offset, known + 1, entries->size - offset - sizeof *known);
    buffer_truncate(entries, entries->size - sizeof *known);
    if (!entries->size)
        buffer_free(entries);
}

void ledger_enter(Ledger *ledger, const Entry *entry) {
    const Entry *known = ledger_find(ledger, entry);
    uint64_t arrival = known ? known->arrival : ++ledger->arrivals;
    ledger_strike(ledger, entry);
    Usage *sum = sum_for(ledger, entry);
    *sum = (Usage){sum->bytes + entry->size, sum->files + 1};
    Buffer *entries = &make_page(ledger, entry->owner)->entries;
    bool found;
    Entry *place = insert(entries, search(entries, sizeof *entry, entry, compare_entries, &found),
                          sizeof *entry);
    *place = *entry;
    place->arrival = arrival;
}

// Selecting

static bool field_is(const Entry *entry, size_t field, const char *word) {
    return !word || strncmp(tag_word(entry->tag, field).text, word, FIELD_SIZE) == 0;
}

static bool is_selected(const Entry *entry, const Selection *wanted) {
    Place place = entry->device == IN_READER ? PLACE_READER : PLACE_OUTPUT;
    return entry->number > wanted->after_number && entry->arrival > wanted->after_arrival &&
           (!wanted->place || wanted->place == place) &&
           (!wanted->device || wanted->device == entry->device) &&
           (entry->tag[TAG_FLAGS] & wanted->flags) == wanted->flags &&
           (!wanted->not_owner || strcmp(entry->owner, wanted->not_owner) != 0) &&
           (!wanted->payer || strcmp(entry->payer, wanted->payer) == 0) &&
           field_is(entry, TAG_SENDER, wanted->sender) && field_is(entry, TAG_NAME, wanted->name) &&
           field_is(entry, TAG_TYPE, wanted->type);
}

static void select_from(const Page *page, const Selection *wanted, size_t most, Buffer *chosen) {
    const Entry *entries = (const Entry *)page->entries.data;
    for (size_t i = 0, taken = 0; i < page->entries.size / sizeof *entries && taken < most; i++) {
        if (is_selected(&entries[i], wanted)) {
            buffer_add(chosen, &entries[i], sizeof *entries);
            taken++;
        }
    }
}

Entries ledger_select(const Ledger *ledger, const Selection *selection) {
    size_t most = selection->most ? selection->most : SIZE_MAX;
    Buffer chosen = {0};
    const Page *page = selection->owner ? find_page(ledger, selection->owner) : NULL;
    if (page)
        select_from(page, selection, most, &chosen);
    for (size_t at = 0; !selection->owner && at < ledger->pages.size; at += sizeof(Page))
        select_from((const Page *)(ledger->pages.data + at), selection, most, &chosen);
    size_t count = chosen.size / sizeof(Entry);
    if (!selection->owner && count)
        qsort(chosen.data, count, sizeof(Entry), compare_entries);
    return (Entries){(Entry *)chosen.data, min_size(count, most)};
}
