// The operator's requests on who may log in: ENABLE, DISABLE and SET MAX, and their queries.
#include "cp/functions/order.h"

#include <string.h>

static unsigned query_lines(Order *order) {
    static const char *const states[] = {
        [LINES_ALL] = "ALL LINES ARE ENABLED",
        [LINES_LOCAL] = "REMOTE LINES ARE DISABLED",
        [LINES_NONE] = "ALL LINES ARE DISABLED",
    };
    System *system = order_system(order);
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
    System *system = order_system(order);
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
    System *system = order_system(order);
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
    System *system = order_system(order);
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
    {"DISABLE", 4, 1, OPERATORS, disable},
    {"ENABLE", 2, 1, OPERATORS, enable},
    {0},
};
static const Function options[] = {{"MAX", 3, 2, OPERATORS, set_max}, {0}};
static const Function topics[] = {
    {"LINES", 5, 1, ANYONE, query_lines},
    {"MAX", 3, 1, ANYONE, query_max},
    {0},
};

const Family admitting_family = {.requests = requests, .options = options, .topics = topics};
