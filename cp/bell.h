// How one thread tells another that something has changed. A ring is remembered until it is heard.
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Bell {
    atomic_bool rung;
    pthread_mutex_t lock;
    pthread_cond_t sound;
} Bell;

void bell_init(Bell *bell);
void bell_destroy(Bell *bell);
void bell_ring(Bell *bell);

// Whether it has rung since the last call.
static inline bool bell_hear(Bell *bell) {
    return atomic_load_explicit(&bell->rung, memory_order_relaxed) &&
           atomic_exchange(&bell->rung, false);
}

// Sleeps until there is a ring to hear, or clock_now() reaches `deadline`. True if there is.
bool bell_wait(Bell *bell, int64_t deadline);
