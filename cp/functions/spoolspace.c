// QUERY SPOOL and SET QUOTA: how much room users have, and how much they use.
#include "cp/functions/spooling.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Holding {
    Usage spool, output;
} Holding;

static Holding holding_of(Spool *spool, const char *id) {
    return (Holding){catalog_usage(spool->catalog, id, PLACE_READER),
                     spool_output_usage(spool, id)};
}

static void say_use(Order *order, const char *what, Usage usage, Usage limit) {
    if (order_spool(order)->limited)
        ORDER_SAY(order, "%-6s %s OF %s, %" PRIu64 " OF %" PRIu64 " FILES", what,
                  size_text(usage.bytes).text, size_text(limit.bytes).text, usage.files,
                  limit.files);
    else
        ORDER_SAY(order, "%-6s %s, %" PRIu64 " FILES; NO QUOTA", what, size_text(usage.bytes).text,
                  usage.files);
}

static void say_user(Order *order, const char *id) {
    Holding holding = holding_of(order_spool(order), id);
    Quota quota = quotas_of(order_spool(order)->quotas, id);
    say_use(order, "SPOOL", holding.spool, quota.spool);
    say_use(order, "OUTPUT", holding.output, quota.output);
}

// Everybody

static void add_id(Buffer *ids, const char *text) {
    char id[USERID_SIZE] = "";
    Error error;
    if (directory_parse_userid(text, id, &error))
        buffer_add(ids, id, sizeof id);
}

static int compare_ids(const void *a, const void *b) {
    return strcmp(a, b);
}

// Those who have a spool file or an output folder, in order and with repeats.
static Buffer gather_ids(Spool *spool) {
    Buffer ids = {0};
    Entries files = catalog_select(spool->catalog, (Selection){0});
    for (size_t i = 0; i < files.count; i++) {
        add_id(&ids, files.items[i].owner);
        add_id(&ids, files.items[i].payer);
    }
    free(files.items);
    Error error;
    char *root = spool_output_folder(spool, "", &error);
    DIR *folders = root ? opendir(root) : NULL;
    for (const struct dirent *entry; folders && (entry = readdir(folders));)
        add_id(&ids, entry->d_name);
    if (folders)
        closedir(folders);
    free(root);
    if (ids.size)
        qsort(ids.data, ids.size / USERID_SIZE, USERID_SIZE, compare_ids);
    return ids;
}

static void say_row(Order *order, const char *id) {
    size_t counts[UNIT_PRINTER + 1] = {0};
    size_t total = spool_count_files(order_spool(order), id, counts);
    Holding holding = holding_of(order_spool(order), id);
    if (total || holding.spool.files || holding.output.files)
        ORDER_SAY(order, "%-8s %5zu %5zu %5zu %8s %6" PRIu64 " %8s %6" PRIu64, id,
                  counts[UNIT_READER], counts[UNIT_PRINTER], counts[UNIT_PUNCH],
                  size_text(holding.spool.bytes).text, holding.spool.files,
                  size_text(holding.output.bytes).text, holding.output.files);
}

static void say_everybody(Order *order) {
    Spool *spool = order_spool(order);
    bool interactive = vm_give_up_core(order->vm);
    Buffer ids = gather_ids(spool);
    ORDER_SAY(order, "USERID     RDR   PRT   PUN    SPOOL  FILES   OUTPUT  FILES");
    for (size_t at = 0; at < ids.size; at += USERID_SIZE)
        if (!at || compare_ids(ids.data + at - USERID_SIZE, ids.data + at) != 0)
            say_row(order, (const char *)ids.data + at);
    buffer_free(&ids);
    vm_take_core(order->vm, interactive);
    Quota quota = quotas_of(spool->quotas, "");
    ORDER_SAY(order, "%-26s %8s %6" PRIu64 " %8s %6" PRIu64, "USUAL QUOTA",
              size_text(quota.spool.bytes).text, quota.spool.files,
              size_text(quota.output.bytes).text, quota.output.files);
    uint64_t free_space = spool_free_space(spool->folder);
    if (free_space != UINT64_MAX)
        ORDER_SAY(order, "THE HOST HAS %s FREE; THE FLOOR IS %s.", size_text(free_space).text,
                  size_text(quota.floor).text);
}

unsigned spoolspace_query(Order *order) {
    if (order_word_is(order, 2, "ALL")) {
        if (!order_may_reach(order, "", STAFF))
            return FUNCTION_UNKNOWN;
        say_everybody(order);
        return FUNCTION_DONE;
    }
    char id[USERID_SIZE];
    unsigned code = spoolquery_subject(order, id);
    if (code == FUNCTION_DONE)
        say_user(order, id);
    return code;
}

unsigned spoolspace_set_quota(Order *order) {
    QuotaCard card;
    unsigned bad;
    const char *fault = quotas_parse(order->request.words + 2, &card, &bad);
    if (fault)
        return order_refuse(order, 2 + bad, fault);
    User user;
    bool found = true;
    Error error;
    if (*card.id && !system_find_user(order->vm->session->system, card.id, &user, &found, &error))
        return order_spool_failure(order, &error);
    if (!found)
        return order_refuse(order, 5, "IS NOT IN THE DIRECTORY");
    return quotas_set(order_spool(order)->quotas, &card, &error)
               ? FUNCTION_DONE
               : order_spool_failure(order, &error);
}
