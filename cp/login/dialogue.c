// The dialogue on a new line. It runs on the session's thread, so checking a password delays no
// one. cp/login/gate.h has its defences.
#include "base/clock.h"
#include "cp/functions/request.h"
#include "cp/login/gate.h"
#include "cp/vm.h"

#include <stdio.h>
#include <string.h>

enum { REFUSALS_ALLOWED = 10 };

typedef struct Dialogue {
    Session *session;
    System *system;
    Visitor visitor;
    char origin[TERMINAL_ORIGIN_SIZE];
    int64_t deadline;
    unsigned refusals;
} Dialogue;

// Whatever ends the dialogue lasts, so this may be asked again.
static bool is_over(Dialogue *dialogue) {
    bell_hear(&dialogue->session->bell);
    return dialogue->system->shutting_down || dialogue->visitor.sent_away ||
           clock_now() >= dialogue->deadline || typewriter_is_spent(dialogue->session->terminal);
}

static void wait_until(Dialogue *dialogue, int64_t time) {
    bell_wait(&dialogue->session->bell, time < dialogue->deadline ? time : dialogue->deadline);
}

// INPUT_END stands for all that ends the dialogue.
static Input ask(Dialogue *dialogue, TypedLine line) {
    Terminal *terminal = dialogue->session->terminal;
    for (; !is_over(dialogue); wait_until(dialogue, NEVER)) {
        Input input = typewriter_has_room(terminal) ? typewriter_read(terminal, line) : INPUT_NONE;
        if (input != INPUT_NONE)
            return input;
    }
    return INPUT_END;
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

static bool await_turn(Dialogue *dialogue, Attempt *attempt) {
    for (int64_t time = NEVER; !is_over(dialogue); wait_until(dialogue, time))
        if (throttle_has_turn(dialogue->system->gate->throttle, attempt, clock_now(), &time))
            return true;
    return false;
}

// Why the user may not come in, for the log, or NULL. The work is the same whoever it is.
static const char *check(Dialogue *dialogue, const User *user, const char *password) {
    bool matches = directory_password_matches(user, password);
    if (!user)
        return "no such user";
    if (user->automatic || !user->password[0])
        return "not open to LOGIN";
    if (user->local_only && !typewriter_is_local(dialogue->session->terminal))
        return "open to this host only";
    return matches ? NULL : "wrong password";
}

// The answer comes a fixed time after the check began, however long that took.
static void refuse(Dialogue *dialogue, int64_t start) {
    int64_t time = start + dialogue->system->config.lines.password_pause;
    while (!is_over(dialogue) && clock_now() < time)
        wait_until(dialogue, time);
    if (clock_now() >= time)
        typewriter_say(dialogue->session->terminal, "USERID OR PASSWORD INCORRECT.");
}

// A userid that does not exist may be a password typed too soon, so it is not logged.
static bool admit(Dialogue *dialogue, const char *id, const char *password, User *user) {
    System *system = dialogue->system;
    Attempt attempt;
    throttle_join(system->gate->throttle, &attempt, dialogue->origin, id, &dialogue->session->bell);
    if (!await_turn(dialogue, &attempt)) {
        throttle_leave(system->gate->throttle, &attempt, false, clock_now());
        return false;
    }
    int64_t start = clock_now();
    Error error;
    bool found = false, readable = system_find_user(system, id, user, &found, &error);
    const char *objection = readable ? check(dialogue, found ? user : NULL, password) : error.text;
    throttle_leave(system->gate->throttle, &attempt, objection != NULL, clock_now());
    if (!objection)
        return true;
    gate_log(system, "LOGIN%s%s from %s refused: %s", found ? " " : "", found ? user->id : "",
             dialogue->origin, objection);
    if (readable)
        refuse(dialogue, start);
    else
        session_say(dialogue->session, "THE DIRECTORY CANNOT BE READ; THE SERVER'S LOG SAYS WHY.");
    return false;
}

static bool enter(Session *session, const User *user) {
    Claim claim = session_claim(session, user);
    if (claim == CLAIM_REFUSED) {
        typewriter_say(session->terminal, "%s IS ALREADY LOGGED IN.", user->id);
        typewriter_say(session->terminal, "LOGIN %s HERE TAKES THE MACHINE OVER.", user->id);
    }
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

// True if the line now has a machine.
static bool log_in(Dialogue *dialogue, const char *id) {
    TypedLine password;
    User user;
    bool admitted =
        ask_password(dialogue, password) == INPUT_LINE && admit(dialogue, id, password, &user);
    explicit_bzero(password, sizeof password);
    if (admitted && enter(dialogue->session, &user))
        return true;
    if (!is_over(dialogue) && ++dialogue->refusals < REFUSALS_ALLOWED)
        typewriter_say(dialogue->session->terminal, "RESTART");
    return false;
}

static bool is_login(const Request *request) {
    const char *verb = request->words[0];
    return (request_abbreviates(verb, "LOGIN", 1) || strcmp(verb, "LOGON") == 0) &&
           (request->count == 2 || (request->count == 3 && strcmp(request->words[2], "HERE") == 0));
}

// True if the user has logged in, or has asked to leave.
static bool converse(Dialogue *dialogue) {
    Session *session = dialogue->session;
    TypedLine line;
    while (dialogue->refusals < REFUSALS_ALLOWED && ask(dialogue, line) != INPUT_END) {
        Request request;
        request_parse(&request, line, true);
        session->takes_over = request.count == 3;
        if (request_abbreviates(request.words[0], "LOGOUT", 5))
            return true;
        if (!is_login(&request))
            typewriter_say(session->terminal, "Type LOGIN and your userid, or LOGOUT to hang up.");
        else if (log_in(dialogue, request.words[1]))
            return true;
    }
    return false;
}

static void say_why_it_ends(Dialogue *dialogue) {
    Terminal *terminal = dialogue->session->terminal;
    int64_t allowed = dialogue->system->config.lines.login_time;
    bool in_minutes = allowed > 60 * SECOND && allowed % (60 * SECOND) == 0;
    if (dialogue->system->shutting_down) {
        typewriter_say(terminal, "CP IS SHUTTING DOWN.");
    } else if (dialogue->refusals >= REFUSALS_ALLOWED) {
        typewriter_say(terminal, "TOO MANY TRIES; HANGING UP.");
    } else if (dialogue->visitor.sent_away) {
        typewriter_say(terminal, "TOO MANY LINES ARE WAITING TO LOG IN; HANGING UP.");
        gate_log(dialogue->system, "a line from %s was hung up: too many wait to log in",
                 dialogue->origin);
    } else if (clock_now() >= dialogue->deadline) {
        typewriter_say(terminal, "NO LOGIN IN %g %s; HANGING UP.",
                       (double)allowed / (double)(in_minutes ? 60 * SECOND : SECOND),
                       in_minutes          ? "MINUTES"
                       : allowed == SECOND ? "SECOND"
                                           : "SECONDS");
    }
}

void login_converse(Session *session) {
    System *system = session->system;
    Dialogue dialogue = {session, system,
                         .deadline = clock_now() + system->config.lines.login_time};
    snprintf(dialogue.origin, sizeof dialogue.origin, "%s", typewriter_origin(session->terminal));
    lobby_enter(system->gate->lobby, &dialogue.visitor, dialogue.origin, &session->bell);
    typewriter_say(session->terminal, "CP-67 online");
    typewriter_say(session->terminal, "Type LOGIN and your userid.");
    if (!converse(&dialogue))
        say_why_it_ends(&dialogue);
    lobby_leave(system->gate->lobby, &dialogue.visitor);
}
