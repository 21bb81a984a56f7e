// Finding a request in the families' tables, and the requests that draw on all of them.
#include "cp/functions/order.h"

#include <string.h>

static unsigned help(Order *order);
static unsigned query(Order *order);
static unsigned query_options(Order *order);
static unsigned set(Order *order);

static const Family common_family = {
    .requests = (const Function[]){{"HELP", 4, 1, ANYONE, help},
                                   {"QUERY", 1, ANY_NUMBER, ANYONE, query},
                                   {"SET", 3, ANY_NUMBER, ANYONE, set},
                                   {0}},
    .topics = (const Function[]){{"SET", 3, 1, ANYONE, query_options}, {0}},
};

static const Family *const families[] = {
    &common_family, &control_family, &inspect_family, &device_family,   &spooling_family,
    &job_family,    &message_family, &census_family,  &operator_family, &admitting_family,
};

typedef enum Table { REQUESTS, OPTIONS, TOPICS } Table;

static const Function *row_at(Table table, size_t index) {
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        const Family *family = families[i];
        const Function *row = table == REQUESTS  ? family->requests
                              : table == OPTIONS ? family->options
                                                 : family->topics;
        for (; row && row->name; row++)
            if (index-- == 0)
                return row;
    }
    return NULL;
}

const Function *function_at(size_t index) {
    return row_at(REQUESTS, index);
}

static const Function *find(Table table, const char *word) {
    const Function *row;
    for (size_t i = 0; (row = row_at(table, i)); i++)
        if (request_abbreviates(word, row->name, row->shortest))
            return row;
    return NULL;
}

static unsigned perform_row(Order *order, Table table, const Function *row) {
    if (!order_needs_class(order, row->name, row->classes))
        return FUNCTION_UNKNOWN;
    if (order->request.count > 1 + row->most_arguments)
        return order_refuse(order, 1 + (unsigned)row->most_arguments, "IS NOT EXPECTED");
    if (table != TOPICS && strcmp(row->classes, ANYONE) != 0)
        order_log(order);
    return row->perform(order);
}

unsigned order_perform(Order *order) {
    order->function = find(REQUESTS, order_word(order, 0));
    return order->function ? perform_row(order, REQUESTS, order->function) : FUNCTION_UNKNOWN;
}

static unsigned help(Order *order) {
    Topic topic;
    if (order->request.count == 1)
        manual_type_requests(order_typist(order));
    else if (manual_find(order_word(order, 1), true, &topic))
        manual_type_entry(order_typist(order), &topic);
    else
        return order_refuse(order, 1, "IS NOT A REQUEST OF CP");
    return FUNCTION_DONE;
}

static unsigned set(Order *order) {
    const Function *option = find(OPTIONS, order_word(order, 1));
    return option ? perform_row(order, OPTIONS, option)
                  : order_refuse(order, 1, "IS NOT AN OPTION");
}

static unsigned query_options(Order *order) {
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i]->say_options)
            families[i]->say_options(order);
    return FUNCTION_DONE;
}

// Most topics may be userids too, and such a user is reported if he is there.
static unsigned query(Order *order) {
    const Function *topic = find(TOPICS, order_word(order, 1));
    char id[USERID_SIZE];
    Error error;
    bool is_userid = directory_parse_userid(order_word(order, 1), id, &error);
    if (topic && is_userid && !order_has_class(order, topic->classes) &&
        system_has_user(order_system(order), id, &(User){0}))
        topic = NULL;
    if (!topic && !is_userid)
        return order_refuse(order, 1, "IS NEITHER A TOPIC NOR A USERID");
    if (!topic && order->request.count > 2)
        return order_refuse(order, 2, "IS NOT EXPECTED");
    unsigned code = topic ? perform_row(order, TOPICS, topic) : FUNCTION_DONE;
    if (is_userid && order->request.count == 2)
        query_user(order, id, topic != NULL);
    return code;
}
