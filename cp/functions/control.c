// The requests that end a machine, and that tell of its time.
#include "cp/functions/order.h"

static unsigned logout(Order *order) {
    vm_leave(order->vm, (Boot){.kind = BOOT_LOGOUT});
}

static unsigned query_time(Order *order) {
    vm_say_time_used(order->vm);
    return FUNCTION_DONE;
}

static const Function requests[] = {{"LOGOUT", 3, 0, ANYONE, logout}, {0}};
static const Function topics[] = {{"TIME", 1, 1, ANYONE, query_time}, {0}};

const Family control_family = {.requests = requests, .topics = topics};
