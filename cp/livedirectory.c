#include "cp/livedirectory.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "base/memory.h"
#include "base/text.h"
#include "cp/session.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// A file system's clock may be this coarse. A file that is any younger could change again and keep
// its stamp, so it is read at each look, and parsed if its bytes differ.
#define SETTLING_TIME (2 * SECOND)

// All zero for a file that is not there.
typedef struct Stamp {
    int64_t device, inode, size, changed;
} Stamp;

struct LiveDirectory {
    System *system;
    const char *path;
    pthread_mutex_t lock;
    Directory directory;
    DirectoryState state;
    // The file as it was last read, whether that was put in force or not.
    Stamp stamp;
    Buffer bytes;
    bool readable, settled;
};

LiveDirectory *livedirectory_create(System *system, const char *path) {
    LiveDirectory *live = memory_new(sizeof *live);
    live->system = system;
    live->path = path;
    pthread_mutex_init(&live->lock, NULL);
    return live;
}

void livedirectory_destroy(LiveDirectory *live) {
    pthread_mutex_destroy(&live->lock);
    directory_free(&live->directory);
    buffer_free(&live->bytes);
    free(live);
}

static Stamp stamp_of(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return (Stamp){0};
    return (Stamp){(int64_t)status.st_dev, (int64_t)status.st_ino, status.st_size,
                   status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec};
}

static void refuse(LiveDirectory *live, const Error *error) {
    DirectoryState *state = &live->state;
    if (!state->bad || strcmp(state->error.text, error->text) != 0)
        journal_error(live->system, "%s%s",
                      state->edition ? "the old directory stays in force: " : "", error->text);
    state->bad = true;
    state->error = *error;
}

static void put_in_force(LiveDirectory *live, Directory directory) {
    DirectoryState *state = &live->state;
    directory_free(&live->directory);
    live->directory = directory;
    if (state->edition++)
        journal_line(live->system, "the directory %s: %zu users",
                     state->bad ? "is good again" : "has changed", directory.count);
    state->bad = false;
    state->since = time(NULL);
    state->users = directory.count;
}

// An empty file is more likely an editor's half-finished work than the end of all users.
static void parse(LiveDirectory *live) {
    Buffer text = {0};
    Directory directory;
    Error error;
    text_decode(live->bytes.data, live->bytes.size, &text);
    if (directory_parse(&directory, &text, live->path, &error) &&
        (text.size || error_set(&error, "%s is empty", live->path)))
        put_in_force(live, directory);
    else
        refuse(live, &error);
    buffer_free(&text);
}

static void read_file(LiveDirectory *live) {
    Buffer bytes = {0};
    Error error;
    bool readable = hostfile_read(live->path, DIRECTORY_FILE_LIMIT, &bytes, &error);
    bool same = live->readable && bytes.size == live->bytes.size &&
                memcmp(buffer_text(&bytes), buffer_text(&live->bytes), bytes.size) == 0;
    buffer_free(&live->bytes);
    live->bytes = bytes;
    live->readable = readable;
    if (!readable)
        refuse(live, &error);
    else if (!same)
        parse(live);
}

static void follow_file(LiveDirectory *live) {
    int64_t now = clock_read(CLOCK_REALTIME);
    Stamp stamp = stamp_of(live->path);
    bool same = memcmp(&stamp, &live->stamp, sizeof stamp) == 0;
    live->state.held_off = live->state.locked && !same;
    if (live->state.locked || (same && live->settled && live->readable))
        return;
    live->stamp = stamp;
    live->settled = llabs(now - stamp.changed) > SETTLING_TIME;
    read_file(live);
}

const Directory *livedirectory_hold(LiveDirectory *live) {
    pthread_mutex_lock(&live->lock);
    if (live->path)
        follow_file(live);
    return &live->directory;
}

void livedirectory_release(LiveDirectory *live) {
    pthread_mutex_unlock(&live->lock);
}

DirectoryState livedirectory_state(LiveDirectory *live) {
    livedirectory_hold(live);
    DirectoryState state = live->state;
    livedirectory_release(live);
    return state;
}

void livedirectory_lock(LiveDirectory *live, bool locked) {
    livedirectory_hold(live);
    live->state.locked = locked;
    livedirectory_release(live);
}

bool system_find_user(System *system, const char *id, User *user, bool *found, Error *error) {
    LiveDirectory *live = system->directory;
    const User *entry = directory_find(livedirectory_hold(live), id);
    *found = entry != NULL;
    if (entry)
        *user = *entry;
    bool usable = live->state.edition || !live->state.bad;
    if (!usable)
        *error = live->state.error;
    livedirectory_release(live);
    return usable;
}

bool system_has_user(System *system, const char *id, User *user) {
    bool found;
    Error unused;
    return system_find_user(system, id, user, &found, &unused) && found;
}
