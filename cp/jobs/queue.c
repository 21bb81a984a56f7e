// Whose turn it is. admission.c keeps the entries in step with the readers.
#include "base/clock.h"
#include "cp/jobs/monitor.h"
#include "cp/jobs/queued.h"
#include "cp/notice.h"
#include "cp/spool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HOLD_TIME SECOND

Queue *queue_create(System *system) {
    Queue *queue = memory_new(sizeof *queue);
    queue->system = system;
    queue->changed = true;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_mutex_init(&queue->seats_lock, NULL);
    LIST_INIT(&queue->seats);
    TAILQ_INIT(&queue->entries);
    Error error;
    if (!logbook_open(&queue->logbook, system->config.spool, &error))
        journal_error(system, "the job queue: %s", error.text);
    return queue;
}

void queue_destroy(Queue *queue) {
    for (QueueEntry *entry = TAILQ_FIRST(&queue->entries), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, link);
        free(entry);
    }
    logbook_close(&queue->logbook);
    pthread_mutex_destroy(&queue->lock);
    pthread_mutex_destroy(&queue->seats_lock);
    free(queue);
}

static bool serves(const Seat *seat, const char *reader) {
    return !reader || strcmp(reader, BATCH_NAME) == 0 || strcmp(reader, seat->id) == 0;
}

// A machine that is running a job is rung too: it may be the only one to admit the new deck.
void queue_note_change(Queue *queue, const char *reader) {
    pthread_mutex_lock(&queue->seats_lock);
    for (Seat *seat = LIST_FIRST(&queue->seats); seat; seat = LIST_NEXT(seat, link)) {
        if (serves(seat, reader)) {
            queue->changed = true;
            bell_ring(seat->bell);
        }
    }
    pthread_mutex_unlock(&queue->seats_lock);
}

void queue_refresh(Queue *queue) {
    if (!queue->changed)
        return;
    pthread_mutex_lock(&queue->lock);
    admission_refresh(queue);
    pthread_mutex_unlock(&queue->lock);
}

static void change_seats(Queue *queue, Seat *seat, bool joining) {
    pthread_mutex_lock(&queue->lock);
    pthread_mutex_lock(&queue->seats_lock);
    if (joining)
        LIST_INSERT_HEAD(&queue->seats, seat, link);
    else
        LIST_REMOVE(seat, link);
    pthread_mutex_unlock(&queue->seats_lock);
    queue->changed = true;
    logbook_show_machines(&queue->logbook, !LIST_EMPTY(&queue->seats));
    pthread_mutex_unlock(&queue->lock);
}

void queue_join(Queue *queue, Seat *seat) {
    change_seats(queue, seat, true);
}

void queue_leave(Queue *queue, Seat *seat) {
    change_seats(queue, seat, false);
}

static size_t count_running(const Queue *queue, const char *sender) {
    size_t count = 0;
    for (const Seat *seat = LIST_FIRST(&queue->seats); seat; seat = LIST_NEXT(seat, link))
        count += seat->entry && strcmp(seat->entry->deck.sender, sender) == 0;
    return count;
}

// The oldest deck of the sender who has the fewest running, and of those has waited longest.
static QueueEntry *choose(const Queue *queue, const Seat *seat, int64_t *retry) {
    QueueEntry *best = NULL;
    size_t fewest = SIZE_MAX;
    int64_t now = clock_now();
    for (QueueEntry *entry = TAILQ_FIRST(&queue->entries); entry; entry = TAILQ_NEXT(entry, link)) {
        if (entry->seat || !serves(seat, entry->deck.reader))
            continue;
        size_t running = count_running(queue, entry->deck.sender);
        if (entry->not_before > now) {
            *retry = entry->not_before < *retry ? entry->not_before : *retry;
        } else if (!best || running < fewest || (running == fewest && entry->turn < best->turn)) {
            best = entry;
            fewest = running;
        }
    }
    return best;
}

bool queue_take(Queue *queue, Seat *seat, QueuedDeck *deck, int64_t *retry) {
    pthread_mutex_lock(&queue->lock);
    admission_refresh(queue);
    *retry = NEVER;
    QueueEntry *entry = seat->entry = choose(queue, seat, retry);
    seat->cancelled = NOBODY;
    if (entry) {
        entry->seat = seat;
        *deck = entry->deck;
    }
    pthread_mutex_unlock(&queue->lock);
    return entry != NULL;
}

void queue_start(Queue *queue, Seat *seat, const char *name) {
    pthread_mutex_lock(&queue->lock);
    QueuedDeck *deck = &seat->entry->deck;
    snprintf(deck->name, sizeof deck->name, "%s", name);
    snprintf(deck->machine, sizeof deck->machine, "%s", seat->id);
    deck->since = clock_now();
    deck->progress.starts++;
    admission_record(queue, deck);
    pthread_mutex_unlock(&queue->lock);
}

