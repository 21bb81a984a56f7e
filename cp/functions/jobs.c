// The requests on batch jobs. A user sees and cancels his own, and the operator everybody's.
#include "base/clock.h"
#include "cp/functions/order.h"
#include "cp/jobs/queue.h"
#include "cp/notice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Jobs {
    QueuedDeck *decks;
    size_t count, machines;
    const char *id;
    bool sees_all;
} Jobs;

static bool list_jobs(Order *order, Jobs *jobs) {
    Queue *queue = order->vm->session->system->queue;
    *jobs = (Jobs){.id = order->vm->user.id, .sees_all = order_has_class(order, OPERATORS)};
    if (queue)
        jobs->decks = queue_list(queue, &jobs->count, &jobs->machines);
    else
        ORDER_SAY(order, "THE JOB QUEUE IS THE SERVER'S, AND CANNOT BE SEEN FROM cp67 run.");
    return queue != NULL;
}

static bool is_own(const Jobs *jobs, const QueuedDeck *deck) {
    return strcmp(deck->sender, jobs->id) == 0;
}

static void say_deck(Order *order, const QueuedDeck *deck) {
    int seconds = (int)((clock_now() - deck->since) / SECOND);
    bool running = *deck->machine;
    ORDER_SAY(order, "%5u %-8s %-8s %6u %02d:%02d:%02d %s %s", deck->progress.number, deck->name,
              *deck->sender ? deck->sender : "(HOST)", get32(deck->tag + TAG_COUNT), seconds / 3600,
              seconds / 60 % 60, seconds % 60,
              running      ? "RUNNING ON"
              : deck->held ? "HELD BY"
                           : "WAITING FOR",
              running      ? deck->machine
              : deck->held ? "QUOTA"
                           : deck->reader);
}

static unsigned query_jobs(Order *order) {
    Jobs jobs;
    if (!list_jobs(order, &jobs))
        return FUNCTION_FAILED;
    size_t running = 0, shown = 0;
    for (size_t i = 0; i < jobs.count; i++)
        running += *jobs.decks[i].machine != 0;
    ORDER_SAY(order, "JOBS:- %02zu RUNNING, %02zu WAITING, %02zu BATCH MACHINES", running,
              jobs.count - running, jobs.machines);
    for (size_t i = 0; i < jobs.count; i++) {
        if (!jobs.sees_all && !is_own(&jobs, &jobs.decks[i]))
            continue;
        if (!shown++)
            ORDER_SAY(order, "  JOB NAME     SENDER    CARDS     TIME");
        say_deck(order, &jobs.decks[i]);
    }
    free(jobs.decks);
    return FUNCTION_DONE;
}

// A name, like ALL, reaches only one's own jobs, so that the operator cannot hit others by chance.
static bool is_meant(const Order *order, const Jobs *jobs, const QueuedDeck *deck) {
    const char *word = order_word(order, 1);
    if (order->request.count > 2)
        return strcmp(deck->sender, order_word(order, 2)) == 0;
    if (word[strspn(word, "0123456789")])
        return is_own(jobs, deck) && (strcmp(word, "ALL") == 0 || strcmp(word, deck->name) == 0);
    return strtoull(word, NULL, 10) == deck->progress.number &&
           (jobs->sees_all || is_own(jobs, deck));
}

static void tell_of_cancel(Order *order, const Jobs *jobs, const QueuedDeck *deck) {
    System *system = order->vm->session->system;
    ORDER_SAY(order, "JOB %u CANCELLED", deck->progress.number);
    journal_line(system, "%s cancelled job %u", jobs->id, deck->progress.number);
    char text[64];
    snprintf(text, sizeof text, "** JOB %u CANCELLED BY OPERATOR **", deck->progress.number);
    if (*deck->sender && !is_own(jobs, deck))
        notice_send(system, deck->sender, NOTICE_REPORT, text);
}

// The newest go first, so that the machine which one frees does not start the next.
static unsigned cancel_those_meant(Order *order, const Jobs *jobs) {
    System *system = order->vm->session->system;
    bool any = false;
    for (size_t i = jobs->count; i-- > 0;) {
        const QueuedDeck *deck = &jobs->decks[i];
        if (!is_meant(order, jobs, deck))
            continue;
        Error error;
        if (queue_cancel(system->queue, deck->progress.number,
                         is_own(jobs, deck) ? BY_SENDER : BY_OPERATOR, &error)) {
            tell_of_cancel(order, jobs, deck);
            any = true;
        } else if (*error.text) {
            journal_error(system, "%s", error.text);
            ORDER_SAY(order, "JOB %u CANNOT BE CANCELLED; THE SERVER'S LOG SAYS WHY.",
                      deck->progress.number);
            return FUNCTION_FAILED;
        }
    }
    if (!any && !order_word_is(order, 1, "ALL"))
        return order_refuse(order, 1,
                            jobs->sees_all ? "IS NOT A JOB THAT WAITS OR RUNS"
                                           : "IS NOT A JOB OF YOURS THAT WAITS OR RUNS");
    if (!any)
        ORDER_SAY(order, "NO JOBS TO CANCEL");
    return FUNCTION_DONE;
}

static unsigned cancel(Order *order) {
    if (order->request.count < 2)
        return order_refuse(order, 1, "");
    if (order->request.count > 2 && !order_word_is(order, 1, "ALL"))
        return order_refuse(order, 2, "IS NOT EXPECTED");
    if (order->request.count > 2 && !order_has_class(order, OPERATORS) &&
        !order_word_is(order, 2, order->vm->user.id))
        return order_refuse(order, 2, "IS ANOTHER USER, WHOSE JOBS ONLY THE OPERATOR MAY CANCEL");
    Jobs jobs;
    if (!list_jobs(order, &jobs))
        return FUNCTION_FAILED;
    unsigned code = cancel_those_meant(order, &jobs);
    free(jobs.decks);
    return code;
}

static const Function requests[] = {{"CANCEL", 3, 2, ANYONE, cancel}, {0}};
static const Function topics[] = {{"JOBS", 3, 1, ANYONE, query_jobs}, {0}};

const Family job_family = {.requests = requests, .topics = topics};
