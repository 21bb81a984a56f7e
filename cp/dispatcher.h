// Lets as many machines compute as the host has cores. The others queue, and take turns in time
// slices. One that has just read its terminal goes first, and cuts short the turn of one that has
// not.
#pragma once

#include "cp/bell.h"

#include <sys/queue.h>

// One thread's place with the dispatcher.
typedef struct Turn {
    STAILQ_ENTRY(Turn) link;
    pthread_cond_t called;
    bool running, interactive;
    int64_t slice_end;
} Turn;

STAILQ_HEAD(TurnQueue, Turn);

typedef struct Dispatcher {
    pthread_mutex_t lock;
    unsigned free_cores;
    struct TurnQueue interactive, computing;
    atomic_uint waiting, waiting_interactive;
} Dispatcher;

void dispatcher_init(Dispatcher *dispatcher, unsigned cores);
void dispatcher_destroy(Dispatcher *dispatcher);

// Waits for a core, and gives it up.
void dispatcher_enter(Dispatcher *dispatcher, Turn *turn, bool interactive);
void dispatcher_leave(Dispatcher *dispatcher, Turn *turn);

// Goes to the back of the queue if the turn is over. Nearly free while nobody waits.
void dispatcher_yield(Dispatcher *dispatcher, Turn *turn);
