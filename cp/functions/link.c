// LINK: another user's disk, or any device that the directory gives this one.
//
// Until the right password has been given, a user who does not exist, a disk that does not exist
// and a disk that is not shared all look like a disk whose password is another.
#include "cp/functions/devices.h"
#include "cp/functions/prompt.h"
#include "cp/livedirectory.h"

#include <stdio.h>
#include <string.h>

enum { OWNER = 1, THEIR_ADDRESS, OUR_ADDRESS, OPTIONS };

typedef struct Link {
    Vm *vm;
    char owner[USERID_SIZE];
    uint16_t theirs, ours;
    ShareMode mode;
    bool has_mode, no_prompt, own;
    // What the directory says.
    bool exists;
    Unit unit;
    Share share;
} Link;

static bool is_no_prompt(const Order *order, unsigned number) {
    const char *word = order_word(order, number);
    word += *word == '(';
    return strcmp(word, "NOPASS") == 0 || strcmp(word, "NOPASS)") == 0;
}

static bool parse(Order *order, Link *link) {
    if (!devices_take_userid(order, OWNER, link->owner) ||
        !devices_take_address(order, THEIR_ADDRESS, &link->theirs) ||
        !devices_take_address(order, OUR_ADDRESS, &link->ours))
        return false;
    link->own = strcmp(link->owner, order->vm->user.id) == 0;
    unsigned next = OPTIONS;
    next += link->has_mode = devices_is_mode(order, next, &link->mode);
    next += order_word_is(order, next, "(");
    next += link->no_prompt = is_no_prompt(order, next);
    next += link->no_prompt && order_word_is(order, next, ")");
    if (next < order->request.count)
        order_refuse(order, next, next == OPTIONS ? "IS NOT R, W OR (NOPASS)" : "IS NOT EXPECTED");
    return next >= order->request.count;
}

// `cp67 run` adds devices to a machine, and may have no directory at all.
static void look_up(Link *link) {
    System *system = link->vm->session->system;
    const Directory *directory = livedirectory_hold(system->directory);
    const User *owner = link->own && link->vm->first_entry ? link->vm->first_entry
                                                           : directory_find(directory, link->owner);
    const Unit *unit = owner ? directory_find_unit(owner, link->theirs) : NULL;
    link->exists = unit != NULL;
    link->unit = unit ? *unit : (Unit){0};
    link->share = unit ? directory_share(directory, unit) : (Share){0};
    livedirectory_release(system->directory);
}

// Whoever may write may read.
static bool is_open(const Link *link) {
    for (ShareMode mode = link->mode; mode < SHARE_MODE_COUNT; mode++)
        if (strcmp(link->share.keys[mode], SHARE_WITH_ALL) == 0)
            return true;
    return false;
}

static bool opens(const Link *link, const char *password) {
    for (ShareMode mode = link->mode; mode < SHARE_MODE_COUNT; mode++)
        if (directory_hash_matches(link->share.keys[mode], password))
            return true;
    return false;
}

static bool admit(Link *link, Error *error) {
    if (link->own)
        return link->exists || error_set(error, "THE DIRECTORY GIVES YOU NO SUCH DEVICE.");
    if (is_open(link))
        return true;
    TypedLine password;
    if (link->no_prompt ||
        !prompt_hidden(
            link->vm,
            link->mode == SHARE_WRITE ? "ENTER WRITE PASSWORD:" : "ENTER READ PASSWORD:", password))
        return error_set(error, "NO PASSWORD WAS GIVEN.");
    look_up(link); // the question may have waited for hours
    bool right = is_open(link) || opens(link, password);
    explicit_bzero(password, sizeof password);
    if (right)
        return true;
    char what[sizeof "LINK  FFF" + USERID_SIZE];
    snprintf(what, sizeof what, "LINK %s %03X", link->owner, link->theirs);
    prompt_punish(link->vm, what);
    return error_set(error, "PASSWORD INCORRECT, OR NO SUCH DISK IS SHARED.");
}

// A second temporary disk or printer from one card would be more than the directory has granted.
static bool shape(Link *link, Error *error) {
    Unit *unit = &link->unit;
    bool movable = unit->kind == UNIT_SYSTEM_DISK || (unit->kind == UNIT_DISK && unit->volume[0]);
    if (!movable && link->ours != link->theirs)
        return error_set(error, "ANY DEVICE BUT A PERMANENT DISK KEEPS ITS ADDRESS.");
    unit->read_only |= unit->kind == UNIT_SYSTEM_DISK;
    if (link->mode == SHARE_WRITE && unit->read_only)
        return error_set(error, "THE DIRECTORY MAKES IT READ-ONLY.");
    if (link->mode == SHARE_READ && link->has_mode && !movable && unit->kind != UNIT_TAPE)
        return error_set(error, "IT CANNOT BE MADE READ-ONLY.");
    unit->read_only |= link->mode == SHARE_READ && (link->has_mode || !link->own);
    unit->address = link->ours;
    return true;
}

// The address may be taken only by the same disk, whose mode is then changed.
static bool has_room(const Link *link, Error *error) {
    const Unit *present = vm_unit(link->vm, link->ours), *wanted = &link->unit;
    if (!present || (link->exists && present->kind == wanted->kind &&
                     strcmp(present->volume, wanted->volume) == 0 &&
                     present->first_cylinder == wanted->first_cylinder &&
                     present->cylinders == wanted->cylinders))
        return true;
    return error_set(error, "YOU HAVE ANOTHER DEVICE AT %03X.", link->ours);
}

static bool put_in(const Link *link, Error *error) {
    Vm *vm = link->vm;
    const Unit *present = vm_unit(vm, link->ours);
    if (!present && link->unit.kind == UNIT_CONSOLE) // its card has been given another address
        return error_set(error, "A MACHINE HAS ONE CONSOLE.");
    if (!present)
        return vm_attach(vm, &link->unit, error);
    if (present->read_only == link->unit.read_only || present->kind == UNIT_SYSTEM_DISK)
        return true;
    Unit former = *present;
    vm_detach(vm, present);
    if (vm_attach(vm, &link->unit, error))
        return true;
    Error second;
    if (!vm_attach(vm, &former, &second))
        session_say(vm->session, "DEV %03X DETACHED: %s", former.address, second.text);
    return false;
}

unsigned link_disk(Order *order) {
    Link link = {.vm = order->vm, .mode = SHARE_READ};
    if (!parse(order, &link))
        return FUNCTION_BAD_ARGUMENT;
    look_up(&link);
    Error error;
    // The operator may fill the address while the password is awaited.
    if (!has_room(&link, &error) || !admit(&link, &error) || !shape(&link, &error) ||
        !has_room(&link, &error) || !put_in(&link, &error)) {
        ORDER_SAY(order, "%s %03X NOT LINKED: %s", link.owner, link.theirs, error.text);
        return FUNCTION_FAILED;
    }
    const Unit *unit = &link.unit;
    const char *mode = unit->read_only                                      ? ", R/O"
                       : unit->kind == UNIT_DISK || unit->kind == UNIT_TAPE ? ", R/W"
                                                                            : "";
    ORDER_SAY(order, "%s %03X LINKED AS %03X%s", link.owner, link.theirs, link.ours, mode);
    return FUNCTION_DONE;
}
