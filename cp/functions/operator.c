// The operator's requests on users, lines and the system as a whole.
#include "base/clock.h"
#include "cp/functions/order.h"

#include <string.h>

// How long a request waits for other machines to do as they were told, and how often it looks.
#define PATIENCE (5 * SECOND)
#define GLANCE (5 * MILLISECOND)

static System *system_of(const Order *order) {
    return order->vm->session->system;
}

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
    System *system = system_of(order);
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
    if (!system_dismiss(system_of(order), id, "LOGGED OUT BY THE OPERATOR."))
        return order_refuse(order, 1, "IS NOT LOGGED IN");
    ORDER_SAY(order, "%s %s LOGGED OUT.", id,
              await_sessions(order, is_dismissed, id) ? "IS" : "IS STILL BEING");
    return FUNCTION_DONE;
}

static unsigned account(Order *order) {
    System *system = system_of(order);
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
    const SystemConfig *config = &system_of(order)->config;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    config->ask_for_shutdown(config->context);
    for (;;)
        vm_sleep(order->vm, NEVER);
}

static unsigned query_lines(Order *order) {
    static const char *const states[] = {
        [LINES_ALL] = "ALL LINES ARE ENABLED",
        [LINES_LOCAL] = "REMOTE LINES ARE DISABLED",
        [LINES_NONE] = "ALL LINES ARE DISABLED",
    };
    System *system = system_of(order);
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    size_t lines = 0, strangers = 0;
    pthread_mutex_lock(&system->lock);
    for (const Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link)) {
        lines += session->terminal != NULL;
        strangers += session->terminal && !session->id[0];
    }
    Admission admission = system->admission;
    pthread_mutex_unlock(&system->lock);
    ORDER_SAY(order, "%s; %02zu IN USE, %02zu NOT LOGGED IN", states[admission.open_lines], lines,
              strangers);
    for (size_t i = 0; i < admission.barred_count && order_has_class(order, STAFF); i++)
        ORDER_SAY(order, "%s IS DISABLED", admission.barred[i]);
    return FUNCTION_DONE;
}

// False if too many users are disabled.
static bool change_admission(Admission *admission, const char *what, bool enable) {
    if (!*what || strcmp(what, "ALL") == 0)
        admission->open_lines = enable ? LINES_ALL : LINES_NONE;
    else if (strcmp(what, "(REMOTE)") == 0)
        admission->open_lines = enable ? LINES_ALL : LINES_LOCAL;
    else if (enable)
        admission_unbar(admission, what);
    else
        return admission_bar(admission, what);
    return true;
}

// A userid stays so when its user is removed.
static bool is_disabled(System *system, const char *id) {
    pthread_mutex_lock(&system->lock);
    bool barred = admission_bars(&system->admission, id);
    pthread_mutex_unlock(&system->lock);
    return barred;
}

static unsigned change_lines(Order *order, bool enable) {
    System *system = system_of(order);
    const char *what = order_word(order, 1);
    User user;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    if (*what && strcmp(what, "ALL") != 0 && strcmp(what, "(REMOTE)") != 0 &&
        !(enable && is_disabled(system, what))) {
        if (!system_has_user(system, what, &user))
            return order_refuse(order, 1, "IS NOT IN THE DIRECTORY");
        if (!enable && (user.privilege == 'A' || user.automatic))
            return order_refuse(order, 1, "IS AN OPERATOR OR AN AUTOMATIC MACHINE");
    }
    pthread_mutex_lock(&system->lock);
    bool changed = change_admission(&system->admission, what, enable);
    pthread_mutex_unlock(&system->lock);
    return changed ? query_lines(order) : order_refuse(order, 1, "IS ONE DISABLED USER TOO MANY");
}

static unsigned enable(Order *order) {
    return change_lines(order, true);
}

static unsigned disable(Order *order) {
    return change_lines(order, false);
}

static unsigned query_max(Order *order) {
    System *system = system_of(order);
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    pthread_mutex_lock(&system->lock);
    size_t most = system->admission.most_users, users = system->user_count;
    pthread_mutex_unlock(&system->lock);
    if (most)
        ORDER_SAY(order, "MAX %02zu USERS; %02zu ARE LOGGED IN", most, users);
    else
        ORDER_SAY(order, "NO MAX; %02zu ARE LOGGED IN", users);
    return FUNCTION_DONE;
}

static unsigned set_max(Order *order) {
    System *system = system_of(order);
    uint32_t most = 0;
    if (!order_word_is(order, 2, "OFF") &&
        !request_decimal(order_word(order, 2), USER_LIMIT, &most))
        return order_refuse(order, 2, "IS NOT A NUMBER OF USERS");
    pthread_mutex_lock(&system->lock);
    system->admission.most_users = most;
    pthread_mutex_unlock(&system->lock);
    return query_max(order);
}

static const Function requests[] = {
    {"ACNT", 4, 0, ADMINISTRATORS, account},  {"DISABLE", 4, 1, OPERATORS, disable},
    {"ENABLE", 2, 1, OPERATORS, enable},      {"KILL", 4, 1, OPERATORS, kill_user},
    {"SHUTDOWN", 8, 0, OPERATORS, shut_down}, {0},
};
static const Function options[] = {{"MAX", 3, 2, OPERATORS, set_max}, {0}};
static const Function topics[] = {
    {"LINES", 5, 1, ANYONE, query_lines},
    {"MAX", 3, 1, ANYONE, query_max},
    {0},
};

const Family operator_family = {.requests = requests, .options = options, .topics = topics};
