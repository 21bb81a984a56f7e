#include "cp/spool/watch.h"

#include "base/clock.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHANGES (IN_CREATE | IN_CLOSE_WRITE | IN_DELETE | IN_MOVE | IN_MOVE_SELF)
// File systems keep time in steps of up to this, within which a second change would not show.
#define TIME_STEP (2 * SECOND)

enum { NONE = -1 };

struct Watch {
    const char *folder;
    int events, subscription;
    int64_t known_time; // the folder's, when it was last told
};

Watch *watch_create(const char *folder, bool closely) {
    Watch *watch = memory_new(sizeof *watch);
    *watch = (Watch){folder, closely ? inotify_init1(IN_NONBLOCK | IN_CLOEXEC) : NONE, NONE, NEVER};
    return watch;
}

void watch_destroy(Watch *watch) {
    if (watch->events != NONE)
        close(watch->events);
    free(watch);
}

static bool has_same_time(Watch *watch) {
    struct stat status;
    if (stat(watch->folder, &status) != 0)
        return false;
    int64_t time = status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec;
    bool same = time == watch->known_time;
    watch->known_time = time + TIME_STEP < clock_read(CLOCK_REALTIME) ? time : NEVER;
    return same;
}

void watch_forget(Watch *watch) {
    if (watch->subscription != NONE)
        inotify_rm_watch(watch->events, watch->subscription);
    watch->subscription = NONE;
    watch->known_time = NEVER;
}

bool watch_tell(Watch *watch, void (*changed)(void *context, const char *name), void *context) {
    bool complete = true;
    char bytes[4096];
    struct inotify_event event;
    for (ssize_t size;
         watch->subscription != NONE && (size = read(watch->events, bytes, sizeof bytes)) > 0;) {
        for (size_t at = 0; at < (size_t)size; at += sizeof event + event.len) {
            memcpy(&event, bytes + at, sizeof event);
            if (event.len)
                changed(context, bytes + at + sizeof event);
            else if (event.mask & IN_Q_OVERFLOW)
                complete = false;
            else if (event.wd == watch->subscription && event.mask & (IN_IGNORED | IN_MOVE_SELF))
                watch_forget(watch); // the folder has gone, and another may take its name
        }
    }
    if (watch->subscription != NONE)
        return complete;
    if (watch->events != NONE)
        watch->subscription = inotify_add_watch(watch->events, watch->folder, CHANGES);
    return has_same_time(watch);
}
