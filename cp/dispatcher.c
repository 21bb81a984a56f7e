#include "cp/dispatcher.h"

#include "base/clock.h"
#include "base/haste.h"

#include <assert.h>
#include <sys/resource.h>

#define TIME_SLICE (10 * MILLISECOND)
#define INTERACTIVE_SLICE (2 * MILLISECOND)
// Most commands are done within this, and then no machine need make way.
#define FORBEARANCE (MILLISECOND / 2)
// How far below par sleeping can bring a machine, and how far above it one may still go first.
#define LEEWAY (2 * TIME_SLICE)
enum { USUAL_SHARE = 50 };

void dispatcher_init(Dispatcher *dispatcher, unsigned cores) {
    *dispatcher = (Dispatcher){.cores = cores, .vacated = -1, .updated = clock_now()};
    pthread_mutex_init(&dispatcher->lock, NULL);
    TAILQ_INIT(&dispatcher->interactive);
    TAILQ_INIT(&dispatcher->computing);
}

void dispatcher_destroy(Dispatcher *dispatcher) {
    pthread_mutex_destroy(&dispatcher->lock);
}

// ---- The accounts

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static int64_t over_share(const Turn *turn, int64_t time) {
    return time * USUAL_SHARE / (USUAL_SHARE + turn->favour);
}

// While nobody waits, any machine could have a whole core, so par keeps up with the clock.
static void pass_time(Dispatcher *dispatcher) {
    int64_t now = clock_now(), calm = dispatcher->waiting ? 0 : now - dispatcher->updated;
    dispatcher->calm += calm;
    dispatcher->par += calm;
    dispatcher->updated = now;
}

static long times_blocked(void) {
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? usage.ru_nvcsw : 0;
}

// Processor time, so that the host's other work is not held against a machine. But one that has
// kept its core while it waited, as for the host's disk, pays for the whole time.
static int64_t time_spent(const Turn *turn) {
    return times_blocked() == turn->start.times_blocked
               ? clock_thread_time() - turn->start.thread_time
               : clock_now() - turn->start.time;
}

// Time that nobody else wanted costs the same whatever the share.
static void charge(Dispatcher *dispatcher, Turn *turn, int64_t spent) {
    int64_t contended = larger(0, spent - (dispatcher->calm - turn->start.calm));
    turn->had += spent - contended + over_share(turn, contended);
}

// ---- The queues

static void join_queue(Dispatcher *dispatcher, Turn *turn, bool interactive) {
    turn->had = larger(turn->had, dispatcher->par - LEEWAY);
    turn->interactive = interactive && turn->had - dispatcher->par <= over_share(turn, LEEWAY);
    struct TurnQueue *queue = turn->interactive ? &dispatcher->interactive : &dispatcher->computing;
    Turn *ahead = TAILQ_LAST(queue, TurnQueue);
    while (ahead && ahead->had > turn->had)
        ahead = TAILQ_PREV(ahead, TurnQueue, link);
    if (ahead)
        TAILQ_INSERT_AFTER(queue, ahead, turn, link);
    else
        TAILQ_INSERT_HEAD(queue, turn, link);
    dispatcher->waiting++;
}

static bool call_first(Dispatcher *dispatcher, struct TurnQueue *queue) {
    Turn *turn = TAILQ_FIRST(queue);
    if (!turn)
        return false;
    TAILQ_REMOVE(queue, turn, link);
    dispatcher->waiting--;
    if (dispatcher->running == dispatcher->cores)
        dispatcher->crowded_since = dispatcher->updated;
    dispatcher->running++;
    dispatcher->running_interactive += turn->interactive;
    if (!turn->interactive) {
        dispatcher->par = larger(dispatcher->par, turn->had);
        if (!pthread_equal(turn->thread, pthread_self()))
            steering_pin(&turn->steering, turn->thread, dispatcher->vacated);
        dispatcher->vacated = -1;
    }
    turn->running = true;
    turn->start.calm = dispatcher->calm;
    pthread_cond_signal(&turn->called);
    return true;
}

// An interactive machine does not wait for a computing one to make way, which it may be slow to do.
static void fill_cores(Dispatcher *dispatcher) {
    while (dispatcher->running_interactive < dispatcher->cores &&
           call_first(dispatcher, &dispatcher->interactive))
        continue;
    while (dispatcher->running < dispatcher->cores &&
           call_first(dispatcher, &dispatcher->computing))
        continue;
}

static void take_core(Dispatcher *dispatcher, Turn *turn, bool interactive) {
    assert(!turn->running);
    turn->thread = pthread_self();
    pthread_cond_init(&turn->called, NULL);
    join_queue(dispatcher, turn, interactive);
    fill_cores(dispatcher);
    while (!turn->running)
        pthread_cond_wait(&turn->called, &dispatcher->lock);
    pthread_cond_destroy(&turn->called);
}

static void give_up_core(Dispatcher *dispatcher, Turn *turn, int64_t spent) {
    assert(turn->running);
    charge(dispatcher, turn, spent);
    if (!turn->interactive)
        dispatcher->vacated = sched_getcpu();
    turn->running = false;
    dispatcher->running--;
    dispatcher->running_interactive -= turn->interactive;
}

// ---- Turns

static void start_slice(Turn *turn) {
    steering_release(&turn->steering);
    if (turn->hasty != turn->interactive)
        haste_ask(turn->interactive);
    turn->hasty = turn->interactive;
    turn->start.times_blocked = times_blocked();
    turn->start.thread_time = clock_thread_time();
    turn->start.time = clock_now();
    turn->slice_end = turn->start.time + (turn->interactive ? INTERACTIVE_SLICE : TIME_SLICE);
}

void dispatcher_enter(Dispatcher *dispatcher, Turn *turn, bool interactive) {
    pthread_mutex_lock(&dispatcher->lock);
    pass_time(dispatcher);
    take_core(dispatcher, turn, interactive);
    pthread_mutex_unlock(&dispatcher->lock);
    start_slice(turn);
}

void dispatcher_leave(Dispatcher *dispatcher, Turn *turn) {
    int64_t spent = time_spent(turn);
    pthread_mutex_lock(&dispatcher->lock);
    pass_time(dispatcher);
    give_up_core(dispatcher, turn, spent);
    fill_cores(dispatcher);
    pthread_mutex_unlock(&dispatcher->lock);
}

static bool is_over(const Dispatcher *dispatcher, Turn *turn) {
    bool crowded = dispatcher->running > dispatcher->cores;
    if (!crowded && !dispatcher->waiting)
        return false;
    int64_t now = clock_now();
    if (!turn->interactive)
        return now >= turn->slice_end ||
               (crowded && now >= dispatcher->crowded_since + FORBEARANCE);
    if (now < turn->slice_end)
        return false;
    // The host may have put the thread aside for longer than the whole of so short a slice.
    int64_t left = INTERACTIVE_SLICE - time_spent(turn);
    turn->slice_end = clock_now() + left;
    return left <= 0;
}

void dispatcher_yield(Dispatcher *dispatcher, Turn *turn) {
    if (!is_over(dispatcher, turn))
        return;
    int64_t spent = time_spent(turn);
    pthread_mutex_lock(&dispatcher->lock);
    pass_time(dispatcher);
    give_up_core(dispatcher, turn, spent);
    take_core(dispatcher, turn, false);
    pthread_mutex_unlock(&dispatcher->lock);
    start_slice(turn);
}
