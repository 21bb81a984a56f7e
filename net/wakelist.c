#include "net/wakelist.h"

#include "base/memory.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

struct WakeList {
    uv_async_t bell;
    pthread_mutex_t lock;
    TAILQ_HEAD(, Sleeper) woken;
    size_t count;
};

void wakelist_wake(void *context) {
    Sleeper *sleeper = context;
    WakeList *list = sleeper->list;
    pthread_mutex_lock(&list->lock);
    if (!sleeper->is_woken) {
        sleeper->is_woken = true;
        TAILQ_INSERT_TAIL(&list->woken, sleeper, link);
        list->count++;
    }
    pthread_mutex_unlock(&list->lock);
    uv_async_send(&list->bell);
}

void wakelist_forget(Sleeper *sleeper) {
    WakeList *list = sleeper->list;
    pthread_mutex_lock(&list->lock);
    if (sleeper->is_woken) {
        sleeper->is_woken = false;
        TAILQ_REMOVE(&list->woken, sleeper, link);
        list->count--;
    }
    pthread_mutex_unlock(&list->lock);
}

static Sleeper *first_woken(WakeList *list, size_t *count) {
    pthread_mutex_lock(&list->lock);
    Sleeper *sleeper = TAILQ_FIRST(&list->woken);
    *count = list->count;
    pthread_mutex_unlock(&list->lock);
    return sleeper;
}

// Those that are woken meanwhile ring again, and wait for the loop's next turn.
static void on_bell(uv_async_t *bell) {
    size_t turns = 0;
    size_t ignored = 0;
    for (Sleeper *sleeper = first_woken(bell->data, &turns); sleeper && turns--;
         sleeper = first_woken(bell->data, &ignored)) {
        wakelist_forget(sleeper);
        sleeper->on_wake(sleeper->context);
    }
}

WakeList *wakelist_create(uv_loop_t *loop) {
    WakeList *list = memory_new(sizeof *list);
    int status = uv_async_init(loop, &list->bell, on_bell);
    if (status < 0) {
        free(list);
        errno = -status;
        return NULL;
    }
    list->bell.data = list;
    pthread_mutex_init(&list->lock, NULL);
    TAILQ_INIT(&list->woken);
    return list;
}

static void free_list(uv_handle_t *bell) {
    WakeList *list = bell->data;
    pthread_mutex_destroy(&list->lock);
    free(list);
}

void wakelist_close(WakeList *list) {
    uv_close((uv_handle_t *)&list->bell, free_list);
}
