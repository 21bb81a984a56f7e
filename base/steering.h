// Wakes a thread on a core that is about to be free. The host would see no free core, and often
// queue it behind a busy one; the vacated core would then idle until the next tick.
#pragma once

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>

typedef struct Steering {
    bool pinned;
    cpu_set_t allowed; // as it was before
} Steering;

// The waker calls the first before it wakes `thread`, and that thread the second once it runs.
void steering_pin(Steering *steering, pthread_t thread, int core);
void steering_release(Steering *steering);
