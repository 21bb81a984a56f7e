// DIRECT: the state of the directory that is in force, and the lock that holds changes off.
#include "cp/functions/devices.h"
#include "cp/livedirectory.h"

#include <string.h>

static void report(Order *order, DirectoryState *state) {
    struct tm since;
    localtime_r(&state->since, &since);
    if (state->edition)
        ORDER_SAY(order, "DIRECTORY OF %zu USERS, READ AT %02d.%02d.%02d ON %02d/%02d/%02d",
                  state->users, since.tm_hour, since.tm_min, since.tm_sec, since.tm_mon + 1,
                  since.tm_mday, since.tm_year % 100);
    if (state->locked)
        ORDER_SAY(order, "IT IS LOCKED%s.",
                  state->held_off ? "; THE FILE HAS CHANGED, AND WAITS FOR DIRECT UNLOCK" : "");
    if (!state->bad || state->held_off)
        return;
    ORDER_SAY(order, "THE FILE IS BAD, AND IS NOT IN FORCE:");
    char *rest = NULL;
    for (const char *line = strtok_r(state->error.text, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        ORDER_SAY(order, "%s", line);
}

unsigned direct_control(Order *order) {
    System *system = order_system(order);
    bool locking = order_word_is(order, 1, "LOCK");
    if (order->request.count > 1) {
        if (!locking && !order_word_is(order, 1, "UNLOCK"))
            return order_refuse(order, 1, "IS NEITHER LOCK NOR UNLOCK");
        if (!order_has_server(order))
            return FUNCTION_FAILED;
        livedirectory_lock(system->directory, locking);
    }
    DirectoryState state = livedirectory_state(system->directory);
    report(order, &state);
    return state.bad && !state.held_off ? FUNCTION_FAILED : FUNCTION_DONE;
}
