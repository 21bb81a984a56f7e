#include "cp/login/gate.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "cp/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/resource.h>

#define MINUTE (60 * SECOND)
// Checking a password takes 16 MB.
enum { CHECKS_AT_ONCE = 4, WAITING_LIMIT = 2048, WAITING_LIMIT_OF_AN_ADDRESS = 64 };

// Most of the open files are kept for those who have logged in.
static unsigned usual_waiting_limit(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur / 4 >= WAITING_LIMIT)
        return WAITING_LIMIT;
    return (unsigned)files.rlim_cur / 4;
}

static LineRules with_defaults(LineRules given) {
    return (LineRules){
        .grace = given.grace ? given.grace : 15 * MINUTE,
        .login_time = given.login_time ? given.login_time : 5 * MINUTE,
        .password_pause = given.password_pause ? given.password_pause : SECOND,
        .waiting = given.waiting ? given.waiting : usual_waiting_limit(),
        .waiting_each = given.waiting_each ? given.waiting_each : WAITING_LIMIT_OF_AN_ADDRESS,
    };
}

// Passwords are checked beside the dispatcher, where they hold up no machine's turn. So that they
// do not take all of the host either, they leave it a core.
void gate_open(System *system, unsigned cores) {
    LineRules rules = system->config.lines = with_defaults(system->config.lines);
    uint64_t seed;
    if (getrandom(&seed, sizeof seed, GRND_NONBLOCK) != sizeof seed)
        seed = (uint64_t)clock_now();
    unsigned at_once = cores > 1 ? (unsigned)min_size(cores - 1, CHECKS_AT_ONCE) : 1;
    Gate *gate = system->gate = memory_new(sizeof *gate);
    gate->lobby = lobby_create(rules.waiting, rules.waiting_each);
    if (!system->config.single_run)
        gate->throttle = throttle_create(at_once, rules.password_pause, seed);
    pthread_mutex_init(&gate->log_lock, NULL);
}

static void log_the_rest(System *system) {
    Gate *gate = system->gate;
    if (gate->unlogged)
        journal_line(system, "refusals that were only counted: %zu", gate->unlogged);
    gate->unlogged = gate->logged = 0;
}

void gate_close(System *system) {
    Gate *gate = system->gate;
    log_the_rest(system);
    lobby_destroy(gate->lobby);
    if (gate->throttle)
        throttle_destroy(gate->throttle);
    pthread_mutex_destroy(&gate->log_lock);
    free(gate);
}

void gate_log(System *system, const char *format, ...) {
    Gate *gate = system->gate;
    char message[LOG_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&gate->log_lock);
    if (clock_now() >= gate->minute_end) {
        log_the_rest(system);
        gate->minute_end = clock_now() + MINUTE;
    }
    if (gate->logged < GATE_LOG_ALLOWANCE) {
        journal_line(system, "%s", message);
        gate->logged++;
    } else if (gate->unlogged++ == 0) {
        journal_line(system, "further refusals in this minute are only counted");
    }
    pthread_mutex_unlock(&gate->log_lock);
}

void system_lacks_room(System *system, const char *reason) {
    gate_log(system, "a line was refused: %s", reason);
    lobby_make_room(system->gate->lobby);
}

void gate_turn_away(System *system, Terminal *terminal, const char *reason) {
    typewriter_say(terminal, "CP-67 CANNOT TAKE ANOTHER LINE: %s", reason);
    typewriter_close(terminal);
    system_lacks_room(system, reason);
}
