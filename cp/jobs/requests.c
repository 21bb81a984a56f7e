// The requests that a job may make of CP. They are its own, and not the console functions of the
// same names, so that a function that CP gains is not a job's until it is added here. Answers go to
// the listing.
#include "cp/functions/request.h"
#include "cp/jobs/server.h"
#include "cp/notice.h"

#include <stdio.h>
#include <string.h>

enum { MESSAGE_LIMIT = 10 };

typedef struct JobOrder {
    JobServer *server;
    Request request;
    const char *line;
    unsigned bad_argument;
} JobOrder;

static bool word_is(const JobOrder *order, unsigned number, const char *word) {
    return strcmp(order->request.words[number], word) == 0;
}

// An answer counts as a line of the job's, or a loop of requests would have no limit.
static bool may_answer(JobOrder *order) {
    Output *listing = &order->server->job.listing;
    bool has_room = listing->count < listing->allowance;
    listing->count += has_room;
    return has_room;
}

static unsigned refuse(JobOrder *order, unsigned number, const char *why) {
    const char *word = order->request.words[number];
    if (may_answer(order))
        jobs_list(order->server, "BAD ARGUMENT %02u: %s %s", number, *word ? word : "IT",
                  *word ? why : "IS MISSING");
    order->bad_argument = number;
    return FUNCTION_BAD_ARGUMENT;
}

static bool names_device(const JobOrder *order, uint32_t address, const char *name,
                         const char *short_name) {
    uint32_t number;
    return request_hex(order->request.words[1], 4, &number)
               ? number == address
               : word_is(order, 1, name) || word_is(order, 1, short_name);
}

static bool names_punch(const JobOrder *order) {
    return names_device(order, PUNCH_ADDRESS, "PUNCH", "PUN");
}

// CMS makes this one: CLOSE cuu [fn ft].
static unsigned close_file(JobOrder *order) {
    if (names_punch(order))
        output_close_deck(&order->server->job, order->request.words[2], order->request.words[3]);
    return FUNCTION_DONE;
}

// For RELEASE's option of that name.
static unsigned detach(JobOrder *order) {
    return refuse(order, 1, "CANNOT BE DETACHED BY A JOB");
}

static unsigned xfer(JobOrder *order) {
    if (!names_punch(order) && !names_device(order, PRINTER_ADDRESS, "PRINTER", "PRT"))
        return refuse(order, 1, "IS NOT THE JOB'S PUNCH OR PRINTER");
    unsigned last = word_is(order, 2, "TO") ? 3 : 2;
    if (last + 1 < order->request.count)
        return refuse(order, last + 1, "IS NOT EXPECTED");
    const char *id = order->request.words[last];
    bool off = last == 2 && word_is(order, last, "OFF");
    bool back = word_is(order, last, "*") || (*id && strcmp(id, order->server->origin.sender) == 0);
    User user;
    if (!off && !back && !system_has_user(order->server->system, id, &user))
        return refuse(order, last, "IS NOT IN THE DIRECTORY");
    bool is_job = !off && !back && user_is_batch_machine(&user);
    if (is_job && !names_punch(order))
        return refuse(order, last, "IS A BATCH MACHINE, WHICH TAKES ONLY CARDS");
    Output *output = names_punch(order) ? &order->server->job.punch : &order->server->job.listing;
    output->redirected = !back;
    output->is_job = is_job;
    snprintf(output->receiver, sizeof output->receiver, "%s", off || back ? "" : id);
    return FUNCTION_DONE;
}

static const char *after_word(const char *text) {
    text += strspn(text, " ");
    text += strcspn(text, " ");
    return text + strspn(text, " ");
}

static unsigned message(JobOrder *order) {
    JobServer *server = order->server;
    const char *id = word_is(order, 1, "*") ? server->sender.id : order->request.words[1];
    bool to_operators = word_is(order, 1, "CP");
    User user;
    if (!to_operators && strcmp(id, server->sender.id) != 0 &&
        !system_has_user(order->server->system, id, &user))
        return refuse(order, 1, "IS NOT IN THE DIRECTORY");
    if (order->request.count < 3)
        return refuse(order, 2, "");
    if (server->job.messages++ >= MESSAGE_LIMIT)
        return refuse(order, 1, "IS NOT TOLD: A JOB MAY SEND 10 MESSAGES");
    TypedLine text;
    snprintf(text, sizeof text, "FROM %s (JOB %s): %s", server->sender.id, server->job.plan.name,
             after_word(after_word(order->line)));
    bool told = to_operators
                    ? notice_operators(server->system, NOTICE_MESSAGE, text) > 0
                    : notice_send(server->system, id, NOTICE_MESSAGE, text) == DELIVERY_DONE;
    if (!told && may_answer(order))
        jobs_list(server, "%s IS NOT RECEIVING MESSAGES.", to_operators ? "THE OPERATOR" : id);
    return FUNCTION_DONE;
}

static unsigned set(JobOrder *order) {
    if (!s370_is_named(order->request.words[1]))
        return FUNCTION_UNKNOWN;
    if (!word_is(order, 2, "ON") && !word_is(order, 2, "OFF"))
        return refuse(order, 2, "IS NEITHER ON NOR OFF");
    machine_set_s370(order->server->job.vm->machine, word_is(order, 2, "ON"));
    return FUNCTION_DONE;
}

unsigned jobs_perform(Vm *vm, const char *line, unsigned *bad_argument) {
    static const struct {
        const char *name;
        unsigned (*perform)(JobOrder *order);
    } allowed[] = {
        {"CLOSE", close_file}, {"DETACH", detach}, {"MSG", message}, {"SET", set}, {"XFER", xfer}};
    JobOrder order = {.server = vm->job, .line = line};
    request_parse(&order.request, line, false);
    unsigned code = FUNCTION_UNKNOWN;
    for (size_t i = 0; i < COUNT_OF(allowed); i++)
        if (word_is(&order, 0, allowed[i].name))
            code = allowed[i].perform(&order);
    *bad_argument = order.bad_argument;
    return code;
}
