#include "cp/system.h"

#include "base/cores.h"
#include "base/thread.h"
#include "cp/holdings.h"
#include "cp/jobs/queue.h"
#include "cp/livedirectory.h"
#include "cp/login/gate.h"
#include "cp/spool/service.h"
#include "cp/vm.h"
#include "cp/warden.h"

#include <stdlib.h>
#include <string.h>

// ThreadSanitizer takes nearly 1M of it. At 2M the host might back it with a huge page.
enum { STACK_SIZE = 3 << 19 };

System *system_create(const SystemConfig *config) {
    System *system = memory_new(sizeof *system);
    system->config = *config;
    system->journal = journal_create();
    system->directory = livedirectory_create(system, config->directory);
    system->holdings = holdings_create();
    dispatcher_init(&system->dispatcher, cores_available());
    pthread_mutex_init(&system->lock, NULL);
    pthread_mutex_init(&system->log_message_lock, NULL);
    pthread_cond_init(&system->emptied, NULL);
    LIST_INIT(&system->sessions);
    gate_open(system, system->dispatcher.cores);
    system->spool = spool_create(system);
    system->queue = config->single_run || !config->spool ? NULL : queue_create(system);
    return system;
}

bool system_follow_directory(System *system, Error *error) {
    system->warden = warden_start(system, error);
    return system->warden != NULL;
}

void system_shut_down(System *system) {
    if (system->warden)
        warden_stop(system->warden);
    system->warden = NULL;
    pthread_mutex_lock(&system->lock);
    system->shutting_down = true;
    for (Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link))
        bell_ring(&session->bell);
    while (system->session_count)
        pthread_cond_wait(&system->emptied, &system->lock);
    pthread_mutex_unlock(&system->lock);
}

void system_destroy(System *system) {
    system_shut_down(system);
    spool_destroy(system->spool);
    if (system->queue)
        queue_destroy(system->queue);
    pthread_cond_destroy(&system->emptied);
    pthread_mutex_destroy(&system->lock);
    pthread_mutex_destroy(&system->log_message_lock);
    dispatcher_destroy(&system->dispatcher);
    holdings_destroy(system->holdings);
    livedirectory_destroy(system->directory);
    gate_close(system);
    journal_destroy(system->journal);
    free(system);
}

static Session *add_session(System *system, Terminal *terminal, Error *error) {
    Session *session = NULL;
    pthread_mutex_lock(&system->lock);
    if (system->shutting_down) {
        error_set(error, "CP is shutting down");
    } else if (system->session_count >= SYSTEM_LINE_LIMIT + lobby_count(system->gate->lobby)) {
        error_set(error, "all %d lines are in use", SYSTEM_LINE_LIMIT);
    } else {
        session = memory_new(sizeof *session);
        session->system = system;
        session->terminal = terminal;
        bell_init(&session->bell);
        STAILQ_INIT(&session->notices);
        LIST_INSERT_HEAD(&system->sessions, session, link);
        system->session_count++;
    }
    pthread_mutex_unlock(&system->lock);
    return session;
}

static void remove_session(Session *session) {
    System *system = session->system;
    pthread_mutex_lock(&system->lock);
    LIST_REMOVE(session, link);
    bell_destroy(&session->bell);
    free(session);
    if (--system->session_count == 0)
        pthread_cond_broadcast(&system->emptied);
    pthread_mutex_unlock(&system->lock);
}

static void *run_session(void *context) {
    Session *session = context;
    if (session->terminal)
        typewriter_listen(session->terminal, &session->bell);
    // A terminal that is offered just as the machine ends gets LOGIN again.
    do {
        if (!session->vm)
            login_converse(session);
        if (session->vm)
            vm_run(session->vm);
        if (session->holds_line && session->terminal)
            session_pass_terminal_on(session);
        session->holds_line = false;
        session_close_terminal(session);
    } while (session_accept_terminal(session));
    remove_session(session);
    return NULL;
}

static bool start_thread(Session *session, Error *error) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_t thread;
    bool started = thread_start(&thread, &attributes, run_session, session, error);
    pthread_attr_destroy(&attributes);
    return started;
}

void system_connect(System *system, Terminal *terminal) {
    Error error;
    Session *session = add_session(system, terminal, &error);
    if (session && start_thread(session, &error))
        return;
    if (session)
        remove_session(session);
    gate_turn_away(system, terminal, error.text);
}

bool system_start_machine(System *system, const User *user, Terminal *terminal, Error *error) {
    Session *session = add_session(system, terminal, error);
    if (!session)
        return false;
    session->automatic = user->automatic;
    if (session_claim(session, user) == CLAIM_GRANTED)
        session->vm = vm_create(session, user, error);
    else
        error_set(error, "%s is logged in", user->id);
    if (session->vm && start_thread(session, error))
        return true;
    if (session->vm)
        vm_destroy(session->vm);
    session_release_claim(session);
    remove_session(session);
    return false;
}

void system_reader_changed(System *system, const char *id) {
    if (system->queue)
        queue_note_change(system->queue, id);
    pthread_mutex_lock(&system->lock);
    for (Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link)) {
        if (!id || strcmp(session->id, id) == 0) {
            session->reader_changed = true;
            bell_ring(&session->bell);
        }
    }
    pthread_mutex_unlock(&system->lock);
}

bool system_dismiss(System *system, const char *id, const char *why) {
    pthread_mutex_lock(&system->lock);
    Session *session = system_session_of(system, id);
    if (session) {
        session->dismissal = why;
        bell_ring(&session->bell);
    }
    pthread_mutex_unlock(&system->lock);
    return session != NULL;
}

void system_each_user(System *system, void (*visit)(void *context, const char *id, bool connected),
                      void *context) {
    pthread_mutex_lock(&system->lock);
    for (const Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link))
        if (session->id[0])
            visit(context, session->id, session->terminal != NULL);
    pthread_mutex_unlock(&system->lock);
}
