// The queue's own structures, shared by queue.c and admission.c.
#pragma once

#include "cp/jobs/queue.h"

typedef struct QueueEntry {
    TAILQ_ENTRY(QueueEntry) link;
    QueuedDeck deck;
    Seat *seat;    // NULL while it waits
    uint64_t turn; // when its sender was last served, or else when it came
    int64_t not_before;
} QueueEntry;

struct Queue {
    System *system;
    atomic_bool changed;
    // `seats` changes under both locks. The second is never held while the host works.
    pthread_mutex_t lock, seats_lock;
    LIST_HEAD(, Seat) seats;
    TAILQ_HEAD(, QueueEntry) entries;
    uint64_t turns;
    Logbook logbook;
};

// These need the lock.
void admission_refresh(Queue *queue);
void admission_record(Queue *queue, const QueuedDeck *deck);
// The deck has left its reader. If a machine has it, its job is stopped, and the rest is left to
// that machine.
void admission_cancel(Queue *queue, QueueEntry *entry, Canceller canceller);
void admission_forget(Queue *queue, QueueEntry *entry, bool cancelled);
