#include "cp/bell.h"

#include "base/clock.h"

void bell_init(Bell *bell) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&bell->sound, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&bell->lock, NULL);
    atomic_init(&bell->rung, false);
}

void bell_destroy(Bell *bell) {
    pthread_cond_destroy(&bell->sound);
    pthread_mutex_destroy(&bell->lock);
}

void bell_ring(Bell *bell) {
    pthread_mutex_lock(&bell->lock);
    atomic_store(&bell->rung, true);
    pthread_cond_signal(&bell->sound);
    pthread_mutex_unlock(&bell->lock);
}

bool bell_wait(Bell *bell, int64_t deadline) {
    struct timespec until = {deadline / SECOND, deadline % SECOND};
    pthread_mutex_lock(&bell->lock);
    while (!atomic_load(&bell->rung)) {
        if (deadline == NEVER)
            pthread_cond_wait(&bell->sound, &bell->lock);
        else if (pthread_cond_timedwait(&bell->sound, &bell->lock, &until) != 0)
            break;
    }
    pthread_mutex_unlock(&bell->lock);
    return atomic_load(&bell->rung);
}
