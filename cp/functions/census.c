// The answers to QUERY about who is logged in.
#include "cp/functions/order.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAMES_PER_LINE = 5 };

typedef struct Presence {
    char id[USERID_SIZE];
    bool connected;
} Presence;

typedef struct Census {
    const char *wanted; // one user, or NULL for all
    size_t users, disconnected;
} Census;

static void count_user(void *context, const char *id, bool connected) {
    Census *census = context;
    if (!census->wanted || strcmp(id, census->wanted) == 0) {
        census->users++;
        census->disconnected += !connected;
    }
}

static unsigned query_users(Order *order) {
    Census census = {0};
    system_each_user(order_system(order), count_user, &census);
    ORDER_SAY(order, "%02zu USERS, %02zu DISCONNECTED", census.users, census.disconnected);
    return FUNCTION_DONE;
}

void query_user(Order *order, const char *id, bool only_if_there) {
    Census census = {.wanted = id};
    system_each_user(order_system(order), count_user, &census);
    if (census.users || !only_if_there)
        ORDER_SAY(order, "%s IS %s", id,
                  !census.users         ? "NOT LOGGED IN"
                  : census.disconnected ? "DISCONNECTED"
                                        : "LOGGED IN");
}

static void list_user(void *list, const char *id, bool connected) {
    Presence presence = {.connected = connected};
    snprintf(presence.id, sizeof presence.id, "%s", id);
    buffer_add(list, &presence, sizeof presence);
}

static int compare_ids(const void *a, const void *b) {
    return strcmp(((const Presence *)a)->id, ((const Presence *)b)->id);
}

static void say_names(Order *order, const Presence *users, size_t count) {
    Buffer line = {0};
    for (size_t i = 0; i < count; i++)
        buffer_format(&line, "%-8s %-6s ", users[i].id, users[i].connected ? "" : "(DSC)");
    while (line.size && line.data[line.size - 1] == ' ')
        buffer_truncate(&line, line.size - 1);
    ORDER_SAY(order, "%s", buffer_text(&line));
    buffer_free(&line);
}

static unsigned query_names(Order *order) {
    Buffer list = {0};
    system_each_user(order_system(order), list_user, &list);
    Presence *users = (Presence *)list.data;
    size_t count = list.size / sizeof *users;
    if (count)
        qsort(users, count, sizeof *users, compare_ids);
    for (size_t i = 0; i < count; i += NAMES_PER_LINE)
        say_names(order, users + i, min_size(NAMES_PER_LINE, count - i));
    buffer_free(&list);
    return FUNCTION_DONE;
}

static const Function topics[] = {
    {"NAMES", 1, 1, ANYONE, query_names},
    {"USERS", 1, 1, ANYONE, query_users},
    {0},
};

const Family census_family = {.topics = topics};
