#include "cp/login/lobby.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The visitors from one address.
typedef struct Party {
    char origin[TERMINAL_ORIGIN_SIZE];
    uint64_t count, limit;
} Party;

struct Lobby {
    pthread_mutex_t lock;
    unsigned limit, origin_limit;
    atomic_uint count;
    TAILQ_HEAD(, Visitor) visitors; // the oldest first
};

Lobby *lobby_create(unsigned limit, unsigned origin_limit) {
    Lobby *lobby = memory_new(sizeof *lobby);
    pthread_mutex_init(&lobby->lock, NULL);
    lobby->limit = limit;
    lobby->origin_limit = origin_limit;
    TAILQ_INIT(&lobby->visitors);
    return lobby;
}

void lobby_destroy(Lobby *lobby) {
    pthread_mutex_destroy(&lobby->lock);
    free(lobby);
}

static Party *party_from(Lobby *lobby, const char *origin) {
    for (Visitor *each = TAILQ_FIRST(&lobby->visitors); each; each = TAILQ_NEXT(each, link))
        if (strcmp(each->party->origin, origin) == 0)
            return each->party;
    Party *party = memory_new(sizeof *party);
    snprintf(party->origin, sizeof party->origin, "%s", origin);
    bool is_this_host = strcmp(origin, "127.0.0.1") == 0 || strcmp(origin, "::1") == 0;
    party->limit = is_this_host ? lobby->limit : lobby->origin_limit;
    return party;
}

static void take_out(Lobby *lobby, Visitor *visitor) {
    TAILQ_REMOVE(&lobby->visitors, visitor, link);
    lobby->count--;
    if (--visitor->party->count == 0)
        free(visitor->party);
}

static bool is_fuller(const Party *one, const Party *other) {
    return one->count * other->limit > other->count * one->limit;
}

// A party that is over its limit is the fullest, since no other is.
static void send_one_away(Lobby *lobby) {
    Visitor *chosen = TAILQ_FIRST(&lobby->visitors);
    if (!chosen)
        return;
    for (Visitor *each = chosen; each; each = TAILQ_NEXT(each, link))
        if (is_fuller(each->party, chosen->party))
            chosen = each;
    take_out(lobby, chosen);
    chosen->sent_away = true;
    bell_ring(chosen->bell);
}

void lobby_enter(Lobby *lobby, Visitor *visitor, const char *origin, Bell *bell) {
    pthread_mutex_lock(&lobby->lock);
    Party *party = party_from(lobby, origin);
    *visitor = (Visitor){.party = party, .bell = bell};
    TAILQ_INSERT_TAIL(&lobby->visitors, visitor, link);
    party->count++;
    lobby->count++;
    if (party->count > party->limit || lobby->count > lobby->limit)
        send_one_away(lobby);
    pthread_mutex_unlock(&lobby->lock);
}

void lobby_leave(Lobby *lobby, Visitor *visitor) {
    pthread_mutex_lock(&lobby->lock);
    if (!visitor->sent_away)
        take_out(lobby, visitor);
    pthread_mutex_unlock(&lobby->lock);
}

void lobby_make_room(Lobby *lobby) {
    pthread_mutex_lock(&lobby->lock);
    send_one_away(lobby);
    pthread_mutex_unlock(&lobby->lock);
}

unsigned lobby_count(Lobby *lobby) {
    return lobby->count;
}
