// The operator's requests on the machines that run: KILL, ACNT and SHUTDOWN.
#include "base/clock.h"
#include "cp/functions/order.h"

#include <string.h>

// How long a request waits for other machines to do as they were told, and how often it looks.
#define PATIENCE (5 * SECOND)
#define GLANCE (5 * MILLISECOND)

static bool is_dismissed(const Session *session, const char *id) {
    return session->dismissal && strcmp(session->id, id) == 0;
}

static bool owes_account(const Session *session, const char *id) {
    (void)id;
    return session->account_due;
}

// False if there is still a session that `lags` when patience runs out.
static bool await_sessions(Order *order, bool (*lags)(const Session *, const char *id),
                           const char *id) {
    System *system = order_system(order);
    for (int64_t end = clock_now() + PATIENCE;; vm_sleep(order->vm, clock_now() + GLANCE)) {
        pthread_mutex_lock(&system->lock);
        const Session *session = LIST_FIRST(&system->sessions);
        while (session && !lags(session, id))
            session = LIST_NEXT(session, link);
        pthread_mutex_unlock(&system->lock);
        if (!session || clock_now() >= end)
            return !session;
    }
}

static unsigned kill_user(Order *order) {
    const char *id = order_word(order, 1);
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    if (!system_dismiss(order_system(order), id, "LOGGED OUT BY THE OPERATOR."))
        return order_refuse(order, 1, "IS NOT LOGGED IN");
    ORDER_SAY(order, "%s %s LOGGED OUT.", id,
              await_sessions(order, is_dismissed, id) ? "IS" : "IS STILL BEING");
    return FUNCTION_DONE;
}

static unsigned account(Order *order) {
    System *system = order_system(order);
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    size_t count = 0;
    pthread_mutex_lock(&system->lock);
    for (Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link)) {
        if (session->id[0]) {
            session->account_due = true;
            bell_ring(&session->bell);
            count++;
        }
    }
    pthread_mutex_unlock(&system->lock);
    ORDER_SAY(order, "ACCOUNTING RECORDS FOR %02zu USERS ARE %sWRITTEN.", count,
              await_sessions(order, owes_account, "") ? "" : "STILL BEING ");
    return FUNCTION_DONE;
}

static unsigned shut_down(Order *order) {
    const SystemConfig *config = &order_system(order)->config;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    config->ask_for_shutdown(config->context);
    for (;;)
        vm_sleep(order->vm, NEVER);
}

static const Function requests[] = {
    {"ACNT", 4, 0, ADMINISTRATORS, account},
    {"KILL", 4, 1, OPERATORS, kill_user},
    {"SHUTDOWN", 8, 0, OPERATORS, shut_down},
    {0},
};

const Family operator_family = {.requests = requests};
