// SHARE: a user says who may LINK to his disks, and sees who has them.
#include "cp/functions/change.h"
#include "cp/functions/devices.h"
#include "cp/holdings.h"
#include "cp/livedirectory.h"

#include <stdio.h>
#include <string.h>

// An RDONLY card usually names a disk of somebody else's, which is not this user's to pass on.
static bool is_owned(const Unit *unit, Error *error) {
    if (!unit)
        return error_set(error, "THE DIRECTORY GIVES YOU NO SUCH DEVICE.");
    if (unit->kind == UNIT_DISK && unit->read_only)
        return error_set(error, "IT IS YOURS ONLY TO READ.");
    return directory_can_share(unit, SHARE_WRITE, error);
}

static bool edit_share(Change *change, DirectoryEditor *editor, const User *user) {
    const Unit *unit = directory_find_unit(user, change->address);
    if (!is_owned(unit, &change->error))
        return false;
    Share share = directory_share(&editor->directory, unit);
    memcpy(share.keys[change->mode], change->key, sizeof change->key);
    return directory_edit_share(editor, unit, &share, &change->error);
}

static const char *key_words(const char *key) {
    return !*key ? "OFF" : strcmp(key, SHARE_WITH_ALL) == 0 ? SHARE_WITH_ALL : "BY PASSWORD";
}

// Of one disk or, with NULL, of all.
static void report(Order *order, const uint16_t *address) {
    System *system = order_system(order);
    const Directory *directory = livedirectory_hold(system->directory);
    const User *user = directory_find(directory, order->vm->user.id);
    size_t count = 0;
    for (size_t i = 0; user && i < user->unit_count; i++) {
        const Unit *unit = &user->units[i];
        Error unused;
        if (!is_owned(unit, &unused) || (address && unit->address != *address))
            continue;
        Share share = directory_share(directory, unit);
        Buffer holders = {0};
        holdings_describe(system->holdings, unit, &holders);
        ORDER_SAY(order, "%03X READ %s, WRITE %s; %s", unit->address,
                  key_words(share.keys[SHARE_READ]), key_words(share.keys[SHARE_WRITE]),
                  buffer_text(&holders));
        buffer_free(&holders);
        count++;
    }
    livedirectory_release(system->directory);
    if (!count)
        ORDER_SAY(order, "YOU HAVE NO DISK TO SHARE.");
}

static bool set_key(Order *order, Change *change, unsigned key_word) {
    if (order_word_is(order, key_word, SHARE_WITH_ALL))
        snprintf(change->key, sizeof change->key, SHARE_WITH_ALL);
    const char *question =
        change->mode == SHARE_WRITE ? "ENTER NEW WRITE PASSWORD:" : "ENTER NEW READ PASSWORD:";
    return change_is_possible(change) &&
           (order->request.count > key_word || change_ask_for_new(change, question)) &&
           change_save(change, edit_share);
}

unsigned share_disk(Order *order) {
    enum { DISK = 1, MODE, KEY };
    Change change = {.vm = order->vm};
    size_t count = order->request.count;
    if (count == DISK) {
        report(order, NULL);
        return FUNCTION_DONE;
    }
    if (!devices_take_address(order, DISK, &change.address))
        return FUNCTION_BAD_ARGUMENT;
    if (count > MODE && !devices_is_mode(order, MODE, &change.mode))
        return order_refuse(order, MODE, "IS NEITHER READ NOR WRITE");
    if (count > KEY && !order_word_is(order, KEY, SHARE_WITH_ALL) &&
        !order_word_is(order, KEY, "OFF")) {
        ORDER_SAY(order, "ONLY ALL OR OFF MAY FOLLOW; WITH NEITHER, SHARE ASKS FOR A PASSWORD.");
        order->bad_argument = KEY;
        return FUNCTION_BAD_ARGUMENT;
    }
    if (!change_find_user(&change) ||
        !is_owned(directory_find_unit(&change.user, change.address), &change.error) ||
        (count > MODE && !set_key(order, &change, KEY))) {
        ORDER_SAY(order, "SHARE %03X FAILED: %s", change.address, change.error.text);
        return FUNCTION_FAILED;
    }
    if (count > MODE)
        journal_line(order_system(order), "%s has set %03X to %s %s", change.user.id,
                     change.address, change.mode == SHARE_WRITE ? "WRITE" : "READ",
                     key_words(change.key));
    report(order, &change.address);
    return FUNCTION_DONE;
}
