// A request's words, and the answers to it.
#include "cp/functions/order.h"

#include <string.h>

System *order_system(const Order *order) {
    return order->vm->session->system;
}

const char *order_word(const Order *order, unsigned number) {
    return order->request.words[number];
}

bool order_word_is(const Order *order, unsigned number, const char *word) {
    return strcmp(order_word(order, number), word) == 0;
}

const Unit *order_unit(const Order *order, unsigned number) {
    static const struct {
        const char *name, *short_name;
        UnitKind kind;
    } kinds[] = {{"READER", "RDR", UNIT_READER},
                 {"PUNCH", "PUN", UNIT_PUNCH},
                 {"PRINTER", "PRT", UNIT_PRINTER}};
    uint32_t address;
    if (request_hex(order_word(order, number), 4, &address))
        return vm_unit(order->vm, address);
    const User *user = &order->vm->user;
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (order_word_is(order, number, kinds[k].name) ||
            order_word_is(order, number, kinds[k].short_name))
            for (size_t i = 0; i < user->unit_count; i++)
                if (user->units[i].kind == kinds[k].kind)
                    return &user->units[i];
    return NULL;
}

bool order_switch(Order *order, unsigned number, bool *on) {
    *on = order_word_is(order, number, "ON");
    if (*on || order_word_is(order, number, "OFF"))
        return true;
    order_refuse(order, number, "IS NEITHER ON NOR OFF");
    return false;
}

static bool ends_with(const char *word, const char *end) {
    return strlen(word) > strlen(end) && strcmp(word + strlen(word) - strlen(end), end) == 0;
}

unsigned order_set_option(Order *order, bool *on) {
    bool wanted = ends_with(order_word(order, 1), "ON");
    if (!wanted && !ends_with(order_word(order, 1), "OFF") && !order_switch(order, 2, &wanted))
        return FUNCTION_BAD_ARGUMENT;
    *on = wanted;
    return FUNCTION_DONE;
}

bool order_has_server(const Order *order) {
    bool alone = order_system(order)->config.single_run;
    if (alone)
        ORDER_SAY(order, "THAT NEEDS A SERVER; THIS MACHINE RUNS ALONE, BY cp67 run.");
    return !alone;
}

bool order_has_class(const Order *order, const char *classes) {
    // Every class has what D has, so only the other requests need the class as it is now.
    return strchr(classes, 'D') || strchr(classes, vm_privilege(order->vm));
}

bool order_needs_class(const Order *order, const char *what, const char *classes) {
    bool has = order_has_class(order, classes);
    if (!has)
        ORDER_SAY(order, "%s IS FOR PRIVILEGE CLASS%s %s; YOURS IS %c.", what,
                  classes[1] ? "ES" : "", classes, order->vm->user.privilege);
    return has;
}

void order_log(const Order *order) {
    journal_line(order_system(order), "%s requests %s", order->vm->user.id,
                 request_sentence(&order->request, 0).text);
}

static void say_line(void *session, const char *line) {
    session_say((Session *)session, "%s", line);
}

Typist order_typist(const Order *order) {
    return (Typist){say_line, order->vm->session};
}

unsigned order_refuse(Order *order, unsigned number, const char *why) {
    const char *word = order_word(order, number);
    ORDER_SAY(order, "BAD ARGUMENT %02u: %s %s", number, *word ? word : "IT",
              *word ? why : "IS MISSING");
    Topic topic;
    if (manual_find(order->function->name, true, &topic))
        manual_type_syntax(order_typist(order), &topic);
    order->bad_argument = number;
    return FUNCTION_BAD_ARGUMENT;
}
