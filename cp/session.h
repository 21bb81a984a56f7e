// Inside CP: the system, and the sessions that it runs. A session is one thread. It begins with a
// terminal and the LOGIN dialogue, and goes on as that user's virtual machine.
#pragma once

#include "cp/dispatcher.h"
#include "cp/journal.h"
#include "cp/login/admission.h"
#include "cp/system.h"
#include "cp/typewriter.h"

typedef struct Notice Notice;
typedef struct Spool Spool;

typedef struct Session {
    System *system;
    Bell bell;
    Turn turn;
    Guest *vm;
    atomic_bool reader_changed, has_errand;
    atomic_bool account_due;         // the operator has asked for an accounting record
    _Atomic(const char *) dismissal; // why the machine has to log out, or NULL
    bool holds_line;                 // after LOGOUT the terminal gets LOGIN again
    atomic_bool automatic;           // CP started it, for an AUTO user
    bool takes_over; // its LOGIN takes the machine even from a line that is still there
    // These change only under the system's lock; all but `offered` only on the session's thread.
    LIST_ENTRY(Session) link;
    char id[USERID_SIZE]; // "" until LOGIN
    bool counted;         // in user_count
    Terminal *terminal;   // NULL while disconnected
    Terminal *offered;    // by a LOGIN that has found this machine disconnected
    // For notice.c. The queue is under the system's lock.
    STAILQ_HEAD(, Notice) notices;
    atomic_uint notice_count, warning_count;
    atomic_bool refuses_messages, refuses_warnings, is_operator;
} Session;

struct System {
    SystemConfig config;
    Dispatcher dispatcher;
    _Atomic int64_t heap_trimmed; // when; see rest.c
    Journal *journal;
    Spool *spool;
    struct Gate *gate;
    struct LiveDirectory *directory;
    struct Warden *warden;
    struct Holdings *holdings;
    struct Queue *queue; // of batch jobs; NULL under `cp67 run`
    atomic_bool shutting_down;
    pthread_mutex_t log_message_lock; // for those who change it
    pthread_mutex_t lock;
    pthread_cond_t emptied;
    LIST_HEAD(, Session) sessions;
    size_t session_count;
    size_t user_count; // those logged in, less automatic machines
    Admission admission;
    LIST_HEAD(, Errand) errands;
    unsigned errand_tickets;
};

typedef enum Claim {
    CLAIM_GRANTED,
    CLAIM_HANDED_OVER, // the user's machine was disconnected, and now has this session's terminal
    CLAIM_REFUSED,     // he is logged in at another terminal
    CLAIM_BARRED,      // by the operator; the terminal has been told
} Claim;

// These two need the system's lock. The first gives NULL for a user who is not logged in.
Session *system_session_of(System *system, const char *id);
bool session_is_connected(const Session *session);

// One session at most has a userid.
Claim session_claim(Session *session, const User *user);
void session_release_claim(Session *session);

void session_close_terminal(Session *session);
// Gives the terminal to a new session, for LOGIN.
void session_pass_terminal_on(Session *session);
// Changes to the terminal that was offered, if there is one.
bool session_accept_terminal(Session *session);

// Types a line if there is a terminal, once the arguments have been worked out: that may take long
// enough for the line to drop.
void session_say(Session *session, const char *format, ...) PRINTF_LIKE(2);
// Types "WHAT AT hh.mm.ss ON mm/dd/yy".
void session_say_time(Session *session, const char *what);

// Calls `visit` for each user who is logged in, under the system's lock.
void system_each_user(System *system, void (*visit)(void *context, const char *id, bool connected),
                      void *context);

// Makes a user's machine log out, even an automatic one. He is told `why`, a string literal. False
// if he is not logged in.
bool system_dismiss(System *system, const char *id, const char *why);

// Copies a user out of the directory that is in force; *found is false if there is no such user.
// It fails only if there has never been a good directory, and that has been logged.
bool system_find_user(System *system, const char *id, User *user, bool *found, Error *error);
// The same, for a caller to whom no directory means no such user.
bool system_has_user(System *system, const char *id, User *user);

// The LOGIN dialogue. If it succeeds, the session has a machine or has handed its terminal on.
void login_converse(Session *session);
