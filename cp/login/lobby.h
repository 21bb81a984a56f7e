// The lines that have not logged in, limited in all and for each address. A newcomer is never
// turned away, or idle lines could keep everybody out: an older line is sent away to make room, and
// it is one from the address that has used most of its share. Any thread may call.
#pragma once

#include "cp/bell.h"
#include "cp/terminal.h"

#include <sys/queue.h>

typedef struct Visitor {
    TAILQ_ENTRY(Visitor) link;
    struct Party *party;
    Bell *bell;
    atomic_bool sent_away;
} Visitor;

typedef struct Lobby Lobby;

// 127.0.0.1 and ::1, where every tunnel comes out, have only the limit in all.
Lobby *lobby_create(unsigned limit, unsigned origin_limit);
void lobby_destroy(Lobby *lobby);

// `bell` rings if the visitor is sent away. It must leave even then.
void lobby_enter(Lobby *lobby, Visitor *visitor, const char *origin, Bell *bell);
void lobby_leave(Lobby *lobby, Visitor *visitor);

// Sends one away, if there is any.
void lobby_make_room(Lobby *lobby);
unsigned lobby_count(Lobby *lobby);
