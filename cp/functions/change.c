#include "cp/functions/change.h"

#include "base/clock.h"
#include "cp/functions/prompt.h"
#include "cp/livedirectory.h"

#include <string.h>

#define LOCK_PATIENCE (5 * SECOND)
#define LOCK_RETRY (20 * MILLISECOND)
// Each change costs the whole system a parse, so a program in a loop gets only so many.
#define CHANGE_INTERVAL (250 * MILLISECOND)

bool change_find_user(Change *change) {
    Vm *vm = change->vm;
    return system_has_user(vm->session->system, vm->user.id, &change->user) ||
           error_set(&change->error, "YOU ARE NOT IN THE DIRECTORY.");
}

bool change_is_possible(Change *change) {
    DirectoryState state = livedirectory_state(change->vm->session->system->directory);
    if (state.locked)
        return error_set(&change->error, "THE OPERATOR HAS LOCKED THE DIRECTORY.");
    return !state.bad || error_set(&change->error, "THE DIRECTORY MUST BE MENDED FIRST.");
}

// The host's reasons may quote other users' cards, so they go to the log only.
static bool try_to_save(Change *change, Editing *edit, bool *busy) {
    System *system = change->vm->session->system;
    DirectoryEditor editor;
    bool interactive = vm_give_up_core(change->vm);
    bool done = directory_edit_try(&editor, system->config.directory, busy, &change->error);
    const User *user = done ? directory_find(&editor.directory, change->user.id) : NULL;
    bool same = user && strcmp(user->password, change->user.password) == 0;
    done = done && (!same || edit(change, &editor, user));
    directory_edit_close(&editor);
    vm_take_core(change->vm, interactive);
    if (done)
        return same || error_set(&change->error, "YOUR CARDS HAVE JUST BEEN CHANGED.");
    if (*busy)
        return error_set(&change->error, "THE DIRECTORY IS BEING EDITED; TRY AGAIN.");
    journal_error(system, "%s could not change the directory: %s", change->user.id,
                  change->error.text);
    return error_set(&change->error, "THE DIRECTORY CANNOT BE WRITTEN; THE LOG SAYS WHY.");
}

bool change_save(Change *change, Editing *edit) {
    Vm *vm = change->vm;
    prompt_pause(vm, vm->next_directory_change - clock_now());
    bool done = false, busy = true;
    for (int64_t deadline = clock_now() + LOCK_PATIENCE; busy && clock_now() < deadline;) {
        if (!change_is_possible(change))
            return false;
        done = try_to_save(change, edit, &busy);
        if (busy)
            prompt_pause(vm, LOCK_RETRY);
    }
    vm->next_directory_change = clock_now() + CHANGE_INTERVAL;
    return done;
}

bool change_ask(Change *change, const char *question, TypedLine answer) {
    return prompt_hidden(change->vm, question, answer) ||
           error_set(&change->error, "NO PASSWORD WAS GIVEN.");
}

bool change_ask_for_new(Change *change, const char *question) {
    TypedLine first, second;
    bool done = change_ask(change, question, first) &&
                directory_hash_password(first, change->key, &change->error);
    explicit_bzero(first, sizeof first);
    done = done && change_ask(change, "ENTER IT AGAIN:", second) &&
           (directory_hash_matches(change->key, second) ||
            error_set(&change->error, "THE TWO DIFFER."));
    explicit_bzero(second, sizeof second);
    return done;
}
