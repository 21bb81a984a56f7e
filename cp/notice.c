#include "cp/notice.h"

#include "base/memory.h"
#include "cp/session.h"

#include <stdlib.h>
#include <string.h>

// Users' messages leave room for the operator's and CP's own.
enum { MESSAGE_LIMIT = 100, NOTICE_LIMIT = 200 };

struct Notice {
    STAILQ_ENTRY(Notice) link;
    NoticeKind kind;
    char text[];
};

static bool refuses(const Session *session, NoticeKind kind) {
    return kind == NOTICE_MESSAGE ? session->refuses_messages
                                  : kind == NOTICE_WARNING && session->refuses_warnings;
}

static Delivery post(Session *session, NoticeKind kind, const char *text) {
    if (!session_is_connected(session))
        return DELIVERY_DISCONNECTED;
    if (refuses(session, kind))
        return DELIVERY_REFUSED;
    if (session->notice_count >= (kind == NOTICE_MESSAGE ? MESSAGE_LIMIT : NOTICE_LIMIT))
        return DELIVERY_TOO_MANY;
    size_t size = strlen(text) + 1;
    Notice *notice = memory_new(sizeof *notice + size);
    notice->kind = kind;
    memcpy(notice->text, text, size);
    STAILQ_INSERT_TAIL(&session->notices, notice, link);
    session->notice_count++;
    session->warning_count += kind == NOTICE_WARNING;
    bell_ring(&session->bell);
    return DELIVERY_DONE;
}

Delivery notice_send(System *system, const char *id, NoticeKind kind, const char *text) {
    pthread_mutex_lock(&system->lock);
    Session *session = system_session_of(system, id);
    Delivery delivery = session ? post(session, kind, text) : DELIVERY_NOT_LOGGED_IN;
    pthread_mutex_unlock(&system->lock);
    return delivery;
}

static size_t broadcast(System *system, bool operators_only, NoticeKind kind, const char *text) {
    size_t count = 0;
    pthread_mutex_lock(&system->lock);
    for (Session *session = LIST_FIRST(&system->sessions); session;
         session = LIST_NEXT(session, link))
        if (session->id[0] && (session->is_operator || !operators_only))
            count += post(session, kind, text) == DELIVERY_DONE;
    pthread_mutex_unlock(&system->lock);
    return count;
}

size_t notice_all(System *system, NoticeKind kind, const char *text) {
    return broadcast(system, false, kind, text);
}

size_t notice_operators(System *system, NoticeKind kind, const char *text) {
    return broadcast(system, true, kind, text);
}

static Notice *take(Session *session) {
    pthread_mutex_lock(&session->system->lock);
    Notice *notice = STAILQ_FIRST(&session->notices);
    if (notice) {
        STAILQ_REMOVE_HEAD(&session->notices, link);
        session->notice_count--;
        session->warning_count -= notice->kind == NOTICE_WARNING;
    }
    pthread_mutex_unlock(&session->system->lock);
    return notice;
}

void notices_type(Session *session, bool urgent) {
    while ((urgent ? session->warning_count : session->notice_count) && session->terminal &&
           typewriter_has_room(session->terminal)) {
        Notice *notice = take(session);
        char *rest = NULL;
        for (const char *line = strtok_r(notice->text, "\n", &rest); line;
             line = strtok_r(NULL, "\n", &rest))
            typewriter_say(session->terminal, "%s", line);
        free(notice);
    }
}

void notices_drop(Session *session) {
    for (Notice *notice; (notice = take(session));)
        free(notice);
}
