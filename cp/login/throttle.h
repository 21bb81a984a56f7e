// Decides when a password may be checked. Few are checked at once, and wrong ones put off the next:
// for the userid from that address at once, and for the userid or the address after an allowance.
// The wait comes before the check, so it is no use to hang up early or to try many lines.
//
// Nothing is ever refused here, so guessing locks nobody out; and nothing here knows which userids
// exist. Any thread may call. Times are those of clock_now().
#pragma once

#include "cp/bell.h"

#include <sys/queue.h>

// How many wrong passwords in a row it takes before there is only one in each pause.
enum { THROTTLE_USERID_ALLOWANCE = 5, THROTTLE_ORIGIN_ALLOWANCE = 20 };

typedef enum Tally { TALLY_PAIR, TALLY_USERID, TALLY_ORIGIN, TALLY_COUNT } Tally;

// One password that waits, or is being checked. Its members are the throttle's.
typedef struct Attempt {
    TAILQ_ENTRY(Attempt) link;
    Bell *bell;
    int64_t *paid_at[TALLY_COUNT]; // when the pauses for earlier wrong passwords will all be over
    int64_t start;
    bool was_held, has_turn;
} Attempt;

typedef struct Throttle Throttle;

// `seed` is a secret that keeps a guesser from choosing names that are counted with somebody's.
Throttle *throttle_create(unsigned at_once, int64_t pause, uint64_t seed);
void throttle_destroy(Throttle *throttle);

// `bell` rings when it is time to ask again.
void throttle_join(Throttle *throttle, Attempt *attempt, const char *origin, const char *id,
                   Bell *bell);
// Whether the password may be checked now. If not, ask again by *deadline.
bool throttle_has_turn(Throttle *throttle, Attempt *attempt, int64_t now, int64_t *deadline);
// Ends an attempt, whether or not it has had its turn.
void throttle_leave(Throttle *throttle, Attempt *attempt, bool was_wrong, int64_t now);
