// QUERY FILES, SENT, OUTPUT and UR: what waits in the spool, and what has been written.
#include "cp/functions/spooling.h"
#include "cp/spool/shelf.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

// All of an answer waits in memory until the terminal takes it.
enum { LISTED_LIMIT = 1000 };

static void say_the_rest(Order *order, size_t count) {
    if (count > LISTED_LIMIT)
        ORDER_SAY(order, "AND %zu MORE", count - LISTED_LIMIT);
}

typedef enum View { AS_OWNER, AS_SENDER, AS_OPERATOR } View;

static void say_file(Order *order, const Entry *file, View view) {
    Word sender = tag_word(file->tag, TAG_SENDER);
    char where[48];
    if (view != AS_OWNER)
        snprintf(where, sizeof where, "%s %s", view == AS_SENDER ? "TO" : "OF", file->owner);
    else if (file->device == IN_READER)
        snprintf(where, sizeof where, "FROM %s", *sender.text ? sender.text : "THE HOST");
    else
        snprintf(where, sizeof where, "FOR %s %03X", real_kind_name(real_kind_of(file)),
                 file->device);
    ORDER_SAY(order, "%-8s %-8s %6u RECORDS %s", tag_word(file->tag, TAG_NAME).text,
              tag_word(file->tag, TAG_TYPE).text, get32(file->tag + TAG_COUNT), where);
}

static size_t say_files(Order *order, Selection selection, View view) {
    Entries files = catalog_select(order_spool(order)->catalog, selection);
    for (size_t i = 0; i < min_size(files.count, LISTED_LIMIT); i++)
        say_file(order, &files.items[i], view);
    say_the_rest(order, files.count);
    free(files.items);
    return files.count;
}

unsigned spoolquery_files(Order *order) {
    if (order_word_is(order, 2, "ALL"))
        return spoolspace_query(order);
    char id[USERID_SIZE];
    unsigned code = spoolquery_subject(order, id);
    if (code == FUNCTION_DONE) {
        spooler_say_counts(order->vm->spooler, id);
        say_files(order, (Selection){.owner = id, .place = PLACE_READER}, AS_OWNER);
        say_files(order, (Selection){.owner = id, .place = PLACE_OUTPUT}, AS_OWNER);
    }
    return code;
}

unsigned spoolquery_sent(Order *order) {
    char id[USERID_SIZE];
    unsigned code = spoolquery_subject(order, id);
    if (code == FUNCTION_DONE &&
        !say_files(order, (Selection){.payer = id, .not_owner = id, .place = PLACE_READER},
                   AS_SENDER))
        ORDER_SAY(order, "NO FILE OF %s WAITS IN ANOTHER READER.", id);
    return code;
}

unsigned spoolquery_output(Order *order) {
    char id[USERID_SIZE];
    unsigned code = spoolquery_subject(order, id);
    if (code != FUNCTION_DONE)
        return code;
    Error error;
    char *folder = spool_output_folder(order_spool(order), id, &error);
    if (!folder)
        return order_spool_failure(order, &error);
    Shelf files = shelf_select(folder, NULL, NULL);
    spool_say(order->vm->session, "%02zu FILES IN %s", files.count, folder);
    for (size_t i = 0; i < min_size(files.count, LISTED_LIMIT); i++)
        ORDER_SAY(order, "%6s %s", size_text(files.items[i].size).text, files.items[i].name);
    say_the_rest(order, files.count);
    free(files.items);
    free(folder);
    return FUNCTION_DONE;
}

unsigned spoolquery_subject(Order *order, char id[USERID_SIZE]) {
    snprintf(id, USERID_SIZE, "%s", order->vm->user.id);
    if (order->request.count > 2 && !order_spool_userid(order, 2, id))
        return FUNCTION_BAD_ARGUMENT;
    return order_may_reach(order, id, STAFF) ? FUNCTION_DONE : FUNCTION_UNKNOWN;
}

void spoolquery_say_device(Order *order, RealDevice *device) {
    const RealModel *model = device->model;
    Entries waiting =
        catalog_select(order_spool(order)->catalog, (Selection){.device = model->address});
    Buffer line = {0};
    buffer_format(&line, "%03X %-7s FOR %-8s %s, %02zu FILES WAIT", model->address,
                  real_kind_name(model->kind), model->product,
                  device->drained ? "DRAINED" : "STARTED", waiting.count);
    Handling next = real_handling(device);
    if (next.repeats || next.single_spaced)
        buffer_format(&line, "; NEXT:");
    if (next.repeats)
        buffer_format(&line, " REPEAT %u", next.repeats);
    if (next.single_spaced)
        buffer_format(&line, " SPACE");
    ORDER_SAY(order, "%s", buffer_text(&line));
    buffer_free(&line);
    free(waiting.items);
}

unsigned spoolquery_devices(Order *order) {
    if (order->request.count == 2) {
        for (size_t i = 0; i < REAL_DEVICE_COUNT; i++)
            spoolquery_say_device(order, &order_spool(order)->devices[i]);
        return FUNCTION_DONE;
    }
    RealDevice *device = spoolcontrol_device(order, 2);
    if (!device)
        return FUNCTION_BAD_ARGUMENT;
    spoolquery_say_device(order, device);
    say_files(order,
              (Selection){.device = device->model->address,
                          .owner = order_has_class(order, STAFF) ? NULL : order->vm->user.id},
              AS_OPERATOR);
    return FUNCTION_DONE;
}