// The sender goes behind all who are waiting.
static QueueEntry *release(Queue *queue, Seat *seat, DeckProgress progress) {
    QueueEntry *taken = seat->entry;
    admission_refresh(queue);
    queue->turns++;
    for (QueueEntry *entry = TAILQ_FIRST(&queue->entries); entry; entry = TAILQ_NEXT(entry, link)) {
        if (strcmp(entry->deck.sender, taken->deck.sender) == 0) {
            entry->turn = queue->turns;
            entry->deck.held = false;
        }
    }
    taken->deck.progress = progress;
    taken->deck.machine[0] = 0;
    taken->deck.since = clock_now();
    queue_read_tag(&taken->deck);
    taken->seat = NULL;
    seat->entry = NULL;
    return taken;
}

void queue_put_back(Queue *queue, Seat *seat, DeckProgress progress, int64_t delay) {
    pthread_mutex_lock(&queue->lock);
    QueueEntry *entry = release(queue, seat, progress);
    if (seat->cancelled) {
        admission_forget(queue, entry, true);
    } else {
        entry->not_before = clock_now() + delay;
        admission_record(queue, &entry->deck);
    }
    for (Seat *other = LIST_FIRST(&queue->seats); other; other = LIST_NEXT(other, link))
        if (!other->entry)
            bell_ring(other->bell);
    pthread_mutex_unlock(&queue->lock);
}

void queue_hold(Queue *queue, Seat *seat, const char *why) {
    pthread_mutex_lock(&queue->lock);
    QueueEntry *taken = seat->entry;
    if (!taken->deck.held) {
        char *text = memory_format("** JOB %u IS HELD **\n%s", taken->deck.progress.number, why);
        notice_send(queue->system, taken->deck.sender, NOTICE_REPORT, text);
        free(text);
    }
    int64_t until = clock_now() + HOLD_TIME;
    for (QueueEntry *entry = TAILQ_FIRST(&queue->entries); entry; entry = TAILQ_NEXT(entry, link)) {
        if (strcmp(entry->deck.sender, taken->deck.sender) == 0) {
            entry->deck.held = true;
            entry->not_before = until;
        }
    }
    taken->seat = NULL;
    seat->entry = NULL;
    if (seat->cancelled)
        admission_forget(queue, taken, true);
    pthread_mutex_unlock(&queue->lock);
}

// A deck that cannot be removed keeps its record, which says that it is done, and is not taken.
void queue_finish(Queue *queue, Seat *seat, DeckProgress progress) {
    pthread_mutex_lock(&queue->lock);
    QueueEntry *entry = release(queue, seat, progress);
    admission_record(queue, &entry->deck);
    Error error;
    if (spool_remove(queue->logbook.spool, entry->deck.reader, entry->deck.file, &error)) {
        admission_forget(queue, entry, seat->cancelled != NOBODY);
    } else {
        journal_error(queue->system, "job %u: %s", progress.number, error.text);
        entry->not_before = NEVER;
    }
    pthread_mutex_unlock(&queue->lock);
}

QueuedDeck *queue_list(Queue *queue, size_t *count, size_t *machines) {
    Buffer decks = {0};
    pthread_mutex_lock(&queue->lock);
    if (LIST_EMPTY(&queue->seats)) // and so no change has been noted
        queue->changed = true;
    admission_refresh(queue);
    for (const QueueEntry *entry = TAILQ_FIRST(&queue->entries); entry;
         entry = TAILQ_NEXT(entry, link))
        if (!entry->seat || !entry->seat->cancelled)
            buffer_add(&decks, &entry->deck, sizeof entry->deck);
    *machines = 0;
    for (const Seat *seat = LIST_FIRST(&queue->seats); seat; seat = LIST_NEXT(seat, link))
        ++*machines;
    pthread_mutex_unlock(&queue->lock);
    *count = decks.size / sizeof(QueuedDeck);
    return (QueuedDeck *)decks.data;
}

bool queue_cancel(Queue *queue, uint32_t number, Canceller canceller, Error *error) {
    error->text[0] = 0;
    pthread_mutex_lock(&queue->lock);
    QueueEntry *entry = TAILQ_FIRST(&queue->entries);
    while (entry && entry->deck.progress.number != number)
        entry = TAILQ_NEXT(entry, link);
    bool removed =
        entry && spool_remove(queue->logbook.spool, entry->deck.reader, entry->deck.file, error);
    if (removed)
        admission_cancel(queue, entry, canceller);
    pthread_mutex_unlock(&queue->lock);
    return removed;
}
