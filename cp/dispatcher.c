#include "cp/dispatcher.h"

#include "base/clock.h"

#include <assert.h>

#define TIME_SLICE (10 * MILLISECOND)

void dispatcher_init(Dispatcher *dispatcher, unsigned cores) {
    pthread_mutex_init(&dispatcher->lock, NULL);
    dispatcher->free_cores = cores;
    STAILQ_INIT(&dispatcher->interactive);
    STAILQ_INIT(&dispatcher->computing);
    atomic_init(&dispatcher->waiting, 0);
    atomic_init(&dispatcher->waiting_interactive, 0);
}

void dispatcher_destroy(Dispatcher *dispatcher) {
    pthread_mutex_destroy(&dispatcher->lock);
}

static void take_core(Dispatcher *dispatcher, Turn *turn, bool interactive) {
    assert(!turn->running);
    turn->interactive = interactive;
    if (dispatcher->free_cores) {
        dispatcher->free_cores--;
        turn->running = true;
    } else {
        struct TurnQueue *queue = interactive ? &dispatcher->interactive : &dispatcher->computing;
        STAILQ_INSERT_TAIL(queue, turn, link);
        dispatcher->waiting++;
        dispatcher->waiting_interactive += interactive;
        pthread_cond_init(&turn->called, NULL);
        while (!turn->running)
            pthread_cond_wait(&turn->called, &dispatcher->lock);
        pthread_cond_destroy(&turn->called);
    }
    turn->slice_end = clock_now() + TIME_SLICE;
}

static void pass_core_on(Dispatcher *dispatcher, Turn *turn) {
    assert(turn->running);
    turn->running = false;
    struct TurnQueue *queue =
        dispatcher->waiting_interactive ? &dispatcher->interactive : &dispatcher->computing;
    Turn *next = STAILQ_FIRST(queue);
    if (!next) {
        dispatcher->free_cores++;
        return;
    }
    STAILQ_REMOVE_HEAD(queue, link);
    dispatcher->waiting--;
    dispatcher->waiting_interactive -= next->interactive;
    next->running = true;
    pthread_cond_signal(&next->called);
}

void dispatcher_enter(Dispatcher *dispatcher, Turn *turn, bool interactive) {
    pthread_mutex_lock(&dispatcher->lock);
    take_core(dispatcher, turn, interactive);
    pthread_mutex_unlock(&dispatcher->lock);
}

void dispatcher_leave(Dispatcher *dispatcher, Turn *turn) {
    pthread_mutex_lock(&dispatcher->lock);
    pass_core_on(dispatcher, turn);
    pthread_mutex_unlock(&dispatcher->lock);
}

void dispatcher_yield(Dispatcher *dispatcher, Turn *turn) {
    if (!atomic_load_explicit(&dispatcher->waiting, memory_order_relaxed))
        return;
    if ((turn->interactive || !dispatcher->waiting_interactive) && clock_now() < turn->slice_end)
        return;
    pthread_mutex_lock(&dispatcher->lock);
    pass_core_on(dispatcher, turn);
    take_core(dispatcher, turn, false);
    pthread_mutex_unlock(&dispatcher->lock);
}
