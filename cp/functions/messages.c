// The requests that send a line to other terminals: MSG, WNG and the log message.
#include "base/clock.h"
#include "cp/functions/order.h"
#include "cp/login/logmessage.h"
#include "cp/notice.h"

#include <stdio.h>

// A machine may send MESSAGE_BURST messages at once, and then one in each MESSAGE_INTERVAL.
#define MESSAGE_INTERVAL (200 * MILLISECOND)
enum { MESSAGE_BURST = 250 };

static bool may_send(Order *order) {
    Vm *vm = order->vm;
    int64_t now = clock_now();
    if (vm->message_debt - now >= MESSAGE_BURST * MESSAGE_INTERVAL) {
        ORDER_SAY(order, "TOO MANY MESSAGES; THE LIMIT IS %d A SECOND.",
                  (int)(SECOND / MESSAGE_INTERVAL));
        return false;
    }
    vm->message_debt = (vm->message_debt > now ? vm->message_debt : now) + MESSAGE_INTERVAL;
    return true;
}

static unsigned send_to_user(Order *order, NoticeKind kind, const char *text) {
    static const char *const failures[] = {
        [DELIVERY_NOT_LOGGED_IN] = "IS NOT LOGGED IN",
        [DELIVERY_DISCONNECTED] = "IS DISCONNECTED",
        [DELIVERY_REFUSED] = "IS NOT RECEIVING",
        [DELIVERY_TOO_MANY] = "HAS TOO MANY MESSAGES WAITING",
    };
    Session *session = order->vm->session;
    char id[USERID_SIZE];
    Error error;
    if (!directory_parse_userid(order_word_is(order, 1, "*") ? session->id : order_word(order, 1),
                                id, &error))
        return order_refuse(order, 1, "IS NOT A USERID");
    Delivery delivery = notice_send(session->system, id, kind, text);
    if (delivery != DELIVERY_DONE)
        ORDER_SAY(order, "%s %s; NOTHING WAS SENT.", id, failures[delivery]);
    notices_type(session, false);
    return delivery == DELIVERY_DONE ? FUNCTION_DONE : FUNCTION_FAILED;
}

static unsigned send_to_operators(Order *order, NoticeKind kind, const char *text) {
    System *system = order_system(order);
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    journal_line(system, "to the operator %s", text);
    if (!notice_operators(system, kind, text))
        ORDER_SAY(order, "NO OPERATOR IS RECEIVING; YOUR MESSAGE IS IN THE LOG.");
    return FUNCTION_DONE;
}

static unsigned send_to_all(Order *order, NoticeKind kind, const char *text) {
    if (!order_needs_class(order, "MSG ALL", STAFF))
        return FUNCTION_UNKNOWN;
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    if (kind == NOTICE_MESSAGE)
        order_log(order);
    size_t count = notice_all(order_system(order), kind, text);
    notices_type(order->vm->session, false);
    ORDER_SAY(order, "SENT TO %02zu USERS", count);
    return FUNCTION_DONE;
}

static unsigned send(Order *order, NoticeKind kind) {
    if (order->request.count < 3)
        return order_refuse(order, (unsigned)order->request.count, "");
    if (!may_send(order))
        return FUNCTION_FAILED;
    char text[sizeof(Sentence) + 32];
    snprintf(text, sizeof text, "%sFROM %s: %s", kind == NOTICE_WARNING ? "WARNING " : "",
             order->vm->user.id, request_sentence(&order->request, 2).text);
    if (order_word_is(order, 1, "CP"))
        return send_to_operators(order, kind, text);
    return (order_word_is(order, 1, "ALL") ? send_to_all : send_to_user)(order, kind, text);
}

static unsigned message(Order *order) {
    return send(order, NOTICE_MESSAGE);
}

static unsigned warning(Order *order) {
    return send(order, NOTICE_WARNING);
}

static unsigned set_receiving(Order *order, atomic_bool *refuses) {
    bool on = !*refuses;
    unsigned code = order_set_option(order, &on);
    *refuses = !on;
    return code;
}

static unsigned set_messages(Order *order) {
    return set_receiving(order, &order->vm->session->refuses_messages);
}

static unsigned set_warnings(Order *order) {
    return set_receiving(order, &order->vm->session->refuses_warnings);
}

static void say_options(Order *order) {
    const Session *session = order->vm->session;
    ORDER_SAY(order, "MSG %s", session->refuses_messages ? "OFF" : "ON");
    ORDER_SAY(order, "WNG %s", session->refuses_warnings ? "OFF" : "ON");
}

// The text starts at word `first`.
static unsigned change_log_message(Order *order, unsigned first) {
    System *system = order_system(order);
    if (order->request.count == first)
        return order_refuse(order, first, "");
    if (!order_has_server(order))
        return FUNCTION_FAILED;
    Error error;
    bool clears = order->request.count == first + 1 &&
                  (order_word_is(order, first, "NULL") || order_word_is(order, first, "OFF"));
    if (clears ? log_message_clear(system, &error)
               : log_message_add(system, request_sentence(&order->request, first).text, &error))
        return FUNCTION_DONE;
    ORDER_SAY(order, "THE LOG MESSAGE IS AS IT WAS: %s", error.text);
    return FUNCTION_FAILED;
}

static unsigned log_message(Order *order) {
    return change_log_message(order, 1);
}

static unsigned set_log_message(Order *order) {
    return change_log_message(order, 2);
}

static unsigned query_log_message(Order *order) {
    Error error;
    size_t lines;
    if (!log_message_type(order->vm->session, &lines, &error)) {
        ORDER_SAY(order, "THE LOG MESSAGE CANNOT BE READ.");
        return FUNCTION_FAILED;
    }
    if (!lines)
        ORDER_SAY(order, "THERE IS NO LOG MESSAGE.");
    return FUNCTION_DONE;
}

static const Function requests[] = {
    {"LOGMSG", 4, ANY_NUMBER, ADMINISTRATORS, log_message},
    {"MSG", 1, ANY_NUMBER, ANYONE, message},
    {"WNG", 1, ANY_NUMBER, ADMINISTRATORS, warning},
    {0},
};
static const Function options[] = {
    {"LOGMSG", 4, ANY_NUMBER, ADMINISTRATORS, set_log_message},
    {"MSG", 3, 2, ANYONE, set_messages},
    {"MSGON", 5, 1, ANYONE, set_messages},
    {"MSGOFF", 6, 1, ANYONE, set_messages},
    {"WNG", 3, 2, ANYONE, set_warnings},
    {"WNGON", 5, 1, ANYONE, set_warnings},
    {"WNGOFF", 6, 1, ANYONE, set_warnings},
    {0},
};
static const Function topics[] = {{"LOGMSG", 1, 1, ANYONE, query_log_message}, {0}};

const Family message_family = {requests, options, topics, say_options};
