// Sets a user's files aside, so that none is lost and a later user of the same id inherits none.
#include "cli/belongings.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "base/memory.h"
#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define NOTICING_TIME SECOND // two of the warden's rounds

static bool is_own_disk(const Unit *unit) {
    return unit->kind == UNIT_DISK && !unit->read_only && !unit_is_temporary(unit);
}

bool belongings_hold(HeldDisks *held, const DataFolder *folder, const User *user, Error *error) {
    *held = (HeldDisks){0};
    bool busy = false;
    for (size_t i = 0; !busy && i < user->unit_count; i++) {
        const Unit *unit = &user->units[i];
        if (!is_own_disk(unit))
            continue;
        char *path = datafolder_image_path(folder, unit);
        errno = 0;
        held->packs[i] =
            pack_open(path, (PackExtent){unit->first_cylinder, unit->cylinders}, true, error);
        // An image that is missing or damaged is in no machine.
        busy = !held->packs[i] && errno == EAGAIN;
        free(path);
    }
    return !busy;
}

void belongings_release(HeldDisks *held) {
    for (size_t i = 0; i < COUNT_OF(held->packs); i++)
        if (held->packs[i])
            pack_close(held->packs[i]);
    *held = (HeldDisks){0};
}

void belongings_await_removal(const DataFolder *folder) {
    char *removed = memory_format("%s/removed", folder->root);
    struct stat status;
    if (stat(removed, &status) == 0) {
        int64_t left = status.st_mtim.tv_sec * SECOND + status.st_mtim.tv_nsec + NOTICING_TIME -
                       clock_read(CLOCK_REALTIME);
        if (left > 0 && left <= NOTICING_TIME)
            nanosleep(&(struct timespec){left / SECOND, left % SECOND}, NULL);
    }
    free(removed);
}

typedef struct Move {
    const DataFolder *folder;
    const User *user;
    char *place; // chosen for the first thing that moves
    Error *error;
} Move;

static void choose_place(Move *move) {
    for (unsigned number = 1; !move->place || hostfile_exists(move->place); number++) {
        free(move->place);
        move->place = memory_format("%s/removed/%s.%u", move->folder->root, move->user->id, number);
    }
}

// Moves folder/name, if there is one, into a folder of the same name in the new place.
static bool move_entry(Move *move, const char *folder, const char *name) {
    char *from = memory_format("%s/%s", folder, name);
    bool done = !hostfile_exists(from);
    if (!done) {
        if (!move->place)
            choose_place(move);
        char *shelf = memory_format("%s%s", move->place, strrchr(folder, '/'));
        char *to = memory_format("%s/%s", shelf, name);
        done = hostfile_make_folder(shelf, move->error) &&
               (rename(from, to) == 0 || error_system(move->error, "cannot move %s", from)) &&
               hostfile_sync_folder(shelf, move->error) &&
               hostfile_sync_folder(folder, move->error);
        free(to);
        free(shelf);
    }
    free(from);
    return done;
}

static bool move_volume(Move *move, const Directory *directory, const Unit *unit) {
    const User *sharer = directory_sharer(directory, move->user->id, unit);
    if (sharer) {
        printf("The volume %s stays, because %s uses it.\n", unit->volume, sharer->id);
        return true;
    }
    bool is_tape = unit->kind == UNIT_TAPE;
    char *path = (is_tape ? datafolder_tape_path : datafolder_image_path)(move->folder, unit);
    bool done = move_entry(move, is_tape ? move->folder->tapes : move->folder->disks,
                           strrchr(path, '/') + 1);
    free(path);
    return done;
}

static bool move_spool_files(Move *move) {
    DIR *spool = opendir(move->folder->spool);
    if (!spool)
        return error_system(move->error, "cannot read the folder %s", move->folder->spool);
    size_t length = strlen(move->user->id);
    bool done = true;
    for (const struct dirent *entry; done && (entry = readdir(spool));)
        if (strncmp(entry->d_name, move->user->id, length) == 0 && entry->d_name[length] == '.')
            done = move_entry(move, move->folder->spool, entry->d_name);
    closedir(spool);
    return done;
}

bool belongings_set_aside(const DataFolder *folder, const Directory *directory, const User *user,
                          Error *error) {
    Move move = {folder, user, NULL, error};
    bool done = true;
    for (size_t i = 0; done && i < user->unit_count; i++)
        if (user->units[i].volume[0] && !user->units[i].read_only)
            done = move_volume(&move, directory, &user->units[i]);
    done = done && move_spool_files(&move) && move_entry(&move, folder->output, user->id);
    if (move.place) {
        Buffer shown = {0};
        text_add_visible(&shown, move.place, move.place + strlen(move.place));
        printf("The files of the former %s are in %s\n", user->id, buffer_text(&shown));
        buffer_free(&shown);
    }
    free(move.place);
    return done;
}
