#include "cli/sharespec.h"

#include "cli/devicespec.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { ADDRESS, MODE, KEY, WORD_LIMIT };

// A word that is wrong is not shown, since it may be a password.
bool sharespec_parse(const char *const *words, size_t count, ShareSpec *spec, Error *error) {
    *spec = (ShareSpec){.has_address = count > ADDRESS,
                        .has_mode = count > MODE,
                        .needs_password = count == KEY,
                        .for_all = count > KEY && strcasecmp(words[KEY], "all") == 0};
    if (spec->has_address &&
        !devicespec_parse_address(words[ADDRESS], strlen(words[ADDRESS]), &spec->address, error))
        return error_set(error, "a disk's address, such as 191, comes after the userid");
    if (spec->has_mode && strcasecmp(words[MODE], "write") == 0)
        spec->mode = SHARE_WRITE;
    else if (spec->has_mode && strcasecmp(words[MODE], "read") != 0)
        return error_set(error, "read or write comes after the address");
    if (count > WORD_LIMIT || (count > KEY && !spec->for_all && strcasecmp(words[KEY], "off") != 0))
        return error_set(error,
                         "only all or off may follow; with neither, a password is asked for");
    return true;
}

bool sharespec_check(const ShareSpec *spec, const User *user, Error *error) {
    const Unit *unit = directory_find_unit(user, spec->address);
    if (!spec->has_address)
        return true;
    if (!unit)
        return error_set(error, "%s has no device at %03X", user->id, spec->address);
    return directory_can_share(unit, spec->mode, error) ||
           error_prefix(error, "%s %03X", user->id, spec->address);
}

static bool change(const ShareSpec *spec, DirectoryEditor *editor, const Unit *unit,
                   const char *password, Error *error) {
    Share share = directory_share(&editor->directory, unit);
    char *key = share.keys[spec->mode];
    snprintf(key, PASSWORD_HASH_SIZE, "%s", spec->for_all ? SHARE_WITH_ALL : "");
    return (!spec->needs_password || directory_hash_password(password, key, error)) &&
           directory_edit_share(editor, unit, &share, error);
}

static void print_shares(const ShareSpec *spec, const Directory *directory, const User *user) {
    for (size_t i = 0; i < user->unit_count; i++) {
        const Unit *unit = &user->units[i];
        Error unused;
        if (!directory_can_share(unit, SHARE_READ, &unused) ||
            (spec->has_address && unit->address != spec->address))
            continue;
        Share share = directory_share(directory, unit);
        Buffer text = {0};
        directory_describe_share(&share, &text);
        printf("%s %03X: %s\n", user->id, unit->address, buffer_text(&text));
        buffer_free(&text);
    }
}

bool sharespec_apply(const ShareSpec *spec, DirectoryEditor *editor, const User *user,
                     const char *password, Error *error) {
    char id[USERID_SIZE];
    memcpy(id, user->id, sizeof id);
    if (!sharespec_check(spec, user, error) ||
        (spec->has_mode &&
         !change(spec, editor, directory_find_unit(user, spec->address), password, error)))
        return false;
    print_shares(spec, &editor->directory, directory_find(&editor->directory, id));
    return true;
}
