// Each tally is a leaky bucket, kept as the time at which it will be empty. Buckets are found by a
// hash alone, so the tables have a fixed size and no flood of names can push a debt out of them.
//
// Attempts go in order of arrival. But among those that a pause has held back, the address with the
// least debt goes first, and then the newest: a guesser's backlog must not stand before its owner.
#include "cp/login/throttle.h"

#include "base/clock.h"
#include "base/memory.h"

#include <stdlib.h>

enum { BUCKETS = 1 << 14 };

struct Throttle {
    pthread_mutex_t lock;
    unsigned free_turns;
    int64_t pause;
    uint64_t seed;
    TAILQ_HEAD(Attempts, Attempt) waiting, checking;
    Attempt *timekeeper; // the one that wakes when the next pause ends, so that the rest need not
    int64_t paid_at[TALLY_COUNT][BUCKETS];
};

Throttle *throttle_create(unsigned at_once, int64_t pause, uint64_t seed) {
    Throttle *throttle = memory_new(sizeof *throttle);
    pthread_mutex_init(&throttle->lock, NULL);
    throttle->free_turns = at_once;
    throttle->pause = pause;
    throttle->seed = seed;
    TAILQ_INIT(&throttle->waiting);
    TAILQ_INIT(&throttle->checking);
    return throttle;
}

void throttle_destroy(Throttle *throttle) {
    pthread_mutex_destroy(&throttle->lock);
    free(throttle);
}

static uint64_t mix(uint64_t hash, const char *text) {
    do {
        hash = (hash ^ (uint8_t)*text) * UINT64_C(0xBF58476D1CE4E5B9);
        hash ^= hash >> 29;
    } while (*text++);
    return hash;
}

static int64_t later(int64_t one, int64_t other) {
    return one > other ? one : other;
}

static int64_t allowed_at(const Throttle *throttle, const Attempt *attempt) {
    static const int64_t allowances[] = {[TALLY_PAIR] = 1,
                                         [TALLY_USERID] = THROTTLE_USERID_ALLOWANCE,
                                         [TALLY_ORIGIN] = THROTTLE_ORIGIN_ALLOWANCE};
    int64_t time = 0;
    for (Tally tally = 0; tally < TALLY_COUNT; tally++)
        time = later(time, *attempt->paid_at[tally] - (allowances[tally] - 1) * throttle->pause);
    return time;
}

static int64_t origin_debt(const Attempt *attempt, int64_t now) {
    return later(*attempt->paid_at[TALLY_ORIGIN] - now, 0);
}

// Whether it depends on a check that is under way. If both went ahead, they would share one pause.
static bool awaits_verdict(const Throttle *throttle, const Attempt *attempt) {
    for (const Attempt *each = TAILQ_FIRST(&throttle->checking); each;
         each = TAILQ_NEXT(each, link))
        if (each->paid_at[TALLY_USERID] == attempt->paid_at[TALLY_USERID] ||
            (attempt->was_held && each->paid_at[TALLY_ORIGIN] == attempt->paid_at[TALLY_ORIGIN]))
            return true;
    return false;
}

static bool goes_before(const Attempt *newer, const Attempt *older, int64_t now) {
    return newer->was_held && older->was_held && origin_debt(newer, now) <= origin_debt(older, now);
}

// The attempt that is to go next, or NULL. *soonest is the one whose pause ends first, or NULL.
static Attempt *choose(Throttle *throttle, int64_t now, Attempt **soonest) {
    Attempt *chosen = NULL;
    *soonest = NULL;
    for (Attempt *each = TAILQ_FIRST(&throttle->waiting); each; each = TAILQ_NEXT(each, link)) {
        int64_t time = allowed_at(throttle, each);
        if (time > now) {
            each->was_held = true;
            if (!*soonest || time < allowed_at(throttle, *soonest))
                *soonest = each;
        } else if ((!chosen || goes_before(each, chosen, now)) && !awaits_verdict(throttle, each)) {
            chosen = each;
        }
    }
    return chosen;
}

static void give_turns(Throttle *throttle, int64_t now, const Attempt *caller) {
    Attempt *soonest = NULL;
    for (Attempt *next; (next = choose(throttle, now, &soonest)) && throttle->free_turns;) {
        TAILQ_REMOVE(&throttle->waiting, next, link);
        TAILQ_INSERT_TAIL(&throttle->checking, next, link);
        throttle->free_turns--;
        next->has_turn = true;
        next->start = now;
        bell_ring(next->bell);
    }
    if (soonest && soonest != throttle->timekeeper && soonest != caller)
        bell_ring(soonest->bell);
    throttle->timekeeper = soonest;
}

void throttle_join(Throttle *throttle, Attempt *attempt, const char *origin, const char *id,
                   Bell *bell) {
    const uint64_t hashes[] = {[TALLY_PAIR] = mix(mix(throttle->seed, origin), id),
                               [TALLY_USERID] = mix(throttle->seed, id),
                               [TALLY_ORIGIN] = mix(throttle->seed, origin)};
    *attempt = (Attempt){.bell = bell};
    for (Tally tally = 0; tally < TALLY_COUNT; tally++)
        attempt->paid_at[tally] = &throttle->paid_at[tally][hashes[tally] % BUCKETS];
    pthread_mutex_lock(&throttle->lock);
    TAILQ_INSERT_TAIL(&throttle->waiting, attempt, link);
    pthread_mutex_unlock(&throttle->lock);
}

bool throttle_has_turn(Throttle *throttle, Attempt *attempt, int64_t now, int64_t *deadline) {
    pthread_mutex_lock(&throttle->lock);
    give_turns(throttle, now, attempt);
    bool has_turn = attempt->has_turn;
    *deadline = attempt == throttle->timekeeper ? allowed_at(throttle, attempt) : NEVER;
    pthread_mutex_unlock(&throttle->lock);
    return has_turn;
}

void throttle_leave(Throttle *throttle, Attempt *attempt, bool was_wrong, int64_t now) {
    pthread_mutex_lock(&throttle->lock);
    throttle->free_turns += attempt->has_turn;
    struct Attempts *queue = attempt->has_turn ? &throttle->checking : &throttle->waiting;
    TAILQ_REMOVE(queue, attempt, link);
    for (Tally tally = 0; was_wrong && tally < TALLY_COUNT; tally++)
        *attempt->paid_at[tally] =
            later(*attempt->paid_at[tally], attempt->start) + throttle->pause;
    give_turns(throttle, now, NULL);
    pthread_mutex_unlock(&throttle->lock);
}
