// Shares the host's cores among the machines. As many compute as there are cores. The others
// queue, and at the end of each time slice the one that has had the least goes next.
//
// One that has just read its terminal is interactive: it starts at once, and a computing machine
// makes way for it. That lasts for a short slice, and is refused to one that has had more than its
// share, so typing ahead gains nothing.
#pragma once

#include "base/steering.h"
#include "cp/bell.h"

#include <sys/queue.h>

// One thread's place with the dispatcher. It starts as all zeros.
typedef struct Turn {
    int favour; // -49 to 50: its share is 1 + favour / 50 times the usual one
    bool running, interactive;
    bool hasty; // it has asked the host for short slices
    TAILQ_ENTRY(Turn) link;
    pthread_t thread;
    pthread_cond_t called;
    Steering steering;
    int64_t had; // processor time over its share, on the scale of Dispatcher.par
    int64_t slice_end;
    struct {
        int64_t time, thread_time, calm;
        long times_blocked;
    } start;
} Turn;

TAILQ_HEAD(TurnQueue, Turn);

typedef struct Dispatcher {
    pthread_mutex_t lock;
    unsigned cores, running_interactive;
    atomic_uint running, waiting;
    _Atomic int64_t crowded_since; // when more last began to run than there are cores
    int vacated; // the host's number for the core that a computing machine has left, or -1
    struct TurnQueue interactive, computing; // in order of Turn.had
    int64_t par;                             // what a machine has had if it has always computed
    int64_t calm;                            // the time for which nobody has waited
    int64_t updated;                         // when those two were
} Dispatcher;

void dispatcher_init(Dispatcher *dispatcher, unsigned cores);
void dispatcher_destroy(Dispatcher *dispatcher);

// Waits for a core, and gives it up.
void dispatcher_enter(Dispatcher *dispatcher, Turn *turn, bool interactive);
void dispatcher_leave(Dispatcher *dispatcher, Turn *turn);

// Queues again if the turn is over. Nearly free while there are cores enough.
void dispatcher_yield(Dispatcher *dispatcher, Turn *turn);
