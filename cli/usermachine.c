// The images are made first and the directory is written last, so a failure leaves only files that
// no card names, and those are removed.
#include "cli/usermachine.h"

#include "base/hostfile.h"
#include "cli/devicespec.h"
#include "cli/tapespec.h"
#include "cpu360/channel.h"
#include "directory/card.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { CMS_STORAGE = 128 << 10, WHOLE_PACK = 203 };

typedef struct Change {
    const DataFolder *folder;
    const Directory *directory;
    User user;                      // a unit that is new has no line
    char *made[CHANNEL_COUNT << 8]; // at most one for each address
    size_t made_count;
    Error *error;
} Change;

static bool has_volume(SpecKind kind) {
    return kind == SPEC_TAPE || kind == SPEC_2311 || kind == SPEC_2314;
}

static bool parse_system(const char *text, char system[USERID_SIZE], Error *error) {
    uint16_t address;
    if (!strcasecmp(text, "CMS") || !strcasecmp(text, "NONE"))
        snprintf(system, USERID_SIZE, "%s", strcasecmp(text, "CMS") ? "" : "CMS");
    else if (devicespec_parse_address(text, strlen(text), &address, error))
        snprintf(system, USERID_SIZE, "%03X", address);
    else
        return error_set(error, "--ipl %s is not a device address, CMS or NONE", text);
    return true;
}

bool usermachine_check(const Arguments *arguments, Error *error) {
    bool named[CHANNEL_COUNT << 8] = {0};
    for (size_t i = 0; i < arguments->devices.count; i++) {
        DeviceSpec spec;
        if (!devicespec_parse(arguments->devices.items[i], &spec, error))
            return false;
        if (spec.path && !has_volume(spec.kind))
            return error_set(error, "--device %s: only a tape or a disk takes a file here",
                             arguments->devices.items[i]);
        if (named[spec.address])
            return error_set(error, "there are two devices at %03X", spec.address);
        named[spec.address] = true;
    }
    return !arguments->ipl || parse_system(arguments->ipl, (char[USERID_SIZE]){0}, error);
}

// ---- Volumes

static char *new_disk_path(const Change *change, Unit *unit) {
    for (unsigned number = 1;; number++) {
        snprintf(unit->volume, sizeof unit->volume, "%s.D%u", change->user.id, number % 100000);
        char *path = datafolder_image_path(change->folder, unit);
        if (!hostfile_exists(path) && !directory_sharer(change->directory, "", unit))
            return path;
        free(path);
    }
}

static bool copy_disk(const char *source, const char *path, Unit *unit, Error *error) {
    Pack *pack = pack_open(source, (PackExtent){0}, false, error);
    if (!pack)
        return false;
    unit->cylinders = pack_cylinders(pack);
    bool done = pack_model(pack) == unit->model
                    ? pack_copy_image(pack, path, error)
                    : error_set(error, "%s is an image of a %u, not a %u", source, pack_model(pack),
                                unit->model);
    pack_close(pack);
    return done;
}

static char *add_disk(const Change *change, const char *source, Unit *unit) {
    char *path = new_disk_path(change, unit);
    unit->cylinders = WHOLE_PACK;
    if (source ? copy_disk(source, path, unit, change->error)
               : pack_create_image(path, unit->model, unit->cylinders, NULL, change->error))
        return path;
    free(path);
    return NULL;
}

static bool add_volume(Change *change, DeviceSpec spec, Unit *unit) {
    TapeSpec file = {0};
    if (spec.path && !tapespec_parse_file(spec.path, &file, change->error))
        return false;
    unit->read_only = file.read_only;
    const char *source = spec.path ? file.path : NULL;
    char *path = spec.kind == SPEC_TAPE
                     ? datafolder_add_tape(change->folder, change->directory, change->user.id,
                                           source, unit, change->error)
                     : add_disk(change, source, unit);
    if (path)
        change->made[change->made_count++] = path;
    return path != NULL;
}

// ---- The machine

// A second console takes the place of the first.
static void clear_place(User *user, DeviceSpec spec) {
    size_t kept = 0;
    for (size_t i = 0; i < user->unit_count; i++)
        if (user->units[i].address != spec.address &&
            !(spec.kind == SPEC_CONSOLE && user->units[i].kind == UNIT_CONSOLE))
            user->units[kept++] = user->units[i];
    user->unit_count = kept;
}

