// How userids and terminals pass between sessions.
#include "cp/session.h"

#include "base/clock.h"
#include "cp/notice.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Session *system_session_of(System *system, const char *id) {
    Session *session = LIST_FIRST(&system->sessions);
    while (session && strcmp(session->id, id) != 0)
        session = LIST_NEXT(session, link);
    return *id ? session : NULL;
}

bool session_is_connected(const Session *session) {
    return session->terminal || session->offered;
}

static bool wants_terminal(const Session *session) {
    return !session->offered && (!session->terminal || typewriter_has_ended(session->terminal));
}

Claim session_claim(Session *session, const User *user) {
    System *system = session->system;
    Claim claim = CLAIM_REFUSED;
    pthread_mutex_lock(&system->lock);
    Session *owner = system_session_of(system, user->id);
    const char *refusal = admission_refusal(
        &system->admission, user, !session->terminal || typewriter_is_local(session->terminal),
        owner ? 0 : system->user_count);
    if (refusal) {
        session_say(session, "%s", refusal);
        claim = CLAIM_BARRED;
    } else if (!owner) {
        snprintf(session->id, sizeof session->id, "%s", user->id);
        session->counted = !user->automatic;
        system->user_count += session->counted;
        claim = CLAIM_GRANTED;
    } else if (session->terminal &&
               (session->takes_over ? !owner->offered : wants_terminal(owner))) {
        owner->offered = session->terminal;
        session->terminal = NULL;
        typewriter_listen(owner->offered, &owner->bell);
        claim = CLAIM_HANDED_OVER;
    }
    pthread_mutex_unlock(&system->lock);
    return claim;
}

void session_release_claim(Session *session) {
    pthread_mutex_lock(&session->system->lock);
    session->id[0] = 0;
    session->system->user_count -= session->counted;
    session->counted = false;
    session->account_due = false;
    session->dismissal = NULL;
    pthread_mutex_unlock(&session->system->lock);
    session->refuses_messages = session->refuses_warnings = session->is_operator = false;
    notices_drop(session);
}

void session_close_terminal(Session *session) {
    pthread_mutex_lock(&session->system->lock);
    if (session->terminal)
        typewriter_close(session->terminal);
    session->terminal = NULL;
    pthread_mutex_unlock(&session->system->lock);
}

void session_pass_terminal_on(Session *session) {
    Terminal *terminal = session->terminal;
    pthread_mutex_lock(&session->system->lock);
    session->terminal = NULL;
    pthread_mutex_unlock(&session->system->lock);
    typewriter_listen(terminal, NULL);
    system_connect(session->system, terminal);
}

bool session_accept_terminal(Session *session) {
    pthread_mutex_lock(&session->system->lock);
    Terminal *offered = session->offered;
    if (offered) {
        session_say(session, "A LOGIN FROM %s HAS TAKEN YOUR MACHINE OVER; HANGING UP.",
                    typewriter_origin(offered));
        if (session->terminal)
            typewriter_close(session->terminal);
        session->terminal = offered;
        session->offered = NULL;
    }
    pthread_mutex_unlock(&session->system->lock);
    return offered != NULL;
}

void session_say(Session *session, const char *format, ...) {
    if (!session->terminal)
        return;
    char line[2 * TERMINAL_LINE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    typewriter_say(session->terminal, "%s", line);
}

void session_say_time(Session *session, const char *what) {
    struct tm now = clock_local_time();
    session_say(session, "%s AT %02d.%02d.%02d ON %02d/%02d/%02d", what, now.tm_hour, now.tm_min,
                now.tm_sec, now.tm_mon + 1, now.tm_mday, now.tm_year % 100);
}
