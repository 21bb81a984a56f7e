#include "base/steering.h"

void steering_pin(Steering *steering, pthread_t thread, int core) {
    if (core < 0 ||
        pthread_getaffinity_np(thread, sizeof steering->allowed, &steering->allowed) != 0 ||
        !CPU_ISSET((size_t)core, &steering->allowed))
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)core, &one);
    steering->pinned = pthread_setaffinity_np(thread, sizeof one, &one) == 0;
}

void steering_release(Steering *steering) {
    if (steering->pinned)
        sched_setaffinity(0, sizeof steering->allowed, &steering->allowed);
    steering->pinned = false;
}
