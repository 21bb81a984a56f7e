#include "cp/holdings.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAMED_LIMIT = 20 };

struct Holdings {
    pthread_mutex_t lock;
    Buffer items; // of Holding, the oldest first
};

Holdings *holdings_create(void) {
    Holdings *holdings = memory_new(sizeof *holdings);
    pthread_mutex_init(&holdings->lock, NULL);
    return holdings;
}

void holdings_destroy(Holdings *holdings) {
    pthread_mutex_destroy(&holdings->lock);
    buffer_free(&holdings->items);
    free(holdings);
}

// Takes the lock.
static Holding *open_list(Holdings *holdings, size_t *count) {
    pthread_mutex_lock(&holdings->lock);
    *count = holdings->items.size / sizeof(Holding);
    return (Holding *)holdings->items.data;
}

static bool units_overlap(const Unit *a, const Unit *b) {
    return a->kind == b->kind && a->volume[0] && strcmp(a->volume, b->volume) == 0 &&
           (a->kind == UNIT_TAPE || (a->first_cylinder < b->first_cylinder + b->cylinders &&
                                     b->first_cylinder < a->first_cylinder + a->cylinders));
}

static bool are_rivals(const Unit *a, const Unit *b) {
    int writers = !a->read_only + !b->read_only;
    return writers >= (a->kind == UNIT_TAPE ? 1 : 2) && units_overlap(a, b);
}

bool holdings_add(Holdings *holdings, const char *id, const Unit *unit, bool alone,
                  Holding *rival) {
    if (!unit->volume[0])
        return true;
    size_t count, i = 0;
    const Holding *items = open_list(holdings, &count);
    while (i < count && !are_rivals(&items[i].unit, unit))
        i++;
    if (i < count)
        *rival = items[i];
    if (i == count || !alone) {
        Holding holding = {.unit = *unit};
        snprintf(holding.id, sizeof holding.id, "%s", id);
        buffer_add(&holdings->items, &holding, sizeof holding);
    }
    pthread_mutex_unlock(&holdings->lock);
    return i == count;
}

void holdings_remove(Holdings *holdings, const char *id, const Unit *unit) {
    size_t count, kept = 0;
    Holding *items = open_list(holdings, &count);
    for (size_t i = 0; i < count; i++)
        if (strcmp(items[i].id, id) != 0 || (unit && items[i].unit.address != unit->address))
            items[kept++] = items[i];
    if (kept < count)
        buffer_truncate(&holdings->items, kept * sizeof *items);
    pthread_mutex_unlock(&holdings->lock);
}

// Of a great many readers some are only counted, but a writer is always named.
void holdings_describe(Holdings *holdings, const Unit *unit, Buffer *text) {
    size_t count, named = 0, others = 0;
    const Holding *items = open_list(holdings, &count);
    for (size_t i = 0; i < count; i++) {
        const Unit *held = &items[i].unit;
        if (!units_overlap(held, unit))
            continue;
        if (named >= NAMED_LIMIT && held->read_only)
            others++;
        else
            buffer_format(text, "%s%s AS %03X %s", named++ ? ", " : "", items[i].id, held->address,
                          held->read_only ? "R/O" : "R/W");
    }
    pthread_mutex_unlock(&holdings->lock);
    if (others)
        buffer_format(text, " AND %zu MORE R/O", others);
    if (!named)
        buffer_format(text, "NOT IN USE");
}
