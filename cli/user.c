// cp67 user add|passwd|remove|list|tape|machine|share. A password is asked for before the directory
// is locked, so that nobody waits for a typist; what can be refused without it is refused first.
#include "cli/arguments.h"

#include "base/clock.h"
#include "cli/belongings.h"
#include "cli/password.h"
#include "cli/sharespec.h"
#include "cli/tapespec.h"
#include "cli/usermachine.h"
#include "directory/edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Request {
    const Arguments *arguments;
    DataFolder folder;
    char id[USERID_SIZE]; // or "" to list everybody
    char privilege;
    bool batch, s370, v67;
    Buffer password;
    TapeSpec tape; // with no path for a blank one
    ShareSpec share;
    DirectoryEditor editor;
    Error error;
} Request;

typedef struct Action {
    const char *name;
    // Gets the user, or NULL for a new one and for none.
    bool (*run)(Request *request, const User *user);
    bool makes_user, needs_password, id_is_optional, takes_tape, takes_share;
} Action;

static bool add(Request *request, const User *nobody) {
    (void)nobody;
    const Directory *directory = &request->editor.directory;
    Error *error = &request->error;
    User user = (request->batch ? directory_batch_user : directory_standard_user)(request->id);
    if (request->privilege)
        user.privilege = request->privilege;
    user.s370 = request->s370;
    user.v67 = request->v67;
    const Unit *disk = directory_find_unit(&user, USER_DISK_ADDRESS);
    const User *sharer = directory_sharer(directory, user.id, disk);
    if (sharer)
        return error_set(error, "%s would get the volume %s, which %s uses", user.id, disk->volume,
                         sharer->id);
    if (!request->batch && !directory_set_password(&user, buffer_text(&request->password), error))
        return false;
    belongings_await_removal(&request->folder);
    // Files under this id are left if its cards were deleted by hand.
    HeldDisks held;
    bool clear = belongings_hold(&held, &request->folder, &user, error) &&
                 belongings_set_aside(&request->folder, directory, &user, error);
    belongings_release(&held);
    Pack *pack = clear ? datafolder_open_disk(&request->folder, disk, false, error) : NULL;
    if (!pack)
        return false;
    pack_close(pack);
    if (!directory_edit_add(&request->editor, &user, error))
        return false;
    printf("Added %s, %sclass %c, with a disk of %u cylinders.\n", user.id,
           request->batch ? "a batch machine of " : "", user.privilege, disk->cylinders);
    return true;
}

static bool passwd(Request *request, const User *user) {
    if (!directory_edit_password(&request->editor, user, buffer_text(&request->password),
                                 &request->error))
        return false;
    user = directory_find(&request->editor.directory, request->id);
    printf("Changed the password of %s%s.\n", user->id,
           user->automatic    ? ", who is started by CP and cannot log in"
           : user->local_only ? ", who can log in from this host only"
                              : "");
    return true;
}

// A server stops the machine when it sees that the cards are gone, and so lets go of the disks.
static bool remove_automatic_user(Request *request, User former) {
    enum { TRIES = 500 };
    const Directory *directory = &request->editor.directory;
    if (!directory_edit_remove(&request->editor, directory_find(directory, former.id),
                               &request->error))
        return false;
    printf("Removed %s.\n", former.id);
    HeldDisks held;
    bool idle;
    for (int i = 0;
         !(idle = belongings_hold(&held, &request->folder, &former, &request->error)) && i < TRIES;
         i++) {
        belongings_release(&held);
        nanosleep(&(struct timespec){.tv_nsec = 20 * MILLISECOND}, NULL);
    }
    bool done =
        idle ? belongings_set_aside(&request->folder, directory, &former, &request->error)
             : error_prefix(&request->error, "the files of %s stay where they are", former.id);
    belongings_release(&held);
    return done;
}

static bool remove_user(Request *request, const User *user) {
    if (user->automatic)
        return remove_automatic_user(request, *user);
    User former = *user;
    HeldDisks held;
    bool done = (belongings_hold(&held, &request->folder, user, &request->error) ||
                 error_prefix(&request->error, "cannot remove %s", former.id)) &&
                directory_edit_remove(&request->editor, user, &request->error);
    if (done)
        printf("Removed %s.\n", former.id);
    done = done && belongings_set_aside(&request->folder, &request->editor.directory, &former,
                                        &request->error);
    belongings_release(&held);
    return done;
}

static bool give_tape(Request *request, const User *user) {
    TapeSpec *spec = &request->tape;
    Error *error = &request->error;
    Unit unit;
    if (!tapespec_unit(spec, user, &unit, error))
        return false;
    const Unit *present = directory_find_unit(user, unit.address);
    Unit former = present ? *present : (Unit){0};
    char *path = datafolder_add_tape(&request->folder, &request->editor.directory, user->id,
                                     spec->path[0] ? spec->path : NULL, &unit, error);
    bool done = path && directory_edit_unit(&request->editor, user, &unit, error);
    if (done)
        printf("From the next LOGIN %s has %s tape at %03X: tapes/%s in the data folder.\n",
               request->id, spec->path[0] ? "a copy of that" : "a blank", unit.address,
               strrchr(path, '/') + 1);
    if (done && former.volume[0])
        printf("The tape %s, which was there, stays in tapes/.\n", former.volume);
    if (path && !done)
        remove(path);
    free(path);
    return done;
}

