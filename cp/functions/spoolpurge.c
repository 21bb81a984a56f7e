// PURGE what [fn ft] [FROM userid] [TO userid] [FOR userid] [FIRST]
#include "cp/functions/spooling.h"
#include "cp/notice.h"
#include "cp/spool/shelf.h"

#include <stdlib.h>
#include <string.h>

typedef enum Target { READER_FILES, SENT_FILES, WAITING_OUTPUT, OPEN_OUTPUT, HOST_OUTPUT } Target;

typedef struct Purge {
    Order *order;
    Target target;
    UnitKind kind;
    char user[USERID_SIZE], other[USERID_SIZE]; // whose files; and their sender or receiver
    const char *name, *type;
    bool named, first;
    size_t count;
    Error error;
} Purge;

static bool parse_target(Purge *purge) {
    static const struct {
        const char *word;
        Target target;
        UnitKind kind;
    } targets[] = {{"RDR", READER_FILES, UNIT_READER},    {"READER", READER_FILES, UNIT_READER},
                   {"PRT", WAITING_OUTPUT, UNIT_PRINTER}, {"PRINTER", WAITING_OUTPUT, UNIT_PRINTER},
                   {"PUN", WAITING_OUTPUT, UNIT_PUNCH},   {"PUNCH", WAITING_OUTPUT, UNIT_PUNCH},
                   {"SENT", SENT_FILES, UNIT_READER},     {"OUTPUT", HOST_OUTPUT, UNIT_PRINTER}};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        if (order_word_is(purge->order, 1, targets[i].word)) {
            purge->target = targets[i].target;
            purge->kind = targets[i].kind;
            return true;
        }
    }
    const Unit *unit = order_unit(purge->order, 1);
    purge->kind = unit ? unit->kind : UNIT_CONSOLE;
    purge->target = purge->kind == UNIT_READER ? READER_FILES : OPEN_OUTPUT;
    return purge->kind == UNIT_READER || purge->kind == UNIT_PUNCH || purge->kind == UNIT_PRINTER;
}

static const char *name_or_any(const Order *order, unsigned number) {
    return order_word_is(order, number, "*") ? NULL : order_word(order, number);
}

// Where the userid after this word goes, or NULL if the word is no keyword here.
static char *userid_after(Purge *purge, unsigned number) {
    const Order *order = purge->order;
    if ((purge->target == READER_FILES && order_word_is(order, number, "FROM")) ||
        (purge->target == SENT_FILES && order_word_is(order, number, "TO")))
        return purge->other;
    return order_word_is(order, number, "FOR") ? purge->user : NULL;
}

static unsigned parse_choice(Purge *purge) {
    Order *order = purge->order;
    for (unsigned at = 2; at < order->request.count; at += 2) {
        bool alone = at + 1 == order->request.count;
        char *id = userid_after(purge, at);
        if (purge->target == OPEN_OUTPUT || (id && *id))
            return order_refuse(order, at, "IS NOT EXPECTED");
        if (id) {
            if (!order_spool_userid(order, at + 1, id))
                return FUNCTION_BAD_ARGUMENT;
        } else if (alone &&
                   (order_word_is(order, at, "FIRST") || order_word_is(order, at, "ALL"))) {
            purge->first = order_word_is(order, at, "FIRST");
        } else if (alone || at > 2) {
            return order_refuse(order, at,
                                at > 2 ? "IS NOT EXPECTED" : "NEEDS A FILETYPE AFTER IT");
        } else {
            purge->named = true;
            purge->name = name_or_any(order, at);
            purge->type = name_or_any(order, at + 1);
        }
    }
    return FUNCTION_DONE;
}

static Entries choose_files(const Purge *purge) {
    const char *other = *purge->other ? purge->other : NULL;
    Selection selection = {.name = purge->name, .type = purge->type, .owner = purge->user};
    if (purge->target == SENT_FILES) {
        selection.owner = other;
        selection.payer = selection.not_owner = purge->user;
    } else {
        selection.sender = other;
    }
    Entries files = catalog_select(order_spool(purge->order)->catalog, selection);
    size_t kept = 0;
    for (size_t i = 0; i < files.count && !(purge->first && kept); i++)
        if (real_kind_of(&files.items[i]) == purge->kind)
            files.items[kept++] = files.items[i];
    return (Entries){files.items, kept};
}

static bool remove_spool_files(Purge *purge) {
    Entries files = choose_files(purge);
    bool done =
        catalog_remove(order_spool(purge->order)->catalog, files, &purge->count, &purge->error);
    free(files.items);
    return done;
}

static bool remove_host_files(Purge *purge) {
    char *folder = spool_output_folder(order_spool(purge->order), purge->user, &purge->error);
    if (!folder)
        return false;
    Shelf files = shelf_select(folder, purge->name, purge->type);
    files.count = purge->first ? min_size(files.count, 1) : files.count;
    bool done = shelf_remove(folder, files, &purge->count, &purge->error);
    free(files.items);
    free(folder);
    return done;
}

static bool remove_files(Purge *purge) {
    bool interactive = vm_give_up_core(purge->order->vm);
    bool done = (purge->target == HOST_OUTPUT ? remove_host_files : remove_spool_files)(purge);
    vm_take_core(purge->order->vm, interactive);
    return done;
}

static void discard_open_files(Purge *purge) {
    Vm *vm = purge->order->vm;
    for (size_t i = 0; i < vm->user.unit_count; i++)
        if (vm->user.units[i].kind == purge->kind)
            purge->count += spooler_discard(vm->spooler, vm->user.units[i].address);
}

static void tell_of_purge(const Purge *purge) {
    Session *session = purge->order->vm->session;
    journal_line(session->system, "%s has purged %zu files of %s (%s)", session->id, purge->count,
                 purge->user, order_word(purge->order, 1));
    char *text = memory_format("%s HAS PURGED %02zu OF YOUR %s FILES.", session->id, purge->count,
                               order_word(purge->order, 1));
    notice_send(session->system, purge->user, NOTICE_REPORT, text);
    free(text);
}

unsigned spoolpurge_perform(Order *order) {
    Purge purge = {.order = order};
    if (!parse_target(&purge))
        return order_refuse(order, 1, "IS NOT YOUR READER, PUNCH OR PRINTER, NOR SENT OR OUTPUT");
    unsigned code = parse_choice(&purge);
    if (code != FUNCTION_DONE)
        return code;
    if (!*purge.user)
        memcpy(purge.user, order->vm->user.id, USERID_SIZE);
    if (!order_may_reach(order, purge.user, ADMINISTRATORS))
        return FUNCTION_UNKNOWN;
    bool own = strcmp(purge.user, order->vm->user.id) == 0;
    if (own && purge.target == READER_FILES)
        spooler_rewind(order->vm->spooler);
    bool done = purge.target == OPEN_OUTPUT || remove_files(&purge);
    if (purge.target == OPEN_OUTPUT ||
        (own && purge.target == WAITING_OUTPUT && !purge.named && !(purge.first && purge.count)))
        discard_open_files(&purge);
    ORDER_SAY(order, "%02zu FILES PURGED", purge.count);
    if (!own && purge.count)
        tell_of_purge(&purge);
    return done ? FUNCTION_DONE : order_spool_failure(order, &purge.error);
}
