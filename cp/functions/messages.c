// The requests by which users see and talk to each other.
#include "cp/functions/order.h"

#include <string.h>

enum { NAMES_PER_LINE = 5 };

typedef struct Census {
    Session *session;
    const char *wanted; // one user, or NULL for all
    size_t users, disconnected;
    Buffer line;
} Census;

static void count_user(void *context, const char *id, bool connected) {
    Census *census = context;
    if (!census->wanted || strcmp(id, census->wanted) == 0) {
        census->users++;
        census->disconnected += !connected;
    }
}

static unsigned query_users(Order *order) {
    Vm *vm = order->vm;
    Census census = {0};
    system_each_user(vm->session->system, count_user, &census);
    SESSION_SAY(vm->session, "%02zu USERS, %02zu DISCONNECTED", census.users, census.disconnected);
    return FUNCTION_DONE;
}

static void end_line(Census *census) {
    while (census->line.size && census->line.data[census->line.size - 1] == ' ')
        buffer_truncate(&census->line, census->line.size - 1);
    if (census->line.size)
        SESSION_SAY(census->session, "%s", buffer_text(&census->line));
    buffer_free(&census->line);
}

static void name_user(void *context, const char *id, bool connected) {
    Census *census = context;
    buffer_format(&census->line, "%-8s %-6s ", id, connected ? "" : "(DSC)");
    if (++census->users % NAMES_PER_LINE == 0)
        end_line(census);
}

static unsigned query_names(Order *order) {
    Vm *vm = order->vm;
    Census census = {.session = vm->session};
    system_each_user(vm->session->system, name_user, &census);
    end_line(&census);
    return FUNCTION_DONE;
}

void query_user(Order *order, const char *id, bool only_if_there) {
    Census census = {.wanted = id};
    system_each_user(order->vm->session->system, count_user, &census);
    if (census.users || !only_if_there)
        ORDER_SAY(order, "%s IS %s", id,
                  !census.users         ? "NOT LOGGED IN"
                  : census.disconnected ? "DISCONNECTED"
                                        : "LOGGED IN");
}

static const Function topics[] = {
    {"NAMES", 1, 1, ANYONE, query_names},
    {"USERS", 1, 1, ANYONE, query_users},
    {0},
};

const Family message_family = {.topics = topics};