static bool add_device(Change *change, DeviceSpec spec) {
    static const UnitKind kinds[] = {
        [SPEC_CONSOLE] = UNIT_CONSOLE, [SPEC_READER] = UNIT_READER, [SPEC_PUNCH] = UNIT_PUNCH,
        [SPEC_PRINTER] = UNIT_PRINTER, [SPEC_TAPE] = UNIT_TAPE,     [SPEC_2311] = UNIT_DISK,
        [SPEC_2314] = UNIT_DISK,
    };
    User *user = &change->user;
    if (spec.kind == SPEC_NONE && !directory_find_unit(user, spec.address))
        return error_set(change->error, "%s has no device at %03X", user->id, spec.address);
    clear_place(user, spec);
    if (spec.kind == SPEC_NONE)
        return true;
    if (user->unit_count == UNIT_LIMIT)
        return error_set(change->error, "a machine has at most %d devices", UNIT_LIMIT);
    Unit *unit = &user->units[user->unit_count++];
    *unit = (Unit){.address = spec.address, .kind = kinds[spec.kind]};
    if (unit->kind == UNIT_DISK)
        unit->model = spec.kind == SPEC_2311 ? 2311 : 2314;
    return !has_volume(spec.kind) || add_volume(change, spec, unit);
}

static bool can_start(const User *user, Error *error) {
    const Unit *console = NULL;
    for (size_t i = 0; i < user->unit_count; i++)
        if (user->units[i].kind == UNIT_CONSOLE)
            console = &user->units[i];
    if (!console)
        return error_set(error, "the machine would have no console; add --device CUU=1052");
    if (!strcmp(user->system, "CMS"))
        return (console->address == USER_CONSOLE_ADDRESS && user->storage >= CMS_STORAGE) ||
               error_set(error,
                         "CMS needs 128K and its console at 009; add --ipl CUU or --ipl NONE");
    uint16_t address;
    if (!devicespec_parse_address(user->system, strlen(user->system), &address, error))
        return true;
    const Unit *unit = directory_find_unit(user, address);
    return (unit &&
            (unit->kind == UNIT_READER || unit->kind == UNIT_TAPE || unit->kind == UNIT_DISK)) ||
           error_set(error, "there is no reader, tape or disk at %03X to IPL from", address);
}

static bool apply(Change *change, const Arguments *arguments) {
    for (size_t i = 0; i < arguments->devices.count; i++) {
        DeviceSpec spec;
        if (!devicespec_parse(arguments->devices.items[i], &spec, change->error) ||
            !add_device(change, spec))
            return false;
    }
    if (arguments->storage)
        change->user.storage = arguments->storage;
    return (!arguments->ipl || parse_system(arguments->ipl, change->user.system, change->error)) &&
           can_start(&change->user, change->error);
}

static void print_machine(const User *user, const User *former) {
    Buffer text = {0};
    for (size_t i = 0; i < user->unit_count; i++)
        unit_format(&user->units[i], &text);
    printf("At LOGIN %s gets %uK, %s%s, and these devices:\n%s", user->id, user->storage / 1024,
           user->system[0] ? "IPL " : "no IPL", user->system, buffer_text(&text));
    buffer_free(&text);
    for (const Unit *old = former->units; old < former->units + former->unit_count; old++) {
        const Unit *unit = directory_find_unit(user, old->address);
        if (old->volume[0] && !(unit && unit->line))
            printf("The volume %s, which was at %03X, stays in %s/.\n", old->volume, old->address,
                   old->kind == UNIT_TAPE ? "tapes" : "disks");
    }
}

bool usermachine_change(const Arguments *arguments, const DataFolder *folder,
                        DirectoryEditor *editor, const User *user, Error *error) {
    const User former = *user;
    Change change = {folder, &editor->directory, former, .error = error};
    bool done =
        !(arguments->devices.count || arguments->storage || arguments->ipl) ||
        (apply(&change, arguments) && directory_edit_machine(editor, user, &change.user, error));
    if (done)
        print_machine(&change.user, &former);
    for (size_t i = 0; i < change.made_count; i++) {
        if (!done)
            remove(change.made[i]);
        free(change.made[i]);
    }
    return done;
}
