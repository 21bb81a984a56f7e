#include "cp/warden.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "cp/livedirectory.h"
#include "cp/session.h"

#include <stdlib.h>

#define ROUND_TIME (500 * MILLISECOND)

struct Warden {
    System *system;
    pthread_t thread;
    Bell bell;
    unsigned edition; // of the directory, at the last round
    size_t failures;  // in that round
};

static void review_session(Session *session, const Directory *directory) {
    const User *user = directory_find(directory, session->id);
    session->is_operator = user && user->privilege == 'A';
    if (!session->dismissal && (!user || (session->automatic && !user->automatic))) {
        session->dismissal = user ? "THIS MACHINE IS NO LONGER AUTOMATIC."
                                  : "YOUR USERID IS NO LONGER IN THE DIRECTORY.";
        bell_ring(&session->bell);
    }
}

// Adds a copy of each AUTO user who has no machine to `absent`.
static void review(System *system, Buffer *absent) {
    const Directory *directory = livedirectory_hold(system->directory);
    pthread_mutex_lock(&system->lock);
    for (Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link))
        if (session->id[0])
            review_session(session, directory);
    for (size_t i = 0; i < directory->count; i++)
        if (directory->users[i].automatic && !system_session_of(system, directory->users[i].id))
            buffer_add(absent, &directory->users[i], sizeof(User));
    pthread_mutex_unlock(&system->lock);
    livedirectory_release(system->directory);
}

// A machine that cannot be made is tried again in each round, but reported once for a directory.
static void make_round(Warden *warden) {
    System *system = warden->system;
    unsigned edition = livedirectory_state(system->directory).edition;
    Buffer absent = {0};
    review(system, &absent);
    size_t failures = 0;
    for (size_t i = 0; i < absent.size / sizeof(User); i++) {
        const User *user = (const User *)absent.data + i;
        Error error;
        if (system_start_machine(system, user, NULL, &error) || system->shutting_down)
            continue;
        if (++failures > warden->failures || edition != warden->edition)
            journal_error(system, "%s was not started: %s", user->id, error.text);
    }
    warden->edition = edition;
    warden->failures = failures;
    buffer_free(&absent);
}

static void *make_rounds(void *context) {
    Warden *warden = context;
    for (;;) {
        bell_wait(&warden->bell, clock_now() + ROUND_TIME);
        if (bell_hear(&warden->bell))
            return NULL;
        make_round(warden);
    }
}

Warden *warden_start(System *system, Error *error) {
    Warden *warden = memory_new(sizeof *warden);
    warden->system = system;
    bell_init(&warden->bell);
    make_round(warden);
    if (thread_start(&warden->thread, NULL, make_rounds, warden, error))
        return warden;
    bell_destroy(&warden->bell);
    free(warden);
    return NULL;
}

void warden_stop(Warden *warden) {
    bell_ring(&warden->bell);
    pthread_join(warden->thread, NULL);
    bell_destroy(&warden->bell);
    free(warden);
}
