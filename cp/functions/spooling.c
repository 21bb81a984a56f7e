// The requests that close a user's spool files and say where they go, and the family's tables.
#include "cp/functions/spooling.h"

#include <stdio.h>
#include <string.h>

unsigned order_spool_failure(Order *order, const Error *error) {
    spool_say(order->vm->session, "%s FAILED: %s", order->function->name, error->text);
    return FUNCTION_FAILED;
}

bool order_spool_userid(Order *order, unsigned number, char id[USERID_SIZE]) {
    const char *word =
        order_word_is(order, number, "*") ? order->vm->user.id : order_word(order, number);
    Error error;
    if (directory_parse_userid(word, id, &error))
        return true;
    order_refuse(order, number, "IS NOT A USERID");
    return false;
}

bool order_may_reach(Order *order, const char *id, const char *classes) {
    if (strcmp(id, order->vm->user.id) == 0 || order_has_class(order, classes))
        return true;
    ORDER_SAY(order, "OTHER USERS' FILES ARE FOR PRIVILEGE CLASSES %s; YOURS IS %c.", classes,
              order->vm->user.privilege);
    return false;
}

static bool is_output(const Unit *unit) {
    return unit && (unit->kind == UNIT_PUNCH || unit->kind == UNIT_PRINTER);
}

static bool is_reader(const Unit *unit) {
    return unit && unit->kind == UNIT_READER;
}

static unsigned say_still_open(Order *order, const Unit *unit) {
    if (is_output(unit))
        ORDER_SAY(order, "THE FILE IS STILL OPEN: CLOSE %03X AGAIN, OR PURGE IT.", unit->address);
    return FUNCTION_FAILED;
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
        return order_refuse(order, next,
                            is_output(unit) && next == 2 ? "NEEDS A FILETYPE AFTER IT"
                                                         : "IS NOT EXPECTED");
    if (spooler_close(order->vm->spooler, unit->address, closing))
        return FUNCTION_DONE;
    return say_still_open(order, unit);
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
            journal_error(vm->session->system, "%s", error.text);
            session_say(vm->session, "THE DIRECTORY CANNOT BE READ; THE SERVER'S LOG SAYS WHY.");
            return FUNCTION_FAILED;
        }
        if (!found)
            return order_refuse(order, last, "IS NOT IN THE DIRECTORY");
    }
    Spooling settings = spooler_settings(vm->spooler, unit->address);
    snprintf(settings.receiver, sizeof settings.receiver, "%s", id);
    spooler_set(vm->spooler, unit->address, settings);
    return FUNCTION_DONE;
}

// Takes the real device that a word names.
static bool route(Order *order, unsigned number, const Unit *unit, Spooling *settings) {
    const RealDevice *device = spoolcontrol_device(order, number);
    if (!device)
        return false;
    if (device->model->kind != unit->kind) {
        order_refuse(order, number,
                     unit->kind == UNIT_PRINTER ? "IS NOT A PRINTER" : "IS NOT A PUNCH");
        return false;
    }
    settings->real_device = device->model->address;
    settings->receiver[0] = 0;
    return true;
}

static unsigned spool(Order *order) {
    const Unit *unit = order_unit(order, 1);
    if (!is_output(unit) && !is_reader(unit))
        return order_refuse(order, 1, "IS NOT YOUR READER, PUNCH OR PRINTER");
    Spooling settings = spooler_settings(order->vm->spooler, unit->address);
    for (unsigned at = 2; at == 2 || at < order->request.count; at++) {
        if (order_word_is(order, at, "CONT") || order_word_is(order, at, "NOCONT")) {
            settings.continuous = order_word_is(order, at, "CONT");
        } else if (order_word_is(order, at, "OFF")) {
            settings.continuous = false;
            settings.real_device = 0;
        } else if (is_output(unit) && order_word_is(order, at, "TO")) {
            return order_refuse(order, at, "IS FOR XFER, WHICH SENDS FILES TO A USER");
        } else if (!is_output(unit) || !order_word_is(order, at, "ON")) {
            return order_refuse(order, at,
                                is_output(unit) ? "IS NOT CONT, NOCONT, ON OR OFF"
                                                : "IS NOT CONT, NOCONT OR OFF");
        } else if (!route(order, ++at, unit, &settings)) {
            return FUNCTION_BAD_ARGUMENT;
        }
    }
    return spooler_set(order->vm->spooler, unit->address, settings) ? FUNCTION_DONE
                                                                    : say_still_open(order, unit);
}

static unsigned set_cardsave(Order *order) {
    bool on;
    if (!order_switch(order, 2, &on))
        return FUNCTION_BAD_ARGUMENT;
    spooler_save_cards(order->vm->spooler, on);
    return FUNCTION_DONE;
}

static void say_options(Order *order) {
    ORDER_SAY(order, "CARDSAVE %s", spooler_saves_cards(order->vm->spooler) ? "ON" : "OFF");
}

static const Function requests[] = {
    {"CLOSE", 1, 4, ANYONE, close_file},
    {"PURGE", 3, 8, ANYONE, spoolpurge_perform},
    {"SPOOL", 3, 4, ANYONE, spool},
    {"XFER", 1, 3, ANYONE, xfer},
    {"DRAIN", 3, REAL_DEVICE_COUNT, STAFF, spoolcontrol_drain},
    {"REPEAT", 3, 2, STAFF, spoolcontrol_repeat},
    {"SPACE", 3, 2, STAFF, spoolcontrol_space},
    {"START", 3, REAL_DEVICE_COUNT, STAFF, spoolcontrol_start},
    {"TERM", 4, 1, STAFF, spoolcontrol_terminate},
    {0},
};
static const Function options[] = {
    {"CARDSAVE", 4, 2, ANYONE, set_cardsave},
    {"QUOTA", 5, 5, ADMINISTRATORS, spoolspace_set_quota},
    {0},
};
static const Function topics[] = {
    {"FILES", 1, 2, ANYONE, spoolquery_files}, {"OUTPUT", 6, 2, ANYONE, spoolquery_output},
    {"SENT", 4, 2, ANYONE, spoolquery_sent},   {"SPOOL", 5, 2, ANYONE, spoolspace_query},
    {"UR", 2, 2, ANYONE, spoolquery_devices},  {0},
};

const Family spooling_family = {
    .requests = requests, .options = options, .topics = topics, .say_options = say_options};
