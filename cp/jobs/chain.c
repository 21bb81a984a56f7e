// Decks that jobs send to a batch machine. They are the first sender's, so they take his turns and
// his quota, and the limits here make every chain end.
#include "cp/jobs/server.h"

enum { FIRST_DECK_SENDS = 100, LATER_DECK_SENDS = 1, CHAIN_LIMIT = TAG_GENERATION - 1 };

static unsigned generation(const uint8_t tag[TAG_SIZE]) {
    return tag[TAG_FLAGS] & TAG_GENERATION;
}

bool chain_is_too_long(const uint8_t tag[TAG_SIZE]) {
    return generation(tag) > CHAIN_LIMIT;
}

uint8_t chain_next_generation(const JobServer *server) {
    return (uint8_t)min_size(generation(server->origin.tag) + 1, TAG_GENERATION);
}

bool chain_admit(JobServer *server) {
    unsigned before = generation(server->origin.tag);
    unsigned most = before ? LATER_DECK_SENDS : FIRST_DECK_SENDS;
    if (server->job.is_cancelled || server->seat.cancelled) {
        jobs_list(server, "A JOB THAT IS CANCELLED SENDS NO JOBS. DECK NOT PUNCHED.");
    } else if (before >= CHAIN_LIMIT) {
        jobs_list(server, "A CHAIN HAS AT MOST %d DECKS AFTER ITS FIRST. DECK NOT PUNCHED.",
                  CHAIN_LIMIT);
    } else if (server->origin.progress.decks_sent >= most) {
        jobs_list(server, "THE JOBS OF A DECK%s MAY SEND %u TO BATCH. DECK NOT PUNCHED.",
                  before ? " THAT CAME FROM A JOB" : "", most);
    } else {
        server->origin.progress.decks_sent++;
        return true;
    }
    return false;
}