static bool change_machine(Request *request, const User *user) {
    return usermachine_change(request->arguments, &request->folder, &request->editor, user,
                              &request->error);
}

static bool share(Request *request, const User *user) {
    return sharespec_apply(&request->share, &request->editor, user, buffer_text(&request->password),
                           &request->error);
}

static void print_user(const User *user) {
    const char *login = user->automatic      ? "automatic"
                        : !user->password[0] ? "locked"
                        : user->local_only   ? "loopback only"
                                             : "password";
    printf("%-8s  class %c  %5uK  %s%s%s\n", user->id, user->privilege, user->storage / 1024, login,
           user->s370 ? ", System/370" : "", user->v67 ? ", virtual 67" : "");
}

static bool list(Request *request, const User *user) {
    const Directory *directory = &request->editor.directory;
    for (size_t i = 0; i < directory->count; i++)
        if (!user || user == &directory->users[i])
            print_user(&directory->users[i]);
    return true;
}

static const Action *find_action(const char *name) {
    static const Action actions[] = {
        {"add", add, .makes_user = true, .needs_password = true},
        {"passwd", passwd, .needs_password = true},
        {"remove", remove_user, .needs_password = false},
        {"list", list, .id_is_optional = true},
        {"tape", give_tape, .takes_tape = true},
        {"machine", change_machine, .needs_password = false},
        {"share", share, .takes_share = true},
    };
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        if (strcmp(actions[i].name, name) == 0)
            return &actions[i];
    return NULL;
}

// Locks and reads the directory, and finds the user or makes sure that there is none.
static bool open_directory(Request *request, const Action *action, const User **user) {
    const char *path = request->folder.directory;
    if (!directory_edit_open(&request->editor, path, false, &request->error))
        return false;
    *user = directory_find(&request->editor.directory, request->id);
    if (action->makes_user)
        return !*user || error_set(&request->error, "the user %s exists already", request->id);
    return *user || !request->id[0] ||
           error_set(&request->error, "there is no user %s in %s", request->id, path);
}

static bool perform(Request *request, const Action *action) {
    const User *user = NULL;
    bool done = open_directory(request, action, &user);
    if (done && action->takes_share)
        done = sharespec_check(&request->share, user, &request->error);
    if (done && ((action->needs_password && !request->batch) || request->share.needs_password)) {
        char whose[64];
        if (action->takes_share)
            snprintf(whose, sizeof whose, "%s %s %03X",
                     request->share.mode == SHARE_WRITE ? "writing" : "reading", request->id,
                     request->share.address);
        directory_edit_close(&request->editor);
        done = password_ask(action->takes_share ? whose : request->id, &request->password,
                            &request->error) &&
               open_directory(request, action, &user);
    }
    done = done && action->run(request, user);
    directory_edit_close(&request->editor);
    return done;
}

int cli_user(const Arguments *arguments) {
    const Strings *operands = &arguments->operands;
    if (operands->count == 0)
        return cli_misused(arguments,
                           "user needs one of add, passwd, remove, list, tape, machine and share");
    const Action *action = find_action(operands->items[0]);
    if (!action)
        return cli_misused(arguments, "user has no action '%s'", operands->items[0]);
    if (operands->count == 1 && !action->id_is_optional)
        return cli_misused(arguments, "user %s needs a userid", action->name);
    if (operands->count > 3 && action->takes_tape)
        return cli_misused(arguments, "user tape takes one userid and one tape");
    if (operands->count > 2 && !action->takes_tape && !action->takes_share) // it may be a password
        return cli_misused(arguments, "user %s takes one userid and nothing more", action->name);
    if (arguments->privilege && !action->makes_user)
        return cli_misused(arguments, "--class is for user add");
    if (arguments->batch && !action->makes_user)
        return cli_misused(arguments, "--batch is for user add");
    if (arguments->s370 && !action->makes_user)
        return cli_misused(arguments,
                           "--s370 is for user add; give an old user the card OPTION S370");
    if (arguments->v67 && !action->makes_user)
        return cli_misused(arguments,
                           "--v67 is for user add; give an old user the card OPTION V67");
    if ((arguments->devices.count || arguments->storage || arguments->ipl) &&
        action->run != change_machine)
        return cli_misused(arguments, "--device, --storage and --ipl are for user machine");
    Request request = {.arguments = arguments,
                       .privilege = arguments->privilege,
                       .batch = arguments->batch,
                       .s370 = arguments->s370,
                       .v67 = arguments->v67};
    if (operands->count >= 2 &&
        !directory_parse_userid(operands->items[1], request.id, &request.error))
        return cli_misused(arguments, "'%s': %s", operands->items[1], request.error.text);
    if (!usermachine_check(arguments, &request.error))
        return cli_misused(arguments, "%s", request.error.text);
    if (action->takes_share &&
        !sharespec_parse(operands->items + 2, operands->count - 2, &request.share, &request.error))
        return cli_misused(arguments, "%s", request.error.text);
    if (action->takes_tape && operands->count == 3 &&
        !tapespec_parse(operands->items[2], &request.tape, &request.error))
        return cli_misused(arguments, "%s", request.error.text);

    bool done = datafolder_open(&request.folder, arguments->data, &request.error) &&
                perform(&request, action);
    buffer_free(&request.password);
    datafolder_close(&request.folder);
    return done ? EXIT_SUCCESS : cli_fail("%s", request.error.text);
}
