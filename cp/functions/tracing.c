// SET TRACE and SET ADSTOP, and what QUERY says of them. cp/trace/trace.h does the work.
#include "base/snippet.h"
#include "cp/functions/inspect.h"

enum { FIRST_WORD = 2 };

// In the order in which QUERY prefers them.
static const struct {
    const char *name;
    size_t shortest;
    unsigned events;
} kinds[] = {
    {"ALL", 3, TRACE_ALL},
    {"INTERRUPTS", 3, TRACE_INTERRUPTIONS},
    {"INTERRUPTIONS", 3, TRACE_INTERRUPTIONS},
    {"SVC", 3, TRACE_SVC},
    {"PROGRAM", 3, TRACE_PROGRAM},
    {"I/O", 3, TRACE_IO},
    {"IO", 2, TRACE_IO},
    {"EXTERNAL", 3, TRACE_EXTERNAL},
    {"SIO", 3, TRACE_SIO},
    {"CCW", 3, TRACE_SIO},
    {"PRIVILEGED", 4, TRACE_PRIVILEGED},
    {"BRANCHES", 2, TRACE_BRANCH},
    {"INSTRUCTIONS", 3, TRACE_INSTRUCTION},
};

static bool take_word(TraceChoice *choice, const char *word) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (request_abbreviates(word, kinds[i].name, kinds[i].shortest)) {
            choice->events |= kinds[i].events;
            return true;
        }
    }
    if (request_abbreviates(word, "PRINTER", 4) || request_abbreviates(word, "PRT", 3))
        choice->printed = true;
    else if (request_abbreviates(word, "TERMINAL", 4))
        choice->printed = false;
    else if (request_abbreviates(word, "STOP", 4) || request_abbreviates(word, "NORUN", 5))
        choice->stops = true;
    else if (request_abbreviates(word, "RUN", 3))
        choice->stops = false;
    else
        return false;
    return true;
}

static bool is_off(const Order *order) {
    return order_word_is(order, FIRST_WORD, "OFF") && order->request.count == FIRST_WORD + 1;
}

unsigned inspect_set_trace(Order *order) {
    static const char why[] = "IS NOT SVC, PROG, I/O, EXT, INT, SIO, PRIV, BRANCH, INSTR OR ALL";
    TraceChoice choice = {0};
    for (unsigned number = FIRST_WORD; !is_off(order) && number < order->request.count; number++)
        if (!take_word(&choice, order_word(order, number)))
            return order_refuse(order, number, why);
    if (!choice.events && !is_off(order))
        return order_refuse(order, FIRST_WORD, why);
    if (choice.printed && !printout_has_printer(order->vm)) {
        ORDER_SAY(order, "THIS MACHINE HAS NO PRINTER.");
        return FUNCTION_FAILED;
    }
    trace_choose(order->vm, choice);
    return FUNCTION_DONE;
}

unsigned inspect_query_trace(Order *order) {
    TraceChoice choice = order->vm->trace.choice;
    Snippet words = {0};
    unsigned unnamed = choice.events;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if ((unnamed & kinds[i].events) == kinds[i].events) {
            snippet_add(&words, " %s", kinds[i].name);
            unnamed &= ~kinds[i].events;
        }
    }
    if (choice.events)
        ORDER_SAY(order, "TRACE%s %s %s", words.text, choice.printed ? "PRINTER" : "TERMINAL",
                  choice.stops ? "STOP" : "RUN");
    else
        ORDER_SAY(order, "TRACE OFF");
    return FUNCTION_DONE;
}

// The table's row allows no more words than a StopList holds.
unsigned inspect_set_adstop(Order *order) {
    StopList stops = {0};
    for (unsigned number = FIRST_WORD;
         !is_off(order) && (!stops.count || number < order->request.count); number++) {
        uint32_t address;
        if (!request_hex(order_word(order, number), 6, &address))
            return order_refuse(order, number, "IS NOT A HEXADECIMAL ADDRESS");
        if (address % 2)
            return order_refuse(order, number, "IS ODD, SO NO INSTRUCTION IS THERE");
        stops.addresses[stops.count++] = address;
    }
    trace_set_stops(order->vm, &stops);
    return FUNCTION_DONE;
}

unsigned inspect_query_adstop(Order *order) {
    const StopList *stops = &order->vm->trace.stops;
    Snippet addresses = {0};
    for (size_t i = 0; i < stops->count; i++)
        snippet_add(&addresses, " %06X", stops->addresses[i]);
    ORDER_SAY(order, "ADSTOP%s", stops->count ? addresses.text : " OFF");
    return FUNCTION_DONE;
}
