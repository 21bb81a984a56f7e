// The dialogue on a new line. It runs on the session's thread, so checking a password delays no
// one.
#include "base/clock.h"
#include "base/log.h"
#include "cp/request.h"
#include "cp/vm.h"

#include <string.h>

#define TIME_ALLOWED (300 * SECOND)
#define PAUSE_AFTER_REFUSAL (500 * MILLISECOND)
enum { REFUSALS_ALLOWED = 10 };

typedef struct Dialogue {
    Session *session;
    int64_t deadline;
    unsigned refusals;
} Dialogue;

// INPUT_END also stands for running out of time, and for a shutdown.
static Input ask(Dialogue *dialogue, TypedLine line) {
    Session *session = dialogue->session;
    for (;;) {
        bell_hear(&session->bell);
        if (session->system->shutting_down)
            return INPUT_END;
        if (clock_now() >= dialogue->deadline) {
            typewriter_say(session->terminal, "NO LOGIN IN %d MINUTES; HANGING UP.",
                           (int)(TIME_ALLOWED / SECOND / 60));
            return INPUT_END;
        }
        Input input = typewriter_has_room(session->terminal)
                          ? typewriter_read(session->terminal, line)
                          : INPUT_NONE;
        if (input != INPUT_NONE)
            return input;
        bell_wait(&session->bell, dialogue->deadline);
    }
}

static Input ask_password(Dialogue *dialogue, TypedLine password) {
    static const char hide[] = {TERMINAL_HIDE_INPUT},
                      show[] = {TERMINAL_SHOW_INPUT, TERMINAL_NEW_LINE};
    static const char prompt[] = "ENTER PASSWORD:";
    Terminal *terminal = dialogue->session->terminal;
    typewriter_write(terminal, hide, sizeof hide);
    typewriter_write(terminal, prompt, strlen(prompt));
    Input input = ask(dialogue, password);
    typewriter_write(terminal, show, sizeof show);
    return input;
}

// The answer and its delay are the same whether or not the user exists.
static bool admit(Dialogue *dialogue, const char *id, const char *password, User *user) {
    Session *session = dialogue->session;
    Dispatcher *dispatcher = &session->system->dispatcher;
    Error error;
    bool found = false;
    dispatcher_enter(dispatcher, &session->turn, false);
    bool readable = system_find_user(session->system, id, user, &found, &error);
    bool matches = directory_password_matches(found ? user : NULL, password);
    dispatcher_leave(dispatcher, &session->turn);
    if (!readable) {
        log_line("%s", error.text);
        typewriter_say(session->terminal,
                       "THE DIRECTORY CANNOT BE READ; THE SERVER'S LOG SAYS WHY.");
        return false;
    }
    if (found && matches && !user->automatic &&
        (!user->local_only || typewriter_is_local(session->terminal)))
        return true;
    nanosleep(&(struct timespec){.tv_nsec = PAUSE_AFTER_REFUSAL}, NULL);
    typewriter_say(session->terminal, "USERID OR PASSWORD INCORRECT.");
    return false;
}

static bool enter(Session *session, const User *user) {
    Claim claim = session_claim(session, user);
    if (claim == CLAIM_REFUSED)
        typewriter_say(session->terminal, "%s IS ALREADY LOGGED IN.", user->id);
    if (claim != CLAIM_GRANTED)
        return claim == CLAIM_HANDED_OVER;
    Error error;
    session->vm = vm_create(session, user, &error);
    if (!session->vm) {
        session_release_claim(session);
        typewriter_say(session->terminal, "YOUR MACHINE CANNOT BE MADE: %s", error.text);
    }
    return session->vm != NULL;
}

// True when the dialogue is over.
static bool log_in(Dialogue *dialogue, const char *id) {
    TypedLine password;
    User user;
    Input input = ask_password(dialogue, password);
    bool admitted = input == INPUT_LINE && admit(dialogue, id, password, &user);
    explicit_bzero(password, sizeof password);
    if (input == INPUT_END || (admitted && enter(dialogue->session, &user)))
        return true;
    bool enough = ++dialogue->refusals >= REFUSALS_ALLOWED;
    typewriter_say(dialogue->session->terminal, enough ? "TOO MANY TRIES; HANGING UP." : "RESTART");
    return enough;
}

void login_converse(Session *session) {
    Dialogue dialogue = {session, clock_now() + TIME_ALLOWED, 0};
    typewriter_say(session->terminal, "CP-67 online");
    typewriter_say(session->terminal, "Type LOGIN and your userid.");
    TypedLine line;
    while (ask(&dialogue, line) != INPUT_END) {
        Request request;
        request_parse(&request, line, true);
        const char *verb = request.words[0];
        if (request_abbreviates(verb, "LOGOUT", 5))
            return;
        if (request.count != 2 ||
            !(request_abbreviates(verb, "LOGIN", 1) || strcmp(verb, "LOGON") == 0))
            typewriter_say(session->terminal, "Type LOGIN and your userid, or LOGOUT to hang up.");
        else if (log_in(&dialogue, request.words[1]))
            return;
    }
}
