// Host time, in nanoseconds from an arbitrary start.
#pragma once

#include <stdint.h>
#include <time.h>

#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define NEVER INT64_MAX

static inline int64_t clock_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static inline int64_t clock_now(void) {
    return clock_read(CLOCK_MONOTONIC);
}

// The processor time that the calling thread has used.
static inline int64_t clock_thread_time(void) {
    return clock_read(CLOCK_THREAD_CPUTIME_ID);
}

static inline struct tm clock_local_time(void) {
    time_t now = time(NULL);
    struct tm local;
    localtime_r(&now, &local);
    return local;
}
