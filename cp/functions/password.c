// PASSWORD: a user changes his own. It never changes LOCAL, which is for whoever has the host.
#include "cp/functions/change.h"
#include "cp/functions/devices.h"
#include "cp/functions/prompt.h"

#include <string.h>

static bool ask_for_old(Change *change) {
    TypedLine old;
    if (!change_ask(change, "ENTER OLD PASSWORD:", old))
        return false;
    bool right = directory_password_matches(&change->user, old);
    explicit_bzero(old, sizeof old);
    if (!right)
        prompt_punish(change->vm, "PASSWORD");
    return right || error_set(&change->error, "THE OLD ONE IS INCORRECT.");
}

// Everybody knows that password, so it is not for a DEMO that is open to the network.
static bool is_not_public(Change *change) {
    return strcmp(change->user.id, DEMO_USER) != 0 || change->user.local_only ||
           !directory_hash_matches(change->key, DEMO_USER) ||
           error_set(&change->error,
                     "THE PASSWORD DEMO IS PUBLIC, AND DEMO IS OPEN TO THE NETWORK.");
}

static bool edit_password(Change *change, DirectoryEditor *editor, const User *user) {
    return directory_edit_hash(editor, user, change->key, &change->error);
}

unsigned password_change(Order *order) {
    // A refusal would type the word back, and it may well be a password.
    if (order->request.count > 1) {
        ORDER_SAY(order, "TYPE PASSWORD ALONE; IT ASKS FOR THE REST, WHICH IS NOT SHOWN.");
        order->bad_argument = 1;
        return FUNCTION_BAD_ARGUMENT;
    }
    Change change = {.vm = order->vm};
    if (!change_find_user(&change) || !change_is_possible(&change) || !ask_for_old(&change) ||
        !change_ask_for_new(&change, "ENTER NEW PASSWORD:") || !is_not_public(&change) ||
        !change_save(&change, edit_password)) {
        ORDER_SAY(order, "PASSWORD NOT CHANGED: %s", change.error.text);
        return FUNCTION_FAILED;
    }
    journal_line(order_system(order), "%s has a new password", change.user.id);
    ORDER_SAY(order, "PASSWORD CHANGED");
    return FUNCTION_DONE;
}
