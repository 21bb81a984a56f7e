// How other threads wake the lines of one loop. A wake costs the same however many lines there are.
#pragma once

#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

typedef struct WakeList WakeList;

typedef struct Sleeper {
    WakeList *list;
    void (*on_wake)(void *context); // on the loop's thread
    void *context;
    TAILQ_ENTRY(Sleeper) link; // this and is_woken are under the list's lock
    bool is_woken;
} Sleeper;

// NULL, with errno set, if the loop cannot be given a way to be woken.
WakeList *wakelist_create(uv_loop_t *loop);
// It is freed on the loop's next turn.
void wakelist_close(WakeList *list);

// From any thread. The context is the Sleeper.
void wakelist_wake(void *context);
// Takes back a wake that has not been served.
void wakelist_forget(Sleeper *sleeper);
