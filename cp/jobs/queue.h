// The job queue: the decks in BATCH's reader, which any batch machine takes, and those in another
// batch machine's own. Senders take turns, a job at a time. A deck stays in its reader until its
// last job's output has been delivered, so one that is removed from there is cancelled.
//
// Any thread may call these, but not while it holds the system's lock.
#pragma once

#include "cp/jobs/logbook.h"
#include "cp/session.h"
#include "cpu360/ebcdic.h"

typedef struct Queue Queue;

enum { NAME_BYTES = 8 };
typedef char JobName[EBCDIC_TEXT_SIZE(NAME_BYTES)];

// A deck, as its batch machine or a user who asks gets a copy of it.
typedef struct QueuedDeck {
    char reader[USERID_SIZE], sender[USERID_SIZE]; // the host is ""
    uint64_t file;
    uint8_t tag[TAG_SIZE];
    DeckProgress progress;
    JobName name;              // of the running job, or else of the file
    char machine[USERID_SIZE]; // "" while it waits
    int64_t since;
    bool held; // until its sender has room for the output
} QueuedDeck;

// Sets its name and its sender.
void queue_read_tag(QueuedDeck *deck);

typedef enum Canceller { NOBODY, BY_SENDER, BY_OPERATOR, BY_PURGE } Canceller;

// One batch machine's place. It has at most one deck in hand.
typedef struct Seat {
    LIST_ENTRY(Seat) link;
    const char *id;
    Bell *bell;
    struct QueueEntry *entry;
    _Atomic Canceller cancelled;
} Seat;

Queue *queue_create(System *system);
void queue_destroy(Queue *queue);

// This reader may have changed; NULL means any. It does not wait for the host's disks.
void queue_note_change(Queue *queue, const char *reader);
// Looks at the readers if they have. New decks get their numbers, and their senders are told.
void queue_refresh(Queue *queue);

void queue_join(Queue *queue, Seat *seat);
void queue_leave(Queue *queue, Seat *seat);

// False if no deck's turn has come. One may have by *retry, with no change to any reader.
bool queue_take(Queue *queue, Seat *seat, QueuedDeck *deck, int64_t *retry);
// Records that a job is starting, so that a crash is counted against it.
void queue_start(Queue *queue, Seat *seat, const char *name);
// The deck waits again, though not before `delay` has passed; or it is done with.
void queue_put_back(Queue *queue, Seat *seat, DeckProgress progress, int64_t delay);
void queue_finish(Queue *queue, Seat *seat, DeckProgress progress);
// The same as putting it back, but all its sender's decks wait a while. He is told why, once.
void queue_hold(Queue *queue, Seat *seat, const char *why);

// All the decks, in the order of their coming. The caller frees them.
QueuedDeck *queue_list(Queue *queue, size_t *count, size_t *machines);
// False, with an empty error, if that job is no longer there.
bool queue_cancel(Queue *queue, uint32_t number, Canceller canceller, Error *error);
