// The requests on a user's own spool files.
#include "base/log.h"
#include "cp/functions/order.h"

#include <string.h>

static bool is_output(const Unit *unit) {
    return unit && (unit->kind == UNIT_PUNCH || unit->kind == UNIT_PRINTER);
}

static bool is_reader(const Unit *unit) {
    return unit && unit->kind == UNIT_READER;
}

static unsigned close_file(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!is_output(unit) && !is_reader(unit))
        return order_refuse(order, 1, "IS NOT YOUR READER, PUNCH OR PRINTER");
    Closing closing = {0};
    unsigned next = 2;
    if (is_output(unit) && order->request.count > 3) {
        closing.name = order_word(order, next++);
        closing.type = order_word(order, next++);
    }
    if (order_word_is(order, next, is_output(unit) ? "MORE" : "HOLD")) {
        closing.more = closing.hold = true;
        next++;
    }
    if (next < order->request.count)
        return order_refuse(order, next, "IS NOT EXPECTED");
    if (spooler_close(order->vm->spooler, unit->address, closing))
        return FUNCTION_DONE;
    if (is_output(unit))
        ORDER_SAY(order, "THE FILE IS STILL OPEN: CLOSE %03X AGAIN, OR PURGE IT.", unit->address);
    return FUNCTION_FAILED;
}

static unsigned purge(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!is_output(unit) && !is_reader(unit))
        return order_refuse(order, 1, "IS NOT YOUR READER, PUNCH OR PRINTER");
    bool first_only = is_reader(unit) && order_word_is(order, 2, "FIRST");
    if (order->request.count > 2 && !first_only)
        return order_refuse(order, 2, "IS NOT EXPECTED");
    size_t count = spooler_purge(order->vm->spooler, unit->kind, first_only ? 1 : SIZE_MAX);
    ORDER_SAY(order, "%02zu FILES PURGED", count);
    return FUNCTION_DONE;
}

static unsigned xfer(Order *order) {
    Vm *vm = order->vm;
    const Unit *unit = order_unit(order, 1);
    if (!is_output(unit))
        return order_refuse(order, 1, "IS NOT YOUR PUNCH OR PRINTER");
    unsigned last = order_word_is(order, 2, "TO") ? 3 : 2;
    if (last + 1 < order->request.count)
        return order_refuse(order, last + 1, "IS NOT EXPECTED");
    const char *id = order_word(order, last);
    if (strcmp(id, "*") == 0 || strcmp(id, vm->user.id) == 0) {
        id = vm->user.id;
    } else if (last == 2 && strcmp(id, "OFF") == 0) {
        id = "";
    } else {
        User user;
        bool found = false;
        Error error;
        if (!system_find_user(vm->session->system, id, &user, &found, &error)) {
            log_line("%s", error.text);
            SESSION_SAY(vm->session, "THE DIRECTORY CANNOT BE READ; THE SERVER'S LOG SAYS WHY.");
            return FUNCTION_FAILED;
        }
        if (!found)
            return order_refuse(order, last, "IS NOT IN THE DIRECTORY");
    }
    spooler_set_receiver(vm->spooler, unit->address, id);
    return FUNCTION_DONE;
}

static unsigned query_files(Order *order) {
    spooler_list(order->vm->spooler);
    return FUNCTION_DONE;
}

static const Function requests[] = {
    {"CLOSE", 1, 4, ANYONE, close_file},
    {"PURGE", 3, 2, ANYONE, purge},
    {"XFER", 1, 3, ANYONE, xfer},
    {0},
};
static const Function topics[] = {{"FILES", 1, 1, ANYONE, query_files}, {0}};

const Family spooling_family = {.requests = requests, .topics = topics};
