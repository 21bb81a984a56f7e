// Lines for another user's terminal. They wait with his session, in bounded number, until its own
// thread types them, so a sender never waits for a receiver. Any thread may send, but not while it
// holds the system's lock.
#pragma once

#include "cp/system.h"

typedef struct Session Session;

typedef enum NoticeKind {
    NOTICE_MESSAGE, // SET MSGOFF refuses it
    NOTICE_WARNING, // SET WNGOFF refuses it; it breaks into a command's output
    NOTICE_REPORT,  // CP's own
} NoticeKind;

typedef enum Delivery {
    DELIVERY_DONE,
    DELIVERY_NOT_LOGGED_IN,
    DELIVERY_DISCONNECTED,
    DELIVERY_REFUSED,
    DELIVERY_TOO_MANY,
} Delivery;

// A line feed in `text` starts another line; other control characters are made visible.
Delivery notice_send(System *system, const char *id, NoticeKind kind, const char *text);
// These return how many users will get it.
size_t notice_all(System *system, NoticeKind kind, const char *text);
size_t notice_operators(System *system, NoticeKind kind, const char *text);

// On the session's own thread: types what waits, as far as the terminal has room, or with `urgent`
// only if there is a warning among it.
void notices_type(Session *session, bool urgent);
void notices_drop(Session *session);
